"""Times in an airline's flags and cells, and the day that they must lie in."""

import re
from datetime import UTC

import pytest

import recovery
from domains.air.problem.zones import iso
from tests.domains.air.schedules import converted, faults, settings, tables

LOCAL = """\
date,flight,origin,destination,departure,arrival,aircraft,passengers
2025-01-10,ZZ1,JFK,BOS,735,0850,F-GKXA,100
2025-01-10,ZZ2,BOS,JFK,2250,2400,F-GKXA,100
2025-01-10,ZZ3,JFK,BOS,2440,0150+1,F-GKXA,100
"""
NEW_YORK = tables(flights=LOCAL, settings=settings(time_zone="America/New_York"))
"""Five hours behind UTC. Its window ends at 07:50 on the 11th."""
HEADING = "kind,aircraft,airport,start,end,arrivals\n"


def utc(*times):
    return [iso(time, UTC).removeprefix("2025-01-") for time in times]


def read(**flags):
    return recovery.read(NEW_YORK, incidents=flags)


def test_a_cell_needs_no_colon():
    first, second, _ = read().problem.flights.values()
    assert utc(first.departure, first.arrival) == ["10T12:35Z", "10T13:50Z"]
    assert utc(second.departure, second.arrival) == ["11T03:50Z", "11T05:00Z"]


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("935-1700", ["10T14:35Z", "10T22:00Z"]),
        ("17-18", ["10T22:00Z", "10T23:00Z"]),
        ("5pm\u20136pm", ["10T22:00Z", "10T23:00Z"]),
        ("22:00-05:00", ["11T03:00Z", "11T10:00Z"]),
        ("14:00-13:00", ["10T19:00Z", "11T18:00Z"]),
        ("01:00+1-03:00+1", ["11T06:00Z", "11T08:00Z"]),
        ("2500-2700", ["11T06:00Z", "11T08:00Z"]),
        ("01:00+1-03:00", ["11T06:00Z", "11T08:00Z"]),
        ("2025-01-10T22:00-06:00..06:00", ["11T04:00Z", "11T12:00Z"]),
    ],
)
def test_a_period_is_in_the_schedules_zone(text, period):
    [outage] = read(ground=f"F-GKXA,{text}").problem.outages["F-GKXA"]
    assert utc(*outage) == period


@pytest.mark.parametrize("flag, text", [("ground", "F-GKXA,{}"), ("capacity", "BOS,{},closed")])
def test_a_period_whose_times_may_be_swapped_gets_a_note(flag, text):
    def notes(period):
        return " ".join(read(**{flag: text.format(period)}).notes)

    assert "lasts 23h 30min" in notes("15:00-14:30")
    assert "swapped" not in notes("14:30-15:00") + notes("22:00-05:00")


def test_the_desks_form_takes_a_date():
    form = next(form for form in read().desk_forms().forms if form.flag == "ground")
    typed = iter(["F-GKXA", "2025-01-10T10:00", "12:00"])
    text = re.sub("{.*?}", lambda _: next(typed), form.template)
    [outage] = read(ground=text).problem.outages["F-GKXA"]
    assert utc(*outage) == ["10T15:00Z", "10T17:00Z"]


@pytest.mark.parametrize("text", ["815", "08:15-05:00", "2025-01-10T07:15-06:00", "1315Z"])
def test_a_pin_is_one_time(text):
    [pin] = read(pin=f"ZZ1={text}").problem.pins
    assert utc(pin.departure) == ["10T13:15Z"]


@pytest.mark.parametrize(
    "text",
    [
        *("ZZ1=08:15-08:30", "ZZ1=08:15-09:00", "ZZ1=0815-0900", "ZZ1=08:15\u201309:00"),
        *("ZZ1=2025-01-10 08:15-09:00", "ZZ2=23:30-00:00", "ZZ3=04:00-05:00"),
    ],
)
def test_a_pin_given_as_a_period_is_not_taken_for_an_offset(text):
    [fault] = faults(NEW_YORK, pin=text)
    assert "a period, but one time is needed" in fault


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("ground", "F-GKXA,08:00+1-09:00", "after the window ends at 2025-01-11T07:50-05:00"),
        ("ground", "F-GKXA,1700:00-1800:00", "after the window ends"),
        ("capacity", "JFK,2025-01-12T10:00..12:00,arrivals=1", "after the window ends"),
        ("capacity", "JFK,2025-01-09T10:00..12:00,arrivals=1", "before the window opens"),
        ("now", "2025-01-09T09:00", "outside the schedule's day"),
        ("now", "2025-01-12T09:00", "the window ends"),
        ("now", "00:30", "If it is after midnight, write 00:30+1"),
        ("now", "08:00-09:00", "a period"),
    ],
)
def test_a_time_outside_the_day_is_refused(flag, text, cause):
    [fault] = faults(NEW_YORK, **{flag: text})
    assert fault.startswith(f"--{flag}")
    assert cause in fault


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("ground,F-GKXA,,2025-01-11 08:00,2025-01-11 09:00,", "after the window ends"),
        ("capacity,,JFK,2025-10-01 10:00,2025-10-01 12:00,0", "after the window ends"),
        ("capacity,,JFK,2025-01-09 10:00,2025-01-09 12:00,0", "before the day begins"),
    ],
)
def test_a_row_outside_the_day_is_refused(row, cause):
    [fault] = faults(NEW_YORK | {"disruptions.csv": HEADING + row})
    assert fault.startswith("disruptions.csv, line 2")
    assert cause in fault


def test_a_row_may_be_over_when_the_start_has_moved_on():
    noon = settings(time_zone="America/New_York", start="2025-01-10 12:00")
    row = "ground,F-GKXA,,2025-01-10 09:00,2025-01-10 10:00,"
    source = NEW_YORK | {"settings.csv": noon, "disruptions.csv": HEADING + row}
    [outage] = recovery.read(source).problem.outages["F-GKXA"]
    assert utc(*outage) == ["10T14:00Z", "10T15:00Z"]


def test_converting_keeps_a_cut_that_outlasts_the_day(tmp_path):
    curfew = {"capacities.csv": "airport,start,end,departures\nJFK,02:00,06:00,0\n"}
    flags = {"capacity": "JFK,10:00..2025-01-13T10:00,arrivals=1"}
    instance = recovery.read(NEW_YORK | curfew, incidents=flags)
    copy = converted(instance, "csv", tmp_path / "copy")
    assert copy.problem.quotas == instance.problem.quotas
    assert (tmp_path / "copy/disruptions.csv").read_text().count("capacity,") == 1


def test_now_takes_the_place_of_the_missing_start():
    assert any("no flight counts as flown" in note for note in read().notes)
    assert not any("no flight counts as flown" in note for note in read(now="900").notes)


def test_planning_again_keeps_a_grounding_that_is_over():
    issued = recovery.solve(read(ground="F-GKXA,700-800"), method="right-shift").plan
    again = recovery.read(NEW_YORK, incidents={"now": "1200"}, issued=issued)
    assert again.flags == {"ground": ["F-GKXA,700-800"]}
    assert recovery.check(again, issued).valid
