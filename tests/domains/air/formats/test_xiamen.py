"""The Xiamen contest through the air problem, on an invented workbook and on the real one."""

import json
from random import Random

import openpyxl
import pytest

import recovery
from checkers import xiamen
from checkers.xiamen.cost import breakdown
from domains.air.formats.xiamen.bookings import bookings_of
from domains.air.formats.xiamen.rebooking import rebooked
from domains.air.problem.entities import ARRIVALS, DEPARTURES
from domains.air.problem.zones import minutes_of
from tests.lines import recover
from tests.shared_data import shared
from tests.typhoons import (
    ABROAD,
    FLIGHTS,
    STRAIGHT,
    TYPHOON,
    closure,
    flight,
    may,
    plan_text,
    write_workbook,
)

CANCELLED = {"cancelled": 1}
FERRIES = [
    flight(901, (1, 2), "8 08:00", "8 08:55", 1, 0),
    flight(902, (2, 1), "8 10:00", "8 10:55", 1, 0),
]


@pytest.fixture
def day(tmp_path):
    return write_workbook(tmp_path / "any name.xlsx", typhoon=TYPHOON)


def instance_of(tmp_path, **sheets):
    return recovery.read(write_workbook(tmp_path / "day.xlsx", **sheets))


def texts(*args, **keywords):
    return {"plan.csv": plan_text(*args, **keywords)}


def with_rebookings(tmp_path, changes, wishes, **sheets):
    """The re-bookings that the writer lists, by the flight that they leave."""
    contest = xiamen.read_contest(write_workbook(tmp_path / "day.xlsx", **sheets))
    plan = xiamen.read_plan(contest, plan_text(changes, sheets.get("flights", FLIGHTS)))
    entries = rebooked(contest, bookings_of(contest), plan, wishes).values()
    return {entry.id: entry.rebookings for entry in entries if entry.rebookings}


@pytest.mark.parametrize(
    ("airport", "side", "time", "limits"),
    [
        ("49", ARRIVALS, "6 14:00", []),
        ("49", ARRIVALS, "6 14:01", [0]),
        ("49", DEPARTURES, "6 14:59", []),
        ("49", DEPARTURES, "6 16:00", [2]),
        ("49", DEPARTURES, "7 16:59", [0]),
        ("49", DEPARTURES, "7 17:00", [2]),
        ("49", ARRIVALS, "7 19:00", [2]),
        ("49", ARRIVALS, "7 19:01", []),
        ("2", DEPARTURES, "6 23:00", []),
        ("2", DEPARTURES, "6 23:01", [0]),
        ("2", ARRIVALS, "6 23:29", [0]),
        ("2", ARRIVALS, "6 23:30", []),
        ("2", ARRIVALS, "7 23:15", []),
    ],
)
def test_the_problem_closes_and_rations_airports_to_the_minute(
    tmp_path, airport, side, time, limits
):
    closures = [closure(2, "23:00", "23:30", 6, 7)]
    problem = instance_of(tmp_path, typhoon=TYPHOON, closures=closures).problem
    minute = minutes_of(may(time).replace(tzinfo=problem.names.zones.shown_in(None)))

    assert [q.limit for q in problem.quotas[airport] if q.counts(side, minute)] == limits


def test_a_flight_whose_partner_has_left_is_fixed_but_is_no_incident(tmp_path):
    flights = [
        flight(1, (1, 2), "6 05:00", "6 06:00", 1, 10, number=7),
        flight(2, (2, 1), "6 07:00", "6 08:00", 1, 10, number=7),
    ]
    instance = instance_of(tmp_path, flights=flights, transfers=[])

    assert [pin.key.number for pin in instance.problem.pins] == [2]
    assert not instance.situation.incidents


def test_a_plan_with_everything_comes_back_from_the_engines_arrays_at_its_cost(tmp_path):
    changes = STRAIGHT | {
        2: CANCELLED | {"rebooks": "4:50&5:30"},
        3: CANCELLED | {"rebooks": "7:70"},
    }
    changes[7] = STRAIGHT[7] | {"lands": "7 10:00"}
    instance = instance_of(tmp_path, typhoon=TYPHOON, times=[[1, 1, 2, 55], [1, 2, 1, 55]])

    written = instance.encode(instance.decode(texts(changes, ferries=FERRIES)))

    assert recovery.check(instance, written).breakdown == pytest.approx(
        {
            **dict.fromkeys(("type_swap", "swap", "flight_delay", "early_departure"), 0),
            "ferry": 10_000,
            "cancellation": 2_400,
            "skipped_stop": 750 * (1 + 3),
            "passengers_not_carried": 4 * (40 + 30),
            "passenger_delay": 0,
            "rebooking": 50 * 10 / 24 + 30 * 4 / 30 + 70 * (22 + 1 / 3) / 24,
        }
    )


@pytest.mark.parametrize(
    ("changes", "remainder"),
    [
        ({4: {"aircraft": 2}, 5: {"aircraft": 1}}, []),
        ({2: CANCELLED | {"rebooks": "4:50&5:30"}, 3: CANCELLED}, []),
        # The 20 through passengers pay 1 for the late leg, where their trip pays 2.
        ({8: {"leaves": "7 11:00"}}, [-20]),
    ],
)
def test_the_changes_add_up_to_the_checked_cost(tmp_path, changes, remainder):
    verdict, found, *_ = instance_of(tmp_path).assess(texts(changes))

    assert sum(change.cost for change in found) == pytest.approx(verdict.cost)
    assert [change.cost for change in found if change.kind == "remainder"] == remainder


