"""Writing files whole or not at all, and never over an input."""

import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from recovery.text.errors import InputError
from recovery.text.files import COMPRESSORS

_FORMULA = re.compile(r"(?![-+]?[\d.:]*\Z)\s*[-+=@]|[\t\r]")
"""What a spreadsheet would evaluate. A signed number or time is harmless."""


def require_writable(outputs: Sequence[Path], inputs: Iterable[Path]) -> None:
    """Refuses a bad output before any time is spent on what would go into it."""
    inputs = [path for path in inputs if path.exists()]
    for position, path in enumerate(outputs):
        try:
            fault = _fault(path, inputs, outputs[:position])
        except OSError as error:
            fault = f"cannot be written: {error.strerror}."
        if fault:
            raise InputError(str(path), f"{fault} Name another output (option -o).")


class Replacement(NamedTuple):
    """A file's new content, under a hidden name beside its place."""

    path: Path
    target: Path

    def put_in_place(self) -> None:
        with _clear_errors(self.target):
            self.path.replace(self.target)


class PendingFiles(ExitStack):
    """New files under hidden names. Its block's end deletes those that were not put in place."""

    def add(self, path: Path, content: bytes, *, as_given: bool) -> Replacement:
        with _clear_errors(path):
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{uuid.uuid4().hex}.part")
            self.callback(_discard, draft)
            compress = None if as_given else COMPRESSORS.get(path.suffix.lower())
            draft.write_bytes(compress(content) if compress else content)
        return Replacement(draft, target)


def write_files(files: Mapping[Path, bytes], *, as_given: bool = False) -> None:
    """Writes files beside their places, then renames them all.

    A suffix such as .gz compresses, unless they are to be written `as_given`.
    """
    with PendingFiles() as pending:
        for draft in [pending.add(*file, as_given=as_given) for file in files.items()]:
            draft.put_in_place()


def write_new_files(files: Mapping[Path, bytes]) -> None:
    """Writes files, or none if one of them is already there with other content."""
    require_writable(list(files), inputs=())
    for path, content in files.items():
        compress = COMPRESSORS.get(path.suffix.lower(), bytes)
        if path.exists() and path.read_bytes() != compress(content):
            problem = "is already there, with other content. Move it, or name another output."
            raise InputError(str(path), problem)
    write_files(files)


def csv_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A table as CSV. None and "" are empty cells; text like a formula gets an apostrophe."""
    import polars

    as_text = lru_cache(None, typed=True)(_as_text)
    cells = [list(map(as_text, row)) for row in rows]
    table = polars.DataFrame(cells, dict.fromkeys(columns, polars.String), orient="row")
    return table.write_csv().encode()


@contextmanager
def _clear_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"cannot be written: {error.strerror}. Name another output."
        raise InputError(str(path), problem) from None


def _discard(draft: Path) -> None:
    if os.path.lexists(draft):
        draft.unlink()


def _as_text(cell: object) -> str | None:
    if cell in (None, ""):
        return None
    text = str(cell)
    return f"'{text}" if isinstance(cell, str) and _FORMULA.match(text) else text


def _fault(path: Path, inputs: Sequence[Path], other_outputs: Sequence[Path]) -> str | None:
    if path.exists() and any(path.samefile(source) for source in inputs):
        return "this is an input, which is never written over."
    if any(os.path.realpath(path) == os.path.realpath(other) for other in other_outputs):
        return "two outputs have this name."
    if path.exists() and not path.is_file():
        return "this is a folder." if path.is_dir() else "this is not a regular file."
    if path.suffix.lower() == ".zip":
        return f"zip files are not written, only {', '.join(COMPRESSORS)}."
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        return f"{folder} is not a folder."
    return None if os.access(folder, os.W_OK) else f"{folder} may not be written to."
