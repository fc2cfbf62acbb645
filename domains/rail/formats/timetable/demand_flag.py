"""`--demand`. Its notice names the journeys by a fingerprint, and a plan's record carries them."""

import hashlib
import json
from pathlib import Path

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.demand import resolve_demand, why_too_large, written_demand
from domains.rail.formats.timetable.demand_file import read_demand
from domains.rail.formats.timetable.notices import DEMAND, Entry, Statement, notice_of
from domains.rail.problem.facts import Demand
from domains.rail.problem.passengers.travel import Counts
from domains.rail.problem.timetable import Timetable
from recovery.situation.notices import Notice
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.spot import Spot
from recovery.text.validation import validate


class DemandFlag:
    def __init__(self, published: Timetable) -> None:
        self._published = published
        self._known: dict[str, tuple[list[Entry], Counts]] = {}
        """By the notice's text, which follows from the journeys alone."""

    def read_file(self, paths: list[Path]) -> tuple[str, list[str]]:
        """The text of the notice, and the notes."""
        if len(set(paths)) > 1:
            raise InputError(f"--{DEMAND}", "it is given more than once. Join the files in one.")
        counts, notes = read_demand(paths[0], self._published)
        if self._published.travel.demand:
            notes.append(f"{paths[0]} replaces the timetable's own demand.")
        return self._keep(counts), notes

    def read_record(self, written: object) -> None:
        document = Document('the plan\'s "situation"', {DEMAND: written})
        entries, faults = validate(schema.Demand, document).demand, Faults()
        counts = resolve_demand(entries, self._published.line, Spot(document) / DEMAND, faults)
        faults.raise_any()
        if problem := why_too_large(self._published.travel, counts):
            raise document.error((DEMAND,), problem)
        self._keep(counts)

    def notice(self, text: str) -> Notice[Statement]:
        """It opens no file, since anyone may have written a plan's record."""
        if text not in self._known:
            fix = f"Make the plan again with --{DEMAND}, or delete its record and give the flags."
            raise ValueError(f"these journeys are missing from the plan, or have changed. {fix}")
        (entries, counts), source = self._known[text], f'--{DEMAND} "{text}"'
        fact = Demand(Spot(Document(source, None)), source, counts)
        return notice_of("incident", DEMAND, text, Statement([{DEMAND: entries}], [fact]), DEMAND)

    def _keep(self, counts: Counts) -> str:
        entries = written_demand(counts)
        digest = hashlib.sha256(json.dumps(entries).encode()).hexdigest()[:12]
        text = f"{sum(counts.values()):,} journeys, fingerprint {digest}"
        self._known[text] = entries, counts
        return text
