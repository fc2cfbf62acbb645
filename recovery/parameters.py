"""Numbers and words that a user may set, and the errors for values out of range."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, TypeVar

from recovery.text.errors import InputError

Value = TypeVar("Value")


@dataclass(frozen=True)
class Parameter:
    default: Any
    """Its type, int or float, is the parameter's."""
    least: float
    most: float
    meaning: str

    def value_of(self, given: object, option: str) -> Any:
        """From a number, or from its text."""
        kind = type(self.default)
        value = _number(given, kind)
        require_number(option, value, kind, self.least, self.most)
        return value

    @property
    def allowed(self) -> str:
        return f"{self.least:g} to {self.most:g}"


@dataclass(frozen=True)
class Word(Parameter):
    """A parameter that is one of `choices`. With none, it is any name, which its user checks."""

    least: float = field(default=0, init=False)
    most: float = field(default=0, init=False)
    choices: tuple[str, ...] = ()

    def value_of(self, given: object, option: str) -> str:
        if isinstance(given, str) and (given in self.choices if self.choices else given):
            return given
        raise InputError(option, f"{given!r} is not allowed. Give {self.allowed}.")

    @property
    def allowed(self) -> str:
        return " or ".join(self.choices) or "a name"


HEAT = {"heat": Parameter(1.0, 0, 1000, "Multiplies the temperature; 0 accepts no worse plan.")}
SOLVER = {"solver": Word("highs", "The MILP solver: highs, or any other that Pyomo finds.")}


def defaults(parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    return {name: parameter.default for name, parameter in parameters.items()}


def require_number(option: str, value: Any, kind: type, least: float, most: float) -> None:
    """None passes: it stands for an option that was left out."""
    is_number = isinstance(value, Integral if kind is int else Real)
    if value is not None and not (is_number and least <= value <= most):
        wanted = "a whole number" if kind is int else "a number"
        problem = f"{value!r} is not allowed. Give {wanted} from {least:,} to {most:,}."
        raise InputError(option, problem)


def parsed(option: str, text: str, parse: Callable[[str], Value]) -> Value:
    """The value of an option. Raises InputError, with its name, if `parse` fails."""
    try:
        return parse(text.strip())
    except ValueError as error:
        raise InputError(option, str(error)) from None


def _number(given: object, kind: type) -> Any:
    try:
        return kind(given) if isinstance(given, str) or given is None else given
    except (ValueError, TypeError):
        return str(given)
