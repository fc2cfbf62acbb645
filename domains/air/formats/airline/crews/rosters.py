"""The rosters table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

from domains.air.formats import times, values
from domains.air.formats.airline.entries import Entry
from domains.air.formats.values import Register
from domains.air.problem.crews.entities import Assignment, Rosters
from domains.air.problem.entities import Key
from domains.air.problem.limits import MAX_ROSTER_LEGS
from domains.air.problem.problem import Problem

RosterRows = Mapping[tuple[str, Key], Entry]
"""By crew and flight."""

ROLE_NAMES = {False: "operate", True: "deadhead"}
_OPERATES = "op ops opr operating operated active working work fly flying"
_RIDES = "dh dhd dhc d/h dead_head deadheading pos position positioning pax passenger"
role = values.choice(
    {name: is_deadhead for is_deadhead, name in ROLE_NAMES.items()},
    **dict.fromkeys(_OPERATES.split(), False),
    **dict.fromkeys(_RIDES.split(), True),
)
"""A parser, which tells whether the crew deadheads."""


def read_rosters(
    entries: Iterable[Entry], problem: Problem, crews: Register
) -> tuple[Rosters, RosterRows]:
    rosters, rows = defaultdict[str, list[Assignment]](list), dict[tuple[str, Key], Entry]()
    incomplete = set[str]()
    for entry in entries:
        crew, is_read = entry.take("crew", crews.find), False
        with entry:
            for leg in _take_legs(entry, problem):
                if (crew, leg.key) in rows:
                    earlier = f"row {rows[crew, leg.key].row.line} has {crew} on this flight too"
                    raise entry.fault("flight", f"{earlier}. Keep one.")
                rows[crew, leg.key] = entry
                rosters[crew].append(leg)
            is_read = True
        if not is_read:
            incomplete.add(crew)
    for crew, roster in rosters.items():
        roster.sort(key=lambda leg: problem.flights[leg.key].departure)
        if roster[MAX_ROSTER_LEGS:]:
            fault = f"{crew} has over {MAX_ROSTER_LEGS} flights. Leave out the days that are done."
            rows[crew, roster[MAX_ROSTER_LEGS].key].fault("crew", fault)
        elif incomplete.isdisjoint((crew, None)):  # or else a gap may be the row with the fault
            _require_continuous(problem, crew, [leg.key for leg in roster], rows)
    return {crew: tuple(roster) for crew, roster in rosters.items()}, rows


def _take_legs(entry: Entry, problem: Problem) -> list[Assignment]:
    """The legs in one row. Ends the row if any cell has a fault."""
    directory, origin = problem.names.directory, entry.row["origin"]

    def find(text: str) -> list[Key]:
        if origin:
            return [directory.find(f"{text}@{origin}", day)]
        return directory.find_legs(text, day)

    day, is_deadhead = entry.get("date", times.day, None), entry.get("role", role, False)
    entry.check("date")
    keys = entry.take("flight", find)
    entry.check()
    for key in keys:
        label = directory.label(key)
        if key not in problem.flights or problem.terms(key).is_assumed:
            fault = f"{label} is only assumed or possible. Name a flight that is published."
            raise entry.fault("flight", fault)
        if not is_deadhead and problem.is_surface(problem.flights[key]):
            what = problem.surface_kind(key)
            raise entry.fault(
                "role", f'{label} is {what}, which no crew operates. Write "deadhead".'
            )
    return [Assignment(key, is_deadhead) for key in keys]


def _require_continuous(problem: Problem, crew: str, keys: list[Key], rows: RosterRows) -> None:
    label = problem.names.label
    for before, flight in pairwise(problem.flights[key] for key in keys):
        entry = rows[crew, flight.key]
        landing = f"{crew} lands from {label(before.key)} (row {rows[crew, before.key].row.line})"
        if (early := before.arrival - flight.departure) > 0:
            fault = f"{label(flight.key)} leaves {early} min before {landing}"
            entry.fault("flight", f"{fault}. Give one of the two to another crew.")
        elif flight.origin != before.destination:
            fault = f"{label(flight.key)} leaves {flight.origin}, but {landing} at "
            fix = 'Add the flight or the shuttle between them, as a "deadhead" if it only rides.'
            entry.fault("flight", f"{fault}{before.destination}. {fix}")
