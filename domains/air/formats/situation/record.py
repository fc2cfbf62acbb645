"""What a plan remembers for the next round, in a file of its own beside the tables.

Besides the situation, it has `created_delays`, the minutes that created flights have lost since
they were first issued; `created_destinations`, if one is diverted; and `reportings`, each crew's
duties that had begun. Version 1 has `flags` in place of `situation`.
"""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from domains.air.formats.times import YEARS
from domains.air.problem.crews.entities import Reporting
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.zones import iso, minutes_of
from recovery.situation.record import Record
from recovery.text.document import Document

RECORD_FILE = "incidents.json"
VERSION = 2


class FirstIssued(NamedTuple):
    """What a plan's rows no longer show of its created flights. Each is named by its label."""

    delays: Mapping[str, int] = {}
    """The minutes that a flight has lost since it was first issued."""
    destinations: Mapping[str, str] = {}
    """Where a diverted flight was going."""


class PlanRecord(NamedTuple):
    """The contents of a plan's incidents.json."""

    situation: Record
    first_issued: FirstIssued = FirstIssued()
    reportings: Mapping[str, Sequence[Reporting]] = {}
    """By crew: the duties that had begun when the plan was made."""

    def text(self) -> str:
        delays, destinations = self.first_issued
        data = {"version": VERSION, "created_delays": delays}
        data |= {"created_destinations": destinations} if destinations else {}
        if self.reportings:
            data["reportings"] = {
                crew: list(map(_stamps, duties)) for crew, duties in self.reportings.items()
            }
        return json.dumps(data | {"situation": self.situation.as_json()}, indent=1) + "\n"


def read_record(text: str | None, source: str = RECORD_FILE) -> PlanRecord:
    """A plan from elsewhere has none. Version 1 has only the flags of its incidents."""
    if text is None:
        return PlanRecord(Record())
    document = Document.parse(source, text)
    data = document.data
    if not isinstance(data, dict) or data.get("version") not in (1, VERSION):
        problem = f"this is not version 1 or {VERSION} of a plan's incidents."
        raise document.error(
            (), f"{problem} Upgrade recover, or delete it and give the flags again."
        )
    delays = data.get("created_delays", {})
    if not isinstance(delays, dict) or not all(map(_is_delay, delays.values())):
        raise document.error(["created_delays"], 'give each flight whole minutes: {"NEW1": 20}.')
    destinations = data.get("created_destinations", {})
    if not isinstance(destinations, dict) or not _is_texts([*destinations.values()]):
        problem = 'give each flight an airport: {"NEW1": "LIS"}.'
        raise document.error(["created_destinations"], problem)
    situation = _flags(document) if data["version"] == 1 else _situation(document)
    return PlanRecord(situation, FirstIssued(delays, destinations), _reportings(document))


def _stamps(duty: Reporting) -> dict[str, str]:
    """A crew that has waited for nothing was held until its report."""
    return {"report": iso(duty.report, UTC), "held_until": iso(max(duty), UTC)}


def _reportings(document: Document) -> dict[str, list[Reporting]]:
    try:
        return {
            crew: sorted(Reporting(*(_time(own[f]) for f in Reporting._fields)) for own in duties)
            for crew, duties in document.data.get("reportings", {}).items()
        }
    except (AttributeError, KeyError, TypeError, ValueError):
        duty = '{"report": "2025-03-10T07:00Z", "held_until": "2025-03-10T08:00Z"}'
        problem = f'give each crew a list of its duties: {{"C7": [{duty}]}}.'
        raise document.error(["reportings"], problem) from None


def _time(text: str) -> int:
    if (moment := datetime.fromisoformat(text)).tzinfo is None or moment.year not in YEARS:
        raise ValueError(text)
    return minutes_of(moment)


def _flags(document: Document) -> Record:
    flags = document.data.get("flags", {})
    if not isinstance(flags, dict) or not all(map(_is_texts, flags.values())):
        raise document.error(["flags"], 'give each flag a list of texts: {"cancel": ["AF1"]}.')
    # A flight's last delay held.
    delays = {text.rpartition("=")[0]: text for text in flags.get("delay", ())}
    return Record.of_flags(flags | {"delay": list(delays.values())})


def _situation(document: Document) -> Record:
    try:
        record = Record.from_json(document.data.get("situation"))
    except ValueError as error:
        raise document.error(["situation"], str(error)) from None
    if not _is_texts(list((record.issued or {}).values())):
        raise document.error(["situation", "issued"], "give the text of each of the plan's files.")
    return record


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(text, str) for text in value)


def _is_delay(value: object) -> bool:
    return type(value) is int and 0 <= value <= MAX_DAYS * DAY
