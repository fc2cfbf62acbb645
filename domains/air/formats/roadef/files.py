"""A problem as the 11 official files."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from checkers.roadef.wording import clock, moment
from domains.air.formats.roadef.names import key_text, legs_text
from domains.air.formats.roadef.translation import trip_type
from domains.air.formats.values import SURFACE_FAMILY
from domains.air.problem.entities import DAY, Aircraft, Itinerary
from domains.air.problem.hourly import reduced_limits, usual_limits
from domains.air.problem.problem import Problem


def files_of(problem: Problem) -> dict[str, str]:
    disruptions = {**problem.delays, **dict.fromkeys(problem.cancellations, -1)}
    tables: dict[str, Iterable[str]] = {
        "config.csv": _config(problem),
        "airports.csv": _airports(problem),
        "dist.csv": (_row(*pair, *route) for pair, route in problem.routes.items()),
        "flights.csv": dict.fromkeys(_daily_flights(problem)),
        "aircraft.csv": map(_aircraft, problem.aircraft.values()),
        "rotations.csv": (_row(key_text(f.key), f.aircraft) for f in problem.flights.values()),
        "itineraries.csv": map(_itinerary, problem.itineraries.values()),
        "position.csv": _positions(problem),
        "alt_flights.csv": (_row(key_text(key), disruptions[key]) for key in sorted(disruptions)),
        "alt_aircraft.csv": _outages(problem),
        "alt_airports.csv": _reductions(problem),
    }
    return {name: table_text(lines) for name, lines in tables.items()}


def table_text(lines: Iterable[str]) -> str:
    return "\n".join([*lines, "#\n"])


def _row(*fields: object) -> str:
    return " ".join(map(str, fields))


def _seats(seats: Iterable[int]) -> str:
    return "/".join(map(str, seats))


def _config(problem: Problem) -> Iterator[str]:
    prices = problem.prices
    yield _row(moment(problem.start), moment(problem.end))
    for table in (prices.delay, prices.cancel_outbound, prices.cancel_inbound, prices.downgrade):
        yield _row(*(_row(*case, price) for case, price in table.items()))
    yield _row(prices.wrong_family, prices.wrong_model, prices.wrong_seats)
    yield _row(prices.operations_weight, prices.passengers_weight, prices.positions_weight)


def _airports(problem: Problem) -> Iterator[str]:
    for code in problem.airports:
        periods, start = [], 0
        for limits, hours in groupby(usual_limits(problem, code)):
            end = start + 60 * len(list(hours))
            periods.append(_row(*limits, clock(start), clock(end % DAY)))
            start = end
        yield _row(code, *periods)


def _daily_flights(problem: Problem) -> Iterator[str]:
    for (number, day), origin, destination, *times, previous, _ in problem.flights.values():
        clocks = (clock(time - day * DAY) for time in times)
        yield _row(number, origin, destination, *clocks, previous)


def _aircraft(aircraft: Aircraft) -> str:
    name, model, family, seats, *figures = aircraft[:9]
    family = SURFACE_FAMILY if aircraft.is_surface else family
    maintenance = "NULL"
    for due in aircraft.maintenance:
        fields = _row(*due.airports, moment(due.start), moment(due.end), due.flying_minutes)
        maintenance = fields.replace(" ", "-")
    return _row(name, model, family, _seats(seats), *figures, maintenance)


def _itinerary(itinerary: Itinerary) -> str:
    number, _, fare, passengers, legs = itinerary
    return _row(number, trip_type(itinerary), fare, passengers, legs_text(legs))


def _positions(problem: Problem) -> Iterator[str]:
    for code, wanted in problem.positions.items():
        entries = (_row(model, _seats(seats), count) for model, seats, count in wanted)
        yield _row(code, *entries, "#")


def _outages(problem: Problem) -> Iterator[str]:
    for name, outages in problem.outages.items():
        yield from (_row(name, *map(moment, outage)) for outage in outages)


def _reductions(problem: Problem) -> Iterator[str]:
    for (code, hour), limits in reduced_limits(problem).items():
        yield _row(code, moment(60 * hour), moment(60 * hour + 60), *limits)
