import pytest

from checkers.elizabeth import breakdown, check, read_incident, read_plan
from checkers.elizabeth.rules import duties
from tests.little_line import NOW, WAY, calls, planned, write

ARRIVAL, DEPARTURE, TRACK, STOPS = range(1, 5)


def verdict(tmp_path, edit=lambda courses, units: None, **incident):
    edit(*(plan := planned()).values())
    return check(read_incident(write(tmp_path, **incident)), read_plan(plan))


def setting(name, place, field, value):
    def edit(courses, _):
        courses[name][place][field] = value

    return edit


def shift(course, seconds, first=0):
    """Moves every event from a call's departure on."""
    for place, call in enumerate(course[first:], first):
        call[ARRIVAL] += seconds * (place > first or not place)
        call[DEPARTURE] += seconds


def shifting(name, seconds):
    return lambda courses, _: shift(courses[name], seconds)


def skip(course, place):
    course[place][ARRIVAL], course[place][STOPS] = course[place][DEPARTURE], False


def following_at(gap, *, passes=False):
    """E2 leaves MID, by the other track, so long after E1, and is slow to WCHAPXR."""

    def edit(courses, _):
        shift(courses["E1"], 300 - gap, 2)
        shift(courses["W1"], 10)
        courses["E2"][2][TRACK] = "3"
        shift(courses["E2"], 60, 3)
        courses["E2"][3][ARRIVAL] += 60
        if passes:
            skip(courses["E2"], 3)

    return edit


def overtaking(courses, _):
    """On the last link, where E1 takes 500 s."""
    courses["E1"][4][ARRIVAL] += 380
    shift(courses["W1"], 200)


def reserve_leaving(time):
    """The reserve follows X1 out of the siding, and goes back after X2."""

    def edit(courses, units):
        courses["N1"] = calls(["SDG", "EAST"], time, "21")
        courses["N2"] = calls(["EAST", "SDG"], time + 900, "12")
        units["RES"] = ["N1", "N2"]

    return edit


def turning_at(place, track):
    def edit(courses, _):
        del courses["E2"][place + 1 :], courses["W2"][: 4 - place]
        courses["E2"][-1][TRACK] = courses["W2"][0][TRACK] = track

    return edit


def conjuring(_, units):
    units["B"], units["D"] = ["E2"], ["W2"]


def leaving_a_unit_out(courses, units):
    del courses["X2"], units["C"][1]


def cancelling(*names):
    def edit(courses, units):
        for name in names:
            del courses[name]
        for duty in [duty for duty in units if units[duty][0] in names]:
            del units[duty]

    return edit


LATE = {"LATE_DEPARTURE": ("E2", 1)}
ILL = {"TRAIN_EXTENDED_DWELL": ("E2", "MID", 31)}


def slow_stop(until, seconds=100):
    return {"STATION_EXTENDED_DWELL": ("MID", NOW + 500, NOW + until, seconds)}


def slow_run(until, seconds=200):
    return {"EXTENDED_RUN_TIME": ("WEST", "PADTLL", NOW + 200, NOW + until, seconds)}


