"""Which flights have left, and what they are spared: a rule cannot undo what has happened."""

import pytest

import recovery
from tests.checkers.airline.days import at, broken_rules, plan, schedule


def broken(files, tables=None, issued=None, **news):
    return broken_rules(recovery.read(tables or schedule(), incidents=news, issued=issued), files)


def maintained(airport, start, end, **cells):
    period = {"maintenance_start": at(start), "maintenance_end": at(end)}
    return schedule(fleet={"c": {"maintenance_airport": airport} | period | cells})


@pytest.fixture(params=[None, plan()], ids=["first", "again"])
def issued(request):
    return request.param


def test_flight_has_left_only_strictly_before_now(issued):
    assert broken(plan("F4 s"), issued=issued, now="14:00") == set()
    assert broken(plan("F4 s"), issued=issued, now="14:01") == {"frozen_flight"}


def test_delay_in_the_past_is_handed_on_and_breaks_a_connection(issued):
    flown = "F1 AAA BBB 10:45 11:45 a", "F2 BBB AAA 12:15 13:15 a"
    stranded = ["X 3 F1 economy stranded", "Y 2 F0"]
    news = {"issued": issued, "now": "13:00", "delay": "F1=45min"}

    assert broken(plan(*flown, parties=stranded), **news) == set()
    assert broken(plan(flown[0], parties=stranded), **news) == {"frozen_flight"}
    assert broken(plan(*flown), **news) == {"frozen_itinerary", "connection_time"}


def test_flight_has_not_left_if_its_aircraft_never_came(issued):
    parties = ["X 3 F4", "Y 2 F0"]
    news = {"issued": issued, "now": "13:00", "cancel": "F1"}

    assert broken(plan("F1 cancelled", "F2 cancelled", parties=parties), **news) == set()
    assert broken(plan("F1 cancelled", "F2 e", parties=parties), **news) == {"before_now"}


def test_observed_time_holds_though_it_is_early_and_cuts_the_turn_round_short(issued):
    early = plan("F2 BBB AAA 11:10 12:10 a")
    assert broken(early, issued=issued, now="11:15", actual="F2=11:10") == set()


def test_observed_aircraft_holds_whatever_its_family_range_place_and_seats(issued):
    unfit = {"model": "M2", "airport": "CCC", "range_minutes": 10, "economy_seats": 1}
    news = {"issued": issued, "now": "08:00", "actual": "F0=06:00,aircraft=s"}

    assert broken(plan("F0 s"), schedule(fleet={"s": unfit}), **news) == set()


@pytest.mark.parametrize(
    ("rule", "tables", "news"),
    [
        ("aircraft_outage", schedule(), {"ground": "c,14:30-18:00"}),
        ("airport_arrivals", schedule(), {"capacity": "CCC,15:00-16:00,arrivals=0"}),
        ("maintenance_time", maintained("CCC", "14:30", "18:00"), {}),
        ("maintenance_minutes", maintained("CCC", "16:00", "18:00", maintenance_minutes=59), {}),
    ],
)
def test_flight_in_the_air_is_spared(rule, tables, news, issued):
    assert broken(plan(), tables, issued, now="14:00", **news) == {rule}
    assert broken(plan(), tables, issued, now="14:01", **news) == set()


def test_maintenance_that_has_begun_without_its_aircraft_is_spared(issued):
    tables = maintained("AAA", "16:00", "18:00")

    assert broken(plan(), tables, issued, now="15:59") == {"maintenance_place"}
    assert broken(plan(), tables, issued, now="16:00") == set()


def test_flight_that_has_left_keeps_its_slot(issued):
    news = {"issued": issued, "now": "14:01", "capacity": "CCC,15:00-16:00,arrivals=1"}
    assert broken(plan("NEW1 AAA CCC 14:30 15:30 s"), **news) == {"airport_arrivals"}


def test_passengers_who_have_set_out_have_no_max_delay(issued):
    late = plan("F3 BBB CCC 12:00+1 13:00+1 b")

    assert broken(late, issued=issued, now="10:00") == {"max_delay"}
    assert broken(late, issued=issued, now="10:01") == set()
