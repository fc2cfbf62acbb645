"""From bytes to text, in the encoding that chardet finds or that the user names.

chardet is shown only the cells that are not ASCII, and a few English words. On whole timetables it
takes Shift-JIS and Windows-1250 for Windows-1252; without the English, it takes a lone accented
name for Windows-1250. The first file of a folder that is not Unicode sets the code page of the
others. `--encoding` is a context variable, so the solver and the checker read a file alike.
"""

import codecs
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from recovery.text.errors import InputError

UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
CODE_PAGES = {
    **{f"cp{page}": f"Windows-{page}" for page in (874, *range(1250, 1257))},
    "cp932": "Shift-JIS",
    "cp949": "EUC-KR",
    "gb18030": "GB18030",
    "big5hkscs": "Big5",
}
"""The encodings in which Windows saves, and their usual names.

With more to choose from, chardet takes a few Western accents for Baltic or Macintosh ones.
"""

_CELL_BEYOND_ASCII = re.compile(
    rb'(?<![^\r\n\t,;"])[^\r\n\t,;"\x80-\xff]*+[\x80-\xff][^\r\n\t,;"]*'
)
_ENGLISH = b"the stations of the line"
"""Stands for a file's English keys. Without it, a lone "Genève" is as likely to be "Genčve"."""


@dataclass
class Decoding:
    """How the files that are read in a `decoding` block become text."""

    encoding: str | None = None
    """The encoding that the user named."""
    spares_unicode: bool = True
    """Whether a file in Unicode is still read as that. Our own plans are UTF-8, whatever the
    instance is in."""
    known_code_page: str | None = None
    """The code page of any file that is not Unicode, where it need not be detected."""
    code_page: str | None = None
    """The known code page, or else that of the first file that was not Unicode."""
    not_unicode: dict[str, dict[str, None]] = field(default_factory=dict)
    """The files read so far, by the name of their encoding."""

    @property
    def notes(self) -> list[str]:
        fix = "" if self.encoding else " If names look wrong, give the right one with --encoding."
        return [
            f"{_listed(files)}: read in the encoding {name}.{fix}"
            for name, files in self.not_unicode.items()
        ]


_current: ContextVar[Decoding] = ContextVar("decoding")


def named_encoding() -> str | None:
    """The encoding that the user named for the files now being read."""
    return _current.get(Decoding()).encoding


@contextmanager
def decoding(
    encoding: str | None = None, code_page: str | None = None, *, spares_unicode: bool = True
) -> Iterator[Decoding]:
    """Reads every file of the block in `encoding`, or else in that of the block around it."""
    if encoding is not None:
        _require_known(encoding)
    named = encoding or named_encoding()
    known = named or code_page or _current.get(Decoding()).known_code_page
    token = _current.set(own := Decoding(named, spares_unicode, known, code_page=known))
    try:
        yield own
    finally:
        _current.reset(token)


def decoded(content: bytes, source: str) -> str:
    """A file's text. Raises InputError if it has none in the encoding."""
    current = _current.get(Decoding())
    is_forced = current.encoding and not current.spares_unicode
    encoding = current.encoding if is_forced else _detected(content, current.code_page)
    if encoding is None:
        fix = "Save it as UTF-8, or give its encoding with --encoding."
        raise InputError(source, f"this is not a text file. {fix}")
    name = CODE_PAGES.get(encoding, encoding)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"this is not text in {name}. Give the file's encoding with --encoding."
        raise InputError(f"{source}, line {line}", problem) from None
    if not (codecs.lookup(encoding).name.startswith("utf") or text.isascii()):
        current.code_page = encoding
        current.not_unicode.setdefault(name, {})[source] = None
    return text.removeprefix("\ufeff")


def _detected(content: bytes, code_page: str | None) -> str | None:
    """The file's kind of Unicode, or else `code_page`, or else chardet's choice."""
    if not (sample := _sample(content)):
        return "utf-8"
    import chardet

    among = (*UNICODE, *CODE_PAGES)
    found = chardet.detect(
        sample, max_bytes=len(sample), include_encodings=among, compat_names=False
    )
    return code_page if code_page and found["encoding"] not in UNICODE else found["encoding"]


def _sample(content: bytes) -> bytes:
    """The names in a file, which chardet would overlook among its keys and times."""
    if b"\0" in content:  # UTF-16 cannot be cut at a byte, and shows only in five characters
        return content * (1 + 16 // len(content))
    if content.isascii():
        return b""
    return b" ".join([*dict.fromkeys(_CELL_BEYOND_ASCII.findall(content)), _ENGLISH])


def _listed(files: Iterable[str]) -> str:
    """Files for a message: the first with its folder, and the others of that folder without it."""
    first, *others = files
    folder = os.path.split(first)[0] + os.sep
    return ", ".join([first, *(file.removeprefix(folder) for file in others)])


def _require_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError, TypeError):
        fix = "Name one such as utf-8, windows-1250 or shift-jis."
        raise InputError("--encoding", f"there is no encoding {encoding!a}. {fix}") from None
