"""Two plans side by side, with the costs worked out by hand."""

import json

import recovery
from recovery.plan.comparison import Difference, Term, compare
from recovery.report.comparison import comparison_headline, comparison_tables
from tests import airlines
from tests.lines import late, line, recover, train
from tests.plans import displib_plan, plan_of
from tests.shared_data import shared

MEET = line(
    train("Up", "A 08:00, B 08:10"),
    train("Down", "B 08:12, A 08:22", platform="2"),
    incidents=[late("Up", "A", "5min")],
)
# A second late costs 1 at the first stop and 2 at the last.
UP_FIRST = plan_of(MEET, Up="08:05, 08:15", Down="08:15:30, 08:25:30")  # 3 x (300 + 210)
DOWN_FIRST = plan_of(MEET, Up="08:22:30, 08:32:30")  # 3 x 1350
TOO_SOON = plan_of(MEET)


def test_terms_and_changes_are_set_side_by_side():
    compared = compare(recovery.read(MEET), UP_FIRST, DOWN_FIRST)

    assert compared.terms == [Term("delay", 1020, 2700, 1680), Term("final_delay", 510, 1350, 840)]
    assert compared.total == Term("total", 1530, 4050, 2520)
    assert compared.differences == [
        Difference("Up", "delay", "A", "08:00", "08:05", "08:22:30", 1050),
        Difference("Up", "delay", "B", "08:10", "08:15", "08:32:30", 2100),
        Difference("Down", "delay", "B", "08:12", "08:15:30", None, -210),
        Difference("Down", "delay", "A", "08:22", "08:25:30", None, -420),
    ]
    assert comparison_headline(compared) == (
        "A costs 1,530 points. B costs 4,050 points. A is cheaper by 2,520 points."
    )


def test_an_invalid_plan_shows_its_violations_and_no_cost():
    compared = compare(recovery.read(MEET), UP_FIRST, TOO_SOON)
    costs, violations = comparison_tables(compared, {})

    assert costs.rows[-1] == ("total", "1,530", "", "")
    assert violations.rows == [(compared.b.violations[0].message,)]
    assert comparison_headline(compared) == (
        "A costs 1,530 points. B is not valid: it has 1 violation."
    )


def test_plans_that_cost_nothing_may_still_differ():
    way = [{"successors": [1, 2]}, {"successors": [3]}, {"successors": [3]}, {"successors": []}]
    instance = recovery.read({"trains": [way], "objective": []})
    one, other = (displib_plan((0, 0, 0), (0, 0, via), (0, 0, 3)) for via in (1, 2))

    (difference,) = (compared := compare(instance, one, other)).differences

    assert (difference.a, difference.b) == tuple(f"reaches operation {n} at 0" for n in (1, 2))
    assert comparison_headline(compared).endswith("They differ at no cost.")
    assert comparison_headline(compare(instance, one, one)).endswith("They do the same.")


def test_air_differences_add_up_to_the_difference_in_cost():
    files = airlines.airline("1 AAA BBB 12:00 13:00 a", itineraries=["A 100 10 1:E"])
    on_time, delayed = airlines.plan(files), airlines.plan(files, "1 AAA BBB 12:20 13:20 a")

    compared = compare(recovery.read(files), on_time, delayed)

    assert compared.terms == [Term("pax_delay", 0, 10, 10)]  # 10 passengers x 20 min x 0.05
    assert {own.kind: own.cost for own in compared.differences} == {
        "late_passengers": 10,
        "delayed_flight": 0,
    }


def test_published_ras_plans_are_compared():
    instance = recovery.read(shared("ras2012", "instances", "TOY.txt"))
    plans = shared("ras2012", "plans")

    compared = compare(instance, plans / "final/TOY-821.xml", plans / "derived/TOY-1014.xml")

    assert 192 < compared.total.difference < 194
    assert round(sum(own.cost for own in compared.differences)) == round(compared.total.difference)


def test_the_command_drops_no_difference(tmp_path):
    # Each of 30 trains is a minute later in B, at both its stops.
    data = line(*(train(f"T{n}", f"A {n}:00, B {n}:10") for n in range(10, 40)))
    later = plan_of(data, **{f"T{n}": f"{n}:01, {n}:11" for n in range(10, 40)})
    for name, own in {"line": data, "a": plan_of(data), "b": later}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(own))

    said = recover("compare", "line.json", "a.json", "b.json", cwd=tmp_path).stdout

    assert (said.count(":01 "), said.count(":11 ")) == (30, 30)


def test_the_command_ends_with_1_if_a_plan_is_invalid(tmp_path):
    for name, data in {"line": MEET, "a": UP_FIRST, "b": DOWN_FIRST, "c": TOO_SOON}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(data))

    valid = recover("compare", "line.json", "a.json", "b.json", cwd=tmp_path)
    invalid = recover("compare", "line.json", "a.json", "c.json", "--json", cwd=tmp_path)

    assert (valid.returncode, invalid.returncode) == (0, 1)
    assert "+2,520" in valid.stdout
    answer = json.loads(invalid.stdout)
    assert (answer["a"]["cost"], answer["b"]["cost"], answer["difference"]) == (1530, None, None)
