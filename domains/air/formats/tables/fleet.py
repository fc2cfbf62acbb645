"""The aircraft and positions tables."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from domains.air.formats import fields, times
from domains.air.formats.fields import SURFACE_FAMILY, Register
from domains.air.formats.tables.airports import Airports
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.formats.tables.layout import MAINTENANCE_COLUMNS, SEAT_COLUMNS
from domains.air.problem.entities import Aircraft, Flight, Maintenance, Wanted
from domains.air.problem.journeys import position_after
from domains.air.problem.limits import MAX_AIRCRAFT, MAX_COUNT
from domains.air.problem.zones import Zones

HOURLY_COST, TURN_ROUND = 2000.0, 30

Rotations = Mapping[str, Sequence[Flight]]
"""Each aircraft's planned flights, by departure."""


class Fleet:
    """The names come first. The rest waits for the flights, from which its defaults follow."""

    def __init__(self, tables: Tables, airports: Airports, zones: Zones) -> None:
        self._tables, self._airports, self._zones = tables, airports, zones
        self.register, self._models = Register("aircraft"), Register("model")
        self._families, self._family_of = Register("family", [SURFACE_FAMILY]), dict[str, str]()
        entries = tables.entries("aircraft", is_required=True, defines_names=True)
        self._entries = [(e.take("aircraft", self.register.add_new), e) for e in entries]

    def rotations(self, flights: Iterable[Flight]) -> Rotations:
        rotations: dict[str, list[Flight]] = {name: [] for name in self.register.names}
        for flight in sorted(flights, key=lambda flight: flight.departure):
            rotations[flight.aircraft or ""].append(flight)
        return rotations

    def aircraft(self, rotations: Rotations) -> dict[str, Aircraft]:
        fleet, has_all_flights = {}, not self._tables.faults
        for name, entry in self._entries:
            with entry:
                fleet[name] = self._read_aircraft(entry, name, rotations.get(name, ()))
                if has_all_flights and not fleet[name].origin:
                    raise entry.fault("airport", f"{name} has no flight. Say where it stands.")
        return fleet

    def positions(
        self, fleet: Mapping[str, Aircraft], rotations: Rotations
    ) -> dict[str, list[Wanted]]:
        """With no table, aircraft are wanted where the schedule leaves them."""
        counts = Counter[tuple[str, str, tuple[int, int, int]]]()
        for entry in self._tables.entries("positions"):
            with entry:
                airport = entry.take("airport", self._airports.find)
                model, seats = entry.take("model", self._models.find), _seats(entry)
                count = entry.take("count", fields.count)
                entry.check()
                counts[airport, model, seats] += count
        if "positions" not in self._tables:
            planes = (plane for plane in fleet.values() if not plane.is_surface)
            counts.update((position_after(p, [*rotations[p.id]]), p.model, p.seats) for p in planes)
        if counts.total() > MAX_AIRCRAFT:
            self._tables.fault(f"the positions want over {MAX_AIRCRAFT} aircraft. Lower them.")
        positions: dict[str, list[Wanted]] = {}
        for (airport, model, seats), count in counts.items():
            positions.setdefault(airport, []).append(Wanted(model, seats, count))
        return positions

    def _read_aircraft(self, entry: Entry, name: str, rotation: Sequence[Flight]) -> Aircraft:
        model = entry.take("model", self._models.add)
        turn_round = entry.get("turn_round_minutes", fields.minutes, _usual_turn_round(rotation))
        first_airport = rotation[0].origin if rotation else ""
        family = entry.get("family", self._families.add, model and self._families.add(model))
        aircraft = Aircraft(
            id=name,
            model=model,
            family=family,
            seats=_seats(entry),
            range=entry.get("range_minutes", fields.minutes, MAX_COUNT),
            hourly_cost=entry.get("hourly_cost", entry.amount, HOURLY_COST),
            turn_round=turn_round,
            transit=entry.get("transit_minutes", fields.minutes, turn_round),
            origin=entry.get("airport", self._airports.mention, first_airport),
            maintenance=self._maintenance(entry),
            is_surface=entry.get("surface", fields.is_yes, family == SURFACE_FAMILY),
        )
        entry.check()
        if (family := self._family_of.setdefault(model, aircraft.family)) != aircraft.family:
            problem = f"an earlier {model} is of family {family}. Give a model one family."
            raise entry.fault("family", problem)
        return aircraft

    def _maintenance(self, entry: Entry) -> Maintenance | None:
        if not any(entry.row[column] for column in MAINTENANCE_COLUMNS):
            return None
        airport = entry.take("maintenance_airport", self._airports.mention)
        start, end = (
            entry.take(column, lambda text: self._zones.time(times.stamp(text), airport))
            for column in ("maintenance_start", "maintenance_end")
        )
        minutes = entry.get("maintenance_minutes", fields.minutes, MAX_COUNT)
        entry.check()
        if end <= start:
            raise entry.fault("maintenance_end", "it is not after the start. Correct one of them.")
        return Maintenance(airport, start, end, minutes)


def _seats(entry: Entry) -> tuple[int, int, int]:
    """`seats` is the total. What the other cabins leave of it is economy."""
    first, business, economy = (entry.get(column, fields.seats, 0) for column in SEAT_COLUMNS)
    has_cabins = any(entry.row[column] for column in SEAT_COLUMNS)
    if has_cabins and not entry.row["seats"]:
        return first, business, economy
    total = entry.take("seats", fields.seats)
    if not has_cabins or None in (total, first, business, economy):
        return 0, 0, total
    left = total - first - business
    if min(left, first, business) < 0 or (entry.row["economy_seats"] and left != economy):
        raise entry.fault("seats", "it is not the sum of the cabins. Correct it, or empty it.")
    return first, business, left


def _usual_turn_round(rotation: Sequence[Flight]) -> int:
    """No longer than one that is planned, or the schedule would break its own rules."""
    stays = (onward.departure - flight.arrival for flight, onward in pairwise(rotation))
    return min([TURN_ROUND, *(stay for stay in stays if stay >= 0)])
