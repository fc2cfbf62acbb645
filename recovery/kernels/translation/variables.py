"""A function's variables. Each has one type: the narrowest that holds all that it is given."""

from collections.abc import Hashable

from recovery.kernels.translation.code import Code
from recovery.kernels.translation.memory import widened
from recovery.kernels.translation.types import Type, Unsupported, Value, common_type


class Widened(Exception):
    """A variable needs a wider type than the code so far has given it, so that is written anew."""


class Variables:
    """They go by name. An expression with branches keeps its value in one too, under its node."""

    def __init__(self, code: Code, types: dict[Hashable, Type]) -> None:
        self._code, self._types = code, types
        self._slots: dict[Hashable, Value] = {}
        self.fixed: dict[Hashable, Value] = {}
        """The parameters that are never assigned to, which need no slot."""

    def __contains__(self, key: Hashable) -> bool:
        return key in self._slots or key in self.fixed

    def __getitem__(self, key: Hashable) -> Value:
        if key not in self:
            raise Unsupported(f'"{key}" is read above the first line that gives it a value.')
        return self.fixed.get(key) or self._code.read(self._slots[key])

    def __setitem__(self, key: Hashable, value: Value) -> None:
        kind = self._types.setdefault(key, value.type)
        if (wider := common_type(kind, value.type)) != kind:
            self._types[key] = wider
            raise Widened
        if key not in self._slots:
            self._slots[key] = self._code.slot(kind)
        self._code.write(self._slots[key], widened(self._code, value, kind))
