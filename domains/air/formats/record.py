"""What a plan remembers for the next round, in a file of its own beside the tables."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from checkers.roadef.problem import DAY, MAX_DAYS
from recovery.plugins import Incidents
from recovery.text.document import Document

RECORD_FILE = "incidents.json"
VERSION = 1


class Record(NamedTuple):
    flags: Incidents
    created_delays: Mapping[str, int]
    """In minutes since each created flight was first issued, from which a delay flag counts."""

    def text(self) -> str:
        flags = {name: list(texts) for name, texts in sorted(self.flags.items()) if texts}
        data = {"version": VERSION, "flags": flags, "created_delays": self.created_delays}
        return json.dumps(data, indent=1) + "\n"


def read_record(text: str | None, source: str = RECORD_FILE) -> Record:
    """A plan from elsewhere has none."""
    if text is None:
        return Record({}, {})
    document = Document.parse(source, text)
    data = document.data
    if not isinstance(data, dict) or data.get("version") != VERSION:
        problem = f"this is not version {VERSION} of a plan's incidents."
        raise document.error(
            (), f"{problem} Upgrade recover, or delete it and give the flags again."
        )
    flags, delays = data.get("flags", {}), data.get("created_delays", {})
    if not isinstance(flags, dict) or not all(map(_is_texts, flags.values())):
        raise document.error(["flags"], 'give each flag a list of texts: {"cancel": ["AF1"]}.')
    if not isinstance(delays, dict) or not all(map(_is_delay, delays.values())):
        raise document.error(["created_delays"], 'give each flight whole minutes: {"NEW1": 20}.')
    return Record(flags, delays)


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(text, str) for text in value)


def _is_delay(value: object) -> bool:
    return type(value) is int and 0 <= value <= MAX_DAYS * DAY
