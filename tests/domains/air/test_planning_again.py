"""Planning again: an issued plan, the present time, and news."""

import json
import random
from pathlib import Path

import pytest

import recovery
from recovery.text.books import book_files
from recovery.text.errors import InputError
from tests.airlines import TODAY, TOMORROW, aircraft, airline, plan, shuttle, write
from tests.domains.air.schedules import SPARE, faults, tables

EXAMPLES = Path(__file__).parents[3] / "instances" / "air"
FLIGHTS = (
    *("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"),
    *("3 CCC DDD 15:00 16:00 b", "4 DDD CCC 17:00 18:00 b"),
)
DAY = airline(*FLIGHTS, itineraries=["A 100 10 1:E", "A 100 10 2:E"])
"""Aircraft b flies empty, so to cancel its flights would save 2,000."""
LATE = ("1 AAA BBB 12:40 13:40 a", "2 BBB AAA 14:10 15:10 a")
MINUTE = 10 * 0.05


def again(files, issued, now, **news):
    return recovery.read(files, incidents={"now": now, **news}, issued=issued)


def solved(instance, method="auto"):
    result = recovery.solve(instance, method=method, iterations=1500, workers=1)
    assert not any("refused" in note for note in result.notes)
    return result


def rules(instance, new):
    return [violation.rule for violation in recovery.check(instance, new).violations]


def test_now_alone_freezes_what_has_left():
    late = plan(DAY, *LATE)
    assert rules(recovery.read(DAY, incidents={"now": "12:00"}), late) == []
    assert "frozen_flight" in rules(recovery.read(DAY, incidents={"now": "12:01"}), late)
    assert "the window ends" in faults(DAY, now="04:00+1")[0]


def test_changes_are_priced_against_the_issued_plan():
    issued = plan(DAY, *LATE)
    instance = again(DAY, issued, "13:00")
    assert recovery.check(instance, issued).cost == 0
    later = plan(DAY, LATE[0], "2 BBB AAA 14:30 15:30 a")
    assert recovery.check(instance, later).cost == 20 * MINUTE
    assert recovery.check(instance, plan(DAY, *LATE, "3 cancelled", "4 cancelled")).cost == 0
    assert "frozen_flight" in rules(instance, plan(DAY, "1 AAA BBB 12:41 13:41 a", LATE[1]))
    assert rules(instance, plan(DAY, LATE[0], "2 BBB AAA 14:05 15:05 a"))[0] == "flight_early"


def test_news_leaves_far_flights_alone():
    result = solved(again(DAY, plan(DAY), "11:00", delay="1=40min"))
    assert result.cost == (40 + 10) * MINUTE
    assert sorted(result.plan["sol_rotations.csv"].splitlines()) == sorted(
        plan(DAY, *LATE)["sol_rotations.csv"].splitlines()
    )


def test_a_delay_counts_from_the_schedule_and_replaces_an_earlier_one():
    first = solved(again(DAY, plan(DAY), "11:00", delay="1=40min")).plan
    second = solved(again(DAY, first, "11:30", delay="1=50min"))
    assert second.cost == (10 + 10) * MINUTE
    third = solved(again(DAY, second.plan, "11:40", cancel="1"))
    assert json.loads(third.plan["incidents.json"])["flags"] == {
        "cancel": ["1"],
        "delay": ["1=40min", "1=50min"],
    }
    assert recovery.check(again(DAY, third.plan, "11:50"), third.plan).cost == 0


def test_news_that_changes_nothing_is_still_remembered():
    files = airline(*FLIGHTS[:2], itineraries=["A 100 10 1:E"], fleet=[aircraft("spare", "AAA")])
    first = solved(again(files, plan(files), "10:30", ground="spare")).plan
    swapped = plan(files, "1 spare", "2 spare")
    assert rules(again(files, plan(files), "11:00"), swapped) == []
    assert set(rules(again(files, first, "11:00"), swapped)) == {"aircraft_outage"}


def test_an_aircraft_in_the_air_is_grounded_once_it_lands():
    result = solved(again(DAY, plan(DAY), "12:30", ground="a,12:30-14:45"))
    assert result.cost == 45 * MINUTE


