"""How much of an airport's limits and stands some flights use."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from domains.air.problem.capacity import Quota
from domains.air.problem.entities import ARRIVALS, DEPARTURES, MOVEMENTS, Curfew, Flight
from domains.air.problem.facts import CapacityCut
from domains.air.problem.problem import Problem


class AirportUse:
    """Counts the movements and stays of some flights. Shuttles and partners use nothing."""

    def __init__(self, problem: Problem, flights: Iterable[Flight]) -> None:
        self._problem, self._flights = problem, flights
        self._stand_cuts = [cut for cut in problem.facts_of(CapacityCut) if cut.stands is not None]

    @cached_property
    def times(self) -> dict[tuple[str, str], list[int]]:
        """The departures and the arrivals, in order, by airport and side."""
        times = defaultdict(list)
        for flight in self._flights:
            if not self._problem.is_surface(flight):
                times[flight.origin, DEPARTURES].append(flight.departure)
                times[flight.destination, ARRIVALS].append(flight.arrival)
        return defaultdict(list, {place: sorted(own) for place, own in times.items()})

    def count(self, airport: str, side: str, start: int, end: int) -> int:
        sides = (DEPARTURES, ARRIVALS) if side == MOVEMENTS else (side,)
        lists = (self.times[airport, own] for own in sides)
        return sum(bisect_left(times, end) - bisect_left(times, start) for times in lists)

    def full_quotas(self, airport: str, side: str, first: int, last: int) -> Iterator[Quota]:
        """The quotas with no room for one more movement, at some time from `first` to `last`."""
        for quota in self._problem.quotas.get(airport, ()):
            is_met = quota.start <= last and first < quota.end and quota.side in (side, MOVEMENTS)
            if is_met and self.count(airport, *quota[:3]) >= quota.limit:
                yield quota

    def standing(self, airport: str, time: int) -> int:
        """How many aircraft are on the ground."""
        landed, left = (
            bisect_right(self.times[airport, side], time) for side in (ARRIVALS, DEPARTURES)
        )
        return self._at_first[airport] + landed - left

    def stands(self, airport: str, time: int) -> int | None:
        """An airport's stands at a time. None if there is no limit."""
        cuts = (c for c in self._stand_cuts if c.airport == airport and c.start <= time < c.end)
        return min(
            (cut.stands or 0 for cut in cuts), default=self._problem.airports[airport].stands
        )

    def has_no_stand(self, airport: str, time: int) -> bool:
        stands = self.stands(airport, time)
        return stands is not None and self.standing(airport, time) >= stands

    def stand_changes(self, airport: str) -> set[int]:
        """The times at which the stands, or the aircraft on them, change in number."""
        cuts = (cut for cut in self._stand_cuts if cut.airport == airport)
        edges = (time for cut in cuts for time in (cut.start, cut.end))
        return {*edges, *self.times[airport, ARRIVALS], *self.times[airport, DEPARTURES]}

    def runs_out_of_stands(self, airport: str, start: int, end: int) -> bool:
        """Whether one more aircraft would be too many, at any time from `start` until `end`."""
        later = (time for time in self.stand_changes(airport) if start < time < end)
        return any(self.has_no_stand(airport, time) for time in (start, *later))

    @cached_property
    def _at_first(self) -> dict[str, int]:
        counts = defaultdict[str, int](int)
        for aircraft in self._problem.aircraft.values():
            counts[aircraft.origin] += not aircraft.is_surface
        return counts


def is_closure(quota: Quota) -> bool:
    """Whether a curfew or an incident allows nothing, as against a period of a limit."""
    source = quota.source
    if isinstance(source, CapacityCut):
        return quota.limit == 0 and (quota.start, quota.end) == (source.start, source.end)
    return isinstance(source, Curfew)
