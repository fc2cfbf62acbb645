"""A plan, and reading it from the contest's CSV file."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from checkers.xiamen import values
from checkers.xiamen.contest import Contest
from recovery.text.errors import InputError
from recovery.text.limits import require_few_lines
from recovery.text.words import shown

FIELDS = (
    *("id", "origin", "destination", "departure", "arrival", "aircraft"),
    *("cancelled", "straightened", "ferry", "rebooks", "rebookings"),
)


class Entry(NamedTuple):
    """One line of a plan: a flight or a ferry."""

    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    aircraft: str
    is_cancelled: bool
    is_straightened: bool
    """Set on both legs of a pair whose first flies straight to the second's destination."""
    is_ferry: bool
    rebookings: Mapping[str, int]
    """How many of its passengers go to each other flight."""

    @property
    def name(self) -> str:
        return f"{'ferry' if self.is_ferry else 'flight'} {self.id}"


Plan = Mapping[str, Entry]
"""By id. It may lack flights."""


def read_plan(contest: Contest, text: str, source: str = "plan") -> Plan:
    """Raises InputError, which names the line and the fix, if the text breaks the format."""
    require_few_lines(source, text)
    airport = values.name_in(contest.is_domestic, "airport", "the workbook")
    aircraft = values.name_in(contest.rotations, "aircraft", "the workbook")
    parsers: list[Callable[[str], Any]] = [_id, airport, airport, values.time, values.time]
    parsers += [aircraft, *[values.flag] * 4, _rebookings]
    plan: dict[str, Entry] = {}
    for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1):
        if line.strip():
            entry = _entry(where := f"{source}, line {number}", line, parsers)
            if fault := _misfit(contest, plan, entry):
                raise InputError(where, fault)
            plan[entry.id] = entry
    if not plan:
        raise InputError(source, "it is empty. Name a plan with a line for each flight.")
    return plan


def rotations_of(plan: Plan) -> Mapping[str, Sequence[Entry]]:
    """What each aircraft flies, in order."""
    rotations = defaultdict(list)
    for entry in sorted(plan.values(), key=lambda entry: entry.departure):
        if not entry.is_cancelled:
            rotations[entry.aircraft].append(entry)
    return dict(rotations)


def _entry(where: str, line: str, parsers: Sequence[Callable[[str], Any]]) -> Entry:
    texts, found = [text.strip() for text in line.split(",")], []
    if len(texts) == len(FIELDS) - 1:
        texts.append("")
    if len(texts) != len(FIELDS):
        fix = f"Write {','.join(FIELDS)}, with no heading."
        raise InputError(where, f"a plan has {len(FIELDS)} fields, not {len(texts)}. {fix}")
    for field, text, parse in zip(FIELDS, texts, parsers, strict=True):
        try:
            found.append(parse(text))
        except ValueError as error:
            raise InputError(f'{where}, field "{field}"', str(error)) from None
    if found.pop(-2) != bool(found[-1]):
        fix = "Write 1 if the last field lists re-bookings, and else 0."
        raise InputError(f'{where}, field "rebooks"', f"it contradicts the last field. {fix}")
    return Entry(*found)


def _misfit(contest: Contest, so_far: Plan, entry: Entry) -> str | None:
    if entry.id in so_far:
        return f"the id {entry.id} is listed twice. Keep one line."
    if not entry.is_ferry and entry.id not in contest.flights:
        return f"the workbook has no flight {entry.id}. Correct the id, or mark it as a ferry."
    if entry.is_ferry and entry.id in contest.flights:
        return f"a ferry has the id of flight {entry.id}. Give it a new one."
    if entry.is_ferry and (entry.is_cancelled or entry.is_straightened or entry.rebookings):
        return "a ferry cannot be cancelled, straightened or re-booked. Set those flags to 0."
    return None


def _id(text: str) -> str:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise ValueError(f"{shown(text)} is no id. Write a whole number; a plan has no heading.")
    return text


def _rebookings(text: str) -> dict[str, int]:
    rebookings: dict[str, int] = {}
    for part in text.split("&") if text else ():
        target, colon, passengers = map(str.strip, part.partition(":"))
        if not colon or target in rebookings:
            fix = "Name each flight once, with its passengers, as in 12:30&45:2."
            raise ValueError(f"{shown(text)} is no list of re-bookings. {fix}")
        rebookings[_id(target)] = values.count(passengers)
    return rebookings
