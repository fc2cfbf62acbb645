from functools import cache

import highspy
import numpy as np
import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.methods.milp.parties import split
from domains.air.methods.milp.program import Program
from domains.air.methods.milp.reduction import Reduction, ReductionLimits
from domains.air.methods.milp.whole import whole_sets
from domains.air.methods.refunds import REWARDS_CANCELLING
from domains.air.model.lookups import original_plan
from domains.air.model.solution import PLAN_FLIGHT
from domains.air.problem.hourly import reduced_limits
from recovery.milp.highs import Highs
from tests.airlines import TODAY, TOMORROW, aircraft, airline, write
from tests.brute_force.air import optimum
from tests.brute_force.air_generator import tiny_airline
from tests.lines import recover
from tests.programs import assert_feasible
from tests.shared_data import shared
from tests.stalls import hurried

# Seeds whose airlines have a plan, and which brute force solves quickly.
PROVEN = [1, 10, 16, 21, 23, 26, 45, 53, 59, 73, 80, 82, 99, 106, 109, 115, 145, 170, 193, 226]
# In these, a way that the model leaves out cannot be ruled out as a cheaper one.
UNPROVEN = [33, 94, 219, 225]


def solve(files, iterations=1, **options):
    return recovery.solve(files, method="milp", iterations=iterations, **options)


def cents(cost):
    return pytest.approx(cost, abs=0.004, rel=0)


@cache
def tiny_result(seed):
    return solve(tiny_airline(seed))


def is_split(result):
    """Whether passengers of one itinerary fly in different ways."""
    lines = result.plan["sol_itineraries.csv"].splitlines()
    numbers = [line.split()[0] for line in lines if not line.endswith("cancelled")]
    return len(set(numbers)) < len(numbers)


def one_flight(passengers):
    """They land 60 minutes late whatever is done, which costs 60 * 0.05 = 3 each."""
    return airline(
        "1 AAA BBB 09:30 10:30 a",
        fleet=[aircraft("a", "AAA", seats="0/0/100")],
        itineraries=[f"A 100 {passengers} 1:E"],
        window=f"{TODAY} 10:00 {TODAY} 12:00",
        alt_flights=[f"1 {TODAY} 60"],
    )


def optimum_of_file(path):
    reader = highspy.Highs()
    reader.silent()
    reader.setOptionValue("mip_rel_gap", 0.0)
    assert reader.readModel(str(path)) == highspy.HighsStatus.kOk
    reader.run()
    assert reader.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return reader.getObjectiveValue()


@pytest.fixture(scope="module")
def highs():
    with Highs() as one_process:
        yield one_process


@pytest.mark.slow
@pytest.mark.parametrize("seed", PROVEN + UNPROVEN)
def test_the_checked_cost_is_the_optimum_of_brute_force(seed):
    best, result = optimum(tiny_airline(seed)), tiny_result(seed)

    assert (result.cost, result.notes) == (cents(best.cost), [REWARDS_CANCELLING])
    proof = ("optimal", cents(best.cost)) if seed in PROVEN else ("feasible", None)
    assert (result.status, result.lower_bound) == proof


def test_those_airlines_have_every_disruption_and_need_every_action():
    problems = [recovery.read(tiny_airline(seed)).problem for seed in PROVEN]
    for disruption in "delays", "cancellations", "outages":
        assert any(getattr(problem, disruption) for problem in problems), disruption
    assert any(map(reduced_limits, problems))
    results = [tiny_result(seed) for seed in PROVEN]
    for term in results[0].breakdown.keys() - {"legal_delay"}:
        assert any(result.breakdown[term] for result in results), term
    assert any(map(is_split, results))


@pytest.mark.parametrize("seed", PROVEN)
def test_without_a_start_the_objective_is_the_checkers_cost(seed, highs):
    instance, known = recovery.read(tiny_airline(seed)), tiny_result(seed)
    program = Program(whole_sets(instance.compiler, instance.decode(known.plan)))

    outcome = highs.solve(program.milp)

    plan = instance.encode(program.plan(outcome.values.round()))
    assert outcome.objective == cents(known.cost)
    assert instance.check(plan).cost == cents(known.cost)


def test_a_created_flight_takes_those_whom_the_next_flight_has_no_room_for():
    # Flight 1 is cancelled, which saves 1,000. Flight 2 takes two of its five passengers, who
    # are 80 minutes late: 2 * 80 * 0.05 = 8. Losing the others would cost 3 * 600. So b flies
    # them at 10:00 for 1,000, and they are 60 minutes late: 3 * 60 * 0.05 = 9.
    files = airline(
        "1 AAA BBB 09:00 10:00 b",
        "2 AAA BBB 10:30 11:20 a",
        fleet=[aircraft("a", "AAA", seats="0/0/6"), aircraft("b", "AAA", seats="0/0/3")],
        itineraries=["A 100 5 1:E", "A 100 4 2:E"],
        window=f"{TODAY} 10:00 {TODAY} 12:00",
        alt_flights=[f"1 {TODAY} -1"],
    )

    result = solve(files)

    assert (result.status, result.cost) == ("optimal", cents(17))
    assert result.breakdown["operating_increase"] == 1000
    assert is_split(result)


