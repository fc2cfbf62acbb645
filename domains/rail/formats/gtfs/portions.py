"""From trips to trains: coupled trips are one train, and a trip is cut where its train changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from domains.rail.formats.gtfs.links import Link
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip, unique

LEAST_SHARED_SECONDS, SURELY_SHARED_SECONDS, COUPLING_SECONDS = 600, 1800, 60
"""How long two trips must share their times to count as coupled, and the time to couple."""
MOST_PORTIONS = 8

Leg = tuple[Trip, int]
"""A trip's run from the call of that number to the next."""


class FormedTrains(NamedTuple):
    trains: list[Trip]
    """The trains, in order of departure."""
    handovers: list[tuple[Trip, Trip]]
    """The pairs in which vehicles of the first train go on in the second."""


def form_trains(trips: Sequence[Trip], links: Sequence[Link], notes: list[str]) -> FormedTrains:
    """The trains of a day's trips, and where vehicles go on from one to another."""
    coupled = _coupled_legs(trips)
    cuts = {(link.first, link.arrival) for link in links}
    cuts |= {(link.second, link.departure) for link in links}
    for (trip, place), legs in coupled.items():
        if (trip, place) in cuts:
            cuts.update(legs)
        for step in -1, 1:
            beside = coupled.get((trip, place + step), ())
            if [(other, own + step) for other, own in legs] != beside:
                cuts.add((trip, place + (step > 0)))
    taken, trains = {trip.name for trip in trips}, list[Trip]()
    starting, ending = dict[Leg, Trip](), dict[Leg, Trip]()
    for trip in trips:
        inner = [place for place in range(1, len(trip.calls) - 1) if (trip, place) in cuts]
        for first, last in pairwise([0, *inner, len(trip.calls) - 1]):
            part = _part(trip, first, last, taken) if inner else trip
            # The train of the earliest trip is formed first, and the others join it.
            train = starting.get(coupled.get((trip, first), [(trip, first)])[0], part)
            if train is part:
                trains.append(part)
            else:
                _couple(train, part)
            starting[trip, first] = ending[trip, last] = train
    handovers = [(train, starting[leg]) for leg, train in ending.items() if leg in starting]
    handovers += [
        (ending[link.first, link.arrival], starting[link.second, link.departure]) for link in links
    ]
    notes += _coupled_note(trains)
    trains.sort(key=lambda train: (train.start, train.name))
    return FormedTrains(trains, list(dict.fromkeys(handovers)))


def _coupled_note(trains: Sequence[Trip]) -> list[str]:
    groups = dict.fromkeys(tuple(train.carried()) for train in trains if train.portions)
    listed = "; ".join(
        " and ".join(trip.name for trip in group)
        for group in groups
        if not any(set(group) < set(other) for other in groups if group[0] in other)
    )
    return [f"Trips with the same stops and times run coupled, as one train: {listed}."] * bool(
        listed
    )


def _part(trip: Trip, first: int, last: int, taken: set[str]) -> Trip:
    calls = [replace(call) for call in trip.calls[first : last + 1]]
    calls[0].arrival, calls[-1].departure = calls[0].departure, calls[-1].arrival
    part = replace(trip, calls=calls, portions=[], whole=trip)
    if first:
        part.name = unique(f"{trip.name} from {calls[0].station.name}", taken)
        part.is_under_way = False
    return part


def _couple(train: Trip, portion: Trip) -> None:
    train.portions = [*train.portions, portion]
    for call, other in zip(train.calls, portion.calls, strict=True):
        call.picks_up |= other.picks_up
        call.sets_down |= other.sets_down


def _coupled_legs(trips: Sequence[Trip]) -> dict[Leg, list[Leg]]:
    """For each leg that is run coupled, all those of its train, in the order of the trips."""
    alike = defaultdict[tuple[Station, int, Station, int], list[Leg]](list)
    for trip in trips:
        for place, (start, end) in enumerate(pairwise(trip.calls)):
            alike[start.station, start.departure, end.station, end.arrival].append((trip, place))
    shared = defaultdict[tuple[Trip, Trip, int], list[int]](list)
    for legs in (legs for legs in alike.values() if len(legs) <= MOST_PORTIONS):
        for (one, place), (other, own) in combinations(legs, 2):
            ends = zip(one.calls[place : place + 2], other.calls[own : own + 2], strict=True)
            if one is not other and all(_may_share_platform(*pair) for pair in ends):
                shared[one, other, own - place].append(place)
    groups, order = dict[Leg, list[Leg]](), {trip: place for place, trip in enumerate(trips)}
    for (one, other, offset), places in shared.items():
        for stretch in _in_a_row(places):
            for place in stretch if _is_coupled(one, other, stretch, offset) else ():
                pair = (one, place), (other, place + offset)
                joined = {leg for own in pair for leg in groups.get(own, [own])}
                groups |= dict.fromkeys(
                    joined, sorted(joined, key=lambda leg: (order[leg[0]], leg[1]))
                )
    return groups


def _may_share_platform(one: Call, other: Call) -> bool:
    return len({call.stop.platform for call in (one, other) if call.stop} - {""}) < 2


def _in_a_row(places: list[int]) -> Iterator[list[int]]:
    for _, row in groupby(enumerate(sorted(places)), lambda pair: pair[1] - pair[0]):
        yield [place for _, place in row]


def _is_coupled(one: Trip, other: Trip, stretch: list[int], offset: int) -> bool:
    """Whether a shared stretch is coupled. A short one needs time to join and to split."""
    first, last = stretch[0], stretch[-1] + 1
    seconds = one.calls[last].arrival - one.calls[first].departure
    ends = [(one, first), (one, last), (other, first + offset), (other, last + offset)]
    stops = [trip.calls[place] for trip, place in ends if 0 < place < len(trip.calls) - 1]
    has_time = all(call.departure - call.arrival >= COUPLING_SECONDS for call in stops)
    return not stops or seconds >= (LEAST_SHARED_SECONDS if has_time else SURELY_SHARED_SECONDS)
