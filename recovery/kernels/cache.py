"""Compiled kernels on disk. A damaged or unwritable cache only costs a compilation.

An entry's file is named after the source of each kernel that it reaches, their constants, the
arguments' types and the compiler. It has a checksum.
"""

import hashlib
import marshal
import os
import platform
import secrets
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import llvmlite
from platformdirs import user_cache_path

from recovery.kernels.environment import CACHE_VARIABLE

failed_saves: list[OSError] = []
"""Why this process could not keep what it has compiled."""


class Binary(NamedTuple):
    """An entry's machine code."""

    objects: list[bytes]
    result: str
    """The format of its result, for `struct`."""
    returns_tuple: bool


def cache_folder() -> Path:
    """It is named after the compiler and the kind of machine."""
    root = os.environ.get(CACHE_VARIABLE) or user_cache_path("recover", appauthor=False)
    return Path(root) / f"kernels-{_COMPILER}"


def load(name: str) -> Binary | None:
    """None if the file is missing, or fails zlib's checksum."""
    try:
        return Binary(*marshal.loads(zlib.decompress((cache_folder() / name).read_bytes())))
    except (OSError, zlib.error):
        return None


def save(name: str, binary: Binary) -> None:
    """The file appears whole or not at all, so that any number of runs may share the cache."""
    draft = cache_folder() / f"{name}.{secrets.token_hex(8)}.tmp"
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(zlib.compress(marshal.dumps(tuple(binary))))
        draft.replace(draft.with_name(name))
    except OSError as error:
        failed_saves.append(error)
        with suppress(OSError):
            draft.unlink()


def _compiler_digest() -> str:
    digest = hashlib.sha256(f"{llvmlite.__version__} {sys.platform} {platform.machine()}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


_COMPILER = _compiler_digest()
