"""Planning again: an issued plan, the present time, and news."""

import pytest

import recovery
from recovery.text.books import book_files
from recovery.text.errors import InputError
from tests.airlines import TODAY, TOMORROW, aircraft, airline, plan, shuttle, write
from tests.domains.air.schedules import SPARE, faults, tables
from tests.shared_data import shared

FLIGHTS = (
    *("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"),
    *("3 CCC DDD 15:00 16:00 b", "4 DDD CCC 17:00 18:00 b"),
)
DAY = airline(*FLIGHTS, itineraries=["A 100 10 1:E", "A 100 10 2:E"])
"""Aircraft b flies empty."""
LATE = ("1 AAA BBB 12:40 13:40 a", "2 BBB AAA 14:10 15:10 a")
MINUTE = 20 + 10 * 0.05
"""Of a flight's delay, with ten passengers."""
NEW_ORDER, NEW_SEAT, REBOOKING = 100, 5, 75


def again(files, issued, now, **news):
    incidents = {"now": now, **news}
    return recovery.read(files, incidents=incidents, issued=issued, objective="operations")


def solved(instance, method="auto"):
    result = recovery.solve(instance, method=method, iterations=1500, workers=1)
    assert not any("refused" in note for note in result.notes)
    return result


def tables_of(written):
    return written["plan_flights.csv"], written["plan_bookings.csv"]


def rules(instance, new):
    return [violation.rule for violation in recovery.check(instance, new).violations]


def test_now_alone_freezes_what_has_left():
    late = plan(DAY, *LATE)
    assert rules(recovery.read(DAY, incidents={"now": "12:00"}), late) == []
    assert "frozen_flight" in rules(recovery.read(DAY, incidents={"now": "12:01"}), late)
    assert "the window ends" in faults(DAY, now="04:00+1")[0]


def test_lateness_counts_from_the_schedule_and_a_changed_order_has_its_price():
    issued = plan(DAY, *LATE)
    instance = again(DAY, issued, "13:00")
    assert recovery.check(instance, issued).cost == (40 + 10) * MINUTE
    later = plan(DAY, LATE[0], "2 BBB AAA 14:30 15:30 a")
    assert recovery.check(instance, later).cost == (40 + 30) * MINUTE + NEW_ORDER
    assert "frozen_flight" in rules(instance, plan(DAY, "1 AAA BBB 12:41 13:41 a", LATE[1]))


@pytest.mark.parametrize(
    ("now", "departures"),
    [("11:00", ["12:10", "14:00"]), ("13:00", ["13:30", "15:00"]), ("14:45", ["15:00", "16:30"])],
)
def test_flights_move_up_on_good_news_as_far_as_notice_allows(now, departures):
    first = solved(again(DAY, plan(DAY), "10:30", delay="1=3h")).plan

    second = solved(again(DAY, first, now, delay="1=10min")).plan

    _, *lines = sorted(second["sol_rotations.csv"].splitlines())
    assert [line.split()[3] for line in lines] == [*departures, "15:00", "17:00"]


def test_a_withdrawn_time_has_the_words_in_which_it_was_given():
    first = solved(again(DAY, plan(DAY), "10:30", delay="3=20min"))

    [order] = solved(again(DAY, first.plan, "11:00", lift="all")).orders

    assert (order.state, order.text) == ("withdrawn", "Delay flight 3 to 15:20")


def test_a_flight_that_is_flown_although_its_cancellation_is_past_has_an_order_that_says_so():
    issued = plan(DAY, "3 cancelled", "4 cancelled")

    orders = solved(again(DAY, issued, "15:10", pin="3,flown")).orders

    assert orders[0].text.startswith("Fly flight 3 after all, at 15:40")


def test_a_lifted_grounding_gives_back_flights_and_seats():
    first = solved(again(DAY, plan(DAY), "10:30", ground="a", pin="3,flown"))
    assert first.counts["flights"]["cancelled"] == 2

    second = solved(again(DAY, first.plan, "11:00", lift="all"))

    assert (second.cost, second.changes, second.counts["passengers"]["on_time"]) == (0, [], 20)


def test_news_leaves_far_flights_alone():
    result = solved(again(DAY, plan(DAY), "11:00", delay="1=40min"))
    assert result.cost == (40 + 10) * MINUTE + 2 * NEW_ORDER
    assert sorted(result.plan["sol_rotations.csv"].splitlines()) == sorted(
        plan(DAY, *LATE)["sol_rotations.csv"].splitlines()
    )


def test_the_challenges_objective_refunds_only_a_cancellation_that_was_issued():
    def later(issued):
        return recovery.read(DAY, incidents={"now": "11:00", "delay": "1=40min"}, issued=issued)

    cancelled = plan(DAY, *LATE, "3 cancelled", "4 cancelled")
    late = (40 + 10) * 10 * 0.05
    assert recovery.check(later(cancelled), cancelled).cost == late - 2000
    assert recovery.check(later(plan(DAY)), cancelled).cost == late + 4 * NEW_ORDER
    result = solved(later(plan(DAY)))
    assert (result.cost, result.counts["flights"]["cancelled"]) == (late + 2 * NEW_ORDER, 0)


