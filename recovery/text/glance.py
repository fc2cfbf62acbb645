"""What a file, a folder or some data is, as far as that shows without knowing its format."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from recovery.text import cells
from recovery.text.books import (
    DELIMITERS,
    SPREADSHEET_SUFFIXES,
    file_names,
    is_workbook,
    sheet_titles,
    table_name,
)
from recovery.text.document import Document
from recovery.text.encodings import decoded
from recovery.text.errors import InputError, the
from recovery.text.files import read_bytes, read_unpacked
from recovery.text.frames import is_frame
from recovery.text.words import shown

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
"""How an .xls file begins, and a workbook with a password."""
FRAMES = 'An instance has several tables. Pass them in a dict, as {"name": frame}.'
AS_AN_EXAMPLE = "Lay it out like one of `recover examples`."


class Kind(NamedTuple):
    """What a source looks like."""

    name: str
    """The words that complete "this looks like"."""
    fix: str = ""
    """What the user should do with such a source. Empty for an instance."""


@dataclass(frozen=True)
class Glance:
    """What shows of a source without knowing its format, for a domain to identify it by."""

    source: Any
    kind: Kind
    """What the source looks like, in words that need no domain."""
    tables: Collection[str] = ()
    """The names of the tables in a folder, a zip, a workbook or a dict."""
    table: str = ""
    """The name of a lone table."""
    heading: Collection[str] = ()
    """The cells of a lone table's first row, as keys."""
    text: str = ""
    """The text of a lone file."""
    data: Mapping[str, Any] = field(default_factory=dict)
    """The source's content, if it is a JSON object."""


def glance_at(source: object) -> Glance:
    """A glance at a path or at data. Raises InputError if a file is missing, empty or damaged."""
    if not isinstance(source, Path):
        return _at_data(source)
    if source.is_dir():
        return _at_files(source, "a folder", file_names(source))
    if not source.is_file():  # to open a pipe again would wait for ever
        raise InputError(str(source), "there is no such file. Check the path.")
    is_spreadsheet = source.suffix.lower() in SPREADSHEET_SUFFIXES and not is_workbook(source)
    if read_bytes(source).startswith(OLD_EXCEL) or is_spreadsheet:
        fix = "Open it, and save it as an Excel workbook (.xlsx) with no password."
        return Glance(source, Kind("a spreadsheet in an old or a foreign format", fix))
    if titles := sheet_titles(source):
        if not is_workbook(source):
            return Glance(source, Kind("a workbook", "Rename it, to end in .xlsx."))
        kind = Kind(f"a workbook with {the('sheet', titles)}", AS_AN_EXAMPLE)
        return Glance(source, kind, tables=set(map(cells.key, titles)))
    if len(files := file_names(source)) > 1:
        return _at_files(source, "a zip", files)
    return _at_file(source, read_unpacked(source))


def _at_files(source: object, holder: str, files: list[PurePosixPath]) -> Glance:
    holds = the("file", (file.name for file in files)) if files else "no files"
    tables = set(map(table_name, files)) - {""}
    return Glance(source, Kind(f"{holder} with {holds}", AS_AN_EXAMPLE), tables=tables)


def _at_file(path: Path, content: bytes) -> Glance:
    if content.startswith(b"%PDF"):
        return Glance(path, Kind("a PDF", "Ask for its data as tables."))
    try:
        text = decoded(content, str(path)).lstrip()
    except InputError:
        is_meant_as_text = table_name(path) or ".json" in path.suffixes or b"\0" not in content
        if is_meant_as_text or is_workbook(path):
            raise
        return Glance(path, Kind("a binary file", "Export its data as tables."))
    if not text or text[0] in "{[" or (".json" in path.suffixes and "{" in text):
        return _at_json(path, Document.parse(str(path), text).data)
    line = re.split(r"[\r\n]", text[:4096], maxsplit=1)[0]
    row = max((line.replace('"', "").split(mark) for mark in DELIMITERS), key=len)
    if text[0] == "<":
        kind = Kind("XML", "Export its data as tables.")
    elif len(row) > 1:
        name = f"a lone table with {the('column', map(str.strip, row))}"
        kind = Kind(name, "An instance has several: put them in one folder, and name that.")
    else:
        kind = Kind(f"text that begins with {shown(line)}", AS_AN_EXAMPLE)
    return Glance(path, kind, table=table_name(path), heading=set(map(cells.key, row)), text=text)


def _at_data(data: object) -> Glance:
    if is_frame(data):
        return Glance(data, Kind("a data frame", FRAMES))
    if not isinstance(data, Mapping):
        fix = "Pass a path, or a dict of what it holds."
        return Glance(data, Kind(f"Python's type {type(data).__name__}", fix))
    files = [PurePosixPath(str(name)) for name in data]
    return _at_files(data, "a dict", files) if any(map(table_name, files)) else _at_json(data, data)


def _at_json(source: object, data: object) -> Glance:
    if not isinstance(data, Mapping):
        return Glance(source, Kind("a JSON list", AS_AN_EXAMPLE))
    holds = the("key", data) if data else "no keys"
    return Glance(source, Kind(f"JSON with {holds}", AS_AN_EXAMPLE), data=data)
