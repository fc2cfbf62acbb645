"""Compiled kernels on disk. A damaged or unwritable cache only costs a compilation."""

import hashlib
import inspect
import os
import pickle
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import IndexDataCacheFile
from platformdirs import user_cache_path


def cache_on_disk(dispatcher: Any) -> None:
    """Gives a numba function a cache, if there is a folder that may be written to."""
    folder = _cache_folder(Path(inspect.getfile(dispatcher.py_func)).parent)
    if folder is None:
        return
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    # The folder's name stands for the sources, so their path and their dates need not count.
    name = dispatcher._cache._impl.filename_base
    dispatcher._cache._cache_file = _CheckedFiles(str(folder), name, source_stamp=None)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A function's cache files, with checksums. numba's own raise, or run damaged machine code."""

    def save(self, key: object, data: object) -> None:
        with_checksum = zlib.compress(self._dump(data), level=0)
        with suppress(OSError):
            super().save(key, with_checksum)

    def load(self, key: object) -> object:
        try:
            with_checksum = super().load(key)
            return with_checksum and pickle.loads(zlib.decompress(with_checksum))
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def _load_index(self) -> dict[object, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}


@cache
def _cache_folder(package: Path) -> Path | None:
    """The cache folder of a package's kernels, or None if it cannot be written to.

    It is named after every source that the kernels draw on: numba watches only an entry's own file.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    others = package.parent / "model", Path(__file__).parent
    for sources in (package.rglob("*.py"), *(folder.glob("*.py") for folder in others)):
        for source in sorted(sources):
            digest.update(source.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("recover", appauthor=False))
    folder = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
