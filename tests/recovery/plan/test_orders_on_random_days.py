"""On random days in both domains, every order has an actor and a reason, and its pin holds."""

from contextlib import suppress
from random import Random

import pytest

import recovery
from recovery.plan.roots import UNTRACED
from tests.brute_force import timetable
from tests.brute_force.airline_generator import tiny_airline
from tests.brute_force.crew_generator import tiny_crewed_airline
from tests.service_days import play

SEEDS = 12


def timetables(seed):
    instance = recovery.read(timetable.random_instance(seed))
    yield instance, recovery.solve(instance, method="search", iterations=200, workers=1)


def service_days(seed):
    for line, result in play(seed):
        if result.plan:
            yield recovery.read(line).as_recorded(result.plan), result


def airline_days(airline, seed):
    """A first round, and one that lifts everything or delays a flight."""
    instance = airline.read()
    first = recovery.solve(instance, method="search", iterations=300, workers=1)
    yield instance, first
    if first.plan:
        rng, problem = Random(seed), instance.problem
        flight = problem.names.label(rng.choice(list(problem.flights)))
        news = rng.choice([{"lift": "all"}, {"delay": f"{flight}=50min"}])
        with suppress(recovery.InputError):
            instance = airline.read(first.plan, now=problem.names.stamp(problem.start + 20), **news)
            yield instance, recovery.solve(instance, method="search", iterations=300, workers=1)


DAYS = {
    "timetables": timetables,
    "services": service_days,
    "airlines": lambda seed: airline_days(tiny_airline(seed), seed),
    "crews": lambda seed: airline_days(tiny_crewed_airline(seed), seed),
}


@pytest.fixture(autouse=True)
def hasty_search(monkeypatch):
    monkeypatch.setattr("domains.rail.methods.service.search.IDLE_CALLS", 60)
    monkeypatch.setattr("domains.rail.methods.service.search.FRUITLESS_TRIALS", 6)


def faults_of(instance, plan):
    orders, causes, _ = instance.briefing(plan)
    for order in orders:
        if not (order.actor and order.reason.endswith(".") and causes.get(order.who)):
            yield order.text, "is not explained"
        if order.pin:
            try:
                pinned = instance.amended({order.pin.flag: [order.pin.text, *order.pin.more]})
            except recovery.InputError as error:
                yield order.text, str(error)
            else:
                yield from ((order.text, own.message) for own in pinned.check(plan).violations)


@pytest.mark.parametrize("days", DAYS)
def test_every_order_is_explained_and_its_plan_keeps_its_pin(days):
    rounds = [(seed, *own) for seed in range(SEEDS) for own in DAYS[days](seed) if own[1].plan]
    orders = [order for *_, result in rounds for order in result.orders]

    faults = [(seed, *own) for seed, at, result in rounds for own in faults_of(at, result.plan)]

    assert faults == []
    assert sum(order.pin is not None for order in orders) >= SEEDS / 2
    assert sum(UNTRACED not in order.reason for order in orders) > len(orders) / 2