def test_the_writer_clamps_wishes_to_the_seats_and_fills_the_rest(tmp_path):
    changes = {2: CANCELLED, 3: CANCELLED}

    # Flight 4 has 50 free seats, and flight 5 has 30. Flight 6 goes elsewhere.
    found = with_rebookings(tmp_path, changes, {("2", "4"): 80, ("2", "6"): 5})

    assert found == {"2": {"4": 50, "5": 30}}


def test_the_writer_keeps_the_engines_choice_and_the_48_hours(tmp_path):
    later = [flight(9, (2, 1), "8 08:00", "8 09:00", 4, 0)]
    later.append(flight(10, (2, 1), "8 08:01", "8 09:00", 3, 0))
    wishes = {("2", "9"): 70, ("2", "10"): 10}

    found = with_rebookings(tmp_path, {2: CANCELLED}, wishes, flights=[*FLIGHTS, *later])

    assert found == {"2": {"9": 70, "5": 10}}


@pytest.mark.parametrize(("leaves", "found"), [("6 20:30", {"6": {"9": 10}}), ("6 20:29", {})])
def test_those_who_miss_a_transfer_get_only_a_flight_that_they_can_reach(tmp_path, leaves, found):
    flights = [*FLIGHTS, flight(9, (1, ABROAD), leaves, "6 23:00", 4, 0)]

    # Flight 5 lands at 19:00, and they need 90 minutes.
    assert with_rebookings(tmp_path, {5: {"leaves": "6 18:00"}}, {}, flights=flights) == found


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"incidents": {"delay": "4=10min"}}, "--delay: in the Xiamen contest only the workbook"),
        ({"incidents": {"pin": "4,cancelled"}}, "--pin: in the Xiamen contest only the workbook"),
        ({"incidents": {"now": "10:00"}, "issued": texts()}, "--now: in the Xiamen contest"),
        ({"objective": "challenge"}, "--objective: the xiamen format has only one."),
    ],
)
def test_only_the_workbook_counts(day, arguments, message):
    with pytest.raises(recovery.InputError, match=message):
        recovery.read(day, **arguments)


def test_a_method_that_cannot_model_the_contest_is_refused(day):
    with pytest.raises(recovery.InputError, match="does not take the xiamen format"):
        recovery.solve(day, method="milp")


def test_an_unknown_sheet_is_said_to_be_ignored(day):
    book = openpyxl.load_workbook(day)
    book.create_sheet("crews")
    book.save(day)

    assert recovery.read(day).ignored == ['the table "crews"']


@pytest.mark.slow
def test_the_search_straightens_a_pair_where_that_is_cheapest(day, tmp_path):
    # To wait for the typhoon costs 800 + 2,350 + 220, and to cancel 4,800 and more.
    result = recovery.solve(day, iterations=2000, workers=1)

    assert result.cost == 750 * (1 + 3) + 4 * (40 + 30)
    assert result.write(tmp_path / "mine.csv") == [tmp_path / "mine.csv"]
    assert result.write(tmp_path / "out") == [tmp_path / "out" / "plan.csv"]
    assert recovery.check(day, tmp_path / "out").cost == result.cost


@pytest.mark.slow
def test_the_commands_take_the_workbook_and_its_plans(tmp_path):
    write_workbook(tmp_path / "day.xlsx", typhoon=TYPHOON)
    (tmp_path / "theirs").mkdir()
    (tmp_path / "theirs" / "day.csv").write_text(plan_text(STRAIGHT))

    def run(*arguments):
        done = recover(*arguments, cwd=tmp_path)
        return " ".join((done.stdout + done.stderr).split())

    # Flight 7 waits 8 hours, and flight 8, of weight 3, 7 hours and 50 minutes.
    done = recover("air", "day.xlsx", "--method", "right-shift", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["cost"] == pytest.approx(800 + 2350 + 2 * (60 + 50))
    assert "valid and costs 3,370" in run("check", "day.xlsx", "day.plan.csv")
    assert "skip airport 49" in run("explain", "day.xlsx", "theirs/day.csv")
    assert "day: cost 3,280" in run("score", "day.xlsx", "-o", "cup", "--plans", "theirs")
    assert "has no other form" in run("convert", "day.xlsx", "day.json")
    assert "a plan for the Xiamen contest" in run("air", "day.plan.csv")


@pytest.fixture(scope="module")
def real():
    contest = xiamen.read_contest(shared("tianchi2017", "xiamen-20170814.xlsx"))
    text = shared("tianchi2017", "plans", "minion-rush-a.csv").read_text()
    return contest, xiamen.read_plan(contest, text)


@pytest.mark.slow
def test_the_writer_rebooks_the_sixth_teams_plan_as_well_as_they_did(real):
    contest, plan = real

    assert xiamen.check(contest, rebooked(contest, bookings_of(contest), plan, {})).cost < 648_673


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_wishes_make_the_writer_break_a_rule_of_rebooking(real, seed):
    (contest, plan), rng = real, Random(seed)
    plan, fleet = dict(plan), list(contest.rotations)
    in_window = [own for own in contest.flights.values() if own.is_in_window]
    for entry in (plan[own.id] for own in rng.sample(in_window, 500)):
        if not entry.is_straightened:
            delay = rng.randrange(600)
            plan[entry.id] = entry._replace(
                departure=entry.departure + delay,
                arrival=entry.arrival + delay,
                aircraft=rng.choice(fleet),
                is_cancelled=rng.random() < 0.3,
            )
    wishes = {
        (source.id, target.id): rng.randrange(200)
        for source in in_window
        for target in rng.sample(list(contest.flights.values()), 300)
        if source[4:6] == target[4:6]
    }

    written = rebooked(contest, bookings_of(contest), plan, wishes)

    rules = {violation.rule for violation in xiamen.check(contest, written).violations}
    assert rules.isdisjoint({"rebooking", "seats"})
    assert 0 < breakdown(contest, written)["rebooking"] < 1e9
