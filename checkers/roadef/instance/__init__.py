"""Reading an instance. What passes is safe for code that checks no bounds."""

from collections.abc import Sized

from checkers.roadef import values
from checkers.roadef.folder import COMMENT_MARK, END_MARK, Folder, Source
from checkers.roadef.instance.airports import read_airports, read_routes
from checkers.roadef.instance.config import read_config
from checkers.roadef.instance.disruptions import read_delays, read_outages, read_reduced_limits
from checkers.roadef.instance.fleet import read_aircraft, read_positions
from checkers.roadef.instance.schedule import read_itineraries, read_patterns, read_rotations
from checkers.roadef.problem import Problem
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError

INSTANCE_FILES = (
    "config.csv",
    "airports.csv",
    "dist.csv",
    "flights.csv",
    "aircraft.csv",
    "rotations.csv",
    "itineraries.csv",
    "position.csv",
    "alt_flights.csv",
    "alt_aircraft.csv",
    "alt_airports.csv",
)


@rare_collections()
def read_problem(source: Source) -> Problem:
    """The instance, or an InputError at its first fault."""
    folder = Folder(source, INSTANCE_FILES)
    config = read_config(folder)

    airports = read_airports(folder)
    _require_data(airports, folder, "airports.csv")
    airport = values.one_of(airports, "an airport of airports.csv")
    routes = read_routes(folder, airport)
    _require_data(routes, folder, "dist.csv")

    fleet = read_aircraft(folder, airport)
    _require_data(fleet, folder, "aircraft.csv")
    aircraft = values.one_of(fleet, "an aircraft of aircraft.csv")

    patterns = read_patterns(folder, airport, routes)
    _require_data(patterns, folder, "flights.csv")
    flights = read_rotations(folder, patterns, aircraft, config.days)
    _require_data(flights, folder, "rotations.csv")
    delays, cancellations = read_delays(folder, flights)

    return Problem(
        start=config.start,
        end=config.end,
        prices=config.prices,
        airports=airports,
        routes=routes,
        numbers=frozenset(patterns),
        flights=flights,
        aircraft=fleet,
        itineraries=read_itineraries(folder, flights),
        positions=read_positions(folder, airport, fleet),
        delays=delays,
        cancellations=cancellations,
        outages=read_outages(folder, aircraft),
        reduced_limits=read_reduced_limits(folder, airport, config.days),
        notes=tuple(folder.notes),
    )


def _require_data(table: Sized, folder: Folder, name: str) -> None:
    if not table:
        raise InputError(
            folder.path(name),
            f"the file has no data. Add at least one line, above any that starts with {END_MARK}. "
            f"A comment starts with {COMMENT_MARK}.",
        )
