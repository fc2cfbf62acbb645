"""A schedule from its canonical form, which is validated and has every default written out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import tzinfo
from itertools import pairwise
from math import inf

from checkers.airline.crew_reading import read_crewing
from checkers.airline.schedule import (
    CABINS,
    PARTNER,
    Aircraft,
    Airport,
    Booking,
    Flight,
    Maintenance,
    Route,
    Row,
    Schedule,
    Terms,
    by_aircraft,
    id_of,
    vehicle_of,
)
from checkers.airline.times import minutes_of
from recovery.text.times import parse_zone


def read_schedule(data: Row) -> Schedule:
    settings, ids = data["settings"], _ids_by_label(data["flights"])
    rows = {id_of(row): row for row in data["flights"]}
    partners = {id_of(row): row for row in data["partners"]}
    flights = {name: read_flight(name, row, row["aircraft"]) for name, row in rows.items()}
    turns = [
        (first.id, second.id)
        for rotation in by_aircraft(flights.values()).values()
        for first, second in pairwise(rotation)
    ]
    skips = {
        first.replace("@", "-direct@", 1): (first, second)
        for first, second in turns
        if rows[second].get("through") == "may_skip"
    }
    flights |= {name: read_flight(name, row, vehicle_of(name)) for name, row in partners.items()}
    terms = {name: _terms(row) for name, row in rows.items()}
    terms |= {name: terms[first] for name, (first, _) in skips.items()}
    terms |= {name: Terms(priority=0, ticket=row["price"]) for name, row in partners.items()}
    fleet = [*map(_aircraft, data["aircraft"]), *map(_vehicle, partners.values())]
    return Schedule(
        start=minutes_of(settings["start"]),
        end=minutes_of(settings["end"]),
        notice=settings["notice_minutes"],
        allows_extra_flights=settings["extra_flights"],
        allows_ferries=settings["ferries"],
        zones=_zones(data),
        flights=flights,
        through={second: first for first, second in turns if "through" in rows[second]},
        directs={name: _direct(name, flights[a], flights[b]) for name, (a, b) in skips.items()},
        skips=skips,
        flight_terms=terms,
        aircraft={aircraft.id: aircraft for aircraft in fleet},
        maintenance={
            name: sorted(map(_maintenance, own), key=lambda maintenance: maintenance.start)
            for name, own in _by("aircraft", data["maintenance"]).items()
        },
        bans=frozenset(
            (r["aircraft"], r.get("origin"), r.get("destination")) for r in data["bans"]
        ),
        turn_rounds={
            (row["airport"], row["model"]): (row["minutes"], row["transit_minutes"])
            for row in data["turn_rounds"]
        },
        short_turns={
            (first, second): rows[second]["short_turn_minutes"]
            for first, second in turns
            if "short_turn_minutes" in rows[second]
        },
        airports={row["airport"]: _airport(row) for row in data["airports"]},
        capacities=_by("airport", data["capacities"]),
        curfews=_by("airport", data["curfews"]),
        routes={
            (row["origin"], row["destination"]): Route(row.get("minutes"), row["kind"])
            for row in data["distances"]
            if "model" not in row
        },
        model_minutes={
            (row["model"], row["origin"], row["destination"]): row["minutes"]
            for row in data["distances"]
            if "model" in row
        },
        bookings={row["booking"]: _booking(row, ids) for row in data["bookings"]},
        wanted=_wanted(data["positions"]),
        prices={_case(row): row["amount"] for row in data["costs"]},
        rights=None if settings["passenger_rights"] == "challenge" else data["rights"],
        crewing=read_crewing(data, flights) if "crews" in data else None,
    )


def read_flight(flight_id: str, row: Row, aircraft: str | None) -> Flight:
    times = minutes_of(row["departure"]), minutes_of(row["arrival"])
    return Flight(flight_id, row["origin"], row["destination"], *times, aircraft)


def _ids_by_label(rows: list[Row]) -> dict[str, str]:
    """A booking names a flight with no more of its date and origin than it must."""
    return {
        f"{row['flight']}{date}{origin}": id_of(row)
        for row in rows
        for date in ("", f"@{row['date']}")
        for origin in ("", f"@{row['origin']}")
    }


def _by(column: str, rows: Iterable[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)


def _zones(data: Row) -> dict[str | None, tzinfo]:
    names = {None: data["settings"].get("time_zone", "UTC")}
    names |= {row["airport"]: row["time_zone"] for row in data["airports"] if "time_zone" in row}
    return {airport: parse_zone(name) for airport, name in names.items()}


def _terms(row: Row) -> Terms:
    return Terms(
        priority=row.get("priority", 1),
        max_delay=row.get("max_delay_minutes", inf),
        early=row.get("early_minutes", 0),
        is_later_leg="previous_leg" in row,
        is_assumed=row.get("assumed", False),
    )


def _direct(name: str, first: Flight, second: Flight) -> Flight:
    arrival = first.departure + first.minutes + second.minutes
    return Flight(name, first.origin, second.destination, first.departure, arrival, first.aircraft)


def _aircraft(row: Row) -> Aircraft:
    kind = row["aircraft"], row["model"], row["family"], row.get("surface", False), _seats(row)
    ground = row["turn_round_minutes"], row["transit_minutes"]
    return Aircraft(
        *kind, row["airport"], row.get("range_minutes", inf), row["hourly_cost"], *ground
    )


def _vehicle(row: Row) -> Aircraft:
    name, seats = vehicle_of(id_of(row)), _seats(row)
    return Aircraft(name, PARTNER, PARTNER, is_surface=True, seats=seats, airport=row["origin"])


def _seats(row: Row) -> tuple[float, ...]:
    """The word in place of a number means that there is no limit."""
    cells = (row[f"{cabin}_seats"] for cabin in CABINS)
    return tuple(inf if isinstance(cell, str) else cell for cell in cells)


def _maintenance(row: Row) -> Maintenance:
    start, end = minutes_of(row["start"]), minutes_of(row["end"])
    minutes = row.get("minutes", end - start), row.get("flying_minutes", inf)
    return Maintenance(tuple(row["airports"]), start, end, *minutes)


def _airport(row: Row) -> Airport:
    position = (row["latitude"], row["longitude"]) if "latitude" in row else None
    return Airport(
        row["connection_minutes"], row.get("stands", inf), position, row.get("in_eu", False)
    )


def _booking(row: Row, ids: Mapping[str, str]) -> Booking:
    legs = tuple(zip([ids[label] for label in row["flights"]], row["cabin"], strict=True))
    return Booking(row["passengers"], row["fare"], row["direction"] == "inbound", legs)


def _wanted(rows: Iterable[Row]) -> Counter[tuple[str, str, tuple[float, ...]]]:
    wanted = Counter[tuple[str, str, tuple[float, ...]]]()
    for row in rows:
        wanted[row["airport"], row["model"], _seats(row)] += row["count"]
    return wanted


def _case(row: Row) -> tuple[str, ...]:
    columns = "cost", "model", "to_model", "cabin", "to_cabin", "kind"
    return tuple(row[column] for column in columns if column in row)
