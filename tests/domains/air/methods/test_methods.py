"""`right-shift`, `search` and `auto`, against hand-computed costs, brute force and the checker."""

import pytest

import recovery
from domains.air.formats.generated import generate
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.settings import Settings
from tests.airlines import TODAY, aircraft, airline, shuttle
from tests.bounds_checks import run_with_bounds_checks
from tests.brute_force.air import optimum
from tests.brute_force.air_generator import tiny_airline
from tests.domains.air.generator.test_generator import any_size
from tests.shared_data import shared

ROUND_TRIP = ("1 AAA BBB 09:00 10:00 a", "2 BBB AAA 11:00 12:00 a")
ROUND_TRIP_AHEAD = ("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a")


def solve(files, method="auto", **options):
    return recovery.solve(files, method=method, **{"iterations": 10_000, "workers": 1} | options)


def flights(result):
    """As "origin destination departure aircraft", by number."""
    lines = map(str.split, result.plan["sol_rotations.csv"].splitlines()[:-1])
    return {int(line[0]): " ".join([*line[1:4], line[-1]]) for line in lines}


def late_round_trip(*fleet):
    """Flight 1 lands at 12:00, so that a is ready for flight 2 at 12:30."""
    itineraries, delays = ["A 100 10 2:B"], [f"1 {TODAY} 120"]
    fleet = [aircraft("a", "AAA", seats="0/10/0"), *fleet]
    return airline(*ROUND_TRIP, fleet=fleet, itineraries=itineraries, alt_flights=delays)


def test_right_shift_passes_a_delay_on_and_swaps_nothing():
    result = solve(late_round_trip(aircraft("b", "BBB", seats="0/10/0")), "right-shift")

    assert flights(result)[2] == "BBB AAA 12:30 a"
    assert result.cost == 10 * 90 * 0.8


@pytest.mark.parametrize("method", ["search", "auto"])
def test_a_spare_aircraft_takes_over(method):
    result = solve(late_round_trip(aircraft("b", "BBB", seats="0/10/0")), method)

    assert (flights(result)[2], result.cost) == ("BBB AAA 11:00 b", 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("create", "cost"), [(1, 0), (0, 720)])
def test_another_family_takes_over_only_on_a_created_flight(create, cost, seed):
    other = aircraft("b", "BBB", seats="0/10/0", model="M2", family="F2")

    result = solve(late_round_trip(other), params={"create": create}, seed=seed)

    assert (result.cost, result.counts["flights"]["created"]) == (cost, create)


@pytest.mark.parametrize(("change_cost", "cost"), [(700, 0), (740, 720)])
def test_a_swap_must_save_the_change_cost(change_cost, cost):
    files = late_round_trip(aircraft("b", "BBB", seats="0/10/0"))

    assert solve(files, params={"change_cost": change_cost}).cost == cost


def test_a_change_cost_takes_back_the_changes_of_a_starting_plan():
    files = late_round_trip(aircraft("b", "BBB", seats="0/10/0"))

    result = solve(files, params={"change_cost": 740}, start_from=solve(files).plan)

    assert (result.first_plan_cost, result.cost) == (0, 720)


@pytest.mark.parametrize(("refund", "cancelled", "cost"), [(1, 2, 600 - 2000), (0, 0, 0)])
def test_a_flight_that_does_not_pay_is_cancelled_only_for_its_refund(refund, cancelled, cost):
    # The one passenger costs 100 + 250 + 250, and each flight's refund is 1,000.
    result = solve(
        airline(*ROUND_TRIP_AHEAD, itineraries=["A 100 1 1:E"]), params={"refund": refund}
    )

    assert (result.counts["flights"]["cancelled"], result.cost) == (cancelled, cost)


def test_without_refunds_a_starting_plan_flies_again_what_it_cancelled_for_profit():
    files = airline(*ROUND_TRIP_AHEAD, itineraries=["A 100 1 1:E"])

    result = solve(files, params={"refund": 0}, start_from=solve(files).plan)

    assert (result.first_plan_cost, result.cost) == (600 - 2000, 0)


def test_without_refunds_the_cost_still_has_those_of_forced_cancellations():
    files = airline(*ROUND_TRIP_AHEAD, airports=["BBB 0 0 00:00 00:00"])

    assert solve(files, params={"refund": 0}).cost == -2000


def test_without_leave_to_create_a_starting_plan_loses_its_created_flights():
    files = late_round_trip(aircraft("b", "BBB", seats="0/10/0", model="M2", family="F2"))

    result = solve(files, params={"create": 0}, start_from=solve(files).plan)

    assert (result.cost, result.counts["flights"]["created"]) == (720, 0)


@pytest.mark.parametrize("method", ["right-shift", "auto", "milp"])
def test_a_round_trip_goes_where_it_was_booked_to_or_nowhere(method):
    # The checker would take the shuttle's loop for the trip to BBB, which is closed.
    files = airline(
        "1 AAA BBB 12:00 13:00 a",
        "2 BBB AAA 18:00 19:00 a",
        "3 AAA CCC 12:00 12:30 bus",
        "4 CCC AAA 13:00 13:30 bus",
        fleet=[shuttle("bus", "AAA")],
        itineraries=["A 100 2 1:E 2:E"],
        airports=["BBB 0 0 00:00 00:00"],
    )

    result = solve(files, method, iterations=1 if method == "milp" else 5000)

    assert (result.cost, result.lower_bound) == (2 * (100 + 400 + 250) - 2000, None)


