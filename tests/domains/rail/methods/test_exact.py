"""The exact solving of operation graphs, and the rules that it names when there is no plan."""

import csv

import highspy
import pytest

import recovery
from domains.rail.generator import generate
from domains.rail.generator_options import GENERATOR
from domains.rail.methods.exact.prover import Prover
from domains.rail.methods.exact.solvers import MilpSolver, SatSolver
from domains.rail.methods.first_plan import Start
from recovery.milp.highs import Highs
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.brute_force import displib, timetable
from tests.lines import example, line, train
from tests.shared_data import shared


@pytest.fixture(scope="module")
def highs():
    with Highs() as one_process:
        yield one_process


def right_shifted(instance):
    run = Run(instance, Settings(iterations=0), Clock())
    start = Start(instance, run)
    if not start.from_original():
        start.offer(start.by_insertion(start.inserter))
    return run


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
@pytest.mark.parametrize("oracle", [displib, timetable], ids=["displib", "timetable"])
def test_both_solvers_prove_the_optimum_of_brute_force(oracle, seed, highs):
    data = oracle.random_instance(seed)
    if (optimum := oracle.optimum(data)) is None:
        # Brute force replays the past blindly. Where that deadlocks, ours holds a train back.
        result = recovery.solve(data, iterations=100)
        assert result.status == "infeasible" or "taken to be held" in "".join(result.notes)
        return
    instance = recovery.read(data)
    run = right_shifted(instance)

    for solver in SatSolver(run), MilpSolver(run, highs):
        prover, bounds = Prover(instance.graph, run.best, run.estimate, solver, run.settings), []
        while not prover.is_done:
            prover.advance(lambda: 60)
            bounds.append(prover.bound)

        assert instance.check(instance.encode(prover.plan)).cost == pytest.approx(optimum[0])
        assert prover.bound == pytest.approx(optimum[0])
        assert max(bounds, default=0) <= optimum[0] + 1e-6


def test_prices_that_are_no_whole_units_give_a_bound_from_below():
    data = example("single-track")
    data["trains"][0]["priority"] = 1 / 3

    result = recovery.solve(data, iterations=50_000, workers=1)

    assert result.cost == pytest.approx(3600 / 3)
    assert result.cost - 0.01 < result.lower_bound <= result.cost
    assert (result.stopped_by, result.iterations < 50_000) == ("finished", True)


def test_a_few_moves_earn_no_exact_steps():
    options = {"iterations": 10, "workers": 1}

    result = recovery.solve(example("valley-line"), **options)

    searched = recovery.solve(example("valley-line"), method="search", **options)
    assert (result.iterations, result.lower_bound) == (10, searched.lower_bound)


def test_auto_stops_at_a_proof_where_the_search_has_a_gap():
    options = {"iterations": 100_000, "workers": 1}
    searched = recovery.solve(example("single-track"), method="search", **options)
    proven = recovery.solve(example("single-track"), **options)

    # Alone, the local is 900 s late at Alder and Brook, and twice 720 s at Cedar.
    assert (searched.lower_bound, searched.gap) == (3240, pytest.approx(0.1))
    assert (proven.status, proven.stopped_by, proven.cost, proven.gap) == (
        "optimal",
        "optimal",
        3600,
        0,
    )
    assert proven.iterations < searched.iterations


def test_the_written_model_of_a_graph_has_the_same_optimum(tmp_path):
    path, params = tmp_path / "model.mps", {"formulation": "graph"}

    result = recovery.solve(example("single-track"), method="milp", params=params, write_model=path)

    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(path))
    reader.run()
    assert (result.status, result.cost) == ("optimal", 3600)
    assert reader.getObjectiveValue() == pytest.approx(3600)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("name", ["nor1_critical_4", "nor1_critical_5", "smi_headway_4"])
def test_a_published_best_cost_is_proven(name, method):
    with shared("displib/best_known.csv").open() as table:
        best = next(row for row in csv.DictReader(table) if row["name"] == name)
    (problem,) = shared("displib/problems").glob(f"{name}.*")

    result = recovery.solve(problem, method=method, iterations=200_000, workers=1)

    assert (result.status, result.cost) == ("optimal", int(best["best_known_objective"]))


def test_a_clash_names_only_the_rules_that_it_needs():
    # The late train cannot make the connection, and the other may not wait for it.
    onward = train("onward", "C 07:50, B 08:10 08:15, A 08:25", platform="2")
    onward["calls"][0] |= {"arrival": "07:49", "max_dwell": "1min"}
    onward["calls"][1] |= {"max_dwell": "5min", "max_run": "20min", "allowed_platforms": ["2"]}
    data = line(
        train("feeder", "A 08:00, B 08:10"),
        onward,
        train("bystander", "A 12:00, B 12:10"),
        stations="ABC",
        now="07:55",
        connections=[{"from": "feeder", "to": "onward", "station": "B"}],
        incidents=[
            {"type": "late", "train": "bystander", "station": "A", "delay": "5min"},
            {"type": "late", "train": "feeder", "station": "A", "delay": "1h"},
        ],
    )

    result = recovery.solve(data)

    assert result.clash == ("feeder", "onward")
    assert (
        'That follows from what has happened by "now", incidents[1] (late), the connection from '
        'feeder to onward at B, "max_run" of onward at B and "max_dwell" of onward at B.'
    ) in result.reason


def test_a_clash_names_the_train_whose_connection_forbids_cancelling():
    data = line(
        train("feeder", "A 08:00, B 08:10", cancel_cost=10),
        train("onward", "B 08:20, C 08:30"),
        stations="ABC",
        connections=[{"from": "feeder", "to": "onward", "station": "B"}],
        incidents=[{"type": "closed_track", "between": ["A", "B"]}],
    )

    assert recovery.solve(data).clash == ("feeder", "onward")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "milp", "exact", "iterative", "cp", "cp-milp"])
def test_prices_below_a_solvers_tolerances_give_no_false_proof(method):
    data, unit = generate(0, ["late"], **GENERATOR.presets["small"]), 1e-7
    optimum = recovery.solve(data, iterations=100_000, workers=1)
    rate, changes = (
        [{"per_second": unit}],
        {"track_change": 30 * unit, "platform_change": 30 * unit},
    )
    data["costs"] = {"delay": rate, "final_delay": rate, "unplanned_stop": 15 * unit, **changes}
    for connection in data["connections"]:
        connection["break_cost"] *= unit

    result = recovery.solve(data, method=method, iterations=1, workers=1)

    assert optimum.status == "optimal"
    assert result.lower_bound <= optimum.cost * unit + 1e-6
