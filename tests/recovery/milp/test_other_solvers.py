"""Solvers other than our own HiGHS, and the cuts of local branching."""

import math
import shutil
from itertools import islice, product

import highspy
import numpy as np
import pytest

from recovery.milp import branching
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.text.errors import InputError
from tests.recovery.milp.test_highs import dense, knapsack, market_split

PROGRAMS = {"cbc": "cbc", "glpk": "glpsol"}


@pytest.fixture(scope="module", params=["appsi_highs", *PROGRAMS])
def other(request):
    if request.param in PROGRAMS and not shutil.which(PROGRAMS[request.param]):
        pytest.skip(f"{request.param} is not installed")
    with Highs(solver=request.param) as solver:
        yield solver


def test_another_solver_finds_the_optimum_with_its_constant(other):
    for start in None, np.array([1.0, 0, 0]):
        outcome = other.solve(knapsack(), start, seconds=60)

        assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", 88, 88)
        assert outcome.values.tolist() == [0, 1, 1]


def test_another_solver_proves_infeasibility(other):
    assert other.solve(dense([1, 1], [[1, 1]], [3], [math.inf])).status == "infeasible"


def test_another_solver_is_stopped_and_claims_no_bound(other):
    outcome = other.solve(*market_split(), seconds=1.5)

    assert (outcome.status, outcome.bound) == ("stopped", -math.inf)


@pytest.mark.parametrize(
    ("name", "message"), [("gurobbi", 'Did you mean "gurobi"'), ("sh", 'knows no solver "sh"')]
)
def test_an_unknown_solver_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        Highs(solver=name)


def test_a_solver_that_is_not_installed_is_refused(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match='does not find "scip"'):
        Highs(solver="scip")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_bare_arrays_are_written(tmp_path, suffix):
    write_model(knapsack(), path := tmp_path / f"model{suffix}")

    reader = highspy.Highs()
    reader.readModel(str(path))
    reader.run()
    assert reader.getInfo().objective_function_value == 88


def test_regions_grow_in_turn_and_hold_each_distance_once():
    regions = list(islice(branching.regions((10, 100), (10, 10)), 5))

    assert regions[:3] == [
        (range(11), range(101)),
        (range(11), range(101, 111)),
        (range(11, 21), range(111)),
    ]
    points = [point for region in regions for point in product(*region)]
    assert sorted(points) == list(product(range(31), range(121)))


def test_cuts_keep_a_solution_in_its_region():
    milp, changes = knapsack(), [np.ones(3, np.bool_)]
    with Highs() as highs:
        one_item = highs.solve(branching.within(milp, changes, branching.ball([1])))
        two_items = branching.within(milp, changes, (range(2, 3),))

        assert one_item.objective == 100 - 10
        assert highs.solve(branching.cheaper_than(two_items, 89)).objective == 100 - 7 - 5
        assert highs.solve(branching.cheaper_than(two_items, 87)).status == "infeasible"
