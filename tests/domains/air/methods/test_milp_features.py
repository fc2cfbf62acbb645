"""The air MILP on an airline's own rules and prices: what it models, and what it refuses."""

import numpy as np
import pytest

import recovery
from domains.air.methods.milp.program import Program
from domains.air.methods.milp.reduction import Reduction, ReductionLimits
from recovery.milp.highs import Highs
from recovery.text.errors import InputError
from tests.brute_force.airline import brute_force_of
from tests.brute_force.airline_generator import FEATURES, STEP, tiny_airline
from tests.domains.air.schedules import settings
from tests.programs import assert_feasible

MODELLED = {
    "type_swaps": 30,
    "connection_times": 1,
    "turn_rounds": 1,
    "curfews": 6,
    "closures": 0,
    "periods": 2,
    "both_sides": 0,
    "shares": 0,
    "slots": 0,
    "greatest_delay": 0,
    "fixed_maintenance": 1,
    "bans": 1,
    "ferries": 3,
    "extra_flights": 61,
    "cancellation": 0,
    "diversion": 0,
    "partners": 2,
    "prices_by_model": 0,
    "priority": 0,
    "rights": 140,
    "extraordinary": 13,
}
"""For each of the generator's features, a seed whose optimum it changes."""
REFUSED = {
    "stands": "parking stands",
    "leaving_early": "early departures",
    "movable_maintenance": "movable maintenance",
    "through_flights": "through flights",
    "skipped_stops": "through flights",
    "flying_times_by_model": "flying times by model",
}
METHODS = "milp", "local-branching", "sapi"


def airline_with(name, *, without=None):
    return tiny_airline(MODELLED.get(name, 0), without, only=name).read()


def solve(instance, method="milp", **options):
    return recovery.solve(instance, method=method, **{"iterations": 1} | options)


def cents(cost):
    return pytest.approx(cost, abs=0.004, rel=0)


def least_cost(instance):
    return brute_force_of(instance, STEP, denies_boarding=True).optimum().cost


def day(*flights, end, incidents, fleet="a,M1,9,30,AAA", options=None, **tables):
    """A day from 08:00. A flight reads "F1 AAA BBB 10:00 11:00 a" and its passengers."""
    window = {"start": "2025-03-10T08:00", "end": f"2025-03-10T{end}"}
    rows = ["flight,origin,destination,departure,arrival,aircraft,passengers,date"]
    texts = {
        "settings": settings(time_zone="UTC", **window, **(options or {})),
        "flights": "\n".join(rows + [f"{own.replace(' ', ',')},2025-03-10" for own in flights]),
        "aircraft": f"aircraft,model,seats,turn_round_minutes,airport\n{fleet}",
        "airports": "airport,latitude,longitude\nAAA,40,0\nBBB,41,0\nCCC,42,0",
    }
    files = {f"{name}.csv": text for name, text in (texts | tables).items()}
    return recovery.read(files, incidents=incidents)


@pytest.fixture(scope="module")
def highs():
    with Highs() as one_process:
        yield one_process


def test_each_feature_is_modelled_or_refused():
    assert {*MODELLED, *REFUSED, "empty_flights"} == set(FEATURES)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", REFUSED)
def test_a_feature_is_refused_by_its_name(name, method):
    with pytest.raises(
        InputError, match=f'"{method}" cannot model what .* has: {REFUSED[name]}\\.'
    ):
        solve(airline_with(name), method)


@pytest.mark.parametrize("method", METHODS)
def test_an_issued_plan_is_refused(method):
    airline = tiny_airline(0, only="priority")
    issued = solve(airline.read(), "right-shift").plan

    with pytest.raises(InputError, match="has: an issued plan"):
        solve(airline.read(issued, now="09:10"), method)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELLED)
def test_a_feature_that_changes_the_optimum_is_modelled_exactly(name):
    instance = airline_with(name)
    best = least_cost(instance)
    assert best != cents(least_cost(airline_with(name, without=name)))

    result = solve(instance)

    assert (result.status, result.cost, result.lower_bound) == ("optimal", cents(best), cents(best))


@pytest.mark.parametrize("name", MODELLED)
def test_a_reduced_model_starts_from_the_plan_and_prices_its_own_as_the_checker_does(name, highs):
    instance = airline_with(name)
    first, rng = solve(instance, "right-shift"), np.random.default_rng(0)
    plan, cost = instance.decode(first.plan), first.cost
    for aircraft in 2, 1:
        limits = ReductionLimits(aircraft, delay_minutes=90, ways=2, parts=2, round_trips=1)
        program = Program(Reduction(instance.network, plan, limits, rng).sets(lambda: None))
        assert_feasible(program.milp, program.start)
        assert program.cost(program.start) == cents(cost)

        values = highs.solve(program.milp, program.start).values.round()

        plan, cost = program.plan(values), program.cost(values)
        assert instance.check(instance.encode(plan)).cost == cents(cost)


