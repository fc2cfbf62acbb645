"""Actions, chains of causes and alternatives, worked out by hand. Trains keep 30 s apart."""

import json
from pathlib import Path

import pytest

import recovery
from recovery.solving.result import numbered
from tests.brute_force import displib, junction, timetable
from tests.lines import example, late, line, recover, train
from tests.plans import displib_plan, plan_of
from tests.shared_data import shared

UP, DOWN = train("Up", "A 08:00, B 08:10"), train("Down", "B 08:12, A 08:22", platform="2")
MEET = line(UP, DOWN, incidents=[late("Up", "A", "5min")])
UP_FIRST = {"Up": "08:05, 08:15", "Down": "08:15:30, 08:25:30"}
UP_IS_LATE = "Up is reported late: it cannot leave A before 08:05."
UP_IS_ANNOUNCED = "08:00 Announce Up as 5min late from A; Up is reported 5min late at A"
TWO_TRACKS = {"tracks": ["1", "2"]}


def explained(data, flags=None, **changed):
    instance, plan = recovery.read(data, incidents=flags), plan_of(data, **changed)
    assert not instance.check(plan).violations
    actions, causes, _ = instance.explain(plan)
    return [f"{action.clock} {action.text}" for action in actions], causes


def test_a_wait_leads_back_to_the_other_trains_incident():
    actions, causes = explained(MEET, **UP_FIRST)

    assert actions == [
        UP_IS_ANNOUNCED,
        "08:12 Hold Down at B until 08:15:30; Up goes first",
        "08:12 Announce Down as 4min late from B; Up goes first at B",
    ]
    assert list(causes.items()) == [
        ("Up", ["Up reaches B at 08:15, 5min late.", UP_IS_LATE]),
        (
            "Down",
            [
                "Down reaches A at 08:25:30, 3min 30s late.",
                "Down waits for track 1 from B to A until 08:15:30: "
                "Up has it first, and reaches B at 08:15.",
                UP_IS_LATE,
            ],
        ),
    ]


def test_a_wait_for_a_punctual_train_leads_back_to_the_own_incident():
    actions, causes = explained(MEET, Up="08:22:30, 08:32:30")

    assert actions[1:] == ["08:05 Hold Up at A until 08:22:30; Down goes first"]
    assert causes["Up"][2:] == [UP_IS_LATE]


def test_an_order_that_changes_without_a_wait_is_an_action_too():
    actions, _ = explained(line(UP, DOWN, incidents=[late("Up", "A", "1h")]), Up="09:00, 09:10")

    assert actions == [
        "08:00 Announce Up as 1h late from A; Up is reported 1h late at A",
        "08:12 Let Down go before Up on track 1 from A to B; Up is 1h late",
    ]


def test_a_delay_that_nothing_forces_is_called_so():
    actions, causes = explained(line(UP, incidents=MEET["incidents"]), Up="08:07, 08:17")

    assert actions[1:] == ["08:05 Hold Up at A until 08:07; the plan chooses that"]
    assert causes["Up"][1:] == [
        "Up leaves A at 08:07. Nothing forces the last 2min of that delay.",
        UP_IS_LATE,
    ]


def test_a_closure_a_restriction_and_a_breakdown_add_up():
    incidents = [
        {"type": "closed_track", "between": ["A", "B"], "from": "07:00", "until": "08:04"},
        {"type": "breakdown", "train": "T", "station": "B", "duration": "3min"},
        {"type": "speed_restriction", "between": ["B", "C"], "min_run": "10min"},
    ]
    data = line(train("T", "A 08:00, B 08:10 08:12, C 08:20"), stations="ABC", incidents=incidents)

    actions, causes = explained(data, T="08:04, 08:14 08:19, 08:29")

    assert actions == [
        "08:00 Hold T at A until 08:04; track 1 from A to B is closed until then",
        "08:00 Announce T as up to 9min late from A; track 1 from B to C has a speed restriction",
    ]
    assert causes["T"] == [
        "T reaches C at 08:29, 9min late.",
        "T needs 10min from B to C: track 1 has a speed restriction.",
        "T needs 5min at B: it breaks down for 3min.",
        "T waits for track 1 from A to B, which is closed from 07:00 until 08:04.",
    ]


