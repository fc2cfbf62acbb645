"""From what a client sends to a bundle of files, whose size is bounded even when unpacked."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from recovery.finding import domains, find_instances
from recovery.jobs.bundle import FileBundle
from recovery.server.limits import Limits, Refusal
from recovery.storage.cases import require_plain_name
from recovery.text.errors import InputError, suggest
from recovery.text.files import DAMAGE, bare_name

_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}


def bundle_of_files(files: Iterable[tuple[str, bytes]], folder: str, limits: Limits) -> FileBundle:
    """An upload as a bundle. A zip stands for what it holds, and `folder` names several files."""
    named = _by_name(files, limits)
    (name, content), *others = named.items()
    if not others and name.lower().endswith(".zip"):
        named, folder = _by_name(_members(name, content), limits), bare_name(Path(name))
        (name, content), *others = named.items()
    if not others:
        name = name.rpartition("/")[2]
        return FileBundle(name, {name: content})
    top = name.partition("/")[0]
    if all(name.startswith(f"{top}/") for name in named):
        return FileBundle(top, named)
    return FileBundle(folder, {f"{folder}/{name}": content for name, content in named.items()})


def require_room(contents: Iterable[bytes], limits: Limits) -> None:
    if unpacked_size(contents, limits.unpacked_bytes) > limits.unpacked_bytes:
        most = f"{limits.unpacked_bytes:,} bytes"
        raise Refusal(413, f"The files unpack to more than {most}. See --max-request.")


def unpacked_size(contents: Iterable[bytes], most: int) -> int:
    """The size of files once unpacked. It stops counting beyond `most`."""
    size = 0
    for content in contents:
        if size <= most:
            size += max(len(content), _size_within(content, most))
    return size


@cache
def examples() -> Mapping[str, Path]:
    """The shipped examples, by name."""
    return find_instances([domain.example_folder for domain in domains().values()])


def bundle_of_example(name: str) -> FileBundle:
    if (path := examples().get(name)) is None:
        raise InputError("example", f'there is no "{name}". {suggest(name, examples())}')
    domain = next(domain for domain in domains().values() if domain.recognises(path))
    return FileBundle.of(path, domain.files(path))


def _by_name(files: Iterable[tuple[str, bytes]], limits: Limits) -> dict[str, bytes]:
    named: dict[str, bytes] = {}
    for name, content in files:
        require_plain_name(name)
        if name in named:
            raise InputError(name, "two files have this name. Send one.")
        if len(named) == limits.files:
            raise Refusal(413, f"There are over {limits.files:,} files. Send only the instance's.")
        named[name] = content
    if not named:
        raise InputError("files", "there is none. Send at least one.")
    require_room(named.values(), limits)
    return named


def _members(name: str, content: bytes) -> list[tuple[str, bytes]]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        wanted = (m for m in archive.infolist() if not m.filename.startswith("__MACOSX/"))
        return [(m.filename, archive.open(m).read(m.file_size)) for m in wanted if not m.is_dir()]
    except DAMAGE as error:
        raise InputError(name, f"cannot be unpacked ({error}). Compress it again.") from None


def _size_within(content: bytes, most: int) -> int:
    """A file's size, as far as it can be unpacked. Damage is for the reader to report."""
    size = 0
    with suppress(*DAMAGE):
        if zipfile.is_zipfile(io.BytesIO(content)):
            size = sum(m.file_size for m in zipfile.ZipFile(io.BytesIO(content)).infolist())
    with suppress(*DAMAGE):
        for opener in (opener for magic, opener in _OPENERS.items() if content.startswith(magic)):
            stream = opener(io.BytesIO(content))
            while size <= most and (chunk := stream.read(1 << 20)):
                size += len(chunk)
    return size
