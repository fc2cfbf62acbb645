"""Three ways to compile a function with numba, and the cache that keeps the result.

Kernels allocate nothing: Python hands them every array. That lets numba drop its reference
counting, which would otherwise cost more than the work of a small function.
"""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
"""An array of named fields, which a kernel reads as attributes."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """A small kernel, copied into each of its callers."""
    compiled = numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, _compiled_once(compiled))


def kernel(function: Function) -> Function:
    """A kernel that only other kernels call."""
    compiled = numba.njit(function, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, _compiled_once(compiled))


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is compiled once and kept on disk."""
    usual = numba.config.CACHE_DIR
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, numba.njit(function, cache=folder is not None, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR = usual


def record(**fields: type | np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def copy_records(source: Records, target: Records) -> None:
    """As bytes, since numpy would go field by field."""
    target.view(np.uint8)[:] = source.view(np.uint8)


def _compiled_once(dispatcher: Any) -> Any:
    """Left alone, numba compiles a function again for each width of integer and each constant."""
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: resolve(tuple(map(_widest, given)), named)
    return dispatcher


def _widest(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    if isinstance(kind, numba.types.BaseAnonymousTuple):
        return numba.types.Tuple([_widest(part) for part in kind])
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind


@cache
def _cache_folder(package: Path) -> Path | None:
    """Named after every source that kernels draw on: numba watches only an entry's own file."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for sources in (package, package.parent / "model", Path(__file__).parent):
        for source in sorted(sources.glob("*.py")):
            digest.update(source.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("recover", appauthor=False))
    folder = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
