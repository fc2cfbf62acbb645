"""The ways to take back a plan's changes to flights, each as new rotations for a few aircraft."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import chain, groupby
from typing import NamedTuple

from domains.air.engine.drafts import MAX_DRAFTS
from domains.air.model.lookups import rotations
from domains.air.model.network import NONE, Network
from domains.air.model.solution import Solution


class Trial(NamedTuple):
    """New rotations for a few aircraft, which take some changes back."""

    rotations: dict[int, list[int]]
    """The new flights of each changed aircraft."""
    punctual: Sequence[int] = ()
    """The flights that aim at the target's time. The others wait for their passengers."""


class Difference(NamedTuple):
    """A stretch of an aircraft's rotation, and the flights that were planned in its place."""

    aircraft: int
    first: int
    end: int
    planned: tuple[int, ...]


class Undoings:
    """Lists the trials that take a plan towards a target."""

    def __init__(self, network: Network, plan: Solution, target: Solution) -> None:
        """`target` is the plan to go back to: the published one, or the issued one."""
        self._flown, self._planned = rotations(network, plan), rotations(network, target)
        self._starts: list[int] = network.aircraft["airport"].tolist()
        self._origins, self._destinations, self._departures, self._flown_by = (
            plan.flights[name].tolist()
            for name in ("origin", "destination", "departure", "aircraft")
        )
        created = [NONE] * (len(plan.flights) - len(network.flights))
        self._owners = target.flights["aircraft"].tolist() + created
        self._due = target.flights["departure"].tolist() + created

    def trials(self) -> Iterator[Trial]:
        """Every trial, the larger ones first."""
        differences = [found for number in range(len(self._flown)) for found in self._of(number)]
        for changed in chain(
            self._restored(differences),
            *map(self._reinstated, differences),
            *map(self._without_created, differences),
            *map(self._swapped_back, differences),
        ):
            if all(self._can_fly(*rotation) for rotation in changed.items()):
                yield Trial(changed)
                if late := [n for own in changed.values() for n in own if self._is_late(n)]:
                    yield Trial(changed, late)
        for aircraft, rotation in enumerate(self._flown):
            if late := list(filter(self._is_late, rotation)):
                yield Trial({aircraft: rotation})
                yield from (Trial({aircraft: rotation}, [number]) for number in late)

    def _of(self, aircraft: int) -> Iterator[Difference]:
        flown, planned = self._flown[aircraft], self._planned[aircraft]
        if flown != planned:
            for kind, first, end, *stretch in SequenceMatcher(None, flown, planned).get_opcodes():
                if kind != "equal":
                    yield Difference(aircraft, first, end, tuple(planned[slice(*stretch)]))

    def _restored(self, differences: Sequence[Difference]) -> Iterator[dict[int, list[int]]]:
        """Differences that have traded flights can only go back to the original together."""
        flying = {n: own for own in differences for n in self._flights_in(own)}
        missing = {n: own for own in differences for n in own.planned}
        seen = set[Difference]()
        for start in (own for own in differences if own not in seen):
            linked = [start]
            seen.add(start)
            for own in linked:
                others = chain(
                    map(flying.get, own.planned), map(missing.get, self._flights_in(own))
                )
                linked += (new := sorted({other for other in others if other} - seen))
                seen.update(new)
            changed = {own.aircraft: self._flown[own.aircraft].copy() for own in linked}
            for aircraft, first, end, planned in sorted(linked, reverse=True):
                changed[aircraft][first:end] = planned
            if len(changed) <= MAX_DRAFTS:
                yield changed

    def _reinstated(self, own: Difference) -> Iterator[dict[int, list[int]]]:
        """Successive cancelled flights go back, between two others or in place of created ones."""
        rotation, places = self._flown[own.aircraft], range(own.first, own.end + 1)
        gaps = [(place, place) for place in places] + list(self._created_stretches(own))
        for is_cancelled, run in groupby(own.planned, lambda n: self._flown_by[n] == NONE):
            flights = list(run) if is_cancelled else []
            for stretch in (flights[slice(*ends)] for ends in _stretches(0, len(flights))):
                for first, end in gaps:
                    if self._airport(own.aircraft, first) == self._origins[stretch[0]]:
                        yield {own.aircraft: rotation[:first] + stretch + rotation[end:]}

    def _without_created(self, own: Difference) -> Iterator[dict[int, list[int]]]:
        rotation = self._flown[own.aircraft]
        for first, end in self._created_stretches(own):
            yield {own.aircraft: rotation[:first] + rotation[end:]}

    def _swapped_back(self, own: Difference) -> Iterator[dict[int, list[int]]]:
        """The aircraft exchanges flights with the one that they were planned for."""
        one = own.aircraft
        for first in range(own.first, own.end):
            two = self._owners[self._flown[one][first]]
            if two in (NONE, one):
                continue
            for other in self._places_of(two, self._flown[one][first]):
                yield from self._exchanges(one, first, two, other)

    def _exchanges(
        self, one: int, first: int, two: int, other: int
    ) -> Iterator[dict[int, list[int]]]:
        """The swaps from these places, to a meeting or the end, that leave fewer swapped."""
        mine, theirs = self._flown[one], self._flown[two]
        for end in range(first + 1, len(mine) + 1):
            for other_end in range(other, len(theirs) + 1):
                meet = self._airport(one, end) == self._airport(two, other_end)
                if not meet and (end, other_end) != (len(mine), len(theirs)):
                    continue
                given, taken = mine[first:end], theirs[other:other_end]
                if self._homecomings(given, one, two) + self._homecomings(taken, two, one) > 0:
                    yield {
                        two: theirs[:other] + given + theirs[other_end:],
                        one: mine[:first] + taken + mine[end:],
                    }

    def _homecomings(self, flights: Sequence[int], giver: int, taker: int) -> int:
        """How many fewer of these flights are swapped once they have changed hands."""
        return sum((self._owners[n] == taker) - (self._owners[n] == giver) for n in flights)

    def _places_of(self, aircraft: int, flight: int) -> list[int]:
        """Where an aircraft waits at a flight's origin: last before the flight, and next."""
        rotation, origin = self._flown[aircraft], self._origins[flight]
        places = [n for n in range(len(rotation) + 1) if self._airport(aircraft, n) == origin]
        due = sum(self._departures[n] < self._departures[flight] for n in rotation)
        return [n for n in places if n <= due][-1:] + [n for n in places if n > due][:1]

    def _created_stretches(self, own: Difference) -> Iterator[tuple[int, int]]:
        rotation = self._flown[own.aircraft]
        for first, end in _stretches(own.first, own.end):
            if all(self._owners[number] == NONE for number in rotation[first:end]):
                yield first, end

    def _can_fly(self, aircraft: int, rotation: Sequence[int]) -> bool:
        """Whether it is continuous. The kernels check the rest."""
        airport = self._starts[aircraft]
        for number in rotation:
            if self._origins[number] != airport:
                return False
            airport = self._destinations[number]
        return True

    def _airport(self, aircraft: int, place: int) -> int:
        """Where an aircraft waits for the flight at a place of its rotation."""
        if not place:
            return self._starts[aircraft]
        return int(self._destinations[self._flown[aircraft][place - 1]])

    def _flights_in(self, own: Difference) -> list[int]:
        return self._flown[own.aircraft][own.first : own.end]

    def _is_late(self, number: int) -> bool:
        is_planned_and_flown = NONE not in (self._owners[number], self._flown_by[number])
        return is_planned_and_flown and bool(self._departures[number] != self._due[number])


def _stretches(first: int, end: int) -> Iterator[tuple[int, int]]:
    """The first and the end of every stretch in a range, the longest from each place first."""
    return ((start, stop) for start in range(first, end) for stop in range(end, start, -1))
