"""The short searches among the aircraft that meet a disruption."""

from itertools import compress
from unittest.mock import Mock

import pytest

import recovery
from domains.air.methods import nearby
from domains.air.methods.first_plan import Start
from tests.airlines import TODAY, airline
from tests.programs import new_run


def behind_a_late_flight(others=0, objective="operations"):
    """Flight 2 would leave BBB two hours late. Only `ready` waits there when it is due."""
    files = airline(
        "1 AAA BBB 09:30 10:30 late",
        "2 BBB AAA 11:00 12:00 late",
        "3 BBB AAA 14:00 15:00 ready",
        "4 BBB CCC 10:30 11:30 gone",
        "5 CCC BBB 10:00 11:00 turning",
        "6 CCC AAA 14:00 15:00 elsewhere",
        *(f"{10 + n} DDD EEE 12:00 13:00 other{n}" for n in range(others)),
        airports=[f"{code} 999 999 00:00 00:00" for code in ("DDD", "EEE")],
        itineraries=["A 100 20 2:E"],
        alt_flights=[f"1 {TODAY} 120"],
        window=f"{TODAY} 09:45 {TODAY} 23:00",
    )
    return recovery.read(files, objective=objective)


def test_an_aircraft_is_nearby_if_it_is_ready_where_and_when_a_late_flight_is_due():
    instance = behind_a_late_flight()
    start = Start(instance, run := new_run(instance))

    is_near = nearby.nearby_aircraft(start.network, run.best)

    assert {own.id for own in compress(instance.compiler.aircraft, is_near)} == {"late", "ready"}


def test_the_short_searches_find_the_swap_and_leave_the_network_as_it_was(monkeypatch):
    instance, costs = behind_a_late_flight(others=100), []
    search = nearby.search_nearby

    def noting_cost(start):
        search(start)
        costs.append(start.run.estimate)

    monkeypatch.setattr(nearby, "search_nearby", noting_cost)
    result = recovery.solve(instance, iterations=30_000, workers=1)

    assert costs == [pytest.approx(result.cost, abs=0.01)]
    assert result.cost < result.first_plan_cost
    assert result.iterations == 30_000
    assert not instance.network.aircraft["is_remote"].any()


@pytest.mark.parametrize(("others", "objective"), [(50, "operations"), (100, "challenge")])
def test_a_small_fleet_and_the_challenge_have_no_short_searches(others, objective, monkeypatch):
    monkeypatch.setattr(nearby, "search_nearby", search := Mock())

    recovery.solve(behind_a_late_flight(others, objective), iterations=100, workers=1)

    assert not search.called
