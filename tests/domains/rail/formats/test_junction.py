"""The junction format, its checker, and RECIFE-MILP with its decomposition."""

import json

import highspy
import jsonschema
import numpy as np
import pytest

import recovery
from domains.rail.formats.junction.schema import json_schema
from domains.rail.generator import generate
from domains.rail.generator_options import GENERATOR
from domains.rail.methods.first_plan import Start
from domains.rail.methods.recife.context import Context
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from recovery.text.clock import format_clock, parse_clock
from tests.brute_force import junction
from tests.lines import EXAMPLES, example

VARIANTS = [
    ("auto", {}),
    ("milp", {}),
    ("portfolio", {}),
    ("recife", {}),
    *(
        ("benders", {"subproblem": subproblem, "algorithm": algorithm})
        for subproblem in ("full", "reduced")
        for algorithm in ("iterative", "integrated")
    ),
    ("benders", {"solver": "highs"}),
    ("portfolio", {"solver": "highs"}),
]


def plan(local_enters=("06:00", "06:01:35", "06:01:45"), local_exit="06:03:05", route="South slow"):
    express = {"route": "North fast", "enters": ["06:00", "06:01", "06:01:10"], "exit": "06:02"}
    local = {"route": route, "enters": list(local_enters), "exit": local_exit}
    trains = [{"name": "Express", **express}, {"name": "Local", **local}]
    return {"format": "recover-junction-plan", "version": 1, "trains": trains}


def rules(data, given):
    return {violation.rule for violation in recovery.check(data, given).violations}


def test_the_local_follows_over_the_switch_and_takes_the_slow_line():
    # The express leaves the switch at 70 s. With 5 s to clear, 5 to release and 15 to form the next
    # route, the local enters at 95 and leaves the slow line at 185: 65 s after its planned 120.
    # On the fast line it would enter at 120 + 25 and be 85 s late.
    result = recovery.solve(example("small-junction"), iterations=500)

    assert (result.cost, result.plan["trains"]) == (65, plan()["trains"])


@pytest.mark.parametrize(
    ("given", "rule"),
    [
        (plan(("06:00", "06:01:34", "06:01:45")), "overlap"),
        (plan(("05:59:59", "06:01:35", "06:01:45")), "entry"),
        (plan(local_exit="06:03:04"), "running_time"),
        (plan(route="North fast"), "route"),
        (plan(("06:00", "06:01:35")), "route"),
        ({**plan(), "trains": plan()["trains"][:1]}, "trains"),
    ],
)
def test_each_rule_is_broken_by_a_second_or_a_name(given, rule):
    assert rules(example("small-junction"), given) == {rule}


def test_a_third_aspect_reserves_the_next_block_from_the_entry_on():
    data = example("small-junction") | {"aspects": 3}

    assert rules(data, plan()) == {"overlap"}
    assert recovery.solve(data, iterations=500).cost == 95 + 60 + 90 - 120


@pytest.mark.parametrize(
    ("keys", "rule"),
    [({"dwell": "36s"}, "dwell"), ({"departure": "06:01:36"}, "early")],
)
def test_a_stop_has_its_dwell_and_its_departure(keys, rule):
    data = example("small-junction")
    data["trains"][1]["stops"] = [{"name": "Halt", "circuits": ["s1"], **keys}]

    assert rules(data, plan()) == {rule}


def test_a_connection_holds_the_onward_train():
    data = example("small-junction") | {"connections": [{"from": "Express", "to": "Local"}]}

    assert rules(data, plan()) == {"connection"}
    assert recovery.solve(data, iterations=500).cost == 120


def test_benders_works_in_a_program_that_has_used_highs_on_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    users = highspy.Highs()
    users.setOptionValue("threads", 3)
    users.addVariable(0, 1)
    users.run()

    result = recovery.solve(junction.random_instance(0), method="benders", params=VARIANTS[4][1])

    assert (result.status, result.cost) == ("optimal", 108.5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_every_variant_proves_the_optimum_of_brute_force(seed):
    data = junction.random_instance(seed)
    optimum, instance = junction.optimum(data), recovery.read(data)

    for method, params in VARIANTS:
        result = recovery.solve(instance, method=method, params=params, time_limit=200, workers=1)

        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum)), (method, params)
        assert not [note for note in result.notes if "checker" in note]
    restarted = recovery.solve(instance, method="right-shift", start_from=result.plan)
    assert restarted.cost == pytest.approx(optimum)


