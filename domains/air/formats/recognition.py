"""Telling the air formats from each other, and from other files, at a glance."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from checkers.roadef import INSTANCE_FILES
from checkers.xiamen.sheets import is_contest
from recovery.plugins import Source
from recovery.text import cells
from recovery.text.books import Book, table_names
from recovery.text.errors import InputError
from recovery.text.files import read_text, streamed_lines
from recovery.text.glance import Glance, Kind

SHARED_FILES = {"flights.csv", "aircraft.csv", "airports.csv"}
"""The names of the files that both a ROADEF folder and an airline's have."""
PLAN_TABLES = (
    "plan_flights",
    "plan_bookings",
    "plan_maintenance",
    "plan_crews",
    "sol_rotations",
    "sol_itineraries",
)
FLIGHT_HEADINGS = {"flight", "flight_number", "flight_no", "flight_num", "tail_number", "tail_num"}
ON_TIME_HEADINGS = {"crsdep_time", "crs_dep_time", "air_system_delay"}
_AIRLINE_JSON = re.compile(r'"format"\s*:\s*"airline"')
_CONTEST_PLAN = re.compile(r"(\d+,){3}(20\d\d/[\d/]+ [\d:]+,){2}\d+(,[01]){4}")
KINDS = {
    "roadef": "a ROADEF instance",
    "airline": "an airline's schedule",
    "xiamen": "the Xiamen contest's workbook",
}
AS_TABLES = "Put its flights into flights.csv, in a folder with aircraft.csv, and name the folder."


def format_of(source: Source) -> str | None:
    """A part of the files is enough, so that the reader gets to say which are missing."""
    if is_airline_json(source):
        return "airline"
    if isinstance(source, Path) and is_contest(source):
        return "xiamen"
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


def is_airline_json(source: Source) -> bool:
    if isinstance(source, Path) and source.suffix.lower() == ".json" and os.path.isfile(source):  # noqa: PTH113
        with suppress(InputError):
            return bool(_AIRLINE_JSON.search(read_text(source)))
    return isinstance(source, Mapping) and source.get("format") == "airline"


def is_on_time_data(path: Path) -> bool:
    """Whether a file is US on-time data. Only its first line is read, since a month's is large."""
    with suppress(InputError), streamed_lines(path) as (_, lines):
        heading = re.split(r"[,;\t|]", next(lines, "").replace('"', ""))
        return not ON_TIME_HEADINGS.isdisjoint(map(cells.key, heading))
    return False


def identify(glance: Glance) -> Kind | None:
    if (glance.tables or glance.data) and (format_ := format_of(glance.source)):
        return Kind(KINDS[format_])
    if _CONTEST_PLAN.match(glance.text):
        return Kind("a plan for the Xiamen contest, not an instance", "Name the workbook first.")
    if {*glance.tables, glance.table}.intersection(PLAN_TABLES):
        return Kind("an airline's plan, not an instance", "Name the instance first.")
    if {"rotations", "config"} <= {*glance.tables}:
        return Kind("a ROADEF instance in a zip", "Unpack it, and name the folder.")
    if f"{glance.table}.csv" in (*INSTANCE_FILES, "bookings.csv", "disruptions.csv"):
        return Kind("one table of an airline's schedule", "Name the folder that holds them all.")
    if ON_TIME_HEADINGS.intersection(glance.heading):
        return Kind("US on-time data", "Make a schedule of one day with `recover import bts`.")
    if FLIGHT_HEADINGS.intersection(glance.heading):
        return Kind("a lone table of flights", AS_TABLES)
    if glance.text.upper().startswith("1AIRLINE STANDARD SCHEDULE"):
        return Kind("an SSIM schedule, which recover does not read", AS_TABLES)
    return None


def files_of(path: Path) -> list[Path]:
    if format_of(path) in ("roadef", None):
        return [path / name for name in INSTANCE_FILES]
    with suppress(InputError):
        if path.is_dir():
            return Book(path, "flights").files
    return [path]


def _tables(source: Source) -> set[str]:
    """A source's table names. None for a zipped ROADEF instance, which shares some of them."""
    names = table_names(source)
    return set() if {"rotations", "config"} <= names else names
