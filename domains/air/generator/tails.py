"""Rotations for flights that have crews, but no aircraft yet."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from domains.air.problem.entities import Flight, Key

Turn = tuple[Key, Key]


def fewest_rotations(
    flights: Iterable[Flight], turn_round: int, followed: Collection[Turn]
) -> list[list[Flight]]:
    """The fewest that fly all the flights, and among those, with the most of the turns `followed`.

    An aircraft's choice at one airport binds none at another, so each is an assignment of its own.
    """
    by_key = {flight.key: flight for flight in sorted(flights, key=lambda own: own.departure)}
    arrivals, departures = defaultdict(list), defaultdict(list)
    for flight in by_key.values():
        arrivals[flight.destination].append(flight)
        departures[flight.origin].append(flight)
    onward = dict[Key, Key]()
    for airport in arrivals.keys() & departures.keys():
        onward.update(_turns(arrivals[airport], departures[airport], turn_round, followed))
    reached = set(onward.values())
    rotations = [[flight] for key, flight in by_key.items() if key not in reached]
    for rotation in rotations:
        while key := onward.get(rotation[-1].key):
            rotation.append(by_key[key])
    return rotations


def _turns(
    arrivals: Sequence[Flight],
    departures: Sequence[Flight],
    turn_round: int,
    followed: Collection[Turn],
) -> Iterator[Turn]:
    """The most turns, then the most that are followed, then the most even times on the ground."""
    stays = np.array([[out.departure - own.arrival for out in departures] for own in arrivals])
    wanted = np.array([[(own.key, out.key) in followed for out in departures] for own in arrivals])
    scale, is_possible = len(arrivals) + 1, stays >= turn_round
    gains = scale + wanted - (stays / (np.abs(stays).max() + 1)) ** 2 / scale
    for row, column in zip(*linear_sum_assignment(-gains * is_possible), strict=True):
        if is_possible[row, column]:
            yield arrivals[row].key, departures[column].key
