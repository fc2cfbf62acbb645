"""Files that travel with a job, since its machine may share no file system with ours."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from recovery.text.encodings import named_encoding
from recovery.text.files import read_bytes


class FileBundle(NamedTuple):
    """A file or a folder, held in memory."""

    name: str
    files: Mapping[str, bytes]
    """Each file's content, by its path from the folder that holds the bundle."""
    programs: frozenset[str] = frozenset()
    """The files that may be executed."""
    encoding: str | None = None
    """The encoding that the user named for the files."""
    code_page: str | None = None
    """The code page of the files that are not Unicode, if it is known."""

    @classmethod
    def of(cls, path: Path, members: Iterable[Path]) -> "FileBundle":
        """The bundle of `members`, which lie in `path` or beside it. Missing ones are left out.

        One from further up is put into `path`, with the folder that holds it.
        """
        home = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
        found = {_name_in(home, member): member for member in members if member.is_file()}
        programs = frozenset(name for name, at in found.items() if os.access(at, os.X_OK))
        contents = {name: read_bytes(at) for name, at in found.items()}
        return cls(home.name, contents, programs, named_encoding())

    @classmethod
    def file(cls, path: Path) -> "FileBundle":
        """The bundle of one file. Raises InputError if the file is missing."""
        return cls(path.name, {path.name: read_bytes(path)}, encoding=named_encoding())

    @property
    def sha256(self) -> str:
        """A file's own hash. For a folder, the hash of what `sha256sum` prints for its files."""
        if self.name in self.files:
            return _hash(self.files[self.name])
        lines = (
            f"{_hash(content)}  {name.removeprefix(f'{self.name}/')}\n"
            for name, content in sorted(self.files.items())
        )
        return _hash(os.fsencode("".join(lines)))

    def placed(self, folder: Path) -> dict[Path, bytes]:
        """Each file's content, by the path that it would have in `folder`."""
        return {folder / name: content for name, content in self.files.items()}

    def unpack(self, folder: Path) -> Path:
        """Writes the files into `folder`, and returns the bundle's path there."""
        for path, content in self.placed(folder).items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        for name in self.programs:
            (folder / name).chmod(0o755)
        return folder / self.name


def _name_in(home: Path, member: Path) -> str:
    name = Path(os.path.relpath(member, home.parent))
    is_further_up = name.parts[0] == os.pardir
    return (Path(home.name, member.parent.name, member.name) if is_further_up else name).as_posix()


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
