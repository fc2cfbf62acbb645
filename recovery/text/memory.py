"""Files that are only in memory. Every reader takes them by their paths, like those on disk."""

import io
import os
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import chain, count
from pathlib import Path
from types import MappingProxyType
from typing import TypeAlias

from recovery.text.errors import InputError
from recovery.text.frames import Frame, csv_text, is_frame

File: TypeAlias = str | os.PathLike[str] | bytes
"""A file's path, or its content."""
TableFile: TypeAlias = File | Frame
"""The file of one table, or a data frame."""

_held: ContextVar[Mapping[Path, bytes]] = ContextVar("held", default=MappingProxyType({}))


@contextmanager
def in_memory(files: Mapping[str, bytes]) -> Iterator[None]:
    """Within the block, each name is the path of a file with that content."""
    token = _held.set({**_held.get(), **{Path(name): own for name, own in files.items()}})
    try:
        yield
    finally:
        _held.reset(token)


def held_content(path: Path) -> bytes | None:
    """The content of a file that is in memory, or None for any other path."""
    return _held.get().get(path)


class GivenFiles(ExitStack):
    """Gives a path to each file that a program passes. Those in memory last to the block's end."""

    def __init__(self, earlier: Mapping[str, bytes] = MappingProxyType({})) -> None:
        super().__init__()
        self.held = dict(earlier)
        """The files in memory, by name. No new one takes the name of an `earlier` one."""

    def path(self, file: TableFile | Mapping[str, Frame], name: str) -> Path:
        """Messages call content `<name>`. Several frames become a zip."""
        if isinstance(file, str | os.PathLike):
            return Path(file)
        names = chain([f"<{name}>"], (f"<{name} {number}>" for number in count(2)))
        own = next(own for own in names if own not in self.held)
        self.held[own] = _content(file, own)
        self.enter_context(in_memory({own: self.held[own]}))
        return Path(own)


def _content(file: object, name: str) -> bytes:
    if isinstance(file, bytes | bytearray | memoryview):
        return bytes(file)
    if is_frame(file):
        return csv_text(file, name).encode(errors="replace")
    if not isinstance(file, Mapping):
        kind = type(file).__name__
        raise InputError(name, f"this is a {kind}. Pass a file's path or its bytes.")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for table, own in file.items():
            archive.writestr(Path(table).stem + ".txt", _content(own, f"{name}/{table}"))
    return packed.getvalue()
