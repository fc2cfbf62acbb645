"""What holds for the solver's plans of seeded airlines, which between them use every feature."""

import csv
from random import Random

import pytest

import recovery
from recovery.report.shown_plan import ShownPlan
from tests.brute_force.airline_generator import FEATURES, tiny_airline
from tests.brute_force.airline_news import news


def rounds(seed):
    """A first plan, a searched one, and one after news, each with its instance."""
    airline = tiny_airline(seed)
    instance = airline.read()
    yield instance, recovery.solve(instance, method="right-shift")
    yield instance, (result := recovery.solve(instance, method="search", iterations=200, workers=1))
    if result.plan:
        now, incidents = next(news(airline, Random(seed)))
        rows = list(csv.DictReader(result.plan["plan_flights.csv"].splitlines()))
        instance = airline.read(result.plan, now=now, **incidents(rows))
        yield instance, recovery.solve(instance, method="right-shift")


@pytest.mark.slow
def test_changes_add_up_and_each_cause_is_of_a_flight_on_the_chart():
    planned = [own for seed in range(len(FEATURES)) for own in rounds(seed) if own[1].plan]

    assert len(planned) > 2 * len(FEATURES)
    for instance, result in planned:
        shown = ShownPlan.of_result(instance, result)
        causes, atlas = shown.explanation.causes, shown.atlas()
        bars = (bar for chart in atlas.charts for bar in getattr(chart, "bars", ()))
        drawn = {bar.who for bar in bars} | {"XX1"}  # the partner's has no bar
        drawn |= instance.problem.airports.keys()  # which may be told of their passengers
        assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
        assert all(causes.values())
        assert causes.keys() <= drawn
