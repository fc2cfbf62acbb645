"""A schedule in the airline format, as JSON data or as tables, with every default written out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from domains.air.formats.fields import DIRECTION_NAMES, KIND_NAMES, NO_LIMIT
from domains.air.formats.incidents import day_begins
from domains.air.formats.tables.airports import NO_LIMITS
from domains.air.formats.tables.costs import CASE_COLUMNS, COSTS, by_case
from domains.air.formats.tables.layout import MAINTENANCE_COLUMNS, SEAT_COLUMNS, TABLES, VERSION
from domains.air.problem.entities import DAY, UNLIMITED, Limits
from domains.air.problem.facts import Cancellation, CapacityCut, Delay, Observation, Outage
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from domains.air.problem.zones import moment_of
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
    tables = {}
    for name, rows in by_name.items():
        columns = list(dict.fromkeys([*(c for row in rows for c in row), *TABLES[name].required]))
        tables[name] = columns, [[cell_of(row.get(column)) for column in columns] for row in rows]
    return tables


def cell_of(value: object, empty: object = None) -> object:
    """A value of the JSON form, as a table has it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " + ".join(value) if isinstance(value, list) else empty if value is None else value


def _filled(row: Mapping[str, object]) -> dict[str, object]:
    return {column: value for column, value in row.items() if value is not None}


def _flights(problem: Problem, names: Names) -> Rows:
    by_number = {key.number: names.number(key) for key in problem.flights}
    for key, flight in problem.flights.items():
        yield {
            "flight": names.number(key),
            "date": str(names.directory.flights[key].day),
            "origin": flight.origin,
            "destination": flight.destination,
            "departure": names.stamp(flight.departure, flight.origin),
            "arrival": names.stamp(flight.arrival, flight.destination),
            "aircraft": flight.aircraft,
            "previous_leg": by_number.get(flight.previous, str(flight.previous or "") or None),
            "passengers": None if problem.itineraries else 0,
        }


def _aircraft(problem: Problem, names: Names) -> Rows:
    for plane in problem.aircraft.values():
        row = {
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
        if due := plane.maintenance:
            period = (names.stamp(time, due.airport) for time in (due.start, due.end))
            cells = due.airport, *period, _unless_endless(due.minutes)
            row |= zip(MAINTENANCE_COLUMNS, cells, strict=True)
        yield row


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
    """Those that ended before the day began are left out, as the reader would refuse them."""
    label, begins = names.directory.label, day_begins(problem)
    for fact in problem.facts:
        match fact:
            case Delay(key, minutes) if key not in problem.cancellations:
                yield {"kind": "delay", "flight": label(key), "delay_minutes": minutes}
            case Cancellation(key):
                yield {"kind": "cancel", "flight": label(key)}
            case Outage(name, start, end) if begins < end and start < problem.end:
                yield {"kind": "ground", "aircraft": name, **_period(names, start, end, None)}
            case CapacityCut(code, start, end) if begins < end and start < problem.end:
                period = _period(names, 60 * fact.hours.start, 60 * fact.hours.stop, code)
                limits = {side: getattr(fact, side) for side in Limits._fields}
                yield {"kind": "capacity", "airport": code, **period, **limits}


def _actuals(problem: Problem, names: Names) -> Rows:
    rows: dict[str, dict[str, object]] = {}
    for seen in problem.facts_of(Observation):
        row = rows.setdefault(label := names.directory.label(seen.key), {"flight": label})
        row["arrival" if seen.is_arrival else "departure"] = names.stamp(seen.time)
        row["aircraft"] = row.get("aircraft") or seen.aircraft
    return iter(rows.values())


def _airports(problem: Problem, names: Names) -> Rows:
    for code in problem.airports:
        yield {"airport": code, "time_zone": str(names.zones.implied(code) or "") or None}


def _capacities(problem: Problem, names: Names) -> Rows:
    for code, by_hour in problem.airports.items():
        opening = moment_of(problem.start, names.zones.shown_in(code))
        start = opening.hour * 60 + opening.minute - problem.start  # UTC's midnight there
        for limits, hours in groupby(by_hour):
            end = start + 60 * len(list(hours))
            if limits != NO_LIMITS:
                period = {"start": _clock(start), "end": _clock(end)}
                yield {"airport": code, **period, **_limits(limits)}
            start = end


def _distances(problem: Problem, _: Names) -> Rows:
    for (here, there), (minutes, kind) in problem.routes.items():
        yield {"origin": here, "destination": there, "minutes": minutes, "kind": KIND_NAMES[kind]}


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


def _seats(seats: Iterable[int]) -> dict[str, object]:
    return dict(zip(SEAT_COLUMNS, (NO_LIMIT if n == UNLIMITED else n for n in seats), strict=True))


def _limits(limits: Limits) -> dict[str, object]:
    return {side: NO_LIMIT if n == MAX_COUNT else n for side, n in limits._asdict().items()}


def _period(names: Names, start: int, end: int, airport: str | None) -> dict[str, object]:
    return {"start": names.stamp(start, airport), "end": names.stamp(end, airport)}


def _clock(minutes: int) -> str:
    return f"{minutes % DAY // 60:02}:{minutes % 60:02}"


def _unless_endless(minutes: int) -> int | None:
    return None if minutes == MAX_COUNT else minutes


def _amount(value: float) -> float:
    return int(value) if value.is_integer() else value


_WRITERS: dict[str, Callable[[Problem, Names], Rows]] = {
    "flights": _flights,
    "aircraft": _aircraft,
    "bookings": _bookings,
    "disruptions": _disruptions,
    "actuals": _actuals,
    "airports": _airports,
    "capacities": _capacities,
    "distances": _distances,
    "positions": _positions,
    "costs": _costs,
}
