"""The canonical rows of the rules for airports, routes and aircraft."""

from datetime import UTC, date

from domains.air.formats.airline.writing.cells import Rows, clock_cell, period_cells, unless_endless
from domains.air.formats.values import KIND_NAMES
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem


def airports(problem: Problem, names: Names) -> Rows:
    local = problem.crewing.zones if problem.crewing else None
    for code, airport in problem.airports.items():
        zone = names.zones.shown_in(code) if airport.limits else names.zones.implied(code)
        yield {
            "airport": code,
            "time_zone": zone and str(zone),
            "connection_minutes": airport.connection_minutes,
            "stands": airport.stands,
            **dict(zip(("latitude", "longitude"), airport.position or (), strict=False)),
            "in_eu": airport.is_in_eu,
            "local_time_zone": None if local is None else str(local.get(code, UTC)),
        }


def capacities(problem: Problem, _: Names) -> Rows:
    for code, airport in problem.airports.items():
        for side, start, end, limit, minutes in airport.limits:
            period = {"start": clock_cell(start), "end": clock_cell(end)}
            yield {"airport": code, **period, side: limit, "period_minutes": minutes}


def curfews(problem: Problem, _: Names) -> Rows:
    for code, airport in problem.airports.items():
        for side, start, end, zone, first, last in airport.curfews:
            yield {
                "airport": code,
                "start": clock_cell(start),
                "end": clock_cell(end),
                "applies_to": side,
                "time_zone": str(zone),
                "first_date": first and str(date.fromordinal(first)),
                "last_date": last and str(date.fromordinal(last)),
            }


def distances(problem: Problem, _: Names) -> Rows:
    for (here, there), (minutes, kind) in problem.routes.items():
        if here != there:  # or else a diversion has turned a flight back
            pair = {"origin": here, "destination": there}
            yield {**pair, "minutes": minutes, "kind": KIND_NAMES[kind]}
    for (model, here, there), minutes in problem.model_minutes.items():
        yield {"origin": here, "destination": there, "minutes": minutes, "model": model}


def turn_rounds(problem: Problem, _: Names) -> Rows:
    for (code, model), (minutes, transit) in problem.turn_rounds.items():
        yield {"airport": code, "model": model, "minutes": minutes, "transit_minutes": transit}


def maintenance(problem: Problem, names: Names) -> Rows:
    for plane in problem.aircraft.values():
        for stations, start, end, duration, flying_minutes in plane.maintenance:
            yield {
                "aircraft": plane.id,
                "airports": list(stations),
                **period_cells(names, start, end, stations[0]),
                "minutes": duration,
                "flying_minutes": unless_endless(flying_minutes),
            }


def bans(problem: Problem, _: Names) -> Rows:
    for plane in problem.aircraft.values():
        yield from ({"aircraft": plane.id, **ban._asdict()} for ban in sorted(plane.bans, key=str))
