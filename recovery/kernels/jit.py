"""Three ways to compile a function with numba.

Kernels allocate nothing: Python hands them every array. That lets numba drop its reference
counting, which would otherwise cost more than the work of a small function.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from recovery.kernels.cache import cache_on_disk
from recovery.kernels.linking import EntryPipeline, InlinePipeline, KernelPipeline
from recovery.kernels.uncompiled import uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
"""An array of named fields, which a kernel reads as attributes."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """Compiles a small kernel, which is copied into each of its callers."""
    return _compiled(
        function,
        _compile_once,
        forceinline=True,
        no_cpython_wrapper=True,
        pipeline_class=InlinePipeline,
    )


def kernel(function: Function) -> Function:
    """Compiles a kernel that only other kernels call."""
    return _compiled(
        function,
        _compile_once,
        forceinline=False,  # or it takes that of the function that calls it first
        no_cpython_wrapper=True,
        pipeline_class=KernelPipeline,
    )


def entry(function: Function) -> Function:
    """Compiles a kernel that Python calls, and caches it on disk."""
    if numba.config.DISABLE_JIT:
        return cast(Function, uncompiled(function))
    return _compiled(function, cache_on_disk, pipeline_class=EntryPipeline)


def record(**fields: type | np.dtype[Any]) -> np.dtype[Any]:
    """The dtype of a record with these fields."""
    return np.dtype(list(fields.items()), align=True)


def copy_records(source: Records, target: Records) -> None:
    """Copies an array of records as bytes, since numpy would go field by field."""
    target.view(np.uint8)[:] = source.view(np.uint8)


def _compiled(function: Function, adapt: Callable[[Any], None], **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    adapt(dispatcher := numba.njit(function, **options, **_OPTIONS))
    return cast(Function, dispatcher)


def _compile_once(dispatcher: Any) -> None:
    """Stops numba from compiling a function again for each width of integer and each constant."""
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: resolve(tuple(map(_widest, given)), named)


def _widest(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    if isinstance(kind, numba.types.BaseAnonymousTuple):
        return numba.types.Tuple([_widest(part) for part in kind])
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind
