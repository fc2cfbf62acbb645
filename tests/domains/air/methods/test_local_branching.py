import pytest

import recovery
from recovery.text.errors import InputError
from tests.airlines import TODAY, aircraft, airline
from tests.brute_force.air import optimum
from tests.brute_force.air_generator import tiny_airline


def solve(files, method="local-branching", **params):
    return recovery.solve(files, method=method, iterations=1, params=params)


def test_with_no_changes_allowed_the_spare_aircraft_stays_idle():
    # The planned aircraft is out of service for three hours, and another stands beside it.
    files = airline(
        "1 AAA BBB 10:00 11:00 a",
        fleet=[aircraft("a", "AAA", seats="0/0/100"), aircraft("b", "AAA", seats="0/0/100")],
        itineraries=["A 100 50 1:E"],
        window=f"{TODAY} 08:00 {TODAY} 16:00",
        alt_aircraft=[f"a {TODAY} 09:00 {TODAY} 12:00"],
    )

    tied, free = solve(files, aircraft_changes=0), solve(files, aircraft_changes=1)

    assert free.cost < tied.cost == tied.first_plan_cost


@pytest.mark.parametrize("seed", [1, 10])
def test_wide_cuts_reach_the_optimum_but_claim_no_bound(seed):
    files = tiny_airline(seed)

    result = solve(files, aircraft_changes=100, cancellations=100)

    assert result.cost == pytest.approx(optimum(files)[0], abs=0.004)
    assert result.lower_bound is None


def test_another_solver_reaches_the_same_optimum():
    files = tiny_airline(1)

    result = solve(files, "milp", solver="appsi_highs")

    assert (result.status, result.cost) == ("optimal", solve(files, "milp").cost)
    with pytest.raises(InputError, match='no solver "simplex"'):
        solve(files, "milp", solver="simplex")
