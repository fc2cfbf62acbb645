"""Every way to crew a tiny airline's flights at given times. Only the checker knows the rules."""

from collections import Counter
from functools import cache
from itertools import chain
from typing import NamedTuple

from checkers.airline.costs.crews import charges
from checkers.airline.crews.staffing import Staffing
from checkers.airline.crews.tours import standings, tour_of
from checkers.airline.rules import crews, duties


class Crewed(NamedTuple):
    cost: float
    rosters: dict
    """With the flights that have left."""
    seats_taken: dict
    """By flight."""


class Rostering:
    def __init__(self, day):
        self.day, crewing = day, day.schedule.crewing
        self.standings = list(standings(day, crewing))
        self.staffing = Staffing(day.schedule, crewing)
        self.ranks = {crew.rank for crew in crewing.crews.values()}
        self.ranks.update(*crewing.needs.values())
        self._price = cache(self._price)

    def cheapest(self, ahead, budget):
        """Within the budget: the cheapest rosters for each number of deadheads on each flight."""
        ahead = sorted(ahead, key=lambda flight: flight.departure)
        places = {
            (flight.id, rank): self.staffing.places(flight, rank)
            for flight in ahead
            for rank in self.ranks
            if crews.needs_crew(self.day, flight)
        }
        states = {((), ()): (0, ())}
        for standing in self.standings:
            states = self._with_crew(states, standing, ahead, places, budget)
        best = {}
        for (posts, riders), (cost, tours) in sorted(states.items(), key=lambda own: own[1][0]):
            if all(posts.count(post) >= least for post, (least, _) in places.items()):
                best.setdefault(riders, Crewed(cost, self._rosters(tours), self._seats(riders)))
        return list(best.values())

    def _with_crew(self, states, standing, ahead, places, budget):
        """A state has the posts that are filled, and a flight for each deadheading person."""
        crew, longer = standing.crew, {}
        for price, legs in self._tours(standing, ahead, ()):
            fills = tuple((flight.id, crew.rank) for flight, rides in legs if not rides)
            rides = tuple(flight.id for flight, rides in legs if rides) * crew.persons
            for (posts, riders), (cost, tours) in states.items():
                if cost + price < budget and all(posts.count(p) < places[p][1] for p in fills):
                    state = tuple(sorted(posts + fills)), tuple(sorted(riders + rides))
                    if state not in longer or cost + price < longer[state][0]:
                        longer[state] = cost + price, (*tours, legs)
        return longer

    def _tours(self, standing, ahead, legs):
        """The legal ones that begin with these legs. No later leg mends an illegal one."""
        if (price := self._price(standing, legs)) is None:
            return
        yield price, legs
        for flight in ahead:
            last = legs[-1][0] if legs else None
            if not last or (flight.origin == last.destination and flight.departure >= last.arrival):
                for is_deadhead in False, True:
                    yield from self._tours(standing, ahead, (*legs, (flight, is_deadhead)))

    def _price(self, standing, legs):
        day, listed = self.day, [(flight.id, is_deadhead) for flight, is_deadhead in legs]
        tour = tour_of(day, standing, listed, {flight.id: flight for flight, _ in legs})
        if any(chain(crews.may_be_on_board(day, tour), duties.violations(day, tour))):
            return None
        weight = day.schedule.prices["operations_weight",]
        return weight * sum(amount for _, amount in charges(day, tour))

    def _rosters(self, tours):
        return {
            standing.crew.id: [
                (flight.id, is_deadhead)
                for flight, is_deadhead in chain(*(duty.legs for duty in standing.begun), legs)
            ]
            for standing, legs in zip(self.standings, tours, strict=True)
        }

    def _seats(self, riders):
        persons = Counter(riders).items()
        return {name: max(0, count - self.staffing.jump_seats(name)) for name, count in persons}