def test_spare_flight_rows_do_not_make_an_instance_too_large_for_the_whole_model():
    # The engine's plans end in rows for flights that it might create, which nobody flies.
    compiler = recovery.read(one_flight(3)).compiler
    plan, spare = original_plan(compiler.network), np.full(100, -1, PLAN_FLIGHT)
    padded = plan._replace(flights=np.concatenate([plan.flights, spare], dtype=PLAN_FLIGHT))

    assert whole_sets(compiler, padded).free == whole_sets(compiler, plan).free


@pytest.mark.parametrize("seed", range(6))
def test_reduced_models_start_from_the_plan_and_price_theirs_as_the_checker_does(seed, highs):
    files = generate(
        seed, aircraft=6, airports=5, round_trips=2, shuttles=seed % 2, maintenance=0.5, crews=0
    )
    instance, rng = recovery.read(files), np.random.default_rng(seed)
    first = recovery.solve(instance, method="right-shift")
    plan, cost = instance.decode(first.plan), first.cost
    limits = ReductionLimits(aircraft=2, delay_minutes=90, ways=2, parts=2, round_trips=1)
    for _ in range(3):
        program = Program(Reduction(instance.network, plan, limits, rng).sets(lambda: None))
        assert_feasible(program.milp, program.start)
        assert program.cost(program.start) == cents(cost)

        found = highs.solve(program.milp, program.start, nodes=1).values.round()
        values = highs.solve(program.earliest_times(found), found).values.round()

        assert program.cost(values) <= cost + 0.004
        plan, cost = program.plan(values), program.cost(values)
        assert instance.check(instance.encode(plan)).cost == cents(cost)


def test_a_reduced_model_gives_no_bound_even_when_it_is_solved():
    whole, reduced = solve(one_flight(60)), solve(one_flight(61), iterations=2)

    assert (whole.status, whole.cost, whole.lower_bound) == ("optimal", 180, 180)
    assert (reduced.status, reduced.cost, reduced.lower_bound) == ("feasible", 183, None)


def test_there_is_no_bound_where_a_long_haul_detour_could_allow_a_longer_delay():
    def result(kind):
        files = airline(
            "1 AAA BBB 10:00 11:00 a",
            itineraries=["A 900 1 1:E"],
            window=f"{TODAY} 10:00 {TOMORROW} 06:00",
            airports=["AAA 0 0 00:00 10:00 1 1 10:00 12:00 0 0 12:00 00:00"],
            routes=[f"BBB AAA 60 {kind}"],
        )
        return solve(files)

    assert result("D").lower_bound == 0
    assert result("I").lower_bound is None


def test_a_model_that_is_not_solved_gives_no_bound():
    result = solve(tiny_airline(1), iterations=0)
    assert (result.cost, result.lower_bound) == (result.first_plan_cost, None)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("seed", [16, 99, 109])
def test_the_written_model_has_the_same_optimum(tmp_path, seed, name):
    result = solve(tiny_airline(seed), iterations=0, write_model=tmp_path / name)

    assert result.notes == [REWARDS_CANCELLING]
    assert optimum_of_file(tmp_path / name) == cents(tiny_result(seed).cost)


@pytest.mark.slow
def test_the_command_says_when_the_written_model_is_a_reduced_one(tmp_path):
    write(one_flight(61), tmp_path / "full")
    options = "--method", "milp", "--iterations", 1, "--write-model", "model.lp"

    done = recover("air", "full", *options, cwd=tmp_path)

    assert done.returncode == 0
    assert "model.lp holds a reduced model" in " ".join((done.stdout + done.stderr).split())
    assert optimum_of_file(tmp_path / "model.lp") == cents(183)


def test_with_no_time_the_first_plan_stands_and_no_model_is_written(tmp_path):
    result = hurried(one_flight(3), method="milp", write_model=tmp_path / "model.lp")

    assert (result.cost, result.lower_bound) == (9, None)
    assert "model.lp was not written" in result.notes[-1]
    assert not (tmp_path / "model.lp").exists()


def test_the_same_seed_and_iterations_give_the_same_plan():
    files = generate(0, aircraft=6, airports=5, round_trips=2, crews=0)
    one, other = (solve(files, 2, seed=7, params={"aircraft": 2}) for _ in range(2))

    assert one.cost < one.first_plan_cost
    assert one.plan == other.plan


def test_a_booking_splits_into_halves_of_the_rest():
    assert (split(20, 1), split(20, 3), split(2, 3)) == ([20], [10, 5, 5], [1, 1])


def test_it_improves_on_the_first_plan_for_a01():
    result = solve(shared("roadef2009", "instances", "A01"), 3, params={"aircraft": 2})

    assert result.cost < result.first_plan_cost
    assert (result.status, result.lower_bound, result.notes) == (
        "feasible",
        None,
        [REWARDS_CANCELLING],
    )
