"""Slots, diversions, cuts and extraordinary incidents by flag, and the pins that they rule out."""

import re

import pytest

from domains.air.formats.situation.notices import filed_notice
from domains.air.problem.facts import Share
from recovery import InputError
from tests.airlines import airline
from tests.domains.air.full_day import FLIGHTS, RULES, clock, day, key, read
from tests.domains.air.schedules import faults, settings


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("ZZ3=13:30-13:45", ["12:30", "12:45"]),
        ("ZZ3=1330", ["12:25", "12:40"]),
        ("ZZ3=13:30..13:45Z", ["13:30", "13:45"]),
        ("ZZ3=2025-01-10T13:30-01:00", ["14:25", "14:40"]),
        ("ZZ3=13:30..", ["12:30", None]),
        ("ZZ3=..13:45", [None, "12:45"]),
        ("ZZ3=23:50-00:10", ["22:50", "23:10"]),
    ],
)
def test_a_slot_is_in_the_time_of_the_origin(text, window):
    problem = read(day(), slot=text).problem
    [slot] = problem.facts
    assert [time and clock(problem, time) for time in (slot.earliest, slot.latest)] == window


def test_a_cut_has_shares_periods_and_stands():
    problem = read(day(), capacity="mad, 14:10-15:25, departures=50%,per=15min,stands=10").problem
    [cut] = problem.facts
    assert (clock(problem, cut.start), clock(problem, cut.end)) == ("13:10", "14:25")
    assert (cut.departures, cut.arrivals, cut.minutes, cut.stands) == (Share(50), None, 15, 10)


def test_an_airport_that_is_closed_to_the_end_takes_no_last_landing():
    problem = read(day(), capacity="OPO,Closed,Extraordinary").problem
    assert problem.facts[0].is_extraordinary
    assert any(q.counts("arrivals", problem.end) and not q.limit for q in problem.quotas["OPO"])


def test_a_diversion_to_an_airport_outside_the_schedule():
    instance = read(day(), divert="ZZ2=vll,11:50")
    problem = instance.problem
    flight = problem.past[key(problem, "ZZ2")]
    assert (flight.destination, clock(problem, flight.arrival)) == ("VLL", "10:50")
    # Valladolid is 175 km from Madrid: 14 min, or 15 in fives, and 30 on the ground.
    assert problem.routes["VLL", "MAD"].minutes == 45
    assert any("present has moved on to 2025-01-10T09:46" in note for note in instance.notes)
    assert not any("moved on" in note for note in read(day(), divert="ZZ2=VLL", now="10:00Z").notes)


def test_the_present_follows_a_diverted_flight_whose_aircraft_was_late():
    # ZZ1 lands at 10:00, and the turn-round is 30 min.
    problem = read(day(), delay="ZZ1=1h", divert="ZZ2=VLL").problem
    assert clock(problem, problem.now) == "10:31"


def test_the_real_landing_of_a_flight_that_is_diverted_into_another_zone():
    source = day(disruptions="kind,flight,airport\ndivert,ZZ1,VGO\n")
    [fault] = faults(source, actual="ZZ1=10:10,event=arrival", now="11:00Z")
    assert "in another zone" in fault
    by_flag = read(source, actual="ZZ1=10:10+01:00,event=arrival", now="11:00Z")
    by_row = read(
        source
        | {
            "actuals.csv": "flight,arrival\nZZ1,10:10",
            "settings.csv": settings(start="2025-01-10T11:00Z"),
        }
    )
    for problem in by_flag.problem, by_row.problem:
        assert clock(problem, problem.past[key(problem, "ZZ1")].arrival) == "09:10"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"slot": "ZZ3"}, "a flight and a time"),
        ({"slot": "ZZ3=14:00-13:30"}, "ends before it starts"),
        ({"slot": "YY9=19:00"}, "a partner's flight"),
        ({"slot": ["ZZ3=13:30", "ZZ3=14:00"]}, "already disrupted"),
        ({"slot": "ZZ3=13:30", "cancel": "ZZ3"}, "ZZ3 is cancelled"),
        ({"divert": "ZZ1"}, '"AF1=OPO"'),
        ({"divert": "ZZ1=OPO"}, "the flight's destination"),
        ({"divert": "ZZ1=LPPX"}, ",onward=40min"),
        ({"divert": "ZZ1=LIS,onward=10min"}, "the schedule has 60 min"),
        ({"divert": "ZZ1=LIS,07:30"}, "before it leaves"),
        ({"divert": "ZZ1-direct=OPO"}, "not to be flown"),
        ({"divert": "ZZ1=VGO", "cancel": "ZZ1"}, "ZZ1 is cancelled"),
        ({"ground": "YY9"}, "a partner's flight"),
        ({"capacity": "LIS,10:00-11:00"}, "closed"),
        ({"capacity": "LIS,closed,arrivals=2"}, "write it as"),
        ({"capacity": "LIS,stands=2,per=15min"}, "not counted in periods"),
        ({"capacity": "LIS,arrivals=2,per=0min"}, "from 1 to 1440"),
        ({"capacity": "LIS,movments=2"}, 'Did you mean "movements"'),
    ],
)
def test_a_bad_flag_says_what_is_wrong(flags, words):
    [fault] = faults(day("partners"), **flags)
    assert fault.startswith("--")
    assert words in fault


