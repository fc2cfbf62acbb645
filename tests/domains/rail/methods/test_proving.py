"""The bound and the descent of `auto`, each alone and from a poor plan, against brute force."""

import csv

import numpy as np
import pytest

import recovery
from domains.rail.methods.first_plan import Start
from domains.rail.methods.proving.bound import CoreProver
from domains.rail.methods.proving.descent import Descent
from domains.rail.methods.proving.encoding import Encoding
from domains.rail.methods.proving.improver import Improver
from domains.rail.methods.proving.incumbent import Incumbent
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.brute_force import displib, junction, timetable
from tests.lines import example
from tests.shared_data import shared

ORACLES = {"displib": displib, "timetable": timetable, "junction": junction}
SEEDS = [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 200))]


def from_first_plan(instance):
    run = Run(instance, Settings(iterations=0), Clock())
    start = Start(instance, run)
    if not start.from_original():
        start.offer(start.by_insertion(start.inserter))
    encoding = Encoding(instance.graph, run.estimate, lambda: 60)
    return encoding, Incumbent(encoding.solution(run.best))


def checked_cost(instance, solution):
    return instance.check(instance.encode(solution.plan)).cost


def proven(encoding, incumbent):
    prover = CoreProver(encoding, incumbent)
    while not prover.is_done:
        prover.step()
    return prover.bound / encoding.problem.scale


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("oracle", ORACLES.values(), ids=ORACLES)
def test_the_bound_and_the_descent_each_reach_the_optimum(oracle, seed):
    data = oracle.random_instance(seed)
    if (optimum := oracle.optimum(data)) is None:
        # Brute force replays the past blindly. Where that deadlocks, ours holds a train back.
        result = recovery.solve(data, iterations=100)
        assert result.status == "infeasible" or "taken to be held" in "".join(result.notes)
        return
    least = pytest.approx(optimum if oracle is junction else optimum[0])
    instance = recovery.read(data)
    encoding, incumbent = from_first_plan(instance)
    descent = Descent(encoding, Incumbent(incumbent.best))
    improver = Improver(descent, np.random.default_rng(seed), None)

    for _ in range(20):
        improver.step()

    assert proven(encoding, incumbent) == least
    assert checked_cost(instance, incumbent.best) == least
    assert checked_cost(instance, descent.incumbent.best) == least


@pytest.mark.parametrize("name", ["nor2_1", "nor3_2", "smi_close_4", "nor4_small_1"])
def test_the_bound_ends_at_the_optimum_that_others_have_proven(name):
    with shared("displib/best_known_2026.csv").open() as table:
        best = next(int(row["lower_bound"]) for row in csv.DictReader(table) if row["name"] == name)
    instance = recovery.read(shared(f"displib/problems/{name}.json.xz"))
    encoding, incumbent = from_first_plan(instance)

    assert proven(encoding, incumbent) == best == checked_cost(instance, incumbent.best)


def test_a_solver_that_runs_out_of_room_leaves_a_valid_bound(monkeypatch):
    monkeypatch.setattr("domains.rail.proof.solver.FEWEST_ORDERS", 12)
    monkeypatch.setattr("domains.rail.proof.solver.ORDERS_PER_USE", 0)
    encoding, incumbent = from_first_plan(recovery.read(example("valley-line")))

    assert 6156 <= proven(encoding, incumbent) < 6970.5  # each train alone; the optimum