def test_a_delay_counts_from_the_schedule_and_replaces_an_earlier_one():
    first = solved(again(DAY, plan(DAY), "11:00", delay="1=40min")).plan
    second = solved(again(DAY, first, "11:30", delay="1=50min"))
    assert second.cost == (50 + 20) * MINUTE + 2 * NEW_ORDER
    third = solved(again(DAY, second.plan, "11:40", cancel="1"))
    later = again(DAY, third.plan, "11:50")
    assert (len(later.problem.cancellations), later.problem.delays) == (1, {})
    assert recovery.check(later, third.plan).breakdown["instability"] == 0


def test_news_that_changes_nothing_is_still_remembered():
    files = airline(*FLIGHTS[:2], itineraries=["A 100 10 1:E"], fleet=[aircraft("spare", "AAA")])
    first = solved(again(files, plan(files), "10:30", ground="spare")).plan
    swapped = plan(files, "1 spare", "2 spare")
    assert rules(again(files, plan(files), "11:00"), swapped) == []
    assert set(rules(again(files, first, "11:00"), swapped)) == {"aircraft_outage"}


def test_an_aircraft_in_the_air_is_grounded_once_it_lands():
    result = solved(again(DAY, plan(DAY), "12:30", ground="a,12:30-14:45"))
    assert result.cost == 45 * MINUTE + NEW_ORDER


def test_a_cancellation_is_taken_back_only_with_notice():
    issued = plan(DAY, "3 cancelled", "4 cancelled")
    assert rules(again(DAY, issued, "14:30"), plan(DAY)) == []
    assert rules(again(DAY, issued, "14:31"), plan(DAY)) == ["notice"]
    result = solved(again(DAY, issued, "14:45", pin="3,flown"))
    assert result.cost == 15 * 20 + NEW_ORDER


def test_only_passengers_who_are_given_another_flight_than_was_issued_cost_a_new_seat():
    files = airline(FLIGHTS[0], "5 AAA BBB 15:00 16:00 b", itineraries=["A 100 10 1:E"])
    lines = ["1 A 100 6 1:E", "1 A 100 4 5:E"]
    instance = again(files, plan(files, lines=lines), "11:00")
    three_hours_and_a_meal = 9 + 15 + REBOOKING
    same, more = plan(files, lines=lines[::-1]), plan(files, lines=["1 A 100 10 5:E"])
    assert recovery.check(instance, same).cost == 4 * three_hours_and_a_meal
    assert recovery.check(instance, more).cost == 10 * three_hours_and_a_meal + 6 * NEW_SEAT
    gone = again(files, plan(files, lines=lines), "12:30")
    assert rules(gone, more) == ["frozen_itinerary"]


def test_the_longest_delay_counts_from_the_booked_arrival():
    files = airline(
        FLIGHTS[0],
        "5 AAA BBB 15:00 16:00 b",
        itineraries=["A 100 10 1:E"],
        window=f"{TODAY} 10:00 {TOMORROW} 20:00",
    )
    lines = ["1 A 100 6 1:E", "1 A 100 4 5:E"]
    instance = again(files, plan(files, lines=lines), "11:00")
    for times, broken in ("06:00+1 07:00+1", []), ("06:01+1 07:01+1", ["max_delay"]):
        assert rules(instance, plan(files, f"5 AAA BBB {times} b", lines=lines)) == broken


def test_passengers_who_were_given_up_still_count():
    files = airline(*FLIGHTS[:2], itineraries=["A 100 3 1:E 2:E", "A 100 4 2:E", "A 100 5 1:E"])
    lines = ["2 A 100 4 cancelled", "1 A 100 3 1:E cancelled", "3 A 100 5 1:E"]
    issued = plan(files, "2 cancelled", lines=lines)
    passengers = solved(again(files, issued, "13:00")).counts["passengers"]
    assert [passengers[fate] for fate in ("on_time", "cancelled", "stranded")] == [5, 4, 3]


@pytest.mark.parametrize(
    "news",
    [
        {"delay": "1=3h"},
        {"delay": "1=3h", "now": "15:30"},
        {"delay": "1=3h", "now": "17:00"},
        {"actual": "1=15:00", "now": "15:30"},
        {"actual": "1=16:00,event=arrival", "now": "16:00"},
    ],
)
def test_a_late_shuttle_is_late_for_its_next_trip(news):
    files = airline(*FLIGHTS[:2], fleet=[shuttle("a", "AAA")])
    instance = recovery.read(files, incidents=news)
    _, second = instance.plan_in(solved(instance).plan).flights
    # It is back at 16:00, and stands for its turn-round.
    assert second.departure % (24 * 60) == 16 * 60 + instance.problem.aircraft["a"].turn_round


