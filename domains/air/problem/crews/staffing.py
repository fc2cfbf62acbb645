"""How many crews each flight needs, and the seats that deadheads take."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property

from domains.air.problem.crews.entities import Crewing
from domains.air.problem.entities import CABINS, Key
from domains.air.problem.problem import Problem

DEADHEAD_CABIN = CABINS[-1]


class Staffing:
    """Each flight's places for crews. One published with too few or too many may stay so."""

    def __init__(self, problem: Problem, crewing: Crewing) -> None:
        self._problem, self._crewing = problem, crewing
        self.operating = defaultdict[Key, Counter[str]](Counter)
        """By published flight and rank, as rostered."""
        self.riding = Counter[Key]()
        """The persons that are rostered to deadhead."""
        for name, roster in crewing.rosters.items():
            crew = crewing.crews[name]
            for key, is_deadhead in roster:
                if is_deadhead:
                    self.riding[key] += crew.persons
                else:
                    self.operating[key][crew.rank] += 1

    @cached_property
    def complements(self) -> Mapping[str, Mapping[str, int]]:
        """By model and rank. Where none is given, what most of its crewed flights have.

        A model that has none goes by those of its family, or else by all.
        """
        fleet, crewed = self._problem.aircraft, []
        for key, ranks in self.operating.items():
            aircraft = fleet[self._problem.flights[key].aircraft or ""]
            crewed.append((aircraft, tuple(sorted(ranks.items()))))
        families = {own.model: own.family for own in fleet.values() if not own.is_surface}
        usual = {}
        for model, family in families.items() if crewed else ():
            seen = (
                Counter(ranks for own, ranks in crewed if own.model == model)
                or Counter(ranks for own, ranks in crewed if own.family == family)
                or Counter(ranks for _, ranks in crewed)
            )
            _, commonest = max((count, ranks) for ranks, count in seen.items())
            usual[model] = dict(commonest)
        return usual | dict(self._crewing.complements)

    def surplus(self, key: Key, rank: str) -> int:
        """What a flight's roster has beyond its model's complement. Below 0, what it lacks."""
        key = self._problem.first_leg(key)
        if key not in self._problem.flights:
            return 0
        rostered = self.operating[key][rank] if key in self.operating else 0
        return rostered - self.complements.get(self._model(key), {}).get(rank, 0)

    def places(self, key: Key, model: str, rank: str) -> tuple[int, int]:
        """The fewest and the most crews of a rank that operate a flight on this model."""
        usual, surplus = self.complements.get(model, {}).get(rank, 0), self.surplus(key, rank)
        return max(0, usual + min(surplus, 0)), usual + max(surplus, 0)

    @cached_property
    def jump_seats(self) -> Mapping[Key, int]:
        """The rostered deadheads for whom the bookings leave no seat. So many need none."""
        problem, booked = self._problem, Counter[Key]()
        for itinerary in problem.itineraries.values():
            for key, cabin in itinerary.legs:
                booked[key] += itinerary.passengers * (cabin == DEADHEAD_CABIN)
        lacking = {}
        for key, persons in self.riding.items():
            seats = problem.aircraft[problem.flights[key].aircraft or ""].seats[-1]
            if 0 <= seats < booked[key] + persons:
                lacking[key] = min(persons, booked[key] + persons - seats)
        return lacking

    def _model(self, key: Key) -> str:
        return self._problem.aircraft[self._problem.flights[key].aircraft or ""].model
