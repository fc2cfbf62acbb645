"""Capacities, dependencies, couplings, detours and stop windows, in the checker and the methods."""

import copy
from random import Random

import pytest

import recovery
from tests.brute_force import timetable
from tests.lines import late, line, train

FOLLOWING = {"headway": "1min"}


def solve(data, method="auto", **params):
    result = recovery.solve(
        data, method=method, params=params, iterations=3000 if method == "auto" else 40, workers=1
    )
    assert not [note for note in result.notes if "checker" in note]
    return result


def rules(data, plan):
    return {violation.rule for violation in recovery.check(data, plan).violations}


def following(**limits):
    """Two trains, two minutes apart on a run of ten."""
    trains = train("one", "A 08:00, B 08:10"), train("two", "A 08:02, B 08:12")
    return line(*trains, section=FOLLOWING | limits)


def depending(**keys):
    """The second may not leave A until the first has reached B."""
    ends = (
        {"train": "one", "station": "B", "event": "arrival"},
        {"train": "two", "station": "A", "event": "departure"},
    )
    return following() | {
        "dependencies": [{"from": ends[0], "to": ends[1], "min_time": "1s", **keys}]
    }


def splitting(*incidents, **top):
    parts = train("front", "B 08:15, C 08:25"), train("rear", "B 08:17, C 08:27")
    coupling = {"from": ["whole"], "to": ["rear", "front"], "min_time": "5min"}
    whole = train("whole", "A 08:00, B 08:10")
    return line(
        whole,
        *parts,
        stations="ABC",
        section=FOLLOWING,
        couplings=[coupling],
        incidents=[*incidents],
        **top,
    )


def merging(*incidents):
    parts = train("front", "A 08:00, B 08:10"), train("rear", "A 08:02, B 08:12")
    coupling = {"from": ["front", "rear"], "to": ["whole"], "min_time": "5min"}
    whole = train("whole", "B 08:17, C 08:27")
    return line(
        *parts,
        whole,
        stations="ABC",
        section=FOLLOWING,
        couplings=[coupling],
        incidents=[*incidents],
    )


def detouring(cost, **top):
    way = [
        {"station": "X", "min_run": "11min", "platform": "1"},
        {"station": "C", "min_run": "11min"},
    ]
    detour = {"from": "A", "calls": way, "cost": cost}
    data = line(train("one", "A 08:00, B 08:10, C 08:20", detours=[detour]), stations="ABCX", **top)
    data["sections"].append({"from": "A", "to": "X"})
    return data | {"incidents": [{"type": "closed_track", "between": ["B", "C"], "until": "08:30"}]}


def leaving_early(**keys):
    """The line closes at 08:09, for an hour."""
    closure = {"type": "closed_track", "between": ["A", "B"], "from": "08:09", "until": "09:09"}
    return line(train("one", "A 08:00, B 08:10", **keys), incidents=[closure])


# A train that is late throughout pays at its first stop, and twice at its last.
CASES = {
    "hard capacity": (following(capacity=1), 3 * 481),
    "soft capacity, kept": (following(soft_capacity=1, capacity_cost=2000), 3 * 481),
    "soft capacity, paid": (following(soft_capacity=1, capacity_cost=70), 70),
    "mandatory dependency": (depending(), 3 * 481),
    "logical dependency, kept": (depending(break_cost=2000), 3 * 481),
    "logical dependency, broken": (depending(break_cost=70), 70),
    "split on time": (splitting(), 0),
    "split late": (splitting(late("whole", "A", "1min")), 3 * 60 + 3 * 60),
    # The front was due at 08:15, but the train arrived at 08:11. It left at 08:16, before now.
    "split in the past": (splitting(late("whole", "A", "1min"), now="08:16:30"), 3 * 60 + 3 * 60),
    "merge late": (merging(late("rear", "A", "1min")), 3 * 60 + 3 * 60),
    "detour taken": (detouring(100), 100 + 2 * 120),
    "detour too dear": (detouring(5000), 2 * 1200),
    "detour too late": (detouring(100, now="08:01"), 2 * 1200),
    "early": (leaving_early(max_early="4min"), 60),
    "too late to run": (leaving_early(max_late="30min", cancel_cost=20_000), 20_000),
    "own curve": (leaving_early(delay=[{"after": "1h", "step": 7}], final_delay=0), 2 * 7),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("auto", {}),
        ("iterated-greedy", {"sparsification": "disabled"}),
        ("reopt", {"objective": "competition", "window_minutes": 120, "routes": 50}),
    ],
)
def test_the_methods_find_the_optimum_that_was_worked_out_by_hand(name, method, params):
    data, cost = CASES[name]

    result = solve(data, method, **params)

    # The greedy search does not widen its grid to save the 15 of one unplanned stop.
    assert result.cost in (cost, cost + 15 * (method == "iterated-greedy"))
    assert sum(change.cost for change in result.changes) == result.cost
    assert recovery.solve(data, method="right-shift", start_from=result.plan).cost == result.cost


