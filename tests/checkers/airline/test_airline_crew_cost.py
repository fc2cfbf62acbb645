"""Each price of crews, by hand. The defaults are in docs/crews.md."""

import pytest

import recovery
from checkers.airline.costs.charges import CREW_TERMS
from tests.checkers.airline.crew_days import crew_plan, crewed, leaving
from tests.checkers.airline.days import partner, plan, schedule, terms

BY_RESERVE = crew_plan(C="", R="F4")


def crew_terms(files, tables=None, **news):
    found = terms(files, tables or crewed(), **news)
    return {term: found[term] for term in (*CREW_TERMS, "instability") if term in found}


def test_the_published_rosters_cost_nothing():
    assert terms(crew_plan(), crewed()) == {}


def test_only_a_schedule_with_crews_has_their_terms():
    without, crews = (recovery.read(own).check(plan()).breakdown for own in (schedule(), crewed()))

    assert crews.keys() - without.keys() == set(CREW_TERMS)


def test_two_crews_swap_flights():
    # Both are called, each has one new flight, and each ends where the other should: A in a hotel
    # at CCC, and B in one at AAA.
    assert crew_terms(crew_plan(A="F1 F3", B="F2")) == {
        "crew_contact": 2 * 250,
        "crew_swap": 2 * 50,
        "crew_hotel": 2 * 200,
        "crew_position": 2 * 2500,
    }


def test_a_reserve_flies_for_a_crew_that_stays_at_home():
    # R ends at CCC and not at its base, and C at its base and not at CCC.
    assert crew_terms(BY_RESERVE) == {
        "crew_contact": 2 * 250,
        "crew_swap": 50,
        "reserve": 1000,
        "crew_hotel": 200,
        "crew_position": 2 * 2500,
    }


def test_nobody_calls_or_waits_for_a_crew_that_is_sick_to_the_end():
    found = crew_terms(BY_RESERVE, sick="C")

    assert (found["crew_contact"], found["crew_position"]) == (250, 2500)


def test_a_reserve_is_paid_once_and_a_deadhead_for_each_flight():
    assert crew_terms(crew_plan(R="F1* F2*")) == {
        "crew_contact": 250,
        "deadhead": 2 * 300,
        "reserve": 1000,
    }


def test_a_deadhead_on_a_partners_flight_needs_a_ticket_for_each_person():
    tables = crewed(crews={"R": {"persons": 3}}, partners=partner())

    found = crew_terms(crew_plan("XX1 AAA CCC 12:00 13:00 partner", R="XX1*"), tables)

    assert found["deadhead"] == 300 + 3 * 200


def test_a_rest_where_the_roster_has_one_needs_no_new_hotel():
    # C comes to CCC as a passenger, and R for the first time.
    assert crew_terms(crew_plan(C="F4*", R="F4"))["crew_hotel"] == 200


@pytest.mark.parametrize(("clock", "amount"), [("12:00", 0), ("12:01", 3030), ("14:00", 6600)])
def test_an_extension_costs_3000_and_30_a_minute(clock, amount):
    # A may work from 09:00 to 13:00.
    tables = crewed(limits={"duty_period": "4:00"})

    assert crew_terms(crew_plan(leaving("F2", clock)), tables).get("duty_extension", 0) == amount


@pytest.mark.parametrize(
    ("next_report", "last_free", "too_late"),
    # Released at 13:15, A has rested by 01:15. If it is due sooner, that is no plan's fault.
    [("02:15", "13:00", "13:01"), ("00:00", "12:00", "12:01")],
)
def test_a_crew_that_cannot_rest_for_its_next_duty_is_out_of_position(
    next_report, last_free, too_late
):
    tables = crewed(crews={"A": {"next_report": f"2025-03-11T{next_report}Z"}})

    assert crew_terms(crew_plan(leaving("F2", last_free)), tables) == {}
    assert crew_terms(crew_plan(leaving("F2", too_late)), tables) == {"crew_position": 2500}


@pytest.mark.parametrize(
    ("files", "crews"), [(BY_RESERVE, 0), (crew_plan(), 0), (crew_plan(C="F4*", R="F4"), 1)]
)
def test_a_roster_that_is_neither_issued_nor_published_is_instability(files, crews):
    found = crew_terms(files, issued=BY_RESERVE, now="08:00")

    assert found.get("instability", 0) == 100 * crews


def test_the_costs_table_sets_each_price_and_their_weight():
    prices = {"crew_contact": 1, "crew_swap": 2, "deadhead": 3, "reserve": 4, "crew_hotel": 5}
    prices |= {"duty_extension": 6, "extension_minute": 7, "crew_position": 8, "reissued_crew": 9}
    costs = [
        {"cost": name, "amount": n} for name, n in (prices | {"operations_weight": 10}).items()
    ]
    tables = crewed(costs=costs, limits={"duty_period": "4:00"})
    files = crew_plan(leaving("F2", "12:02"), C="F4*", R="F4")

    found = crew_terms(files, tables, issued=crew_plan(leaving("F2", "12:02")), now="08:00")

    assert found == {
        "crew_contact": 10 * 2 * 1,
        "crew_swap": 10 * 2,
        "deadhead": 10 * 3,
        "reserve": 10 * 4,
        "crew_hotel": 10 * 5,
        "duty_extension": 10 * (6 + 2 * 7),
        "crew_position": 10 * 8,
        "instability": 10 * 2 * 9,
    }


@pytest.mark.parametrize(("now", "amount"), [("12:59", 0), ("13:00", 1000)])
def test_a_reserve_that_has_reported_is_paid_although_it_flies_nothing(now, amount):
    files = crew_plan("F4 cancelled", C="")

    assert crew_terms(files, issued=BY_RESERVE, now=now, cancel="F4").get("reserve", 0) == amount