def test_what_was_cancelled_stays_so_unless_it_is_pinned():
    issued = plan(DAY, "3 cancelled", "4 cancelled")
    assert rules(again(DAY, issued, "11:00"), plan(DAY)) == ["issued_cancellation"] * 2
    result = solved(again(DAY, issued, "11:00", pin="3,flown"))
    assert (result.cost, result.pin_cost) == (1000, 1000)
    lost = plan(DAY, lines=["1 A 100 4 cancelled", "1 A 100 6 1:E", "2 A 100 10 cancelled"])
    assert rules(again(DAY, lost, "11:00"), plan(DAY)) == ["passenger_count", "issued_cancellation"]


def test_each_party_of_a_split_booking_is_priced_from_its_own_flight():
    files = airline(FLIGHTS[0], "5 AAA BBB 15:00 16:00 b", itineraries=["A 100 10 1:E"])
    lines = ["1 A 100 6 1:E", "1 A 100 4 5:E"]
    instance = again(files, plan(files, lines=lines), "11:00")
    assert recovery.check(instance, plan(files, lines=lines[::-1])).cost == 0
    # Six passengers are three hours later, and get a meal.
    assert recovery.check(instance, plan(files, lines=["1 A 100 10 5:E"])).cost == 6 * (9 + 15)
    gone = again(files, plan(files, lines=lines), "12:30")
    assert rules(gone, plan(files, lines=["1 A 100 10 5:E"])) == ["frozen_itinerary"]


def test_a_split_booking_may_be_18_hours_later_than_its_last_party():
    files = airline(
        FLIGHTS[0],
        "5 AAA BBB 15:00 16:00 b",
        itineraries=["A 100 10 1:E"],
        window=f"{TODAY} 10:00 {TOMORROW} 20:00",
    )
    instance = again(files, plan(files, lines=["1 A 100 6 1:E", "1 A 100 4 5:E"]), "11:00")
    for times, broken in ("09:00+1 10:00+1", []), ("09:01+1 10:01+1", ["max_delay"]):
        late = plan(files, f"5 AAA BBB {times} b", lines=["1 A 100 6 1:E", "1 A 100 4 5:E"])
        assert rules(instance, late) == broken


def test_passengers_who_were_given_up_are_noted_and_not_counted_as_on_time():
    files = airline(*FLIGHTS[:2], itineraries=["A 100 3 1:E 2:E", "A 100 4 2:E", "A 100 5 1:E"])
    lines = ["2 A 100 4 cancelled", "1 A 100 3 1:E cancelled", "3 A 100 5 1:E"]
    result = solved(again(files, plan(files, "2 cancelled", lines=lines), "13:00"))
    assert result.counts["passengers"]["on_time"] == 5
    assert any("cancelled or stranded 7 passengers" in note for note in result.notes)
    assert not any("stranded" in note for note in again(files, plan(files), "13:00").notes)


@pytest.mark.parametrize("news", [{"delay": "1=3h"}, {"cancel": "1"}, {"ground": "a"}])
def test_a_shuttle_that_cannot_make_its_trips_is_named(news):
    files = airline(*FLIGHTS, fleet=[shuttle("a", "AAA")])
    result = solved(recovery.read(files, incidents=news))
    assert result.status == "infeasible"
    assert result.reason.startswith("a is a surface shuttle. No plan may move or cancel its trips")


def test_a_correction_of_the_past_needs_its_knock_on_too():
    result = solved(again(DAY, plan(DAY), "14:30", delay="1=40min"))
    assert result.reason.endswith("say so with --delay or --cancel.")
    assert solved(again(DAY, plan(DAY), "14:30", delay=["1=40min", "2=10min"])).cost == 50 * MINUTE


def test_a_created_flight_is_pinned_only_once_it_is_issued():
    assert "give both --start-from and --now" in faults(tables(), pin="NEW1,cancelled")[0]
    first = solved(recovery.read(tables(), incidents={"cancel": "AF7701"})).plan
    assert rules(again(tables(), first, "12:00Z", pin="NEW1,cancelled"), first) == ["pin"]


def test_a_party_may_take_over_the_delayed_flight_of_another():
    others = "5 AAA BBB 15:00 16:00 b", "6 AAA BBB 12:30 13:30 c"
    files = airline(FLIGHTS[0], *others, itineraries=["A 100 10 1:E"])
    instance = again(files, plan(files, lines=["1 A 100 5 1:E", "1 A 100 5 5:E"]), "11:00")
    # The early party takes flight 6. The late one, which cannot, takes flight 1 at 15:10.
    new = plan(files, "1 AAA BBB 15:10 16:10 a", lines=["1 A 100 5 1:E", "1 A 100 5 6:E"])
    assert recovery.check(instance, new).cost == 5 * (30 + 10) * 0.05


