"""Three ways to compile a function. docs/architecture.md says which Python a kernel may use."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from recovery.kernels.entries import Entry
from recovery.kernels.environment import IS_PLAIN_PYTHON
from recovery.kernels.source import Kernel
from recovery.kernels.uncompiled import uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
"""An array of named fields, which a kernel reads as attributes."""


def inline(function: Function) -> Function:
    """Compiles a small kernel, which is copied into each of its callers."""
    return function if IS_PLAIN_PYTHON else cast(Function, Kernel(function, is_inline=True))


def kernel(function: Function) -> Function:
    """Compiles a kernel that only other kernels call."""
    return function if IS_PLAIN_PYTHON else cast(Function, Kernel(function))


def entry(function: Function) -> Function:
    """Compiles a kernel that Python calls, and caches it on disk."""
    return cast(Function, uncompiled(function) if IS_PLAIN_PYTHON else Entry(function))


def record(**fields: type | np.dtype[Any]) -> np.dtype[Any]:
    """The dtype of a record with these fields."""
    return np.dtype(list(fields.items()), align=True)


def copy_records(source: Records, target: Records) -> None:
    """Copies an array of records as bytes, since numpy would go field by field."""
    target.view(np.uint8)[:] = source.view(np.uint8)
