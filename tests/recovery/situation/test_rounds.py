"""The situation in every command and in the API. Ada leaves at 10, and Bea at 20."""

import json
import shlex
import socket
from pathlib import Path

import pytest

import recovery
from recovery.finding import domains
from recovery.plugins import Instance
from recovery.scoring.judging import judge_plan
from tests import ferries, inputs

DAY = "day.ferries"
SECOND_ROUND = "--start-from one.json --now 5 --lift I1 --delay Bea=2"


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.delitem(domains(), "rail")  # which would take any file
    monkeypatch.setitem(domains(), "ferries", ferries.DOMAIN)
    monkeypatch.chdir(tmp_path)
    Path(DAY).write_text("")


def run(command, words):
    return inputs.run(*command.split(), DAY, *shlex.split(words))


def answer(command, words):
    return json.loads(run(command, f"{words} --json").stdout)


def solve(words):
    return answer("ferries", words)


def in_force(answer):
    return {notice["id"]: notice["text"] for notice in answer["incidents"]}


def orders(answer):
    return [(order["state"], order["text"]) for order in answer["orders"]]


def two_rounds(more=""):
    solve(f"--delay Ada=30 --delay Bea=9 -o one.json {more}")
    return solve(f"{SECOND_ROUND} -o two.json {more}")


def test_good_news_is_used_and_its_orders_are_marked():
    second = two_rounds()

    assert (second["cost"], second["now"]) == (2, "5")
    assert in_force(second) == {"I3": '--delay "Bea=2"'}
    assert second["news"] == [
        'I1 --delay "Ada=30" is lifted.',
        'I3 --delay "Bea=2" replaces I2 --delay "Bea=9".',
    ]
    assert orders(second) == [
        ("new", "Hold Bea until 22"),
        ("withdrawn", "Hold Bea until 29"),
        ("withdrawn", "Hold Ada until 40"),
    ]


def test_no_news_gives_no_new_order_even_if_the_issued_plan_is_poor():
    solve("--delay Ada=30 --pin Bea=25 --method dawdle -o one.json")

    second = solve("--start-from one.json --now 5 --delay Ada=30")

    assert orders(second) == [("standing", "Hold Bea until 25"), ("standing", "Hold Ada until 47")]
    assert (list(in_force(second)), second["pin_cost"]) == (["I1", "P2"], None)


def test_a_search_never_ends_worse_than_an_issued_plan_that_still_holds():
    solve("--delay Ada=3 -o one.json")

    assert solve("--start-from one.json --now 5 --lift all --method dawdle")["cost"] == 3


def test_lifting_everything_is_not_called_no_change():
    solve("--delay Ada=3 -o one.json")

    summary = run("ferries", "--start-from one.json --now 5 --lift all").stdout

    assert "is lifted.\n\nEverything runs as published." in summary


def test_a_new_observation_is_news():
    solve("--method dawdle -o one.json")

    assert solve("--start-from one.json --now 18 --actual Ada=17")["cost"] == 7


def test_the_present_never_goes_back():
    two_rounds()

    assert "it was 5 already" in solve("--start-from two.json --now 4")["error"]


def test_an_id_that_has_ended_cannot_be_lifted_in_a_later_round():
    two_rounds()

    assert "Give one of I3" in solve("--start-from two.json --now 6 --lift I2")["error"]


def test_a_feed_gives_the_present_and_keeps_the_incidents():
    solve("--delay Ada=30 -o one.json")
    Path("feed.json").write_text(json.dumps({"now": ["5"], "delay": ["Bea=2"]}))

    assert solve("--start-from one.json --realtime feed.json -o two.json")["cost"] == 32
    assert answer("check", "two.json --start-from one.json --realtime feed.json")["cost"] == 32


def test_a_starting_plan_with_no_present_brings_its_round_along():
    two_rounds()

    again = solve("--start-from two.json --pin Ada=11")

    assert (again["cost"], again["now"], list(in_force(again))) == (3, "5", ["I3", "P4"])
    assert "two.json records holds here: the time is 5; an earlier plan" in again["notes"][0]
    assert solve("--start-from two.json")["cost"] == 2, "one.json is valid, but was overtaken"
    assert recovery.solve(DAY, start_from="one.json").cost == 39


@pytest.mark.parametrize("flags", ["", SECOND_ROUND, "--now 5 --lift I1 --delay Bea=2"])
def test_a_plan_is_judged_in_its_situation_with_or_without_its_flags(flags):
    two_rounds()
    assert answer("check", f"two.json {flags}")["cost"] == 2
    plan = json.loads(Path("two.json").read_text())
    Path("two.json").write_text(json.dumps(plan | {"times": ferries.PUBLISHED}))

    for command in "check", "explain", "report":
        assert run(command, f"two.json {flags}").exit_code == 1
    assert list(in_force(answer("check", f"two.json {flags}"))) == ["I3"]
    assert not recovery.check(DAY, "two.json").valid


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ({"now": 5}, "the recorded situation is damaged"),
        ({"notices": [{"id": "I1", "flag": "flood", "text": ""}]}, 'records the flag "flood"'),
        ({"notices": [{"id": "I1", "flag": "delay", "text": "Cy=1"}]}, "the plan's --delay"),
    ],
)
def test_a_record_that_cannot_be_read_is_refused(damage, fault):
    plan = recovery.solve(DAY).plan

    with pytest.raises(recovery.InputError, match=fault):
        recovery.check(DAY, plan | {"situation": plan["situation"] | damage})


def test_flags_add_to_the_record():
    two_rounds()

    assert not answer("check", "two.json --delay Ada=1")["valid"]
    assert not recovery.check(recovery.read(DAY, incidents={"delay": "Ada=1"}), "two.json").valid