@pytest.mark.parametrize(
    ("loose", "strict", "rule"),
    [
        (following(), following(capacity=1), "capacity"),
        (following(), depending(), "dependency"),
        (leaving_early(), leaving_early(max_late="68min"), "max_late"),
        (leaving_early(max_early="4min"), leaving_early(max_early="59s"), "early"),
        (detouring(100), detouring(100, now="08:01"), "past"),
    ],
)
def test_the_best_plan_without_a_rule_breaks_it(loose, strict, rule):
    assert rules(strict, solve(loose).plan) == {rule}


def test_the_parts_of_a_train_share_its_platform_and_wait_for_it():
    data = splitting()
    plan = solve(data).plan
    hasty, moved = copy.deepcopy(plan), copy.deepcopy(plan)
    hasty["trains"][0]["calls"][1]["arrival"] = "08:11"
    moved["trains"][1]["calls"][0]["platform"] = "2"

    assert (rules(data, hasty), rules(data, moved)) == ({"coupling"}, {"platform"})
    assert rules(data | {"couplings": []}, plan) == set()  # three trains that each take an instant


def test_a_detour_must_be_the_trains_own_and_breaks_the_connections_that_it_bypasses():
    data = detouring(100)
    plan = solve(data).plan
    data["trains"].append(train("two", "B 09:00, A 09:10"))
    plan["trains"].append({"name": "two", "cancelled": True})
    data["trains"][1]["cancel_cost"] = 0
    unknown = copy.deepcopy(plan)
    unknown["trains"][0]["detours"] = [2]
    assert rules(data, unknown) == {"detour"}

    ends = (
        {"train": "one", "station": "B", "event": "arrival"},
        {"train": "two", "station": "B", "event": "departure"},
    )
    data["dependencies"] = [{"from": ends[0], "to": ends[1], "break_cost": 9}]
    assert solve(data).breakdown["broken_dependency"] == 9


def test_a_soft_capacity_charges_the_fewest_trains_without_which_the_rest_fit():
    # The second overlaps both others, which do not overlap each other.
    ways = "A 08:00, B 08:10", "A 08:08, B 08:18", "A 08:16, B 08:26"
    limits = FOLLOWING | {"soft_capacity": 1, "capacity_cost": 70}

    result = solve(line(*(train(str(n), way) for n, way in enumerate(ways)), section=limits))

    assert [(change.kind, change.who, change.cost) for change in result.changes] == [
        ("over_capacity", "1", 70)
    ]


@pytest.mark.parametrize(
    ("name", "method", "feature"),
    [
        ("hard capacity", "cp", "capacities"),
        ("mandatory dependency", "milp", "dependencies"),
        ("split late", "local-branching", "splitting and merging"),
        ("detour taken", "sapi", "detours"),
        ("too late to run", "iterative", "latest times"),
        ("early", "portfolio", "early running"),
    ],
)
def test_a_method_refuses_by_name_what_it_cannot_model(name, method, feature):
    with pytest.raises(recovery.InputError, match=f'"{method}" cannot model .*: {feature}'):
        recovery.solve(CASES[name][0], method=method)


def with_operations(seed):
    """A random timetable with random capacities, dependencies, detours and windows."""
    data, rng = timetable.random_instance(seed), Random(seed)
    for place in [*data["stations"], *data["sections"]]:
        place |= rng.choice([{}, {}, {"capacity": 1}, {"soft_capacity": 1, "capacity_cost": 40}])
    events = [
        {"train": own["name"], "station": call["station"], "event": event}
        for own in data["trains"]
        for call in own["calls"]
        for event in ("arrival", "departure")
        if call.get(event) and [c["station"] for c in own["calls"]].count(call["station"]) == 1
    ]
    earlier, later = rng.choices(events, k=2) if events else ({}, {})
    if earlier.get("train") != later.get("train"):
        data["dependencies"] = [
            {"from": earlier, "to": later, "break_cost": rng.choice([None, 90])}
        ]
    for own in data["trains"]:
        own |= rng.choice(
            [{}, {}, {}, {"max_late": "20min"}, {"max_early": "2min"} if seed % 3 == 0 else {}]
        )
        first, second = own["calls"][:2]
        if rng.random() < 0.4 and second.get("track"):
            way = [{"station": second["station"], "min_run": "30s", "track": second["track"]}]
            own["detours"] = [{"from": first["station"], "visit": 1, "calls": way, "cost": 25}]
    return data


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(90))
def test_on_random_timetables_the_graph_and_the_checker_agree_and_no_plan_beats_a_bound(seed):
    instance = recovery.read(with_operations(seed))

    best, greedy = solve(instance), solve(instance, "iterated-greedy")

    assert (best.cost is None) == (greedy.cost is None)
    if best.cost is not None:
        exact = solve(instance, "reopt", objective="competition", routes=50)
        assert best.progress[-1][1] == pytest.approx(best.cost)
        assert exact.progress[-1][1] == pytest.approx(exact.cost)
        assert (best.lower_bound or 0) <= min(greedy.cost, exact.cost) + 1e-6
        assert sum(change.cost for change in best.changes) == pytest.approx(best.cost)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith(("soft", "logical"))])
def test_the_papers_objective_of_reopt_keeps_the_prices_that_the_paper_lacks(name):
    data, cost = CASES[name]

    assert solve(data, "reopt").cost == cost
