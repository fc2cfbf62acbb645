"""Airports' periods, shares, curfews and stands, counted by hand."""

import pytest

import recovery
from tests.checkers.airline.days import broken_rules, plan, schedule

SPARES = {f"s{number}": {"airport": "AAA"} for number in range(8)}


def extras(time, count):
    """A plan with so many extra flights from AAA to CCC."""
    arrival = f"{int(time[:2]) + 1}{time[2:]}"
    return plan(*(f"NEW{n + 1} AAA CCC {time} {arrival} s{n}" for n in range(count)))


def allowed(time, *rows, cuts=()):
    """How many extra flights may leave AAA at one time. A row reads "start end limit minutes"."""
    columns = "start", "end", "departures", "period_minutes"
    table = [dict(zip(columns, row.split(), strict=True), airport="AAA") for row in rows]
    tables = schedule(fleet=SPARES, **{"capacities": table} if rows else {})
    instance = recovery.read(tables, incidents={"capacity": [f"AAA,{cut}" for cut in cuts]})
    return sum(instance.check(extras(time, n + 1)).valid for n in range(len(SPARES)))


@pytest.mark.parametrize(
    ("time", "count"), [("16:09", 8), ("16:10", 4), ("17:10", 2), ("17:30", 8)]
)
def test_periods_run_from_the_limits_start_and_a_short_last_one_is_rounded_up(time, count):
    assert allowed(time, "16:10 17:30 4 60") == count
    assert allowed(time, cuts=["16:10-17:30,departures=4"]) == count


@pytest.mark.parametrize(
    ("cut", "count"),
    [
        ("16:00-17:00,departures=5", 5),
        ("16:00-16:59,departures=5", 2),
        ("16:00-17:00,departures=5,per=30min", 2),
        ("16:00-17:00,movements=5", 2),
        ("16:00-17:00,departures=1,per=30min", 1),
    ],
)
def test_cut_replaces_only_the_usual_periods_of_its_side_and_length_within_it(cut, count):
    assert allowed("16:20", "15:00 20:00 2 60", cuts=[cut]) == count


def test_later_row_replaces_an_earlier_one_and_of_two_cuts_the_lower_holds():
    assert allowed("16:20", "15:00 20:00 2 60", "16:00 17:00 5 60") == 5
    assert allowed("16:20", cuts=["16:00-17:00,departures=3", "15:00-18:00,departures=6"]) == 3


@pytest.mark.parametrize(
    ("limit", "count"),
    [("50%", 2), ("51%", 3), ("10%", 0), ("50%,per=30min", 1), ("70%,per=2h", 5)],
)
def test_share_of_the_usual_limit_is_rounded_to_the_nearest_and_a_half_down(limit, count):
    assert allowed("16:20", "15:00 20:00 5 60", cuts=[f"16:00-18:00,departures={limit}"]) == count


@pytest.mark.parametrize(("share", "rules"), [("50%", {"airport_departures"}), ("76%", set())])
def test_share_with_no_usual_limit_is_of_the_published_movements(share, rules):
    instance = recovery.read(
        schedule(), incidents={"capacity": f"BBB,12:00-13:00,departures={share}"}
    )

    assert broken_rules(instance, plan()) == rules
    assert broken_rules(instance, plan("F2 BBB AAA 13:00 14:00 a")) == set()


def is_curfewed(time, **cells):
    """Of a departure in UTC, from an airport that closes from 23:00 to 06:00 in Paris."""
    window = {"end": "2025-04-01T00:00Z"}
    curfew = {"airport": "AAA", "start": "23:00", "end": "06:00", "time_zone": "Europe/Paris"}
    instance = recovery.read(schedule(settings=window, curfews=[curfew | cells]))
    day, hour, minute = time.replace(":", " ").split()
    times = (f"2025-03-{day}T{int(hour) + later:02}:{minute}Z" for later in (0, 1))
    return broken_rules(instance, plan(f"F4 AAA CCC {' '.join(times)} c")) == {"curfew"}


@pytest.mark.parametrize(
    ("open_at", "closed_at"),
    [
        ("29 05:00", "29 04:59"),
        ("29 21:59", "29 22:00"),
        ("30 04:00", "30 03:59"),
        ("30 20:59", "30 21:00"),
    ],
)
def test_curfew_follows_the_clocks_when_they_change(open_at, closed_at):
    assert (is_curfewed(open_at), is_curfewed(closed_at)) == (False, True)


def test_curfew_holds_on_the_nights_that_begin_on_its_dates():
    dates = {"first_date": "2025-03-20", "last_date": "2025-03-21"}

    found = [is_curfewed(f"{day} 02:00", **dates) for day in (20, 21, 22, 23)]

    assert found == [False, True, True, False]


def test_flight_that_has_left_breaks_no_curfew_or_limit():
    tables = schedule(curfews=[{"airport": "BBB", "start": "06:30", "end": "07:30"}])
    news = {"now": "06:01", "capacity": "BBB,06:30-07:30,arrivals=0,stands=0"}

    assert broken_rules(recovery.read(tables, incidents=news), plan()) == set()


def test_aircraft_that_are_there_already_may_exceed_the_stands_until_another_lands():
    instance = recovery.read(schedule(airports=[{"airport": "AAA", "stands": 2}]))

    assert broken_rules(instance, plan()) == {"stands"}
    assert broken_rules(instance, plan("F2 BBB AAA 13:00 14:00 a")) == set()


@pytest.mark.parametrize(
    ("tables", "news", "message"),
    [
        (
            {"curfews": [{"airport": "CCC", "start": "14:30", "end": "16:00"}]},
            {},
            "Flight F4 lands at CCC at 2025-03-10T15:00Z, "
            "within its curfew from 2025-03-10T14:30Z to 2025-03-10T16:00Z.",
        ),
        (
            {},
            {"capacity": "BBB,11:50-12:20,movements=1,per=15min"},
            "BBB has 2 movements (F2, F3) from 2025-03-10T11:50Z to 2025-03-10T12:05Z, "
            "but allows 1.",
        ),
        (
            {"airports": [{"airport": "CCC", "stands": 1}]},
            {},
            "CCC has 2 aircraft on the ground (b, c) at 2025-03-10T15:00Z, but only 1 stand.",
        ),
    ],
)
def test_violation_says_who_where_when_and_the_limit(tables, news, message):
    verdict = recovery.read(schedule(**tables), incidents=news).check(plan())

    assert [violation.message for violation in verdict.violations] == [message]
