"""`--start-from PLAN --now TIME` on timetables."""

import json
import random

import pytest

import recovery
from domains.rail.generator import generate
from recovery.text.clock import format_clock, parse_clock
from tests.brute_force import timetable
from tests.lines import example, late, line, recover, train
from tests.plans import plan_of

LASTING_TERMS = ("delay", "final_delay", "track_change", "unplanned_stop", "cancellation")
"""They cost the same when they are past."""


def flags_of(plan):
    flags = {}
    for notice in plan["situation"]["notices"]:
        flags.setdefault(notice["flag"], []).append(notice["text"])
    return flags


def again(data, issued, now, **flags):
    instance = recovery.read(data, incidents={"now": now, **flags}, issued=issued)
    return recovery.solve(instance, iterations=2000, workers=1)


def first_plan(data, **flags):
    return recovery.solve(recovery.read(data, incidents=flags), iterations=2000, workers=1).plan


def events(plan):
    return {
        (own["name"], number, key): (parse_clock(call[key]), call.get("platform"))
        for own in plan["trains"]
        for number, call in enumerate(own.get("calls", ()))
        for key in ("arrival", "departure")
        if key in call
    }


def before(plan, now):
    return {event: made for event, made in events(plan).items() if made[0] < now}


def test_a_new_delay_is_priced_against_the_timetable_and_its_new_orders_too():
    data = example("single-track")
    issued = first_plan(data)
    result = again(data, issued, "24:02", delay="Local@Alder=20min")
    # Issued for 24:06:30 and now 24:10: 210 s at Alder, Brook and, twice, Cedar.
    # Its two departures are new orders.
    assert result.cost == 3600 + 4 * 210 + 2 * 30
    assert recovery.check(data, result.plan).cost == result.cost


def test_a_new_closure_leaves_the_past_alone():
    data = line(train("Early", "A 08:00, B 08:10"), train("Next", "A 09:00, B 09:10"))
    result = again(data, first_plan(data), "08:30", close="A..B,-09:05")
    assert result.cost == 3 * 300 + 30
    assert {change.who for change in result.changes} == {"Next"}


def test_earlier_flags_stay_in_force_and_so_does_a_cancellation_that_is_settled():
    data = line(
        train("Lost", "A 08:20, B 08:30", cancel_cost=100),
        train("Last", "A 08:40, B 08:50"),
        incidents=[late("Lost", "A", "3h")],
    )
    issued = first_plan(data, close="A..B,09:00-10:00")
    result = again(data, issued, "08:35", delay="Last=15min")
    assert result.cost == 100 + 3 * 80 * 60 + 30
    assert {"name": "Lost", "cancelled": True} in result.plan["trains"]
    assert flags_of(result.plan) == {"close": ["A..B,09:00-10:00"], "delay": ["Last=15min"]}
    instance = recovery.read(data, incidents={"now": "08:35"}, issued=issued)
    undone = {**issued, "trains": first_plan(data, pin="Lost,runs")["trains"]}
    assert [found.rule for found in recovery.check(instance, undone).violations] == ["issued"]


def test_a_pin_cannot_bring_back_a_train_too_late_and_one_that_is_kept_is_priced():
    data = example("single-track")
    issued = first_plan(data, pin="Local,cancelled")
    assert again(data, issued, "23:40", pin="Local,cancelled").plan["trains"] == issued["trains"]
    # Only the older pin allows Local to be cancelled, which saves the whole 3,600 of its delay.
    assert again(data, issued, "23:40", pin="Express@Cedar=23:54").pin_cost == -3600
    with pytest.raises(recovery.InputError, match='before=Local": the issued plan cancels Local'):
        again(data, issued, "23:50", pin="Express@Brook,before=Local")


def test_a_train_may_be_cancelled_twice():
    data = example("single-track")
    assert again(data, first_plan(data, cancel="Local"), "23:40", cancel="local").cost == 0


def test_a_wait_at_a_pass_is_not_blamed_on_the_timetable():
    data = line(train("T", "A 08:00, B 08:10, C 08:20"), stations="ABC")
    instance = recovery.read(data, incidents={"now": "08:05", "close": "B..C,-08:30"})
    plan = plan_of(data, T="08:00, 08:10 08:30, 08:40")
    assert instance.explain(plan).causes["T"][1:] == [
        "T waits for track 1 from B to C, which is closed until 08:30."
    ]


