"""Running kernels as plain Python, which `NUMBA_DISABLE_JIT=1` asks for."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import numpy as np


def uncompiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel, as if compiled: with fields as attributes, and integers that wrap."""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):
            others = {name: _with_attributes(value) for name, value in named.items()}
            return function(*map(_with_attributes, arguments), **others)

    return call


def _with_attributes(value: Any) -> Any:
    """A view of the same memory, in which each record's fields are attributes."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_with_attributes, value))
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view(_row_type(value.dtype))
    return value


@cache
def _row_type(layout: np.dtype[Any]) -> np.dtype[Any]:
    """A dtype whose rows have their fields as attributes.

    `np.record` would not do: its own attributes, such as `size`, hide fields.
    """
    row = type("Row", (np.void,), {field: _attribute(field) for field in layout.names or ()})
    return np.dtype((row, layout))


def _attribute(field: str) -> property:
    """A property for one field. It widens a narrow number, since kernels compute in 64 bits."""

    def read(row: np.void) -> Any:
        value = row[field]
        if isinstance(value, np.floating):
            return np.float64(value)
        return np.int64(value) if isinstance(value, np.signedinteger) else value

    return property(read, lambda row, value: row.__setitem__(field, value))
