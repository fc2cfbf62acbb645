"""A plan's table of crews: every leg of every crew, those that have left too."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from domains.air.formats import times, values
from domains.air.formats.airline.crews.rosters import ROLE_NAMES, role
from domains.air.formats.airline.entries import Tables
from domains.air.formats.airline.layout import PLAN_CREWS, PLAN_TABLES
from domains.air.problem.crews.entities import Assignment, Rosters
from domains.air.problem.entities import Flight, Key
from domains.air.problem.names import Directory, Names

CREW_FILE = f"{PLAN_CREWS}.csv"
CREW_COLUMNS = (*PLAN_TABLES[PLAN_CREWS].required, *PLAN_TABLES[PLAN_CREWS].optional)


def read_rosters(
    tables: Tables, crews: Iterable[str], directory: Directory, flights: Mapping[Key, Flight]
) -> Rosters:
    """Each crew's legs in the order of these `flights`. The rules refuse an unknown crew."""
    known, rosters = values.Register("crew", crews), defaultdict(list)
    for entry in tables.entries(PLAN_CREWS):
        with entry:
            crew, day = entry.take("crew", known.add), entry.get("date", times.day, None)
            is_deadhead = entry.get("role", role, False)
            entry.check("date")
            key = entry.take("flight", partial(directory.find, day=day))
            entry.check()
            rosters[crew].append(Assignment(key, is_deadhead))
    departures = defaultdict(int, {key: flight.departure for key, flight in flights.items()})
    return {
        crew: tuple(sorted(own, key=lambda leg: departures[leg.key]))
        for crew, own in rosters.items()
    }


def crew_rows(
    rosters: Rosters, names: Names, flights: Mapping[Key, Flight]
) -> Iterator[list[object]]:
    """The route and the times only inform, so a flight's name and date must be enough."""
    for crew, roster in rosters.items():
        for key, is_deadhead in roster:
            name, day, origin = names.directory.flights[key]
            name += f"@{origin}" * (len(names.directory.matches(name, day)) > 1)
            _, origin, destination, departure, arrival, *_ = flights[key]
            yield [
                *(crew, name, day, ROLE_NAMES[is_deadhead], origin, destination),
                *(names.stamp(departure, origin), names.stamp(arrival, destination)),
            ]
