"""Which trains can exchange vehicles, and the spares of the user's table."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise

from domains.rail.formats.gtfs.groups import groups
from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.line_entries import Entry, without_empty
from domains.rail.formats.gtfs.routes import Route
from domains.rail.formats.gtfs.stations import plain
from domains.rail.formats.gtfs.trips import Trip, unique
from domains.rail.formats.gtfs.turns import Turn


def vehicle_types(
    trains: Sequence[Trip], turns: Sequence[Turn], routes: Mapping[str, Route]
) -> dict[Trip, str]:
    """Each train's vehicle type; none if there is one fleet.

    A mode's largest fleet has the mode's name, and each other that of a route.
    """
    fleets = sorted(_fleets(trains, turns), key=len, reverse=True)
    types, taken = dict[Trip, str](), set[str]()
    for fleet in fleets if len(fleets) > 1 else ():
        ((route, _),) = Counter(train.route for train in fleet).most_common(1)
        mode = fleet[0].calls[0].station.mode
        name = plain(routes[route].name) if mode in taken else mode
        types |= dict.fromkeys(fleet, unique(name or mode, taken))
    return types


def spares(
    line: InferredLine, trains: Sequence[Trip], types: Mapping[Trip, str]
) -> Iterator[Entry]:
    """The spares of the user's table, each of the type that most trains have at its station."""
    taken = {train.name for train in trains}
    for row in (row for row in line.stations if row.spares):
        there = Counter(
            kind for own, kind in types.items() for call in own.calls if call.station is row.station
        )
        for number in range(1, (row.spares or 0) + 1):
            yield without_empty(
                name=unique(f"{row.name} spare {number}", taken),
                station=row.name,
                vehicle_type=max(there, key=there.__getitem__, default=None),
            )


def _fleets(trains: Sequence[Trip], turns: Sequence[Turn]) -> Iterator[list[Trip]]:
    """The groups of trains that share a turn-round, a route, or a section and their agency."""
    ties = {train: _ties(train) for train in trains}
    for turn in turns:
        for train in (*turn.arriving, *turn.leaving):
            ties[train].append(turn)
    return groups(ties)


def _ties(train: Trip) -> list[Hashable]:
    """What ties a train to its fleet. Each mode has its own stations, and so its own sections."""
    stations = [call.station for call in train.calls]
    sections = ((train.agency, frozenset(hop)) for hop in pairwise(stations))
    return [(train.route, stations[0].mode), *sections]
