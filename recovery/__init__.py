"""Checked recovery plans for disrupted timetables. These names are the whole public API."""

TYPE_CHECKING = False  # importing `typing` would delay the command's signal handling
if TYPE_CHECKING:
    from recovery.api import check, read, solve
    from recovery.solving.result import Result
    from recovery.text.errors import InputError
    from recovery.verdict import Verdict, Violation

__all__ = ["InputError", "Result", "Verdict", "Violation", "check", "read", "solve"]

_MODULES = {
    "InputError": "text.errors",
    "Result": "solving.result",
    **dict.fromkeys(("Verdict", "Violation"), "verdict"),
    **dict.fromkeys(("check", "read", "solve"), "api"),
}


def __getattr__(name: str) -> object:
    """Loads a name when it is first used, so that the command can see to signals before that."""
    from importlib import import_module

    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
