"""Telling the rail formats apart by their content."""

import os
import re
from pathlib import Path

from domains.rail import DOMAIN
from domains.rail.model.instance import RailInstance
from recovery.plugins import Source
from recovery.text.books import is_workbook, table_names
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.files import bare_name, read_text

TIMETABLE_KEYS = {"format", "version", "stations", "sections"}
PLAN_FORMATS = ("recover-timetable-plan", "recover-junction-plan")
IS_A_PLAN = "this is a plan, not an instance. Name the instance first."

_RAS_LINE = re.compile(r"(?:^|\r)[ \t]*(TERRITORY|ARC ID|HEADER)\b", re.MULTILINE | re.IGNORECASE)
_STATION_LINE = re.compile(r"\b(nb_edges|nb_trains|nb_routes|nb_blocks)\s*=")


def read(source: Source) -> RailInstance:
    instance = (
        _from_file(source) if isinstance(source, Path) else _from_json(Document("instance", source))
    )
    instance.domain = DOMAIN
    instance.inputs = instance.inputs or ([source] if isinstance(source, Path) else [])
    instance.name = bare_name(source) if isinstance(source, Path) else "instance"
    return instance


def _from_file(path: Path) -> RailInstance:
    if is_workbook(path) or os.path.isdir(path):  # noqa: PTH112 (it raises nothing)
        return _from_tables(path)
    source, text = str(path), read_text(path)
    if not text.strip() and ".json" not in path.suffixes:
        raise InputError(source, "the file is empty. Name one that holds an instance.")
    if not re.match(r"\s*[{\[]", text):
        if _RAS_LINE.search(text):
            from checkers.ras import read_territory
            from domains.rail.formats.ras.instance import RasInstance

            return RasInstance(read_territory(source, text))
        if _STATION_LINE.search(text) or ".dzn" in path.suffixes:
            from domains.rail.formats.station import StationInstance

            return StationInstance(source, text)
        if "<solution" in text:
            raise InputError(source, IS_A_PLAN)
    return _from_json(Document.parse(source, text))


def _from_tables(path: Path) -> RailInstance:
    from domains.rail.formats.timetable.instance import TimetableInstance
    from domains.rail.formats.timetable.tables.columns import LANDMARK
    from domains.rail.formats.timetable.tables.reader import Reader

    if "stop_times" in (names := table_names(path)):
        raise InputError(str(path), "this is a GTFS feed. Run `recover import gtfs` on it first.")
    if LANDMARK not in names and not is_workbook(path):
        problem = (
            f"this is a folder with no {LANDMARK}.csv. Add a timetable's tables, or name a file."
        )
        raise InputError(str(path), problem)
    reader = Reader(path)
    instance = TimetableInstance(*reader.read())
    instance.notes, instance.inputs = [*reader.notes, *instance.notes], reader.book.files
    return instance


def _from_json(document: Document) -> RailInstance:
    keys = set(document.data) if isinstance(document.data, dict) else set()
    format_ = document.data["format"] if "format" in keys else None
    if (keys & {"events", "wm_start"} and "trains" not in keys) or format_ in PLAN_FORMATS:
        raise document.error((), IS_A_PLAN)
    if format_ == "recover-junction" or "blocks" in keys:
        from domains.rail.formats.junction.instance import JunctionInstance

        return JunctionInstance(document)
    if keys & TIMETABLE_KEYS and "objective" not in keys:
        from domains.rail.formats.timetable.instance import TimetableInstance

        return TimetableInstance(document)
    from domains.rail.formats.displib import DisplibInstance

    return DisplibInstance(document)