def test_the_issued_plan_and_the_flags_overrule_the_record():
    two_rounds()

    checked = answer("check", "two.json --start-from one.json --now 5")

    assert not checked["valid"]
    assert checked["notes"] == [
        'two.json was made with flags that are not given here: --delay "Bea=2"'
    ]


@pytest.mark.parametrize("flags", ["", "--start-from one.json --now 5 --delay Ada=40"])
def test_compared_plans_are_each_judged_in_their_own_situation(flags):
    solve("--delay Ada=30 -o one.json")
    solve("--start-from one.json --now 5 --delay Ada=40 -o two.json")

    assert answer("compare", f"one.json two.json {flags}")["difference"] == 10
    assert run("report", f"one.json two.json {flags}").exit_code == 0


def test_the_summary_explain_and_the_page_mark_orders_and_list_what_is_in_force():
    two_rounds()
    summary = run("ferries", f"{SECOND_ROUND} --report run.html").stdout
    run("report", "two.json -o plan.html")

    for text in summary, run("explain", "two.json").stdout:
        assert "22  new        Hold Bea until 22\n  29  withdrawn  Hold Bea until 29\n" in text
        assert 'replaces I2 --delay "Bea=9".\n\nIn force:\n  I3  --delay "Bea=2"\n' in text
    for page in Path("run.html").read_text(), Path("plan.html").read_text():
        assert "withdrawn" in page and "Hold Ada until 40" in page
        assert "<b>I3</b>" in page and "is lifted." in page
    assert [own["state"] for own in answer("explain", "two.json")["actions"]] == ["new"]


def test_a_result_has_its_orders_and_incidents():
    first = recovery.solve(recovery.read(DAY, incidents={"delay": "Ada=30"}))
    news = {"now": "5", "lift": first.incidents[0].id}

    second = recovery.solve(recovery.read(DAY, incidents=news, issued=first.plan))

    assert second.incidents == []
    assert [(order.time, order.state) for order in second.orders] == [(40, "withdrawn")]


def test_a_contest_does_not_let_a_plan_lift_its_instances_incident():
    Path(DAY).write_text("Ada=30")
    assert solve("--lift F1 -o one.json")["cost"] == 0

    checked = answer("check", "one.json")

    assert checked["valid"] and 'lifted from the instance: --delay "Ada=30"' in checked["notes"][0]
    assert judge_plan(recovery.read(DAY), Path("one.json")).status == "invalid"


def test_a_clusters_workers_cannot_be_given_a_plans_incidents():
    solve("--delay Ada=30 -o one.json")

    with socket.create_server(("127.0.0.1", 0)) as own:
        refused = solve(f"--start-from one.json --scheduler tcp://127.0.0.1:{own.getsockname()[1]}")

    assert "only from the file" in refused["error"]


def test_kept_runs_have_their_own_situations():
    two_rounds("--db runs.sqlite")
    solve("--start-from two.json --pin Ada=11 --db runs.sqlite")

    def runs(words):
        return json.loads(inputs.run("runs", *words.split(), "--db=runs.sqlite", "--json").stdout)

    assert runs("compare 1 3")["difference"] == 3 - 39
    assert orders(runs("show 2")["result"])[0] == ("new", "Hold Bea until 22")
    assert 'I3  --delay "Bea=2"' in inputs.run("runs", "show", 3, "--db=runs.sqlite").stdout
    for number in 2, 3:
        assert inputs.run("check", *runs(f"export {number}")["check"]).exit_code == 0


def test_pins_are_not_priced_against_a_poor_starting_plan():
    assert solve("--method dawdle -o poor.json")["cost"] == 14

    pinned = solve("--start-from poor.json --pin Ada=15")

    assert (pinned["pin_cost"], pinned["pin_cost_is_estimate"]) == (5, False)


def test_the_cost_of_pins_is_an_estimate_without_proofs():
    assert "That is an estimate" in run("ferries", "--pin Ada=19 --method dawdle").stdout


def test_an_alternative_never_replaces_a_pin_of_an_earlier_round():
    solve("--pin Ada=15 -o one.json")

    second = solve("--start-from one.json --now 5 --delay Bea=2 --alternatives 2")

    assert [other["text"] for other in second["alternatives"]] == ["Bea waits"]


class PlainFerries(ferries.Ferries):
    """It has only the hooks that take flags as texts."""

    read_now, read_flag = Instance.read_now, Instance.read_flag
    in_situation, record_in = Instance.in_situation, Instance.record_in

    def __init__(self, delays=()):
        self.domain, self.delays = ferries.DOMAIN, dict(text.split("=") for text in delays)

    def with_incidents(self, incidents):
        return PlainFerries(incidents.get("delay", ()))

    def continuing(self, issued, incidents):
        return self.with_incidents(incidents)

    def flags_in(self, plan):
        return plan["flags"]

    def window(self, ferry):
        return ferries.PUBLISHED[ferry] + int(self.delays.get(ferry, 0)), 10**6

    def annotate(self, plan, verdict):
        return super().annotate(plan, verdict)._replace(plan=plan | {"flags": dict(self.flags)})


def test_a_domain_that_takes_flags_as_texts_keeps_and_lifts_them():
    first = recovery.solve(PlainFerries().amended({"delay": ["Ada=30", "Bea=9"]}))

    second = recovery.solve(PlainFerries().amended({"now": ["5"], "lift": ["I1"]}, first.plan))

    assert (second.cost, second.plan["flags"]) == (9, {"delay": ["Bea=9"]})


def test_a_run_has_its_orders_when_the_time_is_used_up(monkeypatch):
    monkeypatch.setattr("recovery.solving.clock.Clock.remaining", 0.0)

    assert "Hold Bea until 22" in run("ferries", "--delay Bea=2").stdout
    assert answer("ferries", "--delay Bea=2")["orders"]
