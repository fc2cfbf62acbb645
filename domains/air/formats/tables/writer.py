"""A schedule in the airline format, as JSON data or as tables, with every default written out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from domains.air.formats.fields import DIRECTION_NAMES, KIND_NAMES, NO_LIMIT, limit_text
from domains.air.formats.tables.costs import CASE_COLUMNS, COSTS, TYPE_SWAP, by_case
from domains.air.formats.tables.layout import SEAT_COLUMNS, TABLES, VERSION
from domains.air.formats.tables.routes import NO_FLIGHTS
from domains.air.formats.tables.stops import THROUGH_NAMES
from domains.air.problem.entities import SIDES, UNLIMITED, Flight
from domains.air.problem.facts import (
    Cancellation,
    CapacityCut,
    Delay,
    Diversion,
    Incident,
    Observation,
    Outage,
    Pin,
    Slot,
)
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from recovery.text.books import Tables

Rows = Iterator[dict[str, object]]


def document_of(problem: Problem, *, is_challenge: bool) -> dict[str, Any]:
    """The canonical JSON form. The window opens at the present."""
    zone = problem.names.zones.implied(None)
    settings = {
        "rules": "challenge" if is_challenge else "airline",
        "time_zone": zone and str(zone),
        "start": problem.names.stamp(problem.start),
        "end": problem.names.stamp(problem.end),
        "notice_minutes": problem.notice_minutes,
        "currency": problem.prices.currency or None,
        "passenger_rights": "challenge" if problem.prices.rights is None else "own",
        "extra_flights": problem.allows_extra_flights,
        "ferries": problem.allows_ferries,
    }
    tables = {
        name: list(map(_filled, write(problem, problem.names))) for name, write in _WRITERS.items()
    }
    return {"format": "airline", "version": VERSION, "settings": _filled(settings), **tables}


def tables_of(document: Mapping[str, Any]) -> Tables:
    """The canonical form as tables. A column that no row fills is left out, unless required."""
    settings = {"version": document["version"], **document["settings"]}
    by_name = {name: document[name] for name in _WRITERS}
    by_name["settings"] = [{"setting": name, "value": value} for name, value in settings.items()]
    by_name["distances"] = with_all_minutes(document["distances"])
    tables = {}
    for name, rows in by_name.items():
        columns = list(dict.fromkeys([*(c for row in rows for c in row), *TABLES[name].required]))
        columns = columns or list(TABLES[name].optional)
        tables[name] = columns, [[cell_of(row.get(column)) for column in columns] for row in rows]
    return tables


def with_all_minutes(distances: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """The distances of the JSON form as a table has them, where an empty cell is a fault."""
    return [row | {"minutes": cell_of(row.get("minutes"), NO_FLIGHTS)} for row in distances]


def cell_of(value: object, empty: object = None) -> object:
    """A value of the JSON form, as a table has it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " + ".join(value) if isinstance(value, list) else empty if value is None else value


def _filled(row: Mapping[str, object]) -> dict[str, object]:
    return {column: value for column, value in row.items() if value is not None}


def _flights(problem: Problem, names: Names) -> Rows:
    by_number = {key.number: names.number(key) for key in problem.flights}
    through = {second: THROUGH_NAMES[bool(direct)] for _, second, direct in problem.through}
    short_turns = {second: minutes for (_, second), minutes in problem.short_turns.items()}
    for key, flight in problem.flights.items():
        if (terms := problem.terms(key)).ticket is None:
            yield {
                **_timetable(names, flight),
                "aircraft": flight.aircraft,
                "previous_leg": by_number.get(flight.previous, str(flight.previous or "") or None),
                "passengers": None if problem.itineraries else 0,
                "priority": _amount(terms.priority),
                "max_delay_minutes": terms.max_delay,
                "early_minutes": terms.max_early,
                "through": through.get(key),
                "short_turn_minutes": short_turns.get(key),
                "assumed": terms.is_assumed or None,
            }


def _partners(problem: Problem, names: Names) -> Rows:
    for key, flight in problem.flights.items():
        if (ticket := problem.terms(key).ticket) is not None:
            seats = _seats(problem.aircraft[flight.aircraft or ""].seats)
            yield {**_timetable(names, flight), **seats, "price": _amount(ticket)}


