"""Crews in the air MILP, off the grid of brute force. test_tiny_crews.py has what is on it."""

import numpy as np
import pytest

from domains.air.methods.milp import whole
from domains.air.methods.milp.program import Program
from domains.air.methods.milp.reduction import Reduction, ReductionLimits
from recovery.milp.highs import Highs
from tests.domains.air.methods.crewed_days import crewed_day
from tests.domains.air.methods.test_milp_features import METHODS, cents, day, solve
from tests.programs import assert_feasible

NO_NEW_FLIGHTS = {"extra_flights": "no", "ferries": "no"}
RESERVE_LEFT_AT_BBB = 1000 + 250 + 50 + 200 + 2500
"""Its call-out, its contact, one flight, a hotel and its position."""


@pytest.fixture(scope="module")
def highs():
    with Highs() as one_process:
        yield one_process


def assert_optimal(instance, cost):
    result = solve(instance)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", cents(cost), cents(cost))
    return result


def late_return():
    """F2 is 60 minutes late, for 20 each. That makes C's duty period of 3:30 an hour too long.

    From 10:10 in Paris, 10 minutes after its report, a duty period may last 5:00.
    """
    return day(
        "F1 AAA BBB 10:00 11:00 a 0",
        "F2 BBB AAA 11:30 12:30 a 0",
        end="15:00",
        incidents={"delay": "F2=60min"},
        options=NO_NEW_FLIGHTS,
        airports="airport,latitude,longitude,local_time_zone\nAAA,40,0,Europe/Paris\nBBB,41,0,UTC",
        crews="crew,base\nC,AAA",
        rosters="crew,flight\nC,F1 + F2",
        crew_limits="rule,value,start\nduty_period,3:30,00:00\nduty_period,5:00,10:10",
    )


def test_a_flight_waits_for_the_local_time_at_which_its_crew_may_work_longer():
    assert_optimal(late_return(), (60 + 10) * 20)


@pytest.mark.parametrize("method", METHODS)
def test_reduced_models_plan_crews_and_claim_no_bound(method, monkeypatch):
    monkeypatch.setattr(whole, "MOST_CREWS", 0)

    result = solve(late_return(), method, iterations=4)

    assert (result.cost, result.lower_bound) == (cents((60 + 10) * 20), None)


@pytest.mark.parametrize(("matches", "wait"), [("yes", 30), ("no", 0)])
def test_a_rest_may_have_to_match_the_duty_before_it(matches, wait):
    # F1 lands at 14:00, and C is released at 14:15 after 5:15. So long a rest ends at 19:30,
    # which is 30 minutes after its report for F2.
    instance = day(
        "F1 AAA BBB 09:00 13:00 a 0",
        "F2 BBB AAA 20:00 21:00 a 0",
        end="23:00",
        incidents={"delay": "F1=60min"},
        options=NO_NEW_FLIGHTS,
        crews="crew,base\nC,AAA",
        rosters="crew,flight\nC,F1 + F2",
        crew_limits=f"rule,value\nduty_period,9:00\nrest_away,3:00\nrest_matches_duty,{matches}",
    )

    assert_optimal(instance, (60 + wait) * 20)


def test_a_flight_waits_until_enough_of_a_reserves_history_has_left_the_total():
    # R may fly 120 minutes in two days. Of the 120 that it flew until 12:25 two days ago,
    # 60 still count at 11:25. So F1 lands 25 minutes late.
    instance = day(
        "F1 AAA BBB 10:00 11:00 a 0",
        end="14:00",
        incidents={"sick": "C"},
        options=NO_NEW_FLIGHTS,
        crews="crew,base,standby_start,standby_end\nC,AAA,,\nR,AAA,08:00,12:00",
        rosters="crew,flight\nC,F1",
        crew_history="crew,start,end,flying_time\nR,2025-03-08T08:00,2025-03-08T12:25,2:00",
        crew_limits="rule,value,period\nduty_period,9:00,\ntotal_flying,2:00,2 days",
    )

    assert_optimal(instance, 25 * 20 + RESERVE_LEFT_AT_BBB)


def test_a_ferry_has_a_crew():
    # F1 is cancelled, for 2,400, which leaves C out of position: 250 + 2,500. A ferry for 5,000
    # saves 20,000. It may leave from 11:00, when C is off, so the reserve flies it.
    instance = day(
        "F1 AAA BBB 08:00 09:00 a 0",
        end="12:30",
        incidents={"cancel": "F1"},
        options={"extra_flights": "no"},
        aircraft="aircraft,model,seats,hourly_cost,turn_round_minutes\na,M1,9,0,30",
        crews="crew,base,standby_start,standby_end\nC,AAA,,\nR,AAA,10:20,11:00",
        rosters="crew,flight\nC,F1",
        crew_limits="rule,value\nbased_on,easa",
    )

    result = assert_optimal(instance, 2400 + 2750 + 5000 + RESERVE_LEFT_AT_BBB)

    assert "\nR,NEW1," in result.plan["plan_crews.csv"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 4, 6, 7, 26, 34])
def test_plans_at_the_edge_of_the_rules_are_valid_and_priced_as_the_checker_does(seed, highs):
    """Rewards for crews' legs and for late flights drive each model against its constraints."""
    instance, rng = crewed_day(seed), np.random.default_rng(seed)
    first, compiler = solve(instance, "right-shift"), instance.compiler
    plan, cost = instance.decode(first.plan), first.cost
    limits = ReductionLimits(1, delay_minutes=90, ways=2, parts=2, round_trips=0)
    for is_whole in True, False:
        reduction = Reduction(instance.network, plan, limits, rng, compiler=compiler)
        sets = whole.whole_sets(compiler, plan) if is_whole else reduction.sets(lambda: None)
        program = Program(sets)
        assert_feasible(program.milp, program.start)
        assert program.cost(program.start) == cents(cost)
        names = [variable.parent_component().name for variable in program.translation.variables]
        most = [{"operates": 9000, "deadheads": 9000, "departure": 60}.get(n, 0) for n in names]
        rewarded = program.milp._replace(costs=program.milp.costs - rng.uniform(0, most))

        values = highs.solve(rewarded, program.start).values.round()

        plan, cost = program.plan(values), program.cost(values)
        assert instance.check(instance.encode(plan)).cost == cents(cost)
