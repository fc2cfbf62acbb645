"""`portfolio`, `iterated-greedy` and `reopt`."""

import json

import pytest

import recovery
from domains.rail.generator import generate
from domains.rail.methods.reopt.reference import of_timetable
from domains.rail.methods.reopt.routes import best_routes
from domains.rail.parameters import SORTINGS, SPARSIFICATIONS
from tests.brute_force import displib, timetable
from tests.lines import example, late, line, recover, train


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("oracle", [displib, timetable], ids=["displib", "timetable"])
def test_portfolio_proves_the_optimum_and_iterated_greedy_never_beats_it(oracle, seed):
    data = oracle.random_instance(seed)
    optimum = oracle.optimum(data)

    exact = recovery.solve(data, method="portfolio", iterations=10_000, workers=1)
    fixed = recovery.solve(data, method="portfolio", iterations=100, workers=1, seed=1 + seed % 2)
    greedy = recovery.solve(data, method="iterated-greedy", iterations=20)

    assert not [note for r in (exact, fixed, greedy) for note in r.notes if "checker" in note]
    if optimum is None:
        assert exact.status == greedy.status == "infeasible"
    else:
        assert (exact.status, exact.cost) == ("optimal", pytest.approx(optimum[0]))
        assert fixed.lower_bound - 1e-6 <= optimum[0] <= min(fixed.cost, greedy.cost) + 1e-6


@pytest.mark.slow
def test_portfolio_proves_a_generated_line_optimal_and_repeats_itself():
    instance = recovery.read(generate(1))
    settings = {"method": "portfolio", "iterations": 200, "workers": 2, "seed": 3}

    one, other = (recovery.solve(instance, **settings) for _ in range(2))

    assert one.plan == other.plan
    assert (one.status, one.cost) == ("optimal", recovery.solve(instance, method="milp").cost)


@pytest.mark.slow
@pytest.mark.parametrize(
    "params",
    [
        *({"sorting": sorting, "shaking": "rvns"} for sorting in SORTINGS),
        *({"sparsification": name, "sparsity": 3} for name in SPARSIFICATIONS),
    ],
)
def test_every_sorting_and_sparsification_gives_its_own_repeatable_plan(params):
    instance = recovery.read(generate(1))
    settings = {"method": "iterated-greedy", "params": params, "iterations": 40, "workers": 2}

    one, other = (recovery.solve(instance, **settings) for _ in range(2))

    assert (one.plan, one.notes) == (other.plan, [])
    assert one.cost < recovery.solve(instance, method="right-shift").cost


def head_on():
    """Neither may be late, and they need the single track at once."""
    ways = {"up": "A 08:00, B 08:10", "down": "B 08:05, A 08:15"}
    return line(*(train(name, way, max_late="1min") for name, way in ways.items()))


@pytest.mark.slow
def test_a_conflict_that_cannot_be_resolved_is_priced_listed_and_marked(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(head_on()))
    command = "rail", "line.json", "--method", "iterated-greedy", "--iterations", 8
    assert recover(*command, cwd=tmp_path).returncode == 3

    done = recover(
        *command, "--allow-conflicts", "--param", "conflict_cost=500", "--json", cwd=tmp_path
    )

    answer, plan = json.loads(done.stdout), json.loads((tmp_path / "line.plan.json").read_text())
    assert (done.returncode, answer["valid"], answer["cost"], plan["valid"]) == (
        1,
        False,
        None,
        False,
    )
    assert [(c["rule"], c["penalty"]) for c in plan["conflicts"]] == [("separation", 500)]
    assert (
        "NOT VALID" in done.stderr
        and "NOT VALID" in (tmp_path / "line.plan.timetable.csv").read_text()
    )
    assert recover("check", "line.json", "line.plan.json", cwd=tmp_path).returncode == 1


def test_allowing_conflicts_changes_nothing_where_there_is_a_valid_plan():
    data = example("single-track")

    result = recovery.solve(data, method="iterated-greedy", iterations=40, allow_conflicts=True)

    assert (result.cost, result.draft) == (3600, None)
    with pytest.raises(recovery.InputError, match="Add --method iterated-greedy"):
        recovery.solve(data, allow_conflicts=True)


def test_the_best_routes_come_in_the_order_of_their_deviation():
    instance = recovery.read(line(train("one", "A 08:00, B 08:10 08:11, C 08:20"), stations="ABC"))
    (request,) = of_timetable(instance)

    routes = best_routes(instance.graph, request, 16)

    assert [len(route - request.planned) for route in routes] == [0, 1, 1, 1, 2, 2, 2, 3]


@pytest.mark.parametrize(
    ("params", "kinds"),
    [
        # Waiting for the platform costs 10 minutes at one stop; another platform costs 1.
        ({}, {"platform_change"}),
        ({"late_cost": 0.09}, {"delay"}),
        ({"routes": 1}, {"delay"}),
        ({"routes": 1, "cancel_cost": 9}, {"cancellation"}),
    ],
)
def test_reopt_weighs_cancelling_deviating_and_being_late_as_the_paper_does(params, kinds):
    closure = {"type": "closed_platform", "station": "B", "platforms": ["1"], "until": "08:20"}
    data = line(train("one", "A 08:00, B 08:10", cancel_cost=10**6), incidents=[closure])

    result = recovery.solve(data, method="reopt", params=params, iterations=100)

    assert {change.kind for change in result.changes} == kinds


def test_reopt_leaves_just_as_early_as_it_must():
    closure = {"type": "closed_track", "between": ["A", "B"], "from": "08:09:50"}
    data = line(train("one", "A 08:00, B 08:10", max_early="4min"), incidents=[closure])

    assert recovery.solve(data, method="reopt", iterations=100).cost == 10
    assert recovery.solve(data | {"incidents": [late("one", "A", "1s")]}, method="reopt").cost == 3


def test_portfolio_does_not_blame_the_time_limit_when_its_models_are_too_large(monkeypatch):
    monkeypatch.setattr("domains.rail.methods.exact.whole.MOST_PAIRS", 0)

    result = recovery.solve(generate(1), method="portfolio", time_limit=600, workers=1)

    assert result.stopped_by == "finished"
    assert any("too many conflicts" in note for note in result.notes)