@pytest.mark.parametrize(
    ("passengers", "created", "cost"), [(1, "ferry", 5000 + 4300), (2, "created", 10_000 + 2 * 93)]
)
def test_an_aircraft_is_fetched_by_a_ferry_unless_passengers_need_it(passengers, created, cost):
    # F1 is cancelled, for 2,400. To have a at BBB at the end saves 20,000. A ferry costs 5,000.
    # An extra flight costs 10,000, and may leave at 11:00. A lost passenger costs a fare of
    # 4,000 and 300, and one on that flight 75 and 180 minutes at 0.1.
    instance = day(
        f"F1 AAA BBB 08:00 09:00 a {passengers}",
        end="12:00",
        incidents={"cancel": "F1"},
        options={"passenger_rights": "none"},
        aircraft="aircraft,model,seats,hourly_cost,turn_round_minutes\na,M1,9,0,30",
        bookings=f"flights,passengers,fare\nF1,{passengers},4000",
    )

    result = solve(instance)

    assert f",{created}" in result.plan["plan_flights.csv"]
    assert (result.status, result.cost) == ("optimal", cents(2400 + cost))


@pytest.mark.parametrize(("rights", "taken", "each"), [("none", "F2", 140), ("eu261", "F1", 185)])
def test_the_rights_of_those_who_are_rerouted_keep_them_on_their_flight(rights, taken, each):
    # F1 is 170 minutes late, at 20 each. Its passenger pays 1 a minute, and 15 for care: 185.
    # F2 gets there 130 minutes late, for 130 and a re-booking of 10; but then EU261 adds 265.
    instance = day(
        "F1 AAA BBB 10:00 11:00 a 1",
        "F2 AAA BBB 12:10 13:10 b 0",
        end="14:00",
        incidents={"delay": "F1=170min"},
        fleet="a,M1,9,30,AAA\nb,M1,9,30,AAA",
        options={"passenger_rights": rights, "extra_flights": "no", "ferries": "no"},
        costs="cost,amount\ndelay,1\nrebooking,10",
    )

    result = solve(instance)

    assert f",{taken}," in result.plan["plan_bookings.csv"]
    assert (result.status, result.cost) == ("optimal", cents(3400 + each))


@pytest.mark.parametrize(("connection", "saving"), [(30, 200 - 150), (31, 0)])
def test_the_bound_allows_for_a_loop_that_could_lower_a_compensation(connection, saving):
    # Three hours late, 2,000 km are worth 400 as booked and 200 if re-routed. Two more flights
    # of an hour would cost 150, and fit into that time if connections take 30 minutes at most.
    instance = day(
        "F1 AAA BBB 10:00 13:00 a 1",
        "F2 AAA CCC 10:00 11:00 b 0",
        end="16:00",
        incidents={"delay": "F1=180min"},
        fleet="a,M1,9,30,AAA\nb,M1,9,30,AAA",
        options={"passenger_rights": "eu261", "connection_minutes": connection}
        | {"extra_flights": "no", "ferries": "no"},
        airports="airport,latitude,longitude\nAAA,40,0\nBBB,58,0\nCCC,41,0",
    )

    result = solve(instance)

    cost = 180 * (20 + 0.2) + 400 + 15
    assert (result.cost, result.lower_bound) == (cents(cost), cents(cost - saving))


@pytest.mark.parametrize("method", METHODS)
def test_the_floor_on_an_empty_flight_is_in_the_cost_but_not_in_the_bound(method):
    # a must be at BBB at the end, so F1 flies empty and 150 minutes late. That costs 150 * 2,
    # but at least the 2,400 of a cancellation.
    instance = day(
        "F1 AAA BBB 10:00 11:00 a 0",
        end="14:00",
        incidents={"ground": "a,09:00-12:30"},
        options={"extra_flights": "no", "ferries": "no"},
        costs="cost,amount\nflight_delay,2",
    )

    result = solve(instance, method, iterations=None)

    assert (result.status, result.cost, result.stopped_by) == ("feasible", 2400, "stalled")
    assert result.lower_bound == (cents(300) if method == "milp" else None)


def test_a_bridged_gap_keeps_its_short_turns_and_takes_no_passengers():
    # GAP1 flies from BBB to CCC in 60 of the 80 minutes between F1 and F2, so all three are as
    # late as F1: 3 * 10 * 20. F3 is cancelled, for 2,400. Its passenger cannot take GAP1, and
    # is lost for a fare of 100 and 300; and its aircraft is missed at CCC, for 20,000.
    instance = day(
        "F1 AAA BBB 09:00 10:00 a 0",
        "F2 CCC AAA 11:20 12:20 a 0",
        "F3 BBB CCC 09:30 10:30 b 1",
        end="13:00",
        incidents={"delay": "F1=10min", "cancel": "F3"},
        fleet="a,M1,9,30,AAA\nb,M2,9,30,BBB",
        options={"passenger_rights": "none", "extra_flights": "no", "ferries": "no"},
        bookings="flights,passengers,fare\nF3,1,100",
    )

    result = solve(instance)

    assert (result.status, result.cost) == ("optimal", cents(600 + 2400 + 400 + 20_000))