@pytest.mark.parametrize("news", [{"cancel": "1"}, {"ground": "a"}])
def test_a_shuttle_that_cannot_make_its_trips_is_named(news):
    files = airline(*FLIGHTS, fleet=[shuttle("a", "AAA")])
    result = solved(recovery.read(files, incidents=news))
    assert result.status == "infeasible"
    assert result.reason.startswith("a is a surface shuttle. No plan may move or cancel its trips")


@pytest.mark.parametrize("news", [{"delay": "1=40min"}, {"actual": "1=12:40"}])
def test_a_correction_of_the_past_is_handed_on(news):
    assert solved(again(DAY, plan(DAY), "14:30", **news)).cost == (40 + 10) * MINUTE


@pytest.mark.parametrize("actual", ["2=12:50", "3=14:10,aircraft=a"])
def test_an_actual_time_puts_no_aircraft_in_two_places(actual):
    with pytest.raises(InputError, match="a is taken to land from"):
        again(DAY, plan(DAY), "14:30", actual=actual)


def test_an_imposed_cancellation_is_an_order_until_it_is_due():
    first = solved(again(DAY, plan(DAY), "11:00", cancel=["3", "4"]))
    assert [order.instruction for order in first.orders] == ["Cancel flight 3", "Cancel flight 4"]
    later = solved(again(DAY, first.plan, "16:00")).orders
    assert [(order.text, order.state) for order in later] == [
        ("Cancel flight 4; it is reported as cancelled", "standing")
    ]


def test_an_actual_time_is_never_overruled():
    observed = {"actual": ["1=12:40", "2=14:05"]}
    assert solved(again(DAY, plan(DAY), "14:30", **observed)).cost == (40 + 5) * MINUTE


def test_a_created_flight_is_pinned_only_once_it_is_issued():
    assert "give both --start-from and --now" in faults(tables(), pin="NEW1,cancelled")[0]
    first = solved(recovery.read(tables(), incidents={"cancel": "AF7701"})).plan
    assert rules(again(tables(), first, "12:00Z", pin="NEW1,cancelled"), first) == ["pin"]


def test_a_created_flight_keeps_its_name_and_its_delay_counts_once():
    first = solved(recovery.read(tables(), incidents={"cancel": "AF7701"})).plan
    assert "NEW1,2025-03-10,NCE,CDG,2025-03-10T17:15+01:00" in first["plan_flights.csv"]
    second = solved(again(tables(), first, "12:00Z", delay="NEW1=20min")).plan
    assert "NEW1,2025-03-10,NCE,CDG,2025-03-10T17:35+01:00" in second["plan_flights.csv"]
    assert tables_of(solved(again(tables(), second, "13:00Z")).plan) == tables_of(second)
    third = solved(again(tables(), second, "13:00Z", cancel="NEW1")).plan
    rows = {row.split(",")[0]: row for row in third["plan_flights.csv"].splitlines()}
    assert rows["NEW1"].endswith(",cancelled")
    assert rows["NEW2"].endswith(",created")
    with pytest.raises(InputError, match="called this flight off"):
        again(tables(), third, "17:00Z", actual="NEW1=16:40Z", lift="I3")
    assert tables_of(solved(again(tables(), third, "14:00Z")).plan) == tables_of(third)


def test_the_issued_plan_may_be_a_folder_in_any_case_or_a_workbook(tmp_path):
    files = tables(aircraft=SPARE)
    result = solved(recovery.read(files, incidents={"delay": "AF1234=2h"}), "right-shift")
    result.write(folder := tmp_path / "plan")
    (folder / "plan_flights.csv").rename(folder / "Plan_Flights.CSV")
    assert tables_of(solved(again(files, folder, "08:00Z")).plan) == tables_of(result.plan)
    sheets = {
        name: (rows[0], rows[1:])
        for name in ("plan_flights", "plan_bookings")
        for rows in [[line.split(",") for line in result.plan[f"{name}.csv"].splitlines()]]
    }
    ((workbook, content),) = book_files(tmp_path / "plan.xlsx", sheets)
    workbook.write_bytes(content)
    kept = solved(again(files, workbook, "08:00Z")).plan
    assert kept["plan_flights.csv"] == result.plan["plan_flights.csv"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (plan(airline(*FLIGHTS[:3])), "not made for this instance. Flight 4"),
        ({"incidents.json": '{"version": 3}'}, "incidents.json: .*version"),
        ({"incidents.json": '{"version": 1, "flags": {"delay": 5}}'}, "a list of texts"),
    ],
)
def test_a_plan_that_cannot_have_been_issued_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        again(DAY, write(plan(DAY) | change, tmp_path), "11:00")


@pytest.mark.slow
def test_good_news_on_a_real_day_leaves_a_chain_of_swaps_behind():
    day, search = shared("airlines", "tap-2009-09-07"), {"workers": 1, "iterations": 3000}
    bad = {"now": "06:00", "delay": "TP432=180min", "ground": "CSTJE,08:30-14:00"}
    issued = recovery.solve(recovery.read(day, incidents=bad), **search).plan
    better = again(day, issued, "06:20", delay="TP432=40min")

    result = recovery.solve(better, **search | {"iterations": 150_000})

    assert result.cost < 0.9 * better.check(issued).cost