def test_a_roadef_folder_takes_no_diversion():
    [fault] = faults(airline("1 AAA BBB 12:00 13:00 a"), divert="1=CCC")
    assert "no place for diversions" in fault


@pytest.mark.parametrize(
    ("old", "new", "stays"),
    [
        ({"slot": "ZZ3=13:30"}, {"slot": ["ZZ3=14:00"]}, False),
        ({"slot": "ZZ3=13:30"}, {"cancel": ["ZZ3"]}, False),
        ({"slot": "ZZ3=13:30"}, {"delay": ["ZZ3=10min"]}, True),
        ({"delay": "ZZ3=10min"}, {"delay": ["ZZ3=10min,extraordinary"]}, False),
        ({"divert": "ZZ1=VGO"}, {"divert": ["ZZ1=SCQ"]}, False),
        ({"capacity": "LIS,closed"}, {"capacity": ["LIS,departures=2,arrivals=50%"]}, False),
        ({"capacity": "LIS,stands=1"}, {"capacity": ["LIS,movements=2"]}, True),
    ],
)
def test_what_news_replaces(old, new, stays):
    older, newer = (read(day(), **flags).situation.notices[0] for flags in (old, new))
    assert newer.replaces(older, now=0) != stays


def test_each_filed_incident_has_a_flag_that_says_the_same():
    rows = RULES["disruptions"] + "divert,ZZ4,PXO,,10:50,,,yes\nslot,ZZ6,,,18:30,,,\n"
    filed = read(day(disruptions=rows)).problem
    for fact in filed.facts:
        notice = filed_notice(filed, fact)
        assert read(day(), **{notice.flag: notice.text}).problem.facts == [fact]


def test_each_of_the_desks_forms_gives_a_flag_that_can_be_read():
    instance = read(day(), now="07:00Z")
    forms = [
        form for form in instance.desk_forms().forms if form.flag in ("slot", "divert", "capacity")
    ]
    assert len(forms) == 11
    for form in forms:
        typed = {"flight": "ZZ6", "airport": "LIS", "number": "5", "text": "VGO"}
        text = re.sub("{Until:end}", "21:00", form.template)
        text = re.sub(r"{.*?:(\w+)}", lambda field, typed=typed: typed.get(field[1], "20:30"), text)
        assert len(instance.amended({form.flag: [text]}).problem.facts) == 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"slot": "ZZ6=18:05", "delay": "ZZ6=20min"}, "ZZ6 must leave by 2025-01-10T18:15Z"),
        ({"now": "21:00Z", "delay": "ZZ3=7h"}, "CS-AAA misses its maintenance of 120 min"),
    ],
)
def test_a_note_tells_what_is_lost(flags, words):
    assert words in " ".join(read(day("maintenance"), **flags).notes)


@pytest.mark.parametrize(
    ("flags", "obstacle"),
    [
        ({"pin": "ZZ4,aircraft=CS-CCC"}, "the ban on CS-CCC from LIS to FNC"),
        ({"pin": "ZZ3,aircraft=CS-CCC"}, "the flight's family"),
        ({"pin": "ZZ5=12:01"}, "the slot of ZZ5, which must leave at 2025-01-10T12:00Z"),
        ({"pin": "ZZ6=18:10", "slot": "ZZ6=18:30"}, "the slot of ZZ6, which opens"),
        ({"pin": "ZZ4=19:01"}, "the greatest delay of ZZ4"),
        ({"pin": "ZZ4,flown", "delay": "ZZ4=11h"}, "the greatest delay of ZZ4"),
        ({"pin": "ZZ3=12:44"}, "at most 15 min early"),
        ({"pin": "ZZ6=18:00", "capacity": "OPO,18:59-19:01,closed"}, "the limits of OPO"),
        ({"pin": "ZZ6=19:01,aircraft=CS-CCC"}, "the maintenance of CS-CCC"),
        ({"pin": "ZZ1-direct,flown", "cancel": "ZZ2"}, "the through flight ZZ1-direct"),
        ({"pin": ["ZZ2,flown", "ZZ1-direct,flown"]}, "is not flown with"),
        ({"pin": "YY9,cancelled"}, "the partner's timetable"),
        ({"pin": ["ZZ5=11:45", "ZZ6=18:00"], "protect": "ZZ4>ZZ5", "delay": "ZZ4=31min"}, "ZZ5"),
        ({"protect": "ZZ4>ZZ5", "divert": "ZZ4=PXO"}, "the diversion of ZZ4 to PXO"),
    ],
)
def test_a_pin_that_a_rule_forbids_names_it(flags, obstacle):
    fault = faults(day(*RULES), **flags)[0]
    assert obstacle in fault.partition("it clashes with")[2]