def test_a_delay_passes_through_a_turn_round_and_a_connection():
    data = line(
        *(UP, train("Back", "B 08:15, A 08:25"), train("Bus", "A 08:28, B 08:38", "2", "2")),
        section=TWO_TRACKS,
        incidents=MEET["incidents"],
        turn_rounds=[{"from": "Up", "to": "Back", "min_time": "4min"}],
        connections=[{"from": "Back", "to": "Bus", "station": "A", "min_time": "2min"}],
    )

    actions, causes = explained(data, Up="08:05, 08:15", Back="08:19, 08:29", Bus="08:31, 08:41")

    assert actions == [
        UP_IS_ANNOUNCED,
        "08:15 Announce Back as 4min late from B; its vehicle comes from Up",
        "08:28 Hold Bus at A until 08:31; it connects with Back",
        "08:28 Announce Bus as 3min late from A; it connects with Back at A",
    ]
    assert causes["Bus"][1:] == [
        "Bus waits at A for its connection with Back, which reaches A at 08:29, "
        "and 2min must pass.",
        "Back is formed by Up, which reaches B at 08:15 and needs 4min to turn round.",
        UP_IS_LATE,
    ]


def test_runs_on_another_track_are_one_action():
    way = train("T", "A 08:00, B 08:10, C 08:20, D 08:30")
    data = line(way, stations="ABCD", section=TWO_TRACKS)

    actions, causes = explained(data, T="08:00, 08:10 t2, 08:20 t2, 08:30 t2 p2")

    assert actions == [
        "08:00 Run T on track 2 from A to D; the plan chooses that",
        "08:30 Send T to platform 2 at D; the plan chooses that",
    ]
    assert causes["T"][1] == "The plan chooses that. It does not trace back to any incident or pin."


def test_a_punctual_train_on_the_wrong_track_leads_back_to_the_closure():
    closure = {"type": "closed_track", "between": ["A", "B"], "tracks": ["1"], "until": "09:00"}
    down = train("Down", "B 08:05, A 08:15", "2", "2")
    data = line(UP, down, section=TWO_TRACKS, incidents=[closure])

    _, causes = explained(data, Up="08:00, 08:10 t2", Down="08:10:30, 08:20:30")

    assert causes["Down"][1].endswith(
        "Up is there in place of track 1, which is closed until 09:00."
    )


def test_the_past_has_causes_but_no_actions():
    actions, causes = explained(MEET, {"now": "08:26"}, **UP_FIRST)

    assert (actions, causes["Down"][-1]) == ([], UP_IS_LATE)


def test_pins_and_cancellations_are_named():
    data = line(UP, DOWN | {"cancel_cost": 70})
    pins = {"pin": ["Up@A=08:03", "Down,cancelled"]}

    actions, causes = explained(data, pins, Up="08:03, 08:13", Down="cancelled")

    assert actions == [
        "08:00 Hold Up at A until 08:03; that time is pinned",
        "08:00 Announce Up as 3min late from A; a pin makes Up leave A at 08:03",
        "08:12 Cancel Down; that is pinned",
        "08:12 Announce Down as cancelled; that is pinned",
    ]
    assert causes["Up"][1:] == ["A pin makes Up leave A at 08:03."]
    assert causes["Down"] == ["Down is cancelled, at a cost of 70.", "A pin cancels it."]


def bridge(earliest):
    """It holds the bridge for 100 s, which then stays shut for 10."""
    uses = [{"resource": "bridge", "release_time": 10}]
    crossing = {"start_lb": earliest, "min_duration": 100, "resources": uses, "successors": [2]}
    return [{"start_ub": 0, "successors": [1]}, crossing, {"successors": []}]


BRIDGE = {
    "trains": [bridge(0), bridge(50)],
    "objective": [{"type": "op_delay", "train": t, "operation": 2, "coeff": 1} for t in (0, 1)],
}


