"""Telling a rail instance from other files, without reading it as one."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from recovery.plugins import Source
from recovery.text.books import is_workbook, table_names
from recovery.text.errors import InputError
from recovery.text.files import bare_name, read_text


def recognises(source: Source) -> bool:
    if isinstance(source, Path):
        is_folder = os.path.isdir(source)  # noqa: PTH112 (Path.is_dir raises on a name too long)
        return not is_folder or "calls" in table_names(source)
    return isinstance(source, Mapping)


def lists(path: Path) -> bool:
    name = bare_name(path)
    suffix = path.name.lower().removeprefix(name.lower())
    if name.startswith(".") or name.endswith((".plan", ".schema")):
        return False
    if path.is_dir() or is_workbook(path):
        return not name.startswith("~") and "calls" in table_names(path)
    return suffix.startswith((".json", ".dzn")) or (suffix.startswith(".txt") and _is_ras(path))


def _is_ras(path: Path) -> bool:
    """Most text files are something else."""
    with suppress(InputError):
        return path.is_file() and read_text(path).lstrip().upper().startswith("TERRITORY")
    return False