def _timetable(names: Names, flight: Flight) -> dict[str, object]:
    return {
        "flight": names.number(flight.key),
        "date": str(names.directory.flights[flight.key].day),
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": names.stamp(flight.departure, flight.origin),
        "arrival": names.stamp(flight.arrival, flight.destination),
    }


def _aircraft(problem: Problem, _: Names) -> Rows:
    partners = {f.aircraft for key, f in problem.flights.items() if problem.is_partners(key)}
    for plane in (own for own in problem.aircraft.values() if own.id not in partners):
        yield {
            "aircraft": plane.id,
            "model": plane.model,
            "family": plane.family,
            "surface": plane.is_surface or None,
            **_seats(plane.seats),
            "range_minutes": _unless_endless(plane.range),
            "hourly_cost": _amount(plane.hourly_cost),
            "turn_round_minutes": plane.turn_round,
            "transit_minutes": plane.transit,
            "airport": plane.origin,
        }


def _turn_rounds(problem: Problem, _: Names) -> Rows:
    for (code, model), (minutes, transit) in problem.turn_rounds.items():
        yield {"airport": code, "model": model, "minutes": minutes, "transit_minutes": transit}


def _maintenance(problem: Problem, names: Names) -> Rows:
    for plane in problem.aircraft.values():
        for airports, start, end, duration, flying_minutes in plane.maintenance:
            yield {
                "aircraft": plane.id,
                "airports": list(airports),
                **_period(names, start, end, airports[0]),
                "minutes": duration,
                "flying_minutes": _unless_endless(flying_minutes),
            }


def _bans(problem: Problem, _: Names) -> Rows:
    for plane in problem.aircraft.values():
        yield from ({"aircraft": plane.id, **ban._asdict()} for ban in sorted(plane.bans, key=str))


def _bookings(problem: Problem, names: Names) -> Rows:
    for number, is_inbound, fare, passengers, legs in problem.itineraries.values():
        yield {
            "booking": names.booking(number),
            "passengers": passengers,
            "flights": [names.directory.label(leg.key) for leg in legs],
            "cabin": [CABIN_NAMES[leg.cabin] for leg in legs],
            "fare": _amount(fare),
            "direction": DIRECTION_NAMES[is_inbound],
        }


def _disruptions(problem: Problem, names: Names) -> Rows:
    for fact in problem.facts:
        if not isinstance(fact, Pin | Observation) and (row := _disruption(problem, names, fact)):
            yield row | {"extraordinary": fact.is_extraordinary or None}


def _disruption(problem: Problem, names: Names, incident: Incident) -> dict[str, object] | None:
    """None for one that has no effect, since the reader would refuse it."""
    label, begins = names.directory.label, problem.day_begins
    match incident:
        case Delay(key, minutes) if key not in problem.cancellations:
            return {"kind": "delay", "flight": label(key), "delay_minutes": minutes}
        case Cancellation(key):
            return {"kind": "cancel", "flight": label(key)}
        case Slot(key, earliest, latest) if key not in problem.cancellations:
            period = _period(names, earliest, latest, problem.known_flights[key].origin)
            return {"kind": "slot", "flight": label(key), **period}
        case Diversion(key, code, arrival, minutes):
            route = problem.routes.get((code, problem.known_flights[key].destination))
            landing = {"airport": code, **_period(names, None, arrival, code)}
            onward = (route and route.minutes) or minutes
            return {"kind": "divert", "flight": label(key), **landing, "onward_minutes": onward}
        case Outage(name, start, end) if begins < end and start < problem.end:
            return {"kind": "ground", "aircraft": name, **_period(names, start, end, None)}
        case CapacityCut(code, start, end) if begins < end and start < problem.end:
            limits = {s: limit_text(n) for s in SIDES if (n := getattr(incident, s)) is not None}
            return {
                "kind": "capacity",
                "airport": code,
                **_period(names, start, end, code),
                **limits,
                "period_minutes": incident.minutes if limits else None,
                "stands": incident.stands,
            }
    return None


def _actuals(problem: Problem, names: Names) -> Rows:
    rows: dict[str, dict[str, object]] = {}
    for seen in problem.facts_of(Observation):
        row = rows.setdefault(label := names.directory.label(seen.key), {"flight": label})
        row["arrival" if seen.is_arrival else "departure"] = names.stamp(seen.time)
        row["aircraft"] = row.get("aircraft") or seen.aircraft
    return iter(rows.values())


