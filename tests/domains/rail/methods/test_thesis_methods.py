"""The thesis's methods, as a user calls them."""

import json
from functools import cache

import highspy
import pytest

import recovery
from domains.rail.generator import generate
from domains.rail.generator_options import GENERATOR
from domains.rail.methods.thesis import start
from recovery.solving.run import NoPlan
from recovery.text.errors import InputError
from tests.brute_force import timetable
from tests.lines import example, late, line, recover, train
from tests.stalls import hurried

EXACT = ["milp", "cp", "exact"]
HEURISTIC = ["local-branching", "iterative", "cp-milp"]


@cache
def case(seed):
    data = timetable.random_instance(seed)
    return recovery.read(data), timetable.optimum(data)


def solve(instance, method, iterations=50, **params):
    return recovery.solve(instance, method=method, iterations=iterations, params=params)


def late_leader():
    """The slow train is 10 minutes late. Each takes 10 minutes, and they keep 30 s apart.

    In order: the first is 600 s late, and the second leaves at 08:20:30, 330 s late. Delay counts
    on departure, and twice on arrival: 3 * 600 + 10 * 3 * 330 = 11,700.
    Swapped: the second is on time, and the first leaves at 08:25:30: 3 * 1,530 = 4,590.
    """
    return line(
        train("slow", "A 08:00, B 08:10"),
        train("fast", "A 08:15, B 08:25", platform="2", priority=10),
        incidents=[late("slow", "A", "10min")],
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", [*EXACT, *HEURISTIC])
def test_plans_are_checked_and_bounds_hold(method, seed):
    instance, optimum = case(seed)

    result = solve(instance, method)

    assert not result.notes
    if optimum is None:
        assert result.status == "infeasible"
        return
    assert result.lower_bound - 1e-6 <= optimum[0] <= result.cost + 1e-6
    assert instance.check(result.plan).cost == result.cost <= result.first_plan_cost
    assert result.status == "optimal" or method in HEURISTIC


@pytest.mark.parametrize("method", [*EXACT, *HEURISTIC])
def test_each_method_lets_the_fast_train_go_first(method):
    result = solve(late_leader(), method)

    assert (result.first_plan_cost, result.cost) == (11_700, 4590)


def test_the_cuts_forbid_the_swap_and_then_prove_nothing():
    result = solve(late_leader(), "local-branching", order_changes=0)

    assert (result.status, result.cost, result.stopped_by) == ("feasible", 11_700, "finished")


def test_a_later_region_allows_the_swap_and_all_together_prove_it_best():
    result = solve(late_leader(), "iterative", order_changes=0, track_changes=0, order_step=1)

    assert (result.status, result.cost) == ("optimal", 4590)


def test_the_exact_procedure_drops_the_cuts():
    result = solve(late_leader(), "exact", order_changes=0)

    assert (result.status, result.cost) == ("optimal", 4590)


def test_another_solver_proves_the_same_optimum():
    result = solve(late_leader(), "milp", solver="appsi_highs")

    assert (result.status, result.cost) == ("optimal", 4590)


@pytest.mark.parametrize("method", ["milp", "cp"])
def test_the_model_decides_where_there_is_no_first_plan(method, monkeypatch):
    def gives_up(*_):
        raise NoPlan("No plan was found.", (), proven=False)

    monkeypatch.setattr(start, "shift_all", gives_up)
    closed = late_leader() | {"incidents": [{"type": "closed_track", "between": ["A", "B"]}]}

    assert solve(late_leader(), method).cost == 4590
    assert solve(closed, method).status == "infeasible"


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_the_written_model_has_the_same_optimum(tmp_path, seed, name):
    instance, optimum = case(seed)
    recovery.solve(instance, method="milp", iterations=0, write_model=tmp_path / name)

    reader = highspy.Highs()
    reader.setOptionValue("mip_rel_gap", 0)
    reader.readModel(str(tmp_path / name))
    reader.run()

    assert "least_duration(" in (tmp_path / name).read_text()
    if optimum is None:
        assert reader.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        assert reader.getInfo().objective_function_value == pytest.approx(optimum[0], abs=0.01)


@pytest.mark.parametrize("method", ["iterative", "cp", "cp-milp"])
def test_the_same_iterations_give_the_same_plan(method):
    plans = [solve(example("valley-line"), method, iterations=3).plan for _ in range(2)]

    assert plans[0] == plans[1]


@pytest.mark.slow
@pytest.mark.slow
def test_cp_proves_the_optimum_of_a_day_of_the_size_of_the_french_line():
    data = generate(2, **GENERATOR.presets["france"])

    result = recovery.solve(data, method="cp", iterations=50)

    assert result.status == "optimal"
    assert result.cost < recovery.solve(data, method="right-shift").cost / 2


def test_a_model_too_large_for_memory_is_refused(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example("valley-line")))
    options = "--method", "milp", "--param", "memory_gb=0.001", "--time-limit", 600

    done = recover("rail", "line.json", *options, cwd=tmp_path)

    assert done.returncode == 2
    assert "Use --method local-branching or --method auto" in done.stderr


def test_with_no_time_the_first_plan_stands(tmp_path):
    path = tmp_path / "model.lp"

    result = hurried(late_leader(), method="milp", write_model=path)

    assert (result.cost, result.stopped_by, path.exists()) == (11_700, "time_limit", False)
    assert f"There was no time to write {path}." in result.notes


def test_a_word_that_is_no_choice_is_refused():
    with pytest.raises(InputError, match="Give thesis or graph"):
        solve(late_leader(), "milp", formulation="flow")
