"""Which aircraft a neighbourhood sets free."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from domains.air.model.costs import rotations
from domains.air.model.network import Network
from domains.air.model.plan import Plan


def related_aircraft(
    network: Network, plans: Sequence[Plan], most_flights: int, seeds: Iterable[int]
) -> set[int]:
    """The first seeds, each with those that fly its flights in another plan, and theirs in turn."""
    flights_of, aircraft_of = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    for plan in plans:
        for aircraft, rotation in enumerate(rotations(network, plan)):
            flights_of[aircraft].update(rotation)
            for flight in rotation:
                aircraft_of[flight].add(aircraft)
    free, flights = set[int](), set[int]()
    for seed in seeds:
        waiting = deque([seed])
        while waiting and len(flights) < most_flights:
            if (aircraft := waiting.popleft()) not in free:
                free.add(aircraft)
                flights |= flights_of[aircraft]
                waiting.extend(other for n in flights_of[aircraft] for other in aircraft_of[n])
    return free