def _airports(problem: Problem, names: Names) -> Rows:
    for code, airport in problem.airports.items():
        zone = names.zones.shown_in(code) if airport.limits else names.zones.implied(code)
        yield {
            "airport": code,
            "time_zone": zone and str(zone),
            "connection_minutes": airport.connection_minutes,
            "stands": airport.stands,
            **dict(zip(("latitude", "longitude"), airport.position or (), strict=False)),
            "in_eu": airport.is_in_eu,
        }


def _capacities(problem: Problem, _: Names) -> Rows:
    for code, airport in problem.airports.items():
        for side, start, end, limit, minutes in airport.limits:
            period = {"start": _clock(start), "end": _clock(end)}
            yield {"airport": code, **period, side: limit_text(limit), "period_minutes": minutes}


def _curfews(problem: Problem, _: Names) -> Rows:
    for code, airport in problem.airports.items():
        for side, start, end, zone, first, last in airport.curfews:
            yield {
                "airport": code,
                "start": _clock(start),
                "end": _clock(end),
                "applies_to": side,
                "time_zone": str(zone),
                "first_date": first and str(date.fromordinal(first)),
                "last_date": last and str(date.fromordinal(last)),
            }


def _distances(problem: Problem, _: Names) -> Rows:
    for (here, there), (minutes, kind) in problem.routes.items():
        yield {"origin": here, "destination": there, "minutes": minutes, "kind": KIND_NAMES[kind]}
    for (model, here, there), minutes in problem.model_minutes.items():
        yield {"origin": here, "destination": there, "minutes": minutes, "model": model}


def _positions(problem: Problem, _: Names) -> Rows:
    for code, entries in problem.positions.items():
        for model, seats, wanted in entries:
            yield {"airport": code, "model": model, **_seats(seats), "count": wanted}


def _costs(problem: Problem, _: Names) -> Rows:
    for name in COSTS:
        for case, amount in by_case(problem.prices, name).items():
            words = [CABIN_NAMES[cabin] for cabin in case[:-1]] + [KIND_NAMES[k] for k in case[-1:]]
            details = dict(zip(CASE_COLUMNS[len(case)], words, strict=True))
            yield {"cost": name, "amount": _amount(amount), **details}
    for (name, model), amount in problem.prices.by_model.items():
        yield {"cost": name, "amount": _amount(amount), "model": model}
    for (model, other), amount in problem.prices.type_swaps.items():
        yield {"cost": TYPE_SWAP, "amount": _amount(amount), "model": model, "to_model": other}


def _rights(problem: Problem, _: Names) -> Rows:
    for right in problem.prices.rights or ():
        yield {
            "right": right.name,
            "amount": _amount(right.amount),
            "delay_minutes": right.delay_minutes,
            "over_km": _amount(right.over_km),
            "up_to_km": right.up_to_km and _amount(right.up_to_km),
            "rerouted": right.is_rerouted,
            "within_eu": right.is_within_eu,
        }


def _seats(seats: Iterable[int]) -> dict[str, object]:
    return dict(zip(SEAT_COLUMNS, (NO_LIMIT if n == UNLIMITED else n for n in seats), strict=True))


def _period(
    names: Names, start: int | None, end: int | None, airport: str | None
) -> dict[str, object]:
    return {
        "start": start and names.stamp(start, airport),
        "end": end and names.stamp(end, airport),
    }


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _unless_endless(minutes: int) -> int | None:
    return None if minutes == MAX_COUNT else minutes


def _amount(value: float) -> float:
    return int(value) if value == int(value) else value


_WRITERS: dict[str, Callable[[Problem, Names], Rows]] = {
    "flights": _flights,
    "aircraft": _aircraft,
    "bookings": _bookings,
    "disruptions": _disruptions,
    "actuals": _actuals,
    "airports": _airports,
    "capacities": _capacities,
    "curfews": _curfews,
    "turn_rounds": _turn_rounds,
    "maintenance": _maintenance,
    "bans": _bans,
    "partners": _partners,
    "distances": _distances,
    "positions": _positions,
    "costs": _costs,
    "rights": _rights,
}