def test_a_created_flight_keeps_its_name_and_its_delay_counts_once():
    first = solved(recovery.read(tables(), incidents={"cancel": "AF7701"})).plan
    assert "NEW1,2025-03-10,NCE,CDG,2025-03-10T17:15+01:00" in first["plan_flights.csv"]
    second = solved(again(tables(), first, "12:00Z", delay="NEW1=20min")).plan
    assert "NEW1,2025-03-10,NCE,CDG,2025-03-10T17:35+01:00" in second["plan_flights.csv"]
    assert solved(again(tables(), second, "13:00Z")).plan == second
    third = solved(again(tables(), second, "13:00Z", cancel="NEW1")).plan
    rows = {row.split(",")[0]: row for row in third["plan_flights.csv"].splitlines()}
    assert rows["NEW1"].endswith(",cancelled")
    assert rows["NEW2"].endswith(",created")
    assert solved(again(tables(), third, "14:00Z")).plan == third


def test_the_issued_plan_may_be_a_folder_in_any_case_or_a_workbook(tmp_path):
    files = tables(aircraft=SPARE)
    result = solved(recovery.read(files, incidents={"delay": "AF1234=2h"}), "right-shift")
    result.write(folder := tmp_path / "plan")
    (folder / "plan_flights.csv").rename(folder / "Plan_Flights.CSV")
    assert solved(again(files, folder, "08:00Z")).plan == result.plan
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
        ({"incidents.json": '{"version": 2}'}, "incidents.json: this is not version 1"),
        ({"incidents.json": '{"version": 1, "flags": {"delay": 5}}'}, "a list of texts"),
    ],
)
def test_a_plan_that_cannot_have_been_issued_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        again(DAY, write(plan(DAY) | change, tmp_path), "11:00")


def flights_and_legs(instance, data, now):
    """What a plan has done by then: its flights, and how many sat where."""
    solution, seated = instance.solution_in(data), {}
    gone = {f.key: f for f in solution.flights if f.aircraft and f.departure < now}
    for line in solution.lines:
        for key, cabin in line.legs:
            if key in gone:
                seat = line.id, gone[key][1:], cabin
                seated[seat] = seated.get(seat, 0) + line.passengers
    return {(solution.wording.number(key), *f[1:]) for key, f in gone.items()}, seated


def some_news(instance, kind, rng):
    """It spares maintenance, which could be put out of reach and leave no valid plan."""
    problem, names = instance.schedule
    bases = {a.maintenance.airport for a in problem.aircraft.values() if a.maintenance}
    ahead = [
        flight
        for flight in problem.flights.values()
        if flight.departure >= problem.start and not problem.is_off(flight.key)
        if not problem.aircraft[flight.aircraft].maintenance
        if kind != "capacity" or flight.destination not in bases
    ]
    flight = rng.choice(sorted(ahead, key=lambda flight: flight.departure)[:4])
    hour = flight.departure // 60 * 60
    period = f"{names.moment(hour)}..{names.moment(hour + 120)}"
    late = flight.departure - problem.published.flights[flight.key].departure
    texts = {
        "delay": f"{names.label(flight.key)}={late + 70}min",
        "cancel": names.label(flight.key),
        "ground": f"{flight.aircraft},{period}",
        "capacity": f"{flight.destination},{period},arrivals=0",
    }
    return {kind: texts[kind]}


@pytest.mark.parametrize("example", ["small-airline", "own-schedule"])
def test_a_whole_day_of_incidents(example, tmp_path):
    path, rng = EXAMPLES / example, random.Random(1)
    original = recovery.read(path)
    issued, changed = solved(original), 0
    for turn, kind in enumerate(["delay", "cancel", "ground", "capacity"] * 2):
        issued.write(folder := tmp_path / str(turn))
        now = original.problem.start + 30 + 70 * turn
        time = original.schedule.names.moment(now)
        calm = again(path, folder, time)
        unchanged = solved(calm)
        assert (unchanged.cost, unchanged.plan) == (0, issued.plan)
        instance = again(path, folder, time, **some_news(calm, kind, rng))
        result = solved(instance)
        assert recovery.check(instance, result.plan).cost == result.cost >= 0
        assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
        past = flights_and_legs(original, issued.plan, now)
        assert flights_and_legs(original, result.plan, now) == past
        changed += bool(result.changes)
        issued = result
    assert changed >= 6
