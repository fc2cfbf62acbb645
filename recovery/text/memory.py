"""Files that are only in memory. Every reader takes them by their paths, like those on disk."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType
from typing import TypeAlias

File: TypeAlias = str | os.PathLike[str] | bytes
"""A file's path, or its content."""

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

    def path(self, file: File, name: str) -> Path:
        """A message calls content `<name>`."""
        if isinstance(file, str | os.PathLike):
            return Path(file)
        self.enter_context(in_memory({f"<{name}>": bytes(file)}))
        return Path(f"<{name}>")
