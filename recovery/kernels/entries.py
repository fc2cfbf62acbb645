"""A kernel that Python calls. Its first call finds the machine code in the cache, or makes it."""

import ctypes
import hashlib
import struct
import threading
from collections.abc import Callable, Hashable
from typing import Any

from recovery.kernels import cache as disk
from recovery.kernels.arguments import pack, type_of
from recovery.kernels.compiling import clock_stopped
from recovery.kernels.environment import CHECKS_BOUNDS
from recovery.kernels.machine import assembled, linked
from recovery.kernels.source import Kernel
from recovery.kernels.translation.functions import translated
from recovery.kernels.translation.types import BOOL, FLOAT, INT, UINT, Tuple, Type, spelling
from recovery.kernels.translation.units import START, result_numbers, units_of
from recovery.solving.deadline import checkpoint

_FORMATS = {BOOL: "?7x", INT: "q", UINT: "Q", FLOAT: "d"}
_lock = threading.Lock()
"""Held while an entry is loaded or compiled, so that threads do not repeat each other's work."""


class Entry(Kernel):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._versions: dict[Hashable, Callable[[list[int]], Any]] = {}
        """By the types of the arguments."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self.parameter_count:
            arguments = self.arguments(*arguments, **named)
        words: list[int] = []
        types: list[Hashable] = []
        pack(arguments, words, types)
        if (key := tuple(types)) not in self._versions:
            with _lock:
                if key not in self._versions:
                    self._versions[key] = self._version(tuple(map(type_of, arguments)))
        return self._versions[key](words)

    def _version(self, parameters: tuple[Type, ...]) -> Callable[[list[int]], Any]:
        identity = f"{self.digest()} {spelling(Tuple(parameters))} {CHECKS_BOUNDS}"
        name = f"{self.name}-{hashlib.sha256(identity.encode()).hexdigest()[:24]}"
        if (binary := disk.load(name)) is None:
            with clock_stopped():
                binary = self._compiled(parameters)
                disk.save(name, binary)
        start, layout = linked(binary.objects, START), struct.Struct(binary.result)

        def call(words: list[int]) -> Any:
            room = ctypes.create_string_buffer(layout.size)
            if place := start(struct.pack(f"{len(words)}q", *words), room):
                raise IndexError(f"{place.decode()}: An index is out of bounds.")
            numbers = layout.unpack(room)
            return (numbers or None) if binary.returns_tuple else numbers[0]

        return call

    def _compiled(self, parameters: tuple[Type, ...]) -> disk.Binary:
        function, objects = translated(self, parameters), []
        for unit in units_of(function):
            checkpoint()
            objects.append(assembled(unit))
        result = "".join(_FORMATS[kind] for kind in result_numbers(function))
        return disk.Binary(objects, result, isinstance(function.result, Tuple))