@pytest.mark.parametrize("method", ["right-shift", "auto", "milp"])
def test_a_round_trip_may_change_at_one_hub_both_ways(method):
    # Flight 5 stands in for flight 1, and nobody turns back at the hub.
    files = airline(
        "1 AAA HUB 09:30 10:30 a",
        "5 AAA HUB 10:00 11:00 c",
        "2 HUB BBB 12:00 13:00 b",
        "3 BBB HUB 18:00 19:00 b",
        "4 HUB AAA 20:00 21:00 c",
        fleet=[aircraft("c", "AAA", cost=0), aircraft("b", "HUB", cost=10)],
        itineraries=["R 100 2 1:E 2:E 3:E 4:E"],
        alt_flights=[f"1 {TODAY} -1"],
    )

    result = solve(files, method, iterations=1 if method == "milp" else 5000)

    assert result.plan["sol_itineraries.csv"].split()[4:-1:3] == ["5", "2", "3", "4"]


def test_the_only_slot_goes_to_the_dearer_passengers():
    # AAA opens at 13:00 for one departure an hour. Business is 50 minutes late, at 0.8 a minute,
    # and economy 120, at 0.05. The other way round, 110 and 60 minutes would cost 500.
    files = airline(
        "1 AAA BBB 12:00 13:00 a",
        "2 AAA CCC 12:10 13:10 b",
        itineraries=["A 100 20 1:E", "A 100 5 2:B"],
        airports=["AAA 1 1 00:00 00:00"],
        alt_airports=[f"AAA {TODAY} 12:00 {TODAY} 13:00 0 0"],
    )

    assert solve(files, "right-shift").cost == 20 * 60 * 0.05 + 5 * 110 * 0.8
    assert solve(files).cost == 5 * 50 * 0.8 + 20 * 120 * 0.05


def test_an_aircraft_reaches_a_far_maintenance_in_two_hops():
    due = aircraft("a", "AAA", range=90, maintenance=f"CCC-{TODAY}-15:00-{TODAY}-20:00-600")
    files = airline(
        "1 BBB CCC 12:00 13:00 b",
        fleet=[due, aircraft("b", "BBB", family="F2", model="M2")],
        routes=["AAA CCC 120 D"],
    )

    result = solve(files, "right-shift")

    assert [flight[:7] for flight in flights(result).values()][1:] == ["AAA BBB", "BBB CCC"]
    assert result.cost == 2 * 1000


def test_a_past_that_breaks_a_rule_is_named_and_is_no_fault_of_the_solver():
    result = solve(airline(*ROUND_TRIP, itineraries=["A 100 21 1:E"]))

    assert result.status == "infeasible"
    assert result.reason.startswith("What can no longer be changed breaks a rule.")


# Not on every seed: it misses optima that need two created flights at once, as 26 and 45 do.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 10, 16, 21, 23, 53, 59, 80, 82, 94, 99, 106, 109, 170])
def test_the_search_finds_the_optimum_of_brute_force(seed):
    files = tiny_airline(seed)

    assert solve(files, iterations=40_000).cost == pytest.approx(optimum(files).cost)


def assert_own_cost_is_the_checkers(files):
    """The method's running total must not drift, or it would optimise something else."""
    runs = []
    settings = Settings(iterations=4000, workers=2)
    result = run_method(recovery.read(files), settings, Clock(), runs.append)

    assert result.status in ("feasible", "infeasible"), result.reason
    assert not [note for note in result.notes if "checker" in note]
    if result.status == "feasible":
        assert runs[0].estimate == pytest.approx(result.cost, abs=0.01)
    return result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_a_generated_airline_gets_a_valid_plan(seed):
    assert assert_own_cost_is_the_checkers(generate(seed, **any_size(seed))).status == "feasible"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_a_tiny_airline_gets_a_valid_plan_or_has_none(seed):
    if assert_own_cost_is_the_checkers(tiny_airline(seed)).status == "infeasible":
        assert optimum(tiny_airline(seed)) is None


def test_an_airline_without_passengers_cancels_what_it_can():
    assert solve(airline(*ROUND_TRIP)).cost == -1000


def test_the_same_seed_and_iterations_give_the_same_plan():
    first, second = (solve(generate(3, crews=0), workers=2, seed=5) for _ in range(2))

    assert first.plan == second.plan
    assert first.cost < first.first_plan_cost


@pytest.mark.slow
@pytest.mark.parametrize("name", ["A03", "XA02", "B02"])
def test_a_real_instance_is_improved(name):
    result = solve(shared(f"roadef2009/instances/{name}"), iterations=20_000)

    assert not [note for note in result.notes if "checker" in note]
    assert result.cost < result.first_plan_cost / 2


WITH_BOUNDS_CHECKS = """
from recovery.kernels.environment import CHECKS_BOUNDS
import recovery
from domains.air.formats.generated import generate
from tests.brute_force.air_generator import tiny_airline
from tests.domains.air.generator.test_generator import any_size

assert CHECKS_BOUNDS
for seed in range(12):
    for files in tiny_airline(seed), generate(seed, **any_size(seed)):
        recovery.solve(files, iterations=4000, workers=1)
"""


@pytest.mark.slow
def test_no_kernel_reads_or_writes_out_of_bounds():
    done = run_with_bounds_checks(WITH_BOUNDS_CHECKS)

    assert done.returncode == 0, done.stderr