def test_a_pin_clashes_with_a_curfew():
    source = day(curfews="airport,start,end\nOPO,19:10,06:00\n")
    assert read(source, pin="ZZ6=18:09").problem.pins
    assert "the curfew of OPO" in faults(source, pin="ZZ6=18:10")[0]


def test_a_protection_needs_the_airports_connection_time():
    # ZZ5 lands at 17:16, and Lisbon needs 45 min.
    flags = {"pin": "ZZ6=18:00", "protect": "ZZ5>ZZ6"}
    assert read(day("airports"), delay="ZZ5=225min", **flags).problem.pins
    assert "given the delay of ZZ5" in faults(day("airports"), delay="ZZ5=226min", **flags)[0]


def test_one_aircraft_is_pinned_to_both_legs_of_a_through_flight():
    source = day(aircraft="aircraft,model,seats\nCS-AAA,A320,174\nCS-BBB,A320,174\n")
    assert read(source, pin="ZZ2,aircraft=CS-BBB").problem.pins
    [fault] = faults(source, pin="ZZ2,aircraft=CS-BBB", now="08:30Z")
    assert "one aircraft flies ZZ1 and ZZ2" in fault


def test_a_pin_leaves_room_for_a_movable_maintenance():
    # Two hours from 16:30 to 20:30 fit before a flight at 18:30, and after one that lands by then.
    row = "CS-BBB,LIS + OPO,2025-01-10 16:30,2025-01-10 20:30,120"
    source = day(maintenance=f"aircraft,airports,start,end,minutes\n{row}")
    assert read(source, pin="ZZ6=18:30,aircraft=CS-BBB").problem.pins
    assert "the maintenance of CS-BBB" in faults(source, pin="ZZ6=18:29,aircraft=CS-BBB")[0]


@pytest.mark.parametrize(
    ("period", "airport", "utc"),
    [
        ("12:30-14:00", "MAD", ["11:30", "13:00"]),
        ("09:10-14:00", "OPO", ["09:10", "14:00"]),
        ("08:30-14:00", "OPO", ["08:30", "14:00"]),
        ("16:30-17:00", "LIS", ["16:30", "17:00"]),
    ],
)
def test_an_outage_is_in_the_time_of_its_aircrafts_airport(period, airport, utc):
    """With a later ZZ3, CS-AAA is at MAD from 11:00 UTC until 14:00."""
    files = day() | {"flights.csv": FLIGHTS.replace("13:00,13:20", "15:00,15:00")}
    row = "kind,aircraft,start,end\nground,CS-AAA,2025-01-10 {},2025-01-10 {}\n"
    filed = files | {"disruptions.csv": row.format(*period.split("-"))}
    for instance in read(files, ground=f"CS-AAA,{period}"), read(filed):
        [outage], [notice] = instance.problem.facts, instance.situation.notices
        assert [clock(instance.problem, time) for time in (outage.start, outage.end)] == utc
        assert f"in the time of {airport} (Europe/" in " ".join(instance.notes)
        assert read(day(), ground=notice.text).problem.facts == [outage]


def test_an_outage_between_two_zones_needs_its_offset():
    """At 10:30 in Oporto it has left for Madrid, and at 10:30 in Madrid it has not."""
    with pytest.raises(InputError, match="CS-AAA could be in either of two zones"):
        read(day(), ground="CS-AAA,10:30-14:00")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"airports": "airport,departures\nLIS,50%\n"}, "Only a disruption, or --capacity"),
        ({"disruptions": "kind,airport\nClosed,LIS\n"}, 'a closure is of kind "capacity"'),
    ],
)
def test_a_cut_in_the_wrong_place_is_told_the_right_one(table, words):
    with pytest.raises(InputError, match=words):
        read(day(**table))


def test_usual_words_are_understood():
    curfews = "airport,start,end,applies_to\nFNC,23:30,06:00,Landings\n"
    problem = read(
        day(curfews=curfews, disruptions="kind,flight,extraordinary\ncancel,ZZ6,Y\n")
    ).problem
    assert problem.facts[0].is_extraordinary
    assert {quota.side for quota in problem.quotas["FNC"]} == {"arrivals"}
