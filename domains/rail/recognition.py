"""Telling a rail instance from other files, without reading it as one."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from recovery.plugins import Source
from recovery.text.books import is_workbook, table_names
from recovery.text.errors import InputError
from recovery.text.files import bare_name, files_of, read_text

REALIZED = "realized_schedule"


def is_incident(path: Path) -> bool:
    """Whether this is the folder of an incident on the Elizabeth line."""
    return os.path.isdir(path) and REALIZED in table_names(path)  # noqa: PTH112


def is_feed(path: Path) -> bool:
    """Whether this is the zip or the folder of a GTFS feed."""
    return "stop_times" in table_names(path)


def files(path: Path) -> list[Path]:
    """An incident's line may lie two folders up."""
    line = path.resolve().parent.parent / "line"
    has_line_outside = is_incident(path) and not (path / "line").is_dir() and line.is_dir()
    return files_of(path) + (files_of(line) if has_line_outside else [])


def recognises(source: Source) -> bool:
    if isinstance(source, Path):
        is_folder = os.path.isdir(source)  # noqa: PTH112 (Path.is_dir raises on a name too long)
        return not is_folder or "calls" in table_names(source) or is_incident(source)
    return isinstance(source, Mapping)


def lists(path: Path) -> bool:
    name = bare_name(path)
    suffix = path.name.lower().removeprefix(name.lower())
    if name.startswith(".") or name.endswith((".plan", ".schema")):
        return False
    if path.is_dir() or is_workbook(path):
        return not name.startswith("~") and ("calls" in table_names(path) or is_incident(path))
    return suffix.startswith((".json", ".dzn")) or (suffix.startswith(".txt") and _is_ras(path))


def _is_ras(path: Path) -> bool:
    """Most text files are something else."""
    with suppress(InputError):
        return path.is_file() and read_text(path).lstrip().upper().startswith("TERRITORY")
    return False
