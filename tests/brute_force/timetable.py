"""Tiny timetables, and their exact optima.

Once the cancellations, routes, stops and orders are chosen, every rule says that one event is at
least so long after another. Such demands have one earliest solution, and no cost falls with time.
So the search tries every choice, and drops a branch only when it already costs as much as the
best plan.
"""

from fractions import Fraction
from itertools import chain, combinations
from math import inf

from tests.brute_force.timetable_generator import random_instance
from tests.brute_force.timetable_model import ORIGIN, Model

__all__ = ["Search", "optimum", "random_instance"]


def optimum(instance):
    """The least cost and a plan that has it, or None if there is no plan."""
    search = Search()
    optional = [str(t["name"]) for t in instance["trains"] if t.get("cancel_cost") is not None]
    for cancelled in chain.from_iterable(
        combinations(optional, n) for n in range(len(optional) + 1)
    ):
        model = Model(instance, set(cancelled))
        if model.possible:
            search.time(model)
    if search.plan is None:
        return None
    cost = Fraction(search.cost)
    return (int(cost) if cost.denominator == 1 else float(cost)), search.plan


class Search:
    """Keeps the best plan of all the models that it is given."""

    def __init__(self):
        self.cost, self.plan = inf, None

    def time(self, model):
        self.explore(model, [], model.demands, model.choices, model.price, model.earliest)

    def explore(self, model, routes, demands, choices, price, times):
        """Settles a choice that the earliest times leave unmet, or else routes one more train."""
        if price >= self.cost or (times := _earliest(times, demands)) is None:
            return
        cost = price + model.delay_cost(times)
        if cost >= self.cost:
            return
        unmet = next((choice for choice in choices if not _is_met(choice, times)), None)
        if unmet is not None:
            rest = [choice for choice in choices if choice is not unmet]
            for fee, more in unmet:
                self.explore(model, routes, demands + more, rest, price + fee, times)
        elif len(routes) < len(model.routes):
            for route in model.routes[len(routes)]:
                if cost + route.price < self.cost and model.finds_its_vehicle(route, routes):
                    more = choices + route.choices + model.orders(route, routes)
                    placed, paid = [*routes, route], price + route.price
                    self.explore(model, placed, demands + route.demands, more, paid, times)
        else:
            self.cost, self.plan = cost, model.plan(routes, times)


def _is_met(choice, times):
    return any(
        fee == 0 and all(times[later] >= times[event] + gap for event, later, gap in demands)
        for fee, demands in choice
    )


def _earliest(times, demands):
    """Bellman-Ford from known lower bounds. None if the demands contradict each other."""
    times = list(times)
    for _ in range(len(times) + 1):
        settled = True
        for event, later, gap in demands:
            if times[later] < times[event] + gap:
                if later == ORIGIN:
                    return None
                times[later], settled = times[event] + gap, False
        if settled:
            return times
    return None