@pytest.mark.slow
@pytest.mark.parametrize("command", [["check"], ["explain"], ["compare", "plan.json"]])
def test_a_plan_that_is_judged_in_its_recorded_situation_gets_a_note(tmp_path, command):
    data = example("single-track")
    (tmp_path / "line.json").write_text(json.dumps(data))
    plan = first_plan(data, delay="Local=20min", close="Brook..Cedar,25:00-")
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    name, *other = command
    done = recover(name, "line.json", "plan.json", *other, "--delay", "Local=20min", cwd=tmp_path)
    assert 'I2 --close "Brook..Cedar,25:00-";' in done.stderr


def test_a_plan_for_other_trains_is_refused():
    with pytest.raises(recovery.InputError, match="the issued plan lacks train Local"):
        again(example("single-track"), first_plan(line(train("T", "A 08:00, B 08:10"))), "08:00")


def test_time_does_not_run_backwards():
    data = example("single-track") | {"now": "23:55"}
    with pytest.raises(recovery.InputError, match="--now: it was 23:55 already"):
        again(data, first_plan(data), "23:54")


@pytest.mark.slow
def test_the_commands_plan_again_and_check_it(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example("single-track")))
    (tmp_path / "one.json").write_text(json.dumps(first_plan(example("single-track"))))
    news = "--start-from", "one.json", "--now", "24:02", "--delay", "Local=20min", "--json"
    made = recover("rail", "line.json", "-o", "two.json", "--iterations", 500, *news, cwd=tmp_path)
    checked = recover("check", "line.json", "two.json", *news, cwd=tmp_path)
    assert json.loads(made.stdout)["cost"] == json.loads(checked.stdout)["cost"] == 4500


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_no_news_changes_nothing_and_news_leaves_the_past(seed):
    data, rng = timetable.random_instance(seed) | {"now": None}, random.Random(seed)
    if not (issued := first_plan(data)) or not events(issued):
        assert not recovery.solve(data, iterations=0).breakdown.get("delay")
        return
    now = rng.choice([time for time, _ in events(issued).values()]) + rng.choice([0, 1, 20])
    calm = again(data, issued, format_clock(now))
    assert calm.plan["trains"] == issued["trains"]
    assert all(calm.breakdown[term] == issued["breakdown"][term] for term in LASTING_TERMS)

    waiting = [e[0] for e, made in events(issued).items() if e[1] == 0 and made[0] >= now]
    if waiting := [name for name in waiting if all(e[0] != name for e in before(issued, now))]:
        name = rng.choice(waiting)
        own = next(own for own in data["trains"] if str(own["name"]) == name)
        news = {"delay": f"{name}@{own['calls'][0]['station']}=7min,visit=1"}
        result = again(data, issued, format_clock(now), **news)
        assert result.plan or result.status == "infeasible"
        if result.plan:
            assert before(result.plan, now) == before(issued, now)
            assert recovery.check(recovery.read(data, incidents=news), result.plan).valid


@pytest.mark.slow
def test_a_whole_day_of_incidents():
    data, rng = generate(3, trains=30, hours=14, incidents=1) | {"now": None}, random.Random(0)
    plan, changed = first_plan(data), 0
    times = sorted(time for time, _ in events(plan).values())
    for number, now in enumerate(range(times[0], times[-1] - 3600, 3600)):
        starts = [(made[0], e[0]) for e, made in events(plan).items() if e[1] == 0]
        started = {e[0] for e in before(plan, now)}
        _, name = min((start for start in starts if start[1] not in started), default=(0, None))
        section = rng.choice(data["sections"])
        period = f"{format_clock(now + 900)}-{format_clock(now + 2400)}"
        closure = {"close": f"{section['from']}..{section['to']},{period}"}
        news = {"delay": f"{name}=25min"} if number % 2 and name else closure
        result = again(data, plan, format_clock(now), **news)
        assert before(result.plan, now) == before(plan, now)
        assert (
            again(data, result.plan, format_clock(now + 60)).plan["trains"] == result.plan["trains"]
        )
        plan, changed = result.plan, changed + (result.plan["trains"] != plan["trains"])
    assert changed >= 6
    assert recovery.check(recovery.read(data, incidents=flags_of(plan)), plan).valid
