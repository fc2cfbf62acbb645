"""Reading an instance. What passes is safe for code that checks no bounds."""

from checkers.roadef import values
from checkers.roadef.folder import Folder, Source
from checkers.roadef.instance.airports import read_airports, read_routes
from checkers.roadef.instance.config import read_config
from checkers.roadef.instance.disruptions import read_delays, read_outages, read_reduced_limits
from checkers.roadef.instance.fleet import read_aircraft, read_positions
from checkers.roadef.instance.schedule import read_itineraries, read_patterns, read_rotations
from checkers.roadef.problem import Problem, days_around
from recovery.text.bulk import rare_collections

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
_ANY_DAY = range(10**7)


@rare_collections()
def read_problem(source: Source) -> Problem:
    """The instance, or an InputError with all its faults."""
    folder = Folder(source, INSTANCE_FILES)
    config = read_config(folder)
    days = days_around(config.start, config.end) if config else None

    airports = read_airports(folder)
    airport = values.one_of(airports, "an airport of airports.csv")
    routes = read_routes(folder, airport)

    fleet = read_aircraft(folder, airport)
    aircraft = values.one_of(fleet, "an aircraft of aircraft.csv")

    patterns = read_patterns(folder, airport, routes)
    flights = read_rotations(folder, patterns, aircraft, days or _ANY_DAY)
    delays, cancellations = read_delays(folder, flights)
    itineraries = read_itineraries(folder, flights)
    positions, outages = read_positions(folder, airport, fleet), read_outages(folder, aircraft)
    reduced_limits = read_reduced_limits(folder, airport, days or range(0))

    folder.faults.raise_any()
    assert config
    return Problem(
        start=config.start,
        end=config.end,
        prices=config.prices,
        airports=airports,
        routes=routes,
        numbers=frozenset(patterns),
        flights=flights,
        aircraft=fleet,
        itineraries=itineraries,
        positions=positions,
        delays=delays,
        cancellations=cancellations,
        outages=outages,
        reduced_limits=reduced_limits,
        notes=tuple(folder.notes),
    )
