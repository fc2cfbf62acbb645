"""On small generated instances of both formats, against brute force."""

import pytest

import recovery
from domains.rail.engine.loading import load
from domains.rail.methods.feasibility import find_plan
from recovery.solving.clock import Clock
from tests.bounds_checks import run_with_bounds_checks
from tests.brute_force import displib, timetable


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120))
@pytest.mark.parametrize("oracle", [displib, timetable], ids=["displib", "timetable"])
def test_every_plan_is_valid_and_the_search_reaches_the_optimum(oracle, seed):
    data = oracle.random_instance(seed)
    instance, optimum = recovery.read(data), oracle.optimum(data)

    searched = recovery.solve(instance, method="search", iterations=10_000, workers=1 + seed % 2)
    shifted = recovery.solve(instance, method="right-shift")
    exact = find_plan(instance.graph, range(len(instance.graph.trains)), Clock())

    assert not [note for note in [*searched.notes, *shifted.notes] if "checker" in note]
    if optimum is None:
        assert (searched.status, shifted.status, exact) == ("infeasible", "infeasible", None)
        return
    cost, plan = optimum
    assert searched.cost == pytest.approx(cost)
    assert searched.lower_bound <= cost + 1e-6
    assert sum(change.cost for change in searched.changes) == pytest.approx(cost)
    assert recovery.check(data, searched.plan).cost == searched.cost
    assert recovery.check(data, shifted.plan).cost == shifted.cost >= cost - 1e-6
    assert recovery.solve(instance, method="right-shift", start_from=plan).cost == searched.cost
    assert instance.check(instance.encode(load(instance.graph, exact).events["time"])).valid


WITH_BOUNDS_CHECKS = """
import pytest, recovery
from domains.rail.engine.cost_to_go import new_cost_to_go
from tests.brute_force import displib, timetable
from tests.lines import example

instances = [oracle.random_instance(seed) for oracle in (displib, timetable) for seed in range(80)]
for data in [*instances, example("valley-line")]:
    recovery.solve(data, iterations=3000, workers=1)
graph = recovery.read(example("displib-loop")).graph
with pytest.raises(IndexError):
    new_cost_to_go(graph._replace(successors=graph.successors[:1].copy()))
"""


@pytest.mark.slow
def test_no_kernel_reads_or_writes_out_of_bounds():
    done = run_with_bounds_checks(WITH_BOUNDS_CHECKS)

    assert done.returncode == 0, done.stderr
