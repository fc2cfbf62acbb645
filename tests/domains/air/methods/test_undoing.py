"""No plan keeps a change that could be undone at no greater cost. The checker is the judge."""

from dataclasses import replace
from itertools import combinations

import pytest

import recovery
from domains.air.formats.checking import Judge
from domains.air.formats.generated import generate
from tests.airlines import TODAY, aircraft, airline, plan
from tests.domains.air.generator.test_generator import any_size

ROUND_TRIP = ("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a")
TWINS = (*ROUND_TRIP, "3 AAA BBB 12:00 13:00 b", "4 BBB AAA 14:00 15:00 b")
FREE = [aircraft("a", "AAA", cost=0, seats="0/0/2"), aircraft("b", "AAA", cost=0, seats="0/0/2")]


def changes_left(files, *changes, lines=None, method="right-shift"):
    """Under the challenge's objective, with flying that costs nothing, these changes are free."""
    start = plan(files, *changes, lines=lines)
    assert recovery.check(files, start).valid
    result = recovery.solve(files, method=method, start_from=start, iterations=1, workers=1)
    return [(change.kind, change.who) for change in result.changes]


@pytest.mark.parametrize("method", ["right-shift", "auto", "search", "milp", "sapi"])
@pytest.mark.parametrize(
    "changes",
    [
        ["2 BBB AAA 16:00 17:00 a"],
        ["1 b", "2 b", "3 a", "4 a"],
        ["1 cancelled", "2 cancelled"],
        ["20000 AAA BBB 18:00 19:00 a", "20001 BBB AAA 20:00 21:00 a"],
        ["2 cancelled", "20000 BBB AAA 14:00 15:00 a"],
    ],
)
def test_a_change_that_saves_nothing_is_undone(changes, method):
    assert changes_left(airline(*TWINS, fleet=FREE), *changes, method=method) == []


def test_three_aircraft_that_have_passed_their_flights_round_get_them_back():
    flights = [f"{n} AAA BBB 12:00 13:00 {name}" for n, name in enumerate("abc", 1)]

    assert changes_left(airline(*flights), "1 b", "2 c", "3 a") == []


@pytest.mark.parametrize("lines", [["1 A 9 2 3:E", "2 A 9 2 1:E"], ["1 A 9 1 1:E", "1 A 9 1 3:E"]])
def test_passengers_get_their_own_seats_back(lines):
    booked = ["A 9 2 1:E", "A 9 2 3:E"][: len({party[0] for party in lines})]

    assert changes_left(airline(*TWINS, fleet=FREE, itineraries=booked), lines=lines) == []


def test_a_change_that_saves_something_stays():
    # Flight 2 waits 30 minutes for a connection, and so keeps 2 passengers from being stranded.
    flights = "1 CCC BBB 09:30 10:30 b", "2 BBB AAA 11:00 12:00 a"
    files = airline(*flights, itineraries=["A 9 2 1:E 2:E"], alt_flights=[f"1 {TODAY} 20"])
    held = "1 CCC BBB 09:50 10:50 b", "2 BBB AAA 11:30 12:30 a"

    result = recovery.solve(files, method="right-shift", start_from=plan(files, *held))

    assert "2 BBB AAA 11:20 12:20" in result.plan["sol_rotations.csv"]
    assert result.cost == 2 * 20 * 0.05


def flight_undoings(problem, found):
    """Each late flight a minute earlier; and for one or two aircraft, all that was planned."""
    for place, flight in enumerate(found.flights):
        planned = problem.flights.get(flight.key)
        if planned and flight.aircraft and flight.departure > planned.departure:
            sooner = flight._replace(departure=flight.departure - 1, arrival=flight.arrival - 1)
            yield [*found.flights[:place], sooner, *found.flights[place + 1 :]]
    swapped = [
        (problem.flights[flight.key].aircraft, flight.aircraft)
        for flight in found.flights
        if flight.key in problem.flights
    ]
    troubled = sorted({name for pair in swapped if pair[0] != pair[1] for name in pair if name})
    for fleet in [*combinations(troubled, 1), *combinations(troubled, 2)]:
        restored = [
            flight._replace(aircraft=planned.aircraft)
            if (planned := problem.flights.get(flight.key)) and planned.aircraft in fleet
            else flight
            for flight in found.flights
        ]
        if restored != list(found.flights):
            yield restored


def booking_undoings(problem, found):
    """One passenger of each re-booked party is back on the booked legs."""
    for place, party in enumerate(found.parties):
        if party.legs and party.legs != (booked := problem.itineraries[party.booking].legs):
            rest = [party._replace(passengers=party.passengers - 1)] * (party.passengers > 1)
            back = party._replace(passengers=1, legs=booked, is_lost=False)
            yield [*found.parties[:place], back, *rest, *found.parties[place + 1 :]]


@pytest.mark.parametrize("objective", ["challenge", "operations"])
@pytest.mark.parametrize("seed", range(6))
def test_a_search_cut_short_while_hot_leaves_nothing_to_undo(seed, objective):
    instance = recovery.read(generate(seed, **any_size(seed)), objective=objective)
    result = recovery.solve(instance, iterations=1500, workers=1, params={"heat": 20})
    problem, found = instance.problem, instance.plan_in(result.plan)

    undone = [replace(found, flights=own) for own in flight_undoings(problem, found)]
    undone += [replace(found, parties=own) for own in booking_undoings(problem, found)]

    judge = Judge(problem)
    assert judge.verdict(problem, found).cost == pytest.approx(result.cost)
    costs = [judge.verdict(problem, other).cost for other in undone]
    assert [cost for cost in costs if cost is not None and cost <= result.cost] == []
