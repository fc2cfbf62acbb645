"""The checker's router and the solver's, each against trying every way."""

import os
from itertools import permutations
from random import Random

import numpy as np
import pytest

import recovery
from checkers.timetable.passengers.account import Passengers
from domains.rail.formats.timetable.adapter import TimetableAdapter
from domains.rail.methods.passengers.evaluation import Evaluator
from domains.rail.methods.passengers.network import PassengerNetwork
from domains.rail.problem.journeys import Visit
from recovery.text.clock import parse_clock
from recovery.text.document import Document
from tests.brute_force import service_generator, timetable_generator
from tests.brute_force.passengers import as_published, outcome, tiny_day

SEEDS = range(150)


def test_the_checker_routes_as_brute_force_does():
    seen = set()
    for seed in SEEDS:
        data, parts = tiny_day(seed)
        seconds, counts = outcome(data, parts)

        account = Passengers(data, data).account(parts)

        assert {key: n for key, n in account.counts.items() if n} == counts, seed
        assert sum(account.terms.values()) == pytest.approx(2 * seconds / 60), seed
        assert sum(loss.seconds for loss in account.losses) == seconds, seed
        seen |= counts.keys()
    assert seen >= {"stranded", "left_behind", "missed_changes", "by_bus", "never_carried"}


def test_the_solver_routes_as_brute_force_does():
    for seed in SEEDS:
        data, parts = tiny_day(seed)
        timetable = TimetableAdapter.read(Document("tiny", data)).timetable
        journeys = {}
        for name, stops in parts:
            times = {number: Visit(*own, None, None) for number, *own in stops}
            part = timetable.named[name].between(min(times), max(times))
            skipped = Visit(0, 0, None, None, skips=True)
            journeys[part] = [times.get(call.number, skipped) for call in part.calls]

        network = PassengerNetwork(timetable)

        assert network.seconds_lost(network.route(journeys).arrival) == outcome(data, parts)[0], (
            seed
        )


def test_the_published_day_loses_nothing_however_crowded():
    for seed in SEEDS[:30]:
        data = tiny_day(seed)[0] | {"incidents": []}

        account = Passengers(data, data).account(reversed(as_published(data)))

        assert not any(account.terms.values())
        assert account.counts["left_behind"] == 0


def with_demand(data, seed):
    rng, stations = Random(seed), [own["name"] for own in data["stations"]]
    hour = min(parse_clock(own["calls"][0]["departure"]) for own in data["trains"]) // 3600
    demand = [
        {
            "origin": a,
            "destination": b,
            "hour": max(0, hour - 1),
            "journeys": rng.choices(range(40), k=2),
        }
        for a, b in permutations(stations, 2)
    ]
    defaults = {**(data.get("defaults") or {}), "train_capacity": rng.choice([None, 30])}
    return data | {"demand": demand, "defaults": defaults}


@pytest.mark.parametrize("seed", range(int(os.environ.get("TINY_PASSENGERS", "12"))))
@pytest.mark.parametrize("generator", [timetable_generator, service_generator])
def test_the_search_knows_what_its_plan_costs_and_nobody_beats_the_bound(generator, seed):
    instance = recovery.read(with_demand(generator.random_instance(seed), seed))

    result = recovery.solve(instance, iterations=1200, workers=1)

    assert not [note for note in result.notes if "checker" in note]
    if result.plan:
        own, evaluator = instance.as_in(result.plan), Evaluator(instance)
        arrival = evaluator.network.route(own.journeys_in(result.plan)).arrival
        assert (evaluator.soonest <= np.maximum(arrival, evaluator.network.published.arrival)).all()
        assert evaluator.lower_bound() <= result.cost + 1e-6
        assert result.progress[-1][1] == pytest.approx(result.cost, abs=1e-3)
        assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