BROKEN = [
    ("past", setting("E1", 0, DEPARTURE, NOW + 1), {}),
    ("past", setting("E1", 0, TRACK, "2"), {}),
    ("past", cancelling("E1", "W1"), {}),
    ("past", shifting("E2", 0), {"realized": [("X1", 1, "SDG", "", NOW + 2400, "1")]}),
    ("dwell", setting("E2", 2, ARRIVAL, NOW + 571), {}),
    ("dwell", setting("E2", 2, STOPS, False), {}),
    ("early_departure", shifting("X1", -301), {}),
    ("run_time", setting("E2", 1, ARRIVAL, NOW + 389), {}),
    ("headway", following_at(89), {}),
    ("headway", following_at(119, passes=True), {}),
    ("overtaking", overtaking, {}),
    ("single_track", reserve_leaving(NOW + 3149), {}),
    ("separation", setting("E2", 4, TRACK, "1"), {}),
    ("change_end", shifting("X2", -61), {}),
    ("balance", leaving_a_unit_out, {}),
    ("late_departure", shifting("E2", 0), LATE),
    ("train_extended_dwell", shifting("E2", 0), ILL),
    ("train_extended_dwell", lambda courses, _: skip(courses["E2"], 2), ILL),
    ("station_extended_dwell", shifting("E2", 0), slow_stop(571)),
    ("extended_run_time", shifting("E2", 0), slow_run(331)),
    ("route", lambda courses, _: courses["E2"].pop(2), {}),
    ("track", setting("E2", 2, TRACK, "2"), {}),
    ("duty", lambda _, units: units["C"].pop(), {}),
    ("short_turn", turning_at(3, "1"), {}),
    ("short_turn", turning_at(2, "4"), {}),
    ("units", conjuring, {}),
]
JUST_VALID = [
    (shifting("X1", -300), {}),
    (setting("E2", 1, ARRIVAL, NOW + 390), {}),
    (following_at(90), {}),
    (following_at(120, passes=True), {}),
    (reserve_leaving(NOW + 3150), {}),
    (shifting("X2", -60), {}),
    (shifting("E2", 1), LATE),
    (lambda courses, _: shift(courses["E2"], 1, 2), ILL),
    (shifting("E2", 0), slow_stop(570)),
    (lambda courses, _: shift(courses["E2"], 70, 2), slow_stop(1400)),
    (lambda courses, _: skip(courses["E2"], 2), slow_stop(900)),
    (shifting("E2", 0), slow_run(330)),
    (shifting("E2", 0), slow_run(900, 120)),
    (turning_at(2, "3"), {}),
    (cancelling("X1", "X2"), {}),
]


def test_the_timetable_is_valid_and_free(tmp_path):
    assert verdict(tmp_path).cost == 0


@pytest.mark.parametrize(("rule", "edit", "incident"), BROKEN)
def test_a_plan_that_breaks_one_rule(rule, edit, incident, tmp_path):
    assert {own.rule for own in verdict(tmp_path, edit, **incident).violations} == {rule}


@pytest.mark.parametrize(("edit", "incident"), JUST_VALID)
def test_a_plan_at_a_rule_s_limit(edit, incident, tmp_path):
    assert not verdict(tmp_path, edit, **incident).violations


def test_a_planned_pair_keeps_its_shorter_time(tmp_path, monkeypatch):
    # X1 and X2 are planned 480 s apart.
    monkeypatch.setattr(duties, "TO_REVERSE", 500)
    assert verdict(tmp_path / "a").valid
    assert not verdict(tmp_path / "b", shifting("X2", -1)).valid


@pytest.mark.parametrize(("late", "cost"), [(179, 0), (180, 375), (240, 500)])
def test_a_delay_of_three_minutes_is_paid_whole(late, cost, tmp_path):
    edit = setting("W2", 4, ARRIVAL, NOW + 2070 + late)
    assert verdict(tmp_path, edit).breakdown == {"skipped_stop": 0, "delay": cost, "frequency": 0}


def test_a_long_gap_is_paid_by_the_second(tmp_path):
    # 360 s at WCHAPXR eastbound. The 400 s between W1 and W2 at MID are no concern.
    assert verdict(tmp_path, shifting("E2", 60)).cost == 150


def test_the_cheapest_skipped_stops_have_the_largest_factors(tmp_path):
    def edit(courses, _):
        for place in 1, 2, 3:
            skip(courses["E2"], place)

    assert verdict(tmp_path, edit).cost == 35 * 10 + 15 * 20 + 30


def test_stops_that_are_cut_or_cancelled_count_as_skipped(tmp_path):
    assert verdict(tmp_path / "a", turning_at(2, "3")).cost == 2 * (35 * 15 + 15 * 30)
    assert verdict(tmp_path / "b", cancelling("E2", "W2")).cost == 2 * (350 + 225 + 15 + 20 + 30)


def test_what_is_past_costs_nothing_and_may_break_rules(tmp_path):
    # E1 has reached EAST 240 s late, in runs of 1 s.
    times = [NOW + 806 + n for n in range(5)]
    realized = [("E1", n + 1, WAY[n], time, time, "1") for n, time in enumerate(times)]
    plan = planned()
    plan["courses"]["E1"] = [[node, t, t, "1", True] for node, t in zip(WAY, times, strict=True)]
    incident = read_incident(write(tmp_path, realized))

    assert breakdown(incident, read_plan(plan))["delay"] == 0
    broken = [own for own in check(incident, read_plan(plan)).violations if own.who[0] == "E1"]
    assert [own.message.split(": ")[1] for own in broken] == ["it really passed."] * 3
