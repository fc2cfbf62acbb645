import itertools
import math
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pyomo.core as pyo
import pytest

from recovery.milp.arrays import Milp
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.milp.translation import Translation
from recovery.solving.clock import Clock


def dense(costs, matrix, row_lower, row_upper, upper=1, integer=True, offset=0.0):
    matrix, width = np.array(matrix, float), len(costs)
    rows, columns = np.nonzero(matrix)
    bounds = np.zeros(width), np.full(width, upper, float), np.full(width, integer)
    sides = np.array(row_lower, float), np.array(row_upper, float)
    entries = rows, columns, matrix[rows, columns]
    return Milp(np.array(costs, float), *bounds, *entries, *sides, offset)


def knapsack(**options):
    # Of weights 5, 4 and 3, within 7, the last two are worth most: 7 + 5.
    return dense([-10, -7, -5], [[5, 4, 3]], [-math.inf], [7], offset=100, **options)


def market_split():
    """Solutions are easy to find, and a proof takes years. Also gives a poor start."""
    weights = np.random.default_rng(0).integers(0, 100, (8, 70))
    halves = weights.sum(axis=1) // 2
    milp = dense([0] * 70 + [1] * 16, np.c_[weights, np.eye(8), -np.eye(8)], halves, halves)
    milp.upper[70:] = math.inf
    return milp, np.r_[np.zeros(70), halves, np.zeros(8)]


def await_improvement(highs, solving, than):
    while highs._best.objective >= than:
        assert not solving.done()
        time.sleep(0.01)


@pytest.fixture(scope="module")
def highs():
    with Highs() as shared:
        yield shared


def test_one_process_solves_random_programs_as_enumeration_does(highs):
    rng, process = np.random.default_rng(1), highs._process
    points = np.array(list(itertools.product(range(3), repeat=5)))
    for _ in range(20):
        costs, matrix = rng.integers(-9, 9, 5), rng.integers(-3, 6, (3, 5))
        fits = ((points @ matrix.T >= 2) & (points @ matrix.T <= 5)).all(axis=1)

        outcome = highs.solve(dense(costs, matrix, [2] * 3, [5] * 3, upper=2))

        assert outcome.status == ("optimal" if fits.any() else "infeasible")
        assert outcome.objective == pytest.approx(min(points[fits] @ costs, default=math.inf))
    assert highs._process is process


def test_objective_and_bound_include_the_offset(highs):
    status, values, objective, bound = highs.solve(knapsack())
    assert (status, values.tolist(), objective, bound) == ("optimal", [0, 1, 1], 88, 88)


def test_a_linear_program_takes_half_of_the_second_item(highs):
    status, values, objective, bound = highs.solve(knapsack(integer=False))
    assert (status, values.tolist(), objective, bound) == ("optimal", [1, 0.5, 0], 86.5, 86.5)


def test_repeated_entries_add_up(highs):
    entries = {"rows": np.zeros(4, int), "columns": np.array([2, 0, 1, 0])}
    milp = knapsack()._replace(**entries, coefficients=np.array([3.0, 2, 4, 3]))
    assert highs.solve(milp).objective == 88


def test_programs_without_rows_columns_or_an_optimum(highs):
    no_rows = np.zeros((0, 1))
    assert highs.solve(dense([-1], no_rows, [], [], upper=4)).objective == -4
    assert highs.solve(dense([-1], no_rows, [], [], upper=math.inf)).status == "unbounded"
    assert highs.solve(dense([], [[]], [0], [1], offset=5)).objective == 5
    assert highs.solve(dense([], [[]], [1], [1])).status == "infeasible"


def test_arrays_that_do_not_fit_together_are_refused(highs):
    with pytest.raises(ValueError, match="length"):
        highs.solve(knapsack(), np.zeros(2))
    with pytest.raises(ValueError, match="outside"):
        highs.solve(knapsack()._replace(rows=np.array([0, 0, 1])))


def test_with_no_nodes_the_start_comes_back(highs):
    milp, start = market_split()
    outcome = highs.solve(milp, start, nodes=0)
    assert (outcome.status, outcome.values.tolist()) == ("stopped", start.tolist())


def test_a_process_that_hangs_is_replaced_at_the_deadline(highs):
    highs.solve(knapsack())
    os.kill(highs._process.pid, signal.SIGSTOP)

    assert highs.solve(knapsack(), seconds=0.05).status == "stopped"
    assert highs.solve(knapsack()).objective == 88


@pytest.mark.parametrize("status", ["stopped", "failed"])
def test_an_interrupt_or_a_crash_keeps_the_best_solution(status):
    (milp, start), clock = market_split(), Clock()
    with ThreadPoolExecutor() as pool, Highs(clock) as highs:
        solving = pool.submit(highs.solve, milp, start)
        await_improvement(highs, solving, than=milp.costs @ start)
        if status == "stopped":
            clock.interrupt()
        else:
            os.kill(highs._process.pid, signal.SIGKILL)

        outcome = solving.result()

    assert outcome.status == status
    assert milp.costs @ outcome.values == pytest.approx(outcome.objective)
    assert outcome.objective < milp.costs @ start


UNGUARDED_SCRIPT = """
import os, pickle, sys, threading, time
from recovery.milp.highs import Highs
with open(sys.argv[1], "ab") as runs:
    runs.write(b"x")
highs = Highs()
threading.Thread(target=highs.solve, args=pickle.load(sys.stdin.buffer)).start()
while highs._best.values is None:
    time.sleep(0.01)
print(highs._process.pid, flush=True)
os._exit(0)
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def test_the_process_runs_no_script_of_the_users_and_dies_with_its_parent(tmp_path):
    script, runs = tmp_path / "script.py", tmp_path / "runs"
    script.write_text(UNGUARDED_SCRIPT)
    command, job = [sys.executable, script, runs], pickle.dumps(market_split())

    pid = int(subprocess.run(command, input=job, capture_output=True, check=True).stdout)

    assert runs.read_text() == "x"
    assert any(not is_running(pid) or time.sleep(0.05) for _ in range(600))


def pyomo_knapsack():
    model = pyo.ConcreteModel()
    model.takes = pyo.Var(["gold bar", "lamp", "vase"], domain=pyo.Binary)
    model.bag = pyo.Var(initialize=2)
    model.bag.fix()
    gold, lamp, vase = model.takes.values()
    model.weight = pyo.Constraint(expr=5 * gold + 4 * lamp + model.bag <= 9 - 3 * vase)
    model.cost = pyo.Objective(expr=100 - 10 * gold - 7 * lamp - 5 * vase)
    return model


def test_a_pyomo_model_gets_its_solution_back(highs):
    model = pyomo_knapsack()
    translation = Translation(model)

    outcome = highs.solve(translation.milp, translation.values())
    translation.load(outcome.values)

    assert model.takes.extract_values() == {"gold bar": 0, "lamp": 1, "vase": 1}
    assert outcome.objective == pyo.value(model.cost) == 88


def test_a_product_of_variables_is_refused():
    model = pyomo_knapsack()
    model.pair = pyo.Constraint(expr=model.takes["lamp"] * model.takes["vase"] <= 0)
    with pytest.raises(ValueError, match="pair is not linear"):
        Translation(model)


@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_an_exported_model_has_the_same_optimum_and_its_names(tmp_path, name):
    write_model(Translation(pyomo_knapsack()), tmp_path / name)

    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str((tmp_path / name).rename(tmp_path / name.lower())))
    reader.run()
    assert reader.getObjectiveValue() == 88
    assert "takes(gold_bar)" in (tmp_path / name.lower()).read_text()
