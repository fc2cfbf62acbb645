"""The maintenance table, and the one maintenance that a row of the aircraft table may have.

One that opens after the window's end is left out, since a later day's flights lead to it. It holds
if it opens within a day of that end, at the airport where the published flights leave the aircraft;
or if it, or one after it, has `flying_minutes`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from domains.air.formats import times, values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.layout import MAINTENANCE_COLUMNS
from domains.air.formats.values import Register
from domains.air.problem.entities import DAY, Maintenance
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.plan_view import position_after
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import LEG_SEPARATOR
from domains.air.problem.warnings import first_of_each
from domains.air.problem.zones import Zones

Rows = Sequence[tuple[Maintenance, Entry]]


class MaintenanceRows:
    """Collects each aircraft's maintenance from its own row and from the maintenance table."""

    def __init__(self, tables: Tables, airports: Airports, zones: Zones) -> None:
        self._tables, self._airports, self._zones = tables, airports, zones
        self._rows = defaultdict[str, list[tuple[Maintenance, Entry]]](list)

    @property
    def entries(self) -> dict[tuple[str, Maintenance], Entry]:
        return {(name, slot): entry for name, rows in self._rows.items() for slot, entry in rows}

    def add_columns(self, aircraft: str, entry: Entry) -> None:
        """Reads the maintenance in an aircraft's own row, if it has one."""
        if any(entry.row[column] for column in MAINTENANCE_COLUMNS):
            airport = entry.take("maintenance_airport", self._airports.mention)
            flying = entry.get("maintenance_minutes", values.minutes, MAX_COUNT)
            start, end = self._period(entry, airport, "maintenance_start", "maintenance_end")
            slot = Maintenance((airport,), start, end, end - start, flying)
            self._rows[aircraft].append((slot, entry))

    def by_aircraft(self, fleet: Register) -> Mapping[str, tuple[Maintenance, ...]]:
        """Each aircraft's maintenance from both tables, in the order in which it is done."""
        for entry in self._tables.entries("maintenance"):
            with entry:
                aircraft, slot = entry.take("aircraft", fleet.find), self._read_row(entry)
                self._rows[aircraft].append((slot, entry))
        return {name: tuple(_in_order(name, rows)) for name, rows in self._rows.items()}

    def _read_row(self, entry: Entry) -> Maintenance:
        airports = entry.take("airports", self._stations)
        flying = entry.get("flying_minutes", values.minutes, MAX_COUNT)
        minutes = entry.get("minutes", values.minutes, None)
        start, end = self._period(entry, airports[0] if airports else None, "start", "end")
        if minutes is not None and not 0 < minutes <= end - start:
            fix = f"Give from 1 to {end - start}, or a longer period."
            raise entry.fault("minutes", f"it does not fit between the start and the end. {fix}")
        return Maintenance(airports, start, end, minutes or end - start, flying)

    def _stations(self, text: str) -> tuple[str, ...]:
        pieces = [piece.strip() for piece in LEG_SEPARATOR.split(text)]
        if not all(pieces):
            raise ValueError('it is no list of airports. Write one such as "LIS + OPO".')
        return tuple(dict.fromkeys(map(self._airports.find, pieces)))

    def _period(self, entry: Entry, airport: str | None, *columns: str) -> tuple[int, int]:
        """The period in two columns. Ends the row if any cell has a fault."""
        start, end = (
            entry.take(column, lambda text: self._zones.time(times.stamp(text), airport))
            for column in columns
        )
        entry.check()
        if end <= start:
            raise entry.fault(columns[1], "it is not after the start. Correct one of them.")
        return start, end


def without_later_maintenance(problem: Problem, note: Callable[[str], None]) -> Problem:
    """The problem less each maintenance to which only a later day's flights bring its aircraft."""
    fleet, notes, names = {}, [], problem.names
    for name, aircraft in problem.aircraft.items():
        slots, rotation = list(aircraft.maintenance), problem.rotations.get(name, ())
        while slots and _is_later(slots[-1], position_after(aircraft, rotation), problem.end):
            slot = slots.pop()
            notes.append(
                f"The maintenance of {name} from {names.stamp(slot.start, slot.airports[0])} is "
                f"left out, since the window ends at {names.stamp(problem.end)}. "
                "End the window later to keep it."
            )
        fleet[name] = aircraft._replace(maintenance=tuple(slots))
    for text in first_of_each(iter(notes)):
        note(text)
    return replace(problem, aircraft=fleet) if notes else problem


def _is_later(slot: Maintenance, last_airport: str, end: int) -> bool:
    """Whether a maintenance is a later day's: not soon after the window, where the aircraft is."""
    is_next = last_airport in slot.airports and slot.start <= end + DAY
    return end < slot.start and not is_next and slot.flying_minutes == MAX_COUNT


def _in_order(aircraft: str, rows: Rows) -> Iterator[Maintenance]:
    """An aircraft's maintenance by start. One with no room after those before it is a fault."""
    free, before = 0, ""
    for slot, entry in sorted(rows, key=lambda row: row[0].start):
        if free > slot.last_start:
            problem = f"{aircraft} is still in the maintenance of {before}, which starts no later"
            entry.fault(None, f"{problem}. Move or shorten one of the two.")
        else:
            free, before = max(free, slot.start) + slot.duration, entry.row.where()
            yield slot
