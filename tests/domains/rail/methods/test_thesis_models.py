"""The MILP and the constraint program, against brute force and the checker."""

import math
from functools import cache

import numpy as np
import pytest
from ortools.sat.python import cp_model

import recovery
from domains.rail.formats.timetable.plans import written_plan
from domains.rail.methods.thesis.constraint_model import ConstraintModel
from domains.rail.methods.thesis.formulation import RULES
from domains.rail.methods.thesis.limits import earliest_times, latest_times
from domains.rail.methods.thesis.numbering import Numbering
from domains.rail.methods.thesis.program import ThesisMilp
from domains.rail.methods.thesis.solution import journeys_of, solution_of
from domains.rail.methods.thesis.space import SearchSpace
from recovery.milp.highs import Highs
from tests.brute_force import timetable

# In 272, a vehicle frees its platform at time number 0, which was once taken for "none".
SEEDS = [*range(100), 272]


@cache
def case(seed):
    data = timetable.random_instance(seed)
    return recovery.read(data), timetable.optimum(data)


def spaces(seed):
    """With no plan known, and with the narrowest valid windows: those of the optimum's cost."""
    instance, optimum = case(seed)
    numbering = Numbering(instance.timetable)
    earliest, known = earliest_times(numbering), [(None, math.inf)]
    if optimum:
        visits = instance.journeys_in(optimum[1])
        known.append((solution_of(numbering, visits, earliest), optimum[0]))
    for best, cost in known:
        space = SearchSpace(
            numbering, earliest, latest_times(numbering, earliest, best, cost), best
        )
        space.find_pairs(10**6, lambda: None)
        yield space


def checked_cost(instance, space, solution):
    return instance.check(
        written_plan(instance.timetable, journeys_of(space.numbering, solution))
    ).cost


@pytest.fixture(scope="module")
def highs():
    with Highs() as shared:
        yield shared


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_without_a_start_the_milp_finds_the_optimum_at_the_checkers_cost(seed, highs):
    instance, optimum = case(seed)
    for space in spaces(seed):
        program = ThesisMilp(space, lambda: None)

        outcome = highs.solve(program.milp)

        if optimum is None:
            assert outcome.status == "infeasible"
            continue
        cost = pytest.approx(optimum[0], abs=0.01)
        assert (outcome.objective, outcome.bound) == (cost, cost)
        assert checked_cost(instance, space, program.solution(outcome.values)) == cost


@pytest.mark.parametrize("seed", SEEDS)
def test_without_hints_the_constraint_program_finds_it_too(seed):
    instance, optimum = case(seed)
    for space in spaces(seed):
        built, solver = ConstraintModel(space, lambda: None), cp_model.CpSolver()
        built.model.clear_hints()
        solver.parameters.num_workers = 1

        status = solver.solve(built.model)

        assert status == (cp_model.OPTIMAL if optimum else cp_model.INFEASIBLE)
        if optimum:
            cost = pytest.approx(optimum[0], abs=0.01)
            assert solver.objective_value == cost
            assert checked_cost(instance, space, built.solution(solver)) == cost


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_is_a_start_that_meets_every_row_and_constraint(seed):
    for space in (space for space in spaces(seed) if space.best):
        program, cost = ThesisMilp(space, lambda: None), pytest.approx(case(seed)[1][0])
        milp, start = program.milp, program.values(space.best)
        sums = np.bincount(milp.rows, milp.coefficients * start[milp.columns], len(milp.row_lower))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.fix_variables_to_their_hinted_value = True

        assert ((milp.row_lower <= sums) & (sums <= milp.row_upper)).all()
        assert ((milp.lower <= start) & (start <= milp.upper)).all()
        assert milp.costs @ start + milp.offset == cost
        assert solver.solve(ConstraintModel(space, lambda: None).model) == cp_model.OPTIMAL
        assert solver.objective_value == cost


def test_those_timetables_need_every_rule_and_some_have_no_plan():
    models = [ThesisMilp(next(spaces(seed)), lambda: None).model for seed in SEEDS]

    assert not [rule for rule in RULES if not any(len(m.component(rule.__name__)) for m in models)]
    assert any(case(seed)[1] is None for seed in SEEDS)
