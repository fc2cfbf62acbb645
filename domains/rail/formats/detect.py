"""Telling the rail formats apart by their content, and from other files."""

import os
import re
from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.recognition import REALIZED, is_incident
from recovery.plugins import Source
from recovery.text.books import is_workbook, table_names
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.files import bare_name, read_text
from recovery.text.glance import Glance, Kind
from recovery.text.limits import require_few_lines, require_few_values

TIMETABLE_KEYS = {"format", "version", "stations", "sections"}
PLAN_FORMATS = ("recover-timetable-plan", "recover-junction-plan")
PLAN_TABLES = ("*.timetable", "*.changes")
"""The tables of a plan, which may be written into the folder of its instance."""
GTFS_TABLES = {"stop_times", "stops", "trips"}
PLAN = Kind("a railway's plan, not an instance", "Name the instance first.")

_RAS_LINE = re.compile(r"(?:^|\r)[ \t]*(TERRITORY|ARC ID|HEADER)\b", re.MULTILINE | re.IGNORECASE)
_STATION_LINE = re.compile(r"\b(nb_edges|nb_trains|nb_routes|nb_blocks)\s*=")


def read(source: Source) -> TimetableInstance | BenchmarkInstance:
    """The instance in a file, a folder or JSON data, whichever rail format it has."""
    if isinstance(source, Path) and is_incident(source):
        from domains.rail.formats.elizabeth.adapter import ElizabethInstance

        instance: TimetableInstance | BenchmarkInstance = ElizabethInstance(source)
    elif isinstance(source, Path):
        is_book = is_workbook(source) or os.path.isdir(source)  # noqa: PTH112 (it raises nothing)
        is_book = is_book or "calls" in table_names(source)
        instance = _from_tables(source) if is_book else _from_file(source)
    elif "calls" in table_names(source) and all(isinstance(v, str) for v in source.values()):
        instance = _from_tables(source)
    else:
        instance = _from_json(Document("instance", source))
    instance.inputs = instance.inputs or ([source] if isinstance(source, Path) else [])
    instance.name = bare_name(source) if isinstance(source, Path) else "instance"
    return instance


def identify(glance: Glance) -> Kind | None:
    """What a source that could not be read seems to be, if it is something of a railway's."""
    if "calls" in glance.tables:
        return Kind("a railway's timetable")
    if REALIZED in glance.tables:
        return Kind("an incident on the Elizabeth line", "Name it as a folder of CSV files.")
    if glance.table == REALIZED or "train_schedule" in (*glance.tables, glance.table):
        return Kind("a part of the Elizabeth line's data", "Name the folder of an incident.")
    if GTFS_TABLES.intersection(glance.tables):
        return Kind("a GTFS feed", "Make a timetable of it with `recover import gtfs`.")
    if {"stations", "sections"}.intersection(glance.tables):
        return Kind('a railway\'s timetable with no table "calls"', "Add that.")
    if glance.table in GTFS_TABLES:
        return Kind("one file of a GTFS feed", "Give the whole feed to `recover import gtfs`.")
    if glance.table in ("calls", "stations", "sections"):
        return Kind("one table of a railway's timetable", "Name the folder that holds them all.")
    if "<solution" in glance.text or any(fnmatch(glance.table, name) for name in PLAN_TABLES):
        return PLAN
    if _RAS_LINE.search(glance.text):
        return Kind("a railway's RAS territory")
    suffixes = glance.source.suffixes if isinstance(glance.source, Path) else []
    if _STATION_LINE.search(glance.text) or ".dzn" in suffixes:
        return Kind("a railway station's data")
    if ".pb" in suffixes or {"header", "entity"} <= {*glance.data}:
        return Kind("GTFS-Realtime", "Name a timetable, and add this file with --realtime.")
    return _identify_json(glance.data)


def _identify_json(data: Mapping[str, Any]) -> Kind | None:
    format_, trains = data.get("format"), data.get("trains")
    if format_ in PLAN_FORMATS or ({"events", "wm_start"} & {*data} and "trains" not in data):
        return PLAN
    if format_ == "recover-junction" or "blocks" in data:
        return Kind("a railway junction")
    if format_ == "recover-timetable" or {"stations", "sections"} & {*data}:
        return Kind("a railway's timetable")
    if "objective" in data or (isinstance(trains, list) and all(type(t) is list for t in trains)):
        return Kind("a railway's DISPLIB problem")
    return None


def _from_file(path: Path) -> TimetableInstance | BenchmarkInstance:
    source, text = str(path), read_text(path)
    if not text.strip() and ".json" not in path.suffixes:
        raise InputError(source, "the file is empty. Name one that holds an instance.")
    if not re.match(r"\s*[{\[]", text):
        require_few_lines(source, text)
        require_few_values(source, text, ", \t")
        if _RAS_LINE.search(text):
            from checkers.ras import read_territory
            from domains.rail.formats.ras.adapter import RasInstance

            return RasInstance(read_territory(source, text))
        if _STATION_LINE.search(text) or ".dzn" in path.suffixes:
            from domains.rail.formats.station.adapter import StationInstance

            return StationInstance(source, text)
    return _from_json(Document.parse(source, text))


def _from_tables(source: Source) -> TimetableInstance | BenchmarkInstance:
    from domains.rail.formats.timetable.adapter import TimetableAdapter
    from domains.rail.formats.timetable.tables.reader import Reader

    reader = Reader(source)
    instance = TimetableAdapter.read(*reader.read())
    instance.ignored, instance.inputs = reader.book.ignored(*PLAN_TABLES), reader.book.files
    return instance


def _from_json(document: Document) -> TimetableInstance | BenchmarkInstance:
    keys = set(document.data) if isinstance(document.data, dict) else set()
    format_ = document.data["format"] if "format" in keys else None
    if format_ == "recover-junction" or "blocks" in keys:
        from domains.rail.formats.junction.adapter import JunctionAdapter

        return JunctionAdapter(document)
    if keys & TIMETABLE_KEYS and "objective" not in keys:
        from domains.rail.formats.timetable.adapter import TimetableAdapter

        return TimetableAdapter.read(document)
    from domains.rail.formats.displib.adapter import DisplibInstance

    return DisplibInstance(document)
