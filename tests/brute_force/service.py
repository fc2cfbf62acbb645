"""The exact optimum of a tiny line over all changes of its service.

The search chooses the parts of each train, then the duty of each vehicle, and then what is shunted.
It goes on with the choice of the least bound: its prices, and the delays that its vehicles would
have with no other about. Each whole service is timed exactly, until no bound is below the best.
"""

from collections import Counter
from functools import cache
from heapq import heappop, heappush
from itertools import count, product
from math import inf

from tests.brute_force.service_generator import random_instance
from tests.brute_force.service_model import Day, Worked
from tests.brute_force.timetable import Search

MOST_EMPTY_RUNS = 2
MODEL_STEPS, ROUTE_STEPS = 100, 8
"""To set up a service's timing, and to try a route or an order, take as long as so many steps."""


@cache
def solved(seed, steps=200_000):
    """A line, its least cost and a plan that has it: the seed's first that takes so few steps."""
    instances = (random_instance(f"{seed} {draw}") for draw in count())
    return next((instance, *found) for instance in instances if (found := optimum(instance, steps)))


def optimum(instance, steps=inf):
    """The least cost and a plan that has it. None if there is none, or it takes more steps."""
    return _ServiceSearch(Day(instance), steps).run()


class _ServiceSearch(Search):
    def __init__(self, day, most_steps):
        super().__init__()
        self.day, self.agenda, self.steps, self.most_steps = day, [], 0, most_steps
        self.alone, self.empty_runs = cache(self._alone), cache(day.empty_runs)
        self.ways = [
            [(parts, price, price + sum(map(self._least, parts))) for parts, price in ways]
            for ways in map(day.ways_to_run, day.trains)
        ]
        self.least = [min((bound for *_, bound in ways), default=inf) for ways in self.ways]

    def run(self):
        self._later(sum(self.least), self._cut, 0, (), 0)
        while self.agenda and self.agenda[0][0] < self.cost and self.steps <= self.most_steps:
            bound, _, step, state = heappop(self.agenda)
            step(bound, *state)
        return (self.cost, self.plan) if self.plan and self.steps <= self.most_steps else None

    def explore(self, *state):
        self.steps += ROUTE_STEPS
        if self.steps <= self.most_steps:
            super().explore(*state)

    def _later(self, bound, step, *state):
        if bound < self.cost:
            self.steps += 1
            heappush(self.agenda, (bound, -self.steps, step, state))

    def _least(self, part):
        """What a part costs with any vehicle. None is published for one that starts on the way."""
        return self.alone(part, 0)[1] + bool(part.first) * self.day.prices["vehicle_change"]

    def _alone(self, working, ready):
        """The earliest arrival of a working with no other about, and the cost of its delays."""
        day, train, time = self.day, working.train, max(ready, self.day.now)
        past, delays = {} if working.is_empty else day.past, []
        for number in range(working.first, working.last):
            run, planned = day.min_run(working, number + 1), day.planned(train, number, "departure")
            if not working.is_empty:
                time = max(time, day.now, planned + day.late.get((train, number), 0))
            for start, until in day.closures(train, number + 1):
                time = until if time + run > start and time < until else time
            time = past.get((train, number, "departure"), time)
            if number == working.first:
                delays.append(time - planned)
            elif number in working.skips:
                delays[-1] = time - day.planned(train, number, "arrival")
            due = day.planned(train, number + 1, "arrival")
            time = max(time + run, day.now, 0 if working.is_empty else due)
            time = arrival = past.get((train, number + 1, "arrival"), time)
            if number + 1 in (*day.stops(train), working.last) and not working.is_empty:
                delays.append(time - due)
                if number + 1 < working.last and number + 1 not in working.skips:
                    time += day.planned(train, number + 1, "departure") - due
        if arrival == inf or working.is_empty:
            return arrival, inf if arrival == inf else 0
        return arrival, day.published[train].get("priority", 1) * (sum(delays) + delays[-1])

    def _cut(self, bound, number, parts, price):
        """Chooses the parts of one more train."""
        if number == len(self.ways):
            self._begin(bound, (), frozenset(parts), 0, price)
            return
        for more, fee, least in self.ways[number]:
            onward = number + 1, parts + more, price + fee
            self._later(bound - self.least[number] + least, self._cut, *onward)

    def _begin(self, bound, duties, parts, empties, price):
        """Goes on to the next vehicle, which has `parts` left to choose from."""
        if len(duties) < len(self.day.vehicles):
            vehicle = self.day.vehicles[len(duties)]
            self._work(bound, (*duties, (vehicle, ())), parts, empties, price, vehicle.ready)
        elif not parts:
            ends = Counter(
                (self._position(*duty), duty[0].type) for duty in duties if duty[1] or duty[0].name
            )
            fee = self.day.prices["imbalance"] * (self.day.wanted - ends).total()
            self._later(bound + fee, self._shunt, duties, price + fee)

    def _position(self, vehicle, workings):
        return (
            self.day.station(workings[-1].train, workings[-1].last) if workings else vehicle.station
        )

    def _work(self, bound, duties, parts, empties, price, time):
        """Ends the last vehicle's day, or gives it one more working."""
        day, (vehicle, done) = self.day, duties[-1]
        station = self._position(vehicle, done)
        if not done or day.may_end_day(done[-1]):
            self._begin(bound, duties, parts, empties, price)
        options = [p for p in sorted(parts) if day.station(p.train, p.first) == station]
        options += self.empty_runs(vehicle, station) if empties < MOST_EMPTY_RUNS else ()
        for working in options:
            if (fee := self._fee(vehicle, done, working)) is None:
                continue
            ready = time + day.min_turn(done[-1], working) if done else time
            arrival, delays = self.alone(working, ready)
            counted = 0 if working.is_empty else self._least(working)
            state = (*duties[:-1], (vehicle, (*done, working))), parts - {working}
            onward = *state, empties + working.is_empty, price + fee, arrival
            self._later(bound + fee + delays - counted, self._work, *onward)

    def _fee(self, vehicle, done, working):
        """The price of giving a vehicle this working next, or None if it may not have it."""
        day, train = self.day, working.train
        is_origin = not working.is_empty and not working.first
        if not day.fits(vehicle, train):
            return None
        if vehicle.own_to and not done:
            return 0 if is_origin and train == vehicle.own_to else None
        fee = 0 if done else vehicle.cost
        if working.is_empty:
            runs = (day.min_run(working, n + 1) for n in range(working.first, working.last))
            return fee + day.prices["vehicle_change"] + day.prices["empty_run"] * sum(runs)
        if day.published_turn(done[-1], working) if done else is_origin and vehicle.name == train:
            return fee
        return None if is_origin and day.has_started(train) else fee + day.prices["vehicle_change"]

    def _shunt(self, bound, duties, price):
        day = self.day
        links = {
            (duty, place): (workings[place - 1], workings[place])
            for duty, (_, workings) in enumerate(duties)
            for place in range(1, len(workings))
        }
        turns = [day.published_turn(*link) for link in links.values()]
        for ways in product(*(day.ways_to_turn(*link) for link in links.values())):
            changed = sum(t["shunted"] != way for t, way in zip(turns, ways, strict=True) if t)
            fee = changed * day.prices["vehicle_change"]
            shunted = {at for at, way in zip(links, ways, strict=True) if way}
            self._later(bound + fee, self._time, duties, shunted, price + fee)

    def _time(self, _, duties, shunted, price):
        self.steps += MODEL_STEPS
        self.time(Worked(self.day, duties, shunted, price))