def test_a_displib_chain_comes_from_the_graph():
    plan = displib_plan((0, 0, 0), (0, 1, 0), (0, 0, 1), (100, 0, 2), (110, 1, 1), (210, 1, 2))

    actions, causes, _ = recovery.read(BRIDGE).explain(plan)

    order = "Hold train 1 before operation 1 (bridge) until 110; train 0 goes first"
    assert [action[:4] for action in actions] == [(50, "50", "train 1", order)]
    assert causes["train 1"] == [
        "Train 1 reaches operation 2 at 210, 1min later than it could alone.",
        "Train 1 waits for operation 1 (bridge) until 110: train 0 goes first.",
    ]


@pytest.mark.parametrize("oracle", [displib, junction, timetable], ids=lambda own: own.__name__)
def test_every_delay_of_the_engine_has_a_cause(oracle):
    """The engine gives the earliest times, so a rule that the explanation lacks would show."""
    chains = []
    for seed in range(80):
        instance = recovery.read(oracle.random_instance(seed))
        result = recovery.solve(instance, method="search", iterations=200, workers=1)
        if result.plan:
            causes = instance.explain(result.plan).causes
            assert {c.who for c in result.changes if c.kind == "delay"} <= causes.keys()
            chains += [(seed, chain) for chain in causes.values()]

    assert len(chains) > 40
    assert [own for own in chains if "Nothing forces" in " ".join(own[1])] == []


@pytest.mark.parametrize(
    "path", ["ras2012/instances/TOY.txt", "station/instances/icaps21/5Trains.dzn"]
)
def test_ras_and_station_plans_have_causes_and_alternatives(path):
    instance = recovery.read(shared(path))

    result = recovery.solve(instance, method="search", iterations=500, workers=1, alternatives=1)

    text = " ".join(
        line for chain in instance.explain(result.plan).causes.values() for line in chain
    )
    assert "goes first" in text and "Nothing forces" not in text
    assert [instance.check(other.plan).valid for other in result.alternatives] == [True]


@pytest.mark.parametrize(
    ("data", "best", "text", "cost"),
    [
        (MEET, 3 * (300 + 210), "Down goes before Up from B to A.", 3 * 1350),
        (
            BRIDGE,
            100 + 210,
            "Train 1 does not wait for train 0 at operation 1 (bridge).",
            150 + 260,
        ),
    ],
)
@pytest.mark.parametrize("method", ["search", "right-shift"])
def test_the_alternative_has_the_other_train_first(data, best, text, cost, method):
    result = recovery.solve(data, method=method, iterations=500, workers=1, alternatives=2)

    assert (result.cost, [other[:2] for other in result.alternatives]) == (best, [(text, cost)])
    assert "Only 1 of 2 alternatives were found." in result.notes


def test_a_method_that_cannot_model_pins_still_gets_its_alternative():
    result = recovery.solve(MEET, method="milp", iterations=500, workers=1, alternatives=1)
    assert (result.cost, [other.cost for other in result.alternatives]) == (1530, [3 * 1350])


@pytest.mark.parametrize("suffix", ["", ".json", ".json.gz", ".xml"])
def test_an_alternatives_file_keeps_the_plans_ending(suffix):
    assert numbered(Path(f"a.plan{suffix}"), 2) == Path(f"a.plan.alternative-2{suffix}")


def test_the_commands_solve_explain_and_offer_alternatives(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example("valley-line")))
    options = "--method", "search", "--iterations", 2000, "--workers", 1, "--alternatives", 3

    solved = recover("rail", "line.json", *options, "-o", "p.json", cwd=tmp_path)
    actions = recover("explain", "line.json", "p.json", cwd=tmp_path)
    named = recover("explain", "line.json", "p.json", "r101", "--json", cwd=tmp_path)
    misspelt = recover("explain", "line.json", "p.json", "Fright 9", cwd=tmp_path)

    plans = [json.loads(path.read_text()) for path in tmp_path.glob("p*.json")]
    assert len({json.dumps(plan["trains"]) for plan in plans}) == 4
    assert all(recovery.check(tmp_path / "line.json", p).cost == p["cost"] for p in plans)
    assert actions.stdout.splitlines()[0] in solved.stdout
    assert json.loads(named.stdout)["causes"]["R 101"][-1].endswith("it breaks down for 18min.")
    assert misspelt.returncode == 2 and 'Did you mean "Freight 9"?' in misspelt.stderr
