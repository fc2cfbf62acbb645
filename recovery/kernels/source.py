"""A kernel as it was written, and a digest of all that its machine code depends on."""

import ast
import hashlib
import inspect
import linecache
from collections.abc import Callable, Iterator
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np


class KernelError(Exception):
    """A kernel uses Python that cannot be compiled. That is a fault in its source."""


class Kernel:
    """A function that is to be compiled. Only other kernels can call it."""

    def __init__(self, function: Callable[..., Any], *, is_inline: bool = False) -> None:
        self.function, self.is_inline = function, is_inline
        self.name = f"{function.__module__}.{function.__name__}"
        self.file, self._signature = function.__code__.co_filename, inspect.signature(function)
        self.parameter_count = len(self._signature.parameters)
        self._text = _text_of(self.file)  # now, since the file may change while we run

    @property
    def definition(self) -> ast.FunctionDef:
        if found := _definitions(self._text).get(self.function.__code__.co_firstlineno):
            return found
        raise KernelError(f"{self.name}: A kernel must stand at the top level of a source file.")

    def arguments(self, *given: Any, **named: Any) -> tuple[Any, ...]:
        """One for each parameter, in order. Raises TypeError if they do not fit."""
        bound = self._signature.bind(*given, **named)
        bound.apply_defaults()
        return tuple(bound.arguments.values())

    def digest(self) -> str:
        """It covers the kernels that this one reaches, and their constants, wherever they lie."""
        digest, reached = hashlib.sha256(), [self]
        for kernel in reached:
            defaults = kernel.function.__defaults__, kernel.function.__kwdefaults__
            digest.update(f"{kernel.name} {kernel.is_inline} {defaults} {kernel._text}".encode())
            for name, value in kernel._globals():
                if isinstance(value, Kernel):
                    digest.update(f"{name} {value.name}".encode())
                    reached += [value] * (value not in reached)
                elif isinstance(value, int | float | tuple | np.generic):
                    digest.update(f"{name} {value!r}".encode())
        return digest.hexdigest()

    def _globals(self) -> Iterator[tuple[str, object]]:
        """What its names may stand for, in its own module and in those that it names."""
        scopes, modules = [self.function.__globals__], set[ModuleType]()
        for scope in scopes:
            for name in filter(scope.__contains__, self.function.__code__.co_names):
                yield name, (value := scope[name])
                if isinstance(value, ModuleType) and value not in modules:
                    modules.add(value)
                    scopes.append(vars(value))


def _text_of(file: str) -> str:
    linecache.checkcache(file)
    return "".join(linecache.getlines(file))


@cache
def _definitions(text: str) -> dict[int, ast.FunctionDef]:
    """A module's decorated functions, by their first lines."""
    functions = (node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef))
    return {line.lineno: node for node in functions for line in node.decorator_list[:1]}
