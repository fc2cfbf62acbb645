"""Telling the rail formats apart by their content."""

from pathlib import Path

from domains.rail import DOMAIN
from domains.rail.model.instance import RailInstance
from recovery.plugins import Source
from recovery.text.document import Document
from recovery.text.files import bare_name

TIMETABLE_KEYS = {"format", "version", "stations", "sections"}


def read(source: Source) -> RailInstance:
    document = Document.of(source, "instance")
    keys = set(document.data) if isinstance(document.data, dict) else set()
    is_solution = "events" in keys and "trains" not in keys
    if is_solution or (keys and document.data.get("format") == "recover-timetable-plan"):
        raise document.error((), "this is a plan, not an instance. Name the instance first.")
    instance: RailInstance
    if keys & TIMETABLE_KEYS and "objective" not in keys:
        from domains.rail.formats.timetable.instance import TimetableInstance

        instance = TimetableInstance(document)
    else:
        from domains.rail.formats.displib import DisplibInstance

        instance = DisplibInstance(document)
    instance.domain = DOMAIN
    instance.inputs = [source] if isinstance(source, Path) else []
    instance.name = bare_name(source) if isinstance(source, Path) else "instance"
    return instance
