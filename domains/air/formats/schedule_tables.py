"""A schedule as the tables of the airline format, with every default written out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, groupby

from checkers.roadef.airline import Names, Schedule
from checkers.roadef.airline.airports import NO_LIMITS
from checkers.roadef.airline.costs import CASE_COLUMNS, COSTS, by_case
from checkers.roadef.airline.fields import CABIN_NAMES, DIRECTION_NAMES, KIND_NAMES, NO_LIMIT
from checkers.roadef.airline.layout import MAINTENANCE_COLUMNS, SEAT_COLUMNS, TABLES, VERSION
from checkers.roadef.airline.times import day_opens, moment_of
from checkers.roadef.problem import CHALLENGE_RULES, DAY, UNLIMITED, Leg, Limits, Problem
from checkers.roadef.values import MAX_COUNT
from checkers.roadef.wording import clock
from recovery.text.books import Tables

Rows = Iterator[dict[str, object]]


def tables_of(schedule: Schedule) -> Tables:
    """A column that no row fills is left out, unless it is required."""
    tables = {}
    for name, write in _WRITERS.items():
        rows, required = list(write(*schedule)), TABLES[name].required
        filled = (column for row in rows for column in row if row[column] is not None)
        columns = list(dict.fromkeys([*filled, *required]))
        tables[name] = columns, [[row.get(column) for column in columns] for row in rows]
    return tables


def leg_cells(names: Names, legs: Sequence[Leg]) -> tuple[str, str]:
    """The flights, and their one cabin or the cabin of each."""
    cabins = [CABIN_NAMES[leg.cabin] for leg in legs]
    flights = " + ".join([names.label(leg.key) for leg in legs])
    return flights, " + ".join(cabins if len(set(cabins)) > 1 else cabins[:1])


def _settings(problem: Problem, names: Names) -> Rows:
    zone = names.zones.implied(None)
    values = {
        "version": VERSION,
        "rules": "challenge" if problem.challenge_rules == CHALLENGE_RULES else "airline",
        "time_zone": zone and str(zone),
        "start": names.moment(problem.start),
        "end": names.moment(problem.end),
    }
    return ({"setting": name, "value": value} for name, value in values.items() if value)


def _flights(problem: Problem, names: Names) -> Rows:
    by_number = {key.number: names.number(key) for key in problem.flights}
    for key, flight in problem.flights.items():
        yield {
            "flight": names.number(key),
            "date": names.date(key),
            "origin": flight.origin,
            "destination": flight.destination,
            "departure": names.moment(flight.departure, flight.origin),
            "arrival": names.moment(flight.arrival, flight.destination),
            "aircraft": flight.aircraft,
            "previous_leg": by_number.get(flight.previous, flight.previous or None),
            "passengers": None if problem.itineraries else 0,
        }


def _aircraft(problem: Problem, names: Names) -> Rows:
    for plane in problem.aircraft.values():
        row = {
            "aircraft": plane.id,
            "model": plane.model,
            "family": plane.family,
            **_seats(plane.seats),
            "range_minutes": _unless_endless(plane.range),
            "hourly_cost": _amount(plane.hourly_cost),
            "turn_round_minutes": plane.turn_round,
            "transit_minutes": plane.transit,
            "airport": plane.origin,
        }
        if due := plane.maintenance:
            period = (names.moment(time, due.airport) for time in (due.start, due.end))
            cells = due.airport, *period, _unless_endless(due.minutes)
            row |= zip(MAINTENANCE_COLUMNS, cells, strict=True)
        yield row


def _bookings(problem: Problem, names: Names) -> Rows:
    for number, direction, fare, passengers, legs in problem.itineraries.values():
        flights, cabin = leg_cells(names, legs)
        yield {
            "booking": names.booking(number),
            "passengers": passengers,
            "flights": flights,
            "cabin": cabin,
            "fare": _amount(fare),
            "direction": DIRECTION_NAMES[direction],
        }


def _disruptions(problem: Problem, names: Names) -> Rows:
    for key, minutes in problem.delays.items():
        yield {"kind": "delay", "flight": names.label(key), "delay_minutes": minutes}
    for key in sorted(problem.cancellations):
        yield {"kind": "cancel", "flight": names.label(key)}
    for name, outages in problem.outages.items():
        for start, end in outages:
            yield {"kind": "ground", "aircraft": name, **_period(names, start, end, None)}
    reduced, opening = problem.reduced_limits, day_opens(problem)
    for (code, first), limits in reduced.items():
        if reduced.get((code, first - 1)) != limits:
            end = next(hour for hour in count(first) if reduced.get((code, hour)) != limits)
            if opening < end * 60 and first * 60 < problem.end:
                period = _period(names, first * 60, end * 60, code)
                yield {"kind": "capacity", "airport": code, **period, **_limits(limits)}


def _airports(problem: Problem, names: Names) -> Rows:
    for code in problem.airports:
        yield {"airport": code, "time_zone": str(names.zones.implied(code) or "")}


def _capacities(problem: Problem, names: Names) -> Rows:
    for code, by_hour in problem.airports.items():
        opening = moment_of(problem.start, names.zones.shown_in(code))
        start = opening.hour * 60 + opening.minute - problem.start  # UTC's midnight there
        for limits, hours in groupby(by_hour):
            end = start + 60 * len(list(hours))
            if limits != NO_LIMITS:
                period = {"start": clock(start % DAY), "end": clock(end % DAY)}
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
    for name, field in COSTS.items():
        for case, amount in by_case(problem.prices, field).items():
            words = [CABIN_NAMES[cabin] for cabin in case[:-1]] + [KIND_NAMES[k] for k in case[-1:]]
            details = dict(zip(CASE_COLUMNS[len(case)], words, strict=True))
            yield {"cost": name, "amount": _amount(amount), **details}


def _seats(seats: Iterable[int]) -> dict[str, object]:
    return dict(zip(SEAT_COLUMNS, (NO_LIMIT if n == UNLIMITED else n for n in seats), strict=True))


def _limits(limits: Limits) -> dict[str, object]:
    return {side: NO_LIMIT if n == MAX_COUNT else n for side, n in limits._asdict().items()}


def _period(names: Names, start: int, end: int, airport: str | None) -> dict[str, object]:
    return {"start": names.moment(start, airport), "end": names.moment(end, airport)}


def _unless_endless(minutes: int) -> int | None:
    return None if minutes == MAX_COUNT else minutes


def _amount(value: float) -> float:
    return int(value) if value.is_integer() else value


_WRITERS: dict[str, Callable[[Problem, Names], Rows]] = {
    "flights": _flights,
    "aircraft": _aircraft,
    "bookings": _bookings,
    "disruptions": _disruptions,
    "settings": _settings,
    "airports": _airports,
    "capacities": _capacities,
    "distances": _distances,
    "positions": _positions,
    "costs": _costs,
}
