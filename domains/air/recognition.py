"""Telling a ROADEF folder from an airline's tables, without reading either."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from checkers.roadef import INSTANCE_FILES
from recovery.plugins import Source
from recovery.text.books import Book, table_name, table_names
from recovery.text.errors import InputError
from recovery.text.files import open_zip

SHARED_FILES = {"flights.csv", "aircraft.csv", "airports.csv"}
"""Both formats have them."""


def format_of(source: Source) -> str | None:
    """A part of the files is enough, so that the reader gets to say which are missing."""
    if isinstance(source, Path):
        files = {name for name in INSTANCE_FILES if os.path.lexists(source / name)}
    elif isinstance(source, Mapping):
        files = {name for name in INSTANCE_FILES if name in source}
    else:
        return None
    if len(files - SHARED_FILES) > 1:
        return "roadef"
    tables = _tables(source)
    if "calls" in tables:  # a railway's
        return None
    if "flights" in tables or {"aircraft", "bookings"} <= tables:
        return "airline"
    least = 2 if isinstance(source, Path) else 1
    return "roadef" if len(files) >= least else None


def files_of(path: Path) -> list[Path]:
    if format_of(path) != "airline":
        return [path / name for name in INSTANCE_FILES]
    with suppress(InputError):
        if path.is_dir():
            return Book(path, "flights").files
    return [path]


def _tables(source: Source) -> set[str]:
    if not isinstance(source, Path):
        return {table_name(PurePosixPath(str(name))) for name in source}
    if source.suffix.lower() == ".zip":
        with suppress(InputError):
            names = {PurePosixPath(name) for name in open_zip(source).namelist()}
            is_roadef = any(name.name == "rotations.csv" for name in names)
            return set() if is_roadef else set(map(table_name, names))
    return table_names(source)
