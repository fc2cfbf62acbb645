"""The learning solver alone, against all assignments of a few small variables."""

import itertools
import random

import numpy as np
import pytest

from domains.rail.methods.proving.formula import Formula
from domains.rail.proof.constraints import limits_of
from domains.rail.proof.solver import Solver
from domains.rail.proof.state import USE

ENOUGH_WORK = 10**9


def solver_of(formula):
    constraints = formula.constraints([0] * len(formula.lower))
    return Solver(constraints, np.zeros(0, USE), trains=1)


def random_rows(rng, formula):
    """Rows as (terms, least, when), each also given to the formula in the form that fits it."""
    flags = [formula.flag() for _ in range(5)]
    times = [formula.number(rng.randrange(2), rng.randrange(3, 6)) for _ in range(3)]
    rows = []
    for _ in range(6):
        (later, earlier), gap = rng.sample(times, 2), rng.randrange(-2, 4)
        when = rng.sample(flags, rng.randint(1, 2))
        formula.require_after(later, earlier, gap, when)
        rows.append(({later: 1, earlier: -1}, gap, when))
    for _ in range(6):
        terms = {
            flag: rng.choice([-2, -1, 1, 1, 2]) for flag in rng.sample(flags, rng.randint(0, 3))
        }
        terms |= {rng.choice(times): rng.choice([-2, -1, 1, 3])} if rng.random() < 0.5 else {}
        rows.append((terms, rng.randrange(-2, 2), rng.sample(flags, rng.randrange(2))))
        formula.require(*rows[-1])
    return rows, times


def keeps(values, rows):
    return all(
        sum(c * values[v] for v, c in terms.items()) >= least or not all(values[f] for f in when)
        for terms, least, when in rows
    )


@pytest.mark.parametrize("seed", range(60))
def test_solutions_keep_every_row_and_no_solution_keeps_a_core(seed):
    rng, formula = random.Random(seed), Formula(lambda: 1)
    rows, times = random_rows(rng, formula)
    count = max(times) + 1
    ranges = [range(formula.lower[v], formula.upper[v] + 1) for v in range(count)]
    solutions = [values for values in itertools.product(*ranges) if keeps(values, rows)]
    solver = solver_of(formula)

    for _ in range(12):
        limits = {time: rng.randrange(5) for time in rng.sample(times, rng.randint(0, 3))}
        outcome = solver.solve(limits_of(limits), [0], ENOUGH_WORK)

        if outcome.is_solved:
            values = tuple(solver.value(variable) for variable in range(count))
            assert values in solutions
            assert all(values[time] <= limit for time, limit in limits.items())
        else:
            core = outcome.core.items()
            assert all(limit >= limits[time] for time, limit in core)
            assert not [own for own in solutions if all(own[t] <= limit for t, limit in core)]


def test_a_core_is_lifted_to_the_highest_limit_that_fails():
    # One of two waits, of 100 s or 300 s, must delay the arrival.
    formula = Formula(lambda: 1)
    start, arrival = formula.number(0, 0), formula.number(0, 1000)
    short, long = formula.flag(), formula.flag()
    formula.require_after(arrival, start, 100, [short])
    formula.require_after(arrival, start, 300, [long])
    formula.require({short: 1, long: 1}, 1)

    outcome = solver_of(formula).solve(limits_of({arrival: 5}), [0], ENOUGH_WORK)

    assert outcome.core == {arrival: 99}


@pytest.mark.parametrize("gap", [0, 1])
def test_a_deadlock_is_seen_at_once_and_not_second_by_second(gap):
    formula = Formula(lambda: 1)
    one, other = formula.number(0, 10**9), formula.number(0, 10**9)
    flags = formula.flag(), formula.flag(), formula.flag()
    formula.require_next(one, other, gap, flags[:1])
    for flag in flags[1:]:
        formula.require_next(other, one, gap, [flag])
    formula.require({flags[0]: 1}, 1)
    formula.require({flags[1]: 1, flags[2]: 1}, 1)

    assert solver_of(formula).solve(limits_of({}), [0], work=1000).core == {}


def test_seven_trains_do_not_fit_six_platforms_even_if_clauses_are_often_forgotten(monkeypatch):
    monkeypatch.setattr("domains.rail.proof.solver.FIRST_LEARNT", 10)
    monkeypatch.setattr("domains.rail.proof.solver.LEARNT_GROWTH", 10)
    formula = Formula(lambda: 1)
    uses = [[formula.flag() for _ in range(6)] for _ in range(7)]
    for train in uses:
        formula.require(dict.fromkeys(train, 1), 1)
    for platform in zip(*uses, strict=True):
        formula.require(dict.fromkeys(platform, -1), -1)
    solver = solver_of(formula)

    stopped = solver.solve(limits_of({}), [0], work=1000)

    assert (stopped.is_solved, stopped.core) == (False, None)
    assert solver.solve(limits_of({}), [0], ENOUGH_WORK).core == {}