@pytest.mark.parametrize("weight", [1 / 3, 0.01, 900])
def test_benders_proves_the_optimum_with_any_usual_weight(weight):
    data = junction.random_instance(55)
    data["trains"][0]["weight"] = weight

    result = recovery.solve(data, method="benders", iterations=100)

    assert (result.status, result.cost) == ("optimal", pytest.approx(junction.optimum(data)))


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "aspects"), [(0, 3), (4, 3), (5, 2), (7, 4)])
def test_at_the_size_of_rouen_benders_proves_a_plan_that_the_search_does_not_beat(seed, aspects):
    instance = recovery.read(generate(seed, **GENERATOR.presets["junction"]) | {"aspects": aspects})

    result = recovery.solve(instance, method="benders", iterations=1000)

    assert result.status == "optimal"
    assert result.cost <= recovery.solve(instance, method="search", iterations=2000).cost


@pytest.mark.parametrize("seed", range(6))
def test_the_first_plan_is_a_solution_of_the_milp_with_its_cost(seed):
    instance = recovery.read(junction.random_instance(seed))
    start = Start(instance, Run(instance, Settings(), Clock()))
    start.offer(start.by_insertion(start.inserter))
    context = Context(instance, start)
    model = context.formulation(context.all_routes)

    milp, values = model.milp, model.values(instance.journeys_of(start.run.best))

    sums = np.bincount(milp.rows, milp.coefficients * values[milp.columns], len(milp.row_lower))
    assert (milp.row_lower <= sums).all() and (sums <= milp.row_upper).all()
    assert milp.costs @ values == start.run.checked.cost


def test_re_used_stock_needs_its_time():
    data = junction.random_instance(3)
    found = recovery.solve(data, iterations=500).plan
    arrived, formed = found["trains"][1:]
    formed["enters"][0] = format_clock(parse_clock(arrived["exit"]) + 29)

    assert "reuse" in rules(data, found)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (
            lambda d: d["routes"][0]["blocks"].append("Fst"),
            'routes[0].blocks[2]: there is no block "Fst"',
        ),
        (lambda d: d["routes"][0]["blocks"].append("Slow"), 'circuit "switch" twice'),
        (
            lambda d: d["blocks"][0]["running"]["any"].append(1),
            "blocks[0].running.any: the block has 1",
        ),
        (lambda d: d["trains"][0].update(type="tram"), 'North has no running times for "tram"'),
        (
            lambda d: d["trains"][0].update(stops=[{"name": "X", "circuits": ["switch"]}]),
            "no signal",
        ),
        (lambda d: d.update(reuses=[{"from": "Express", "to": "Local"}]), 'starts on "s1"'),
        (lambda d: d["blocks"][3].update(circuits=["Switch", "r1"]), "would be two circuits"),
        (lambda d: d.update(version=2), "version 2 is newer"),
    ],
)
def test_a_fault_is_named_with_its_place(change, error):
    change(data := example("small-junction"))

    with pytest.raises(recovery.InputError) as raised:
        recovery.read(data)
    assert error in str(raised.value)


@pytest.mark.parametrize("seed", range(3))
def test_the_preset_has_the_size_of_rouen_and_fits_the_shipped_schema(seed):
    data = generate(seed, **GENERATOR.presets["junction"])
    schema = json.loads((EXAMPLES / "junction.schema.json").read_text())

    assert schema == json_schema()
    jsonschema.validate(data, schema)
    assert len({circuit for block in data["blocks"] for circuit in block["circuits"]}) == 190
    assert 10 <= len(data["trains"]) <= 13
    assert max(len(train["routes"]) for train in data["trains"]) == 192
    assert data["reuses"] and data["connections"]
    assert recovery.solve(data, method="iterated-greedy", iterations=4).cost is not None


@pytest.mark.parametrize("seed", range(1, 80, 4))
def test_allowing_conflicts_loses_no_valid_plan(seed):
    settings = {"method": "iterated-greedy", "iterations": 4, "allow_conflicts": True}

    assert recovery.solve(junction.random_instance(seed), **settings).cost is not None


def test_recife_says_when_it_had_no_time_to_write_its_model(monkeypatch, tmp_path):
    monkeypatch.setattr(Context, "seconds_left", 0)
    path = tmp_path / "model.lp"

    result = recovery.solve(
        generate(track_circuits=1, stations=2), method="recife", write_model=path
    )

    assert f"There was no time to write {path}." in result.notes
    assert not path.exists()
