"""From a path to its text, whatever the compression and encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from recovery.text.encodings import decoded
from recovery.text.errors import InputError
from recovery.text.limits import MAX_BYTES, MAX_UNPACKED_BYTES, too_many
from recovery.text.memory import held_content

DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    zlib.error,
    zipfile.BadZipFile,
)

COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": lambda content: gzip.compress(content, compresslevel=3, mtime=0),
    ".xz": lambda content: lzma.compress(content, preset=0),
    ".bz2": bz2.compress,
}
COMPRESSED_SUFFIXES = (*COMPRESSORS, ".zip")
FORMAT_SUFFIXES = (".json", ".dzn", ".txt", ".xml", ".xlsx", ".xlsm")
LONGEST_LINE = 1 << 16

_ZIP_MAGIC = b"PK\x03\x04"
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}


def read_text(path: Path) -> str:
    """The text of a file. Compression is told from the content, not from the name."""
    return decoded(read_unpacked(path), str(path))


def read_unpacked(path: Path) -> bytes:
    return _unpack(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    with _opened(path) as file:
        if held_content(path) is None and os.fstat(file.fileno()).st_size > MAX_BYTES:
            raise _too_large(path)
        return _read_bounded(file, path)


@contextmanager
def streamed_lines(path: Path) -> Iterator[tuple[str, Iterator[str]]]:
    """The name and the lines of a text of any size, whose names are in ASCII.

    It may be compressed, or be the largest CSV file in a zip.
    """
    with _opened(path) as file:
        source, magic = str(path), file.peek()
        try:
            stream = next(
                (own(file) for m, own in _DECOMPRESSORS.items() if magic.startswith(m)), file
            )
            if magic.startswith(_ZIP_MAGIC):
                stream = _open_largest_table(zipfile.ZipFile(file), path)
                source = f"{path}/{stream.name}"
            is_wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        except InputError:
            raise
        except DAMAGE as error:
            raise _damaged(path, error) from None
        with io.TextIOWrapper(stream, "utf-16" if is_wide else "utf-8-sig", "replace") as text:
            yield source, _bounded_lines(text, source)


def open_zip(path: Path) -> zipfile.ZipFile:
    """Opens a zip. Raises InputError at once if it would unpack beyond the limit."""
    if not (content := read_bytes(path)).startswith(b"PK"):
        problem = "this is not a folder, a zip or an .xlsx workbook."
        raise InputError(str(path), f"{problem} Name one that holds all the tables.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except DAMAGE as error:
        raise _damaged(path, error) from None
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        problem = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB."
        raise InputError(str(path), f"{problem} Leave out what is not needed.")
    return archive


def read_member(archive: zipfile.ZipFile, path: Path, name: str) -> bytes:
    """The content of one file in the zip that was opened from `path`."""
    try:
        return _read_bounded(archive.open(name), path / name.lstrip("/"))
    except InputError:
        raise
    except DAMAGE as error:
        raise _damaged(f"{path}/{name}", error) from None


def files_of(path: Path) -> list[Path]:
    """A file itself, or those in a folder at any depth, less the hidden ones and Python's cache."""
    if not path.is_dir():
        return [path]
    members = (m for m in sorted(path.iterdir()) if not m.name.startswith((".", "__pycache__")))
    inside = (m for m in members if not (m.is_symlink() and m.is_dir()))
    return [file for member in inside for file in files_of(member)]


def bare_name(path: Path) -> str:
    """A file's name without its format and compression: `line.json.xz` is `line`."""
    path = path.resolve() if path.name in ("", "..") else path
    name = path.stem if path.suffix.lower() in COMPRESSED_SUFFIXES else path.name
    return Path(name).stem if name.lower().endswith(FORMAT_SUFFIXES) else name


@contextmanager
def _opened(path: Path) -> Iterator["io.BufferedReader[Any]"]:
    held = held_content(path)
    try:
        with path.open("rb") if held is None else io.BufferedReader(io.BytesIO(held)) as file:
            yield file
    except FileNotFoundError:
        raise InputError(str(path), "there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(str(path), "this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}.") from None


def _open_largest_table(archive: zipfile.ZipFile, path: Path) -> Any:
    tables = [own for own in archive.infolist() if own.filename.lower().endswith(".csv")]
    if not tables:
        raise InputError(str(path), "holds no CSV file. Save the table as one, and name that.")
    return archive.open(max(tables, key=lambda table: table.file_size))


def _bounded_lines(text: io.TextIOWrapper, source: str) -> Iterator[str]:
    try:
        while 0 < len(line := text.readline(LONGEST_LINE)) < LONGEST_LINE:
            yield line
    except DAMAGE as error:
        raise _damaged(source, error) from None
    if line:
        raise too_many(source, "characters in a line", LONGEST_LINE)


def _read_bounded(file: Any, path: Path) -> bytes:
    content = bytearray()
    while chunk := file.read(1 << 22):
        content += chunk
        if len(content) > MAX_BYTES:
            raise _too_large(path)
    return bytes(content)


def _too_large(source: Path | str) -> InputError:
    problem = f"holds more than the limit of {MAX_BYTES >> 20} MiB."
    return InputError(str(source), f"{problem} Leave out what is not needed.")


def _damaged(source: Path | str, error: Exception) -> InputError:
    return InputError(str(source), f"cannot be unpacked ({error}). Copy or compress it again.")


def _unpack(content: bytes, path: Path) -> bytes:
    openers: dict[bytes, Callable[[Any], Any]] = {
        **_DECOMPRESSORS,
        _ZIP_MAGIC: lambda packed: _open_only_member(packed, path),
    }
    for magic, opener in openers.items():
        if content.startswith(magic):
            try:
                return _read_bounded(opener(io.BytesIO(content)), path)
            except InputError:
                raise
            except DAMAGE as error:
                raise _damaged(path, error) from None
    return content


def _open_only_member(packed: io.BytesIO, path: Path) -> Any:
    archive = zipfile.ZipFile(packed)
    names = [name for name in archive.namelist() if not name.endswith("/")]
    names = [name for name in names if not name.startswith("__MACOSX/")]
    if len(names) != 1:
        raise InputError(str(path), f"holds {len(names)} files. Unpack it and name one of them.")
    return archive.open(names[0])
