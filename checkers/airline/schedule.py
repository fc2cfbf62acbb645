"""The published schedule, from data that is validated and has every default written out.

A time is in minutes of UTC from the start of the calendar. A flight's id is `name@date@origin`.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

from recovery.text.times import parse_zone

DAY = 24 * 60
CABINS = ("first", "business", "economy")
KINDS = ("domestic", "continental", "intercontinental")
SIDES = ("departures", "arrivals")
_DAY_ONE, _MINUTE = datetime(1, 1, 1, tzinfo=UTC), timedelta(minutes=1)

Row = Mapping[str, Any]
Leg = tuple[str, str]
"""A flight's id and a cabin."""


class Flight(NamedTuple):
    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    aircraft: str | None
    """None if a plan cancels it."""

    @property
    def minutes(self) -> int:
        return self.arrival - self.departure

    @property
    def route(self) -> tuple[str, str]:
        return self.origin, self.destination

    def at(self, departure: int) -> "Flight":
        return self._replace(departure=departure, arrival=departure + self.minutes)


class Maintenance(NamedTuple):
    airport: str
    start: int
    end: int
    minutes: float


class Aircraft(NamedTuple):
    id: str
    model: str
    family: str
    is_surface: bool
    seats: tuple[float, ...]
    range: float
    hourly_cost: float
    turn_round: int
    transit: int
    airport: str
    maintenance: Maintenance | None


class Booking(NamedTuple):
    passengers: int
    fare: float
    is_inbound: bool
    legs: tuple[Leg, ...]


@dataclass(frozen=True)
class Schedule:
    start: int
    end: int
    notice: int
    zones: Mapping[str | None, tzinfo]
    """By airport. None stands for no airport in particular."""
    flights: Mapping[str, Flight]
    later_legs: frozenset[str]
    """The flights that continue another, so that their aircraft needs only its transit time."""
    aircraft: Mapping[str, Aircraft]
    bookings: Mapping[str, Booking]
    routes: Mapping[tuple[str, str], tuple[int, str]]
    """The minutes of an extra flight, and the kind."""
    usual_limits: Mapping[tuple[str, str, int], float]
    """By airport, side and hour of the day in UTC, where there is one."""
    wanted: Counter[tuple[str, str, tuple[float, ...]]]
    """By airport, model and seats."""
    prices: Mapping[tuple[str, ...], float]
    """By name, and then whichever of cabin, cabin given and kind it depends on."""

    def moment(self, time: int, airport: str | None = None) -> str:
        zone = self.zones.get(airport) or self.zones[None]
        return _local(time, zone).isoformat(timespec="minutes").replace("+00:00", "Z")

    def ground_minutes(self, flight: Flight) -> int:
        aircraft = self.aircraft[flight.aircraft or ""]
        return aircraft.transit if flight.id in self.later_legs else aircraft.turn_round

    def is_surface(self, flight: Flight) -> bool:
        aircraft = self.aircraft.get(flight.aircraft or "")
        return aircraft is not None and aircraft.is_surface


def read_schedule(data: Row) -> Schedule:
    settings, ids = data["settings"], _ids_by_label(data["flights"])
    start = minutes_of(settings["start"])
    zones: dict[str | None, tzinfo] = {None: parse_zone(settings.get("time_zone", "UTC"))}
    zones |= {
        a["airport"]: parse_zone(a["time_zone"]) for a in data["airports"] if "time_zone" in a
    }
    wanted = Counter[tuple[str, str, tuple[float, ...]]]()
    for row in data["positions"]:
        wanted[row["airport"], row["model"], _seats(row)] += row["count"]
    return Schedule(
        start=start,
        end=minutes_of(settings["end"]),
        notice=settings["notice_minutes"],
        zones=zones,
        flights={_id(row): read_flight(_id(row), row) for row in data["flights"]},
        later_legs=frozenset(_id(row) for row in data["flights"] if "previous_leg" in row),
        aircraft={row["aircraft"]: _aircraft(row) for row in data["aircraft"]},
        bookings={row["booking"]: _booking(row, ids) for row in data["bookings"]},
        routes={
            (r["origin"], r["destination"]): (r["minutes"], r["kind"]) for r in data["distances"]
        },
        usual_limits=_usual_limits(data["capacities"], zones, start),
        wanted=wanted,
        prices={_case(row): row["amount"] for row in data["costs"]},
    )


def read_flight(flight_id: str, row: Row) -> Flight:
    times = minutes_of(row["departure"]), minutes_of(row["arrival"])
    return Flight(flight_id, row["origin"], row["destination"], *times, row["aircraft"])


@lru_cache(maxsize=1 << 16)
def minutes_of(text: str) -> int:
    return (datetime.fromisoformat(text) - _DAY_ONE) // _MINUTE + DAY


def _local(time: int, zone: tzinfo) -> datetime:
    return (_DAY_ONE + (time - DAY) * _MINUTE).astimezone(zone)


def _id(row: Row) -> str:
    return f"{row['flight']}@{row['date']}@{row['origin']}"


def _ids_by_label(rows: list[Row]) -> dict[str, str]:
    """A booking names a flight with no more of its date and origin than it must."""
    return {
        f"{row['flight']}{date}{origin}": _id(row)
        for row in rows
        for date in ("", f"@{row['date']}")
        for origin in ("", f"@{row['origin']}")
    }


def _aircraft(row: Row) -> Aircraft:
    due = None
    if "maintenance_airport" in row:
        period = minutes_of(row["maintenance_start"]), minutes_of(row["maintenance_end"])
        due = Maintenance(row["maintenance_airport"], *period, row.get("maintenance_minutes", inf))
    kind = row["aircraft"], row["model"], row["family"], row.get("surface", False)
    ground = row["turn_round_minutes"], row["transit_minutes"], row["airport"]
    return Aircraft(
        *kind, _seats(row), row.get("range_minutes", inf), row["hourly_cost"], *ground, due
    )


def _booking(row: Row, ids: Mapping[str, str]) -> Booking:
    legs = tuple(zip([ids[label] for label in row["flights"]], row["cabin"], strict=True))
    return Booking(row["passengers"], row["fare"], row["direction"] == "inbound", legs)


def _seats(row: Row) -> tuple[float, ...]:
    return tuple(_number(row[f"{cabin}_seats"]) for cabin in CABINS)


def _usual_limits(
    rows: list[Row], zones: Mapping[str | None, tzinfo], start: int
) -> dict[tuple[str, str, int], float]:
    """The rows are in local time, with the offset that the airport has when the window opens."""
    limits: dict[tuple[str, str, int], float] = {}
    for row in rows:
        offset = _local(start, zones.get(row["airport"]) or zones[None]).utcoffset() or timedelta()
        first, end = (
            (60 * int(row[key][:2]) + int(row[key][3:]) - offset // _MINUTE) % DAY // 60
            for key in ("start", "end")
        )
        for hour in range(first, end if end > first else end + 24):
            limits |= {(row["airport"], side, hour % 24): _number(row[side]) for side in SIDES}
    return limits


def _case(row: Row) -> tuple[str, ...]:
    return tuple(row[key] for key in ("cost", "cabin", "to_cabin", "kind") if key in row)


def _number(value: int | str) -> float:
    return inf if isinstance(value, str) else value
