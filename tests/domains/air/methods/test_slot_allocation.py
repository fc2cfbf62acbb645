"""The slot allocation, against hand-computed plans and the checker."""

import numpy as np
import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.methods import slot_allocation
from domains.air.methods.first_plan import Start
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.airlines import TODAY, aircraft, airline
from tests.domains.air.generator.test_generator import any_size
from tests.shared_data import shared

LOST = 100 + 250 + 250
"""A passenger's fare, compensation and lost trip."""
REFUND = 500
"""Of one flight."""


def two_slots_for_three(**options):
    """The hub allows one departure at 12 and one at 13. Flight 1 has 6 passengers, the others 9."""
    return airline(
        "1 HUB AAA 12:00 13:00 a",
        "2 AAA HUB 18:00 19:00 a",
        "3 HUB BBB 12:10 13:10 b",
        "4 BBB HUB 18:00 19:00 b",
        "5 HUB CCC 13:00 14:00 c",
        "6 CCC HUB 18:00 19:00 c",
        fleet=[aircraft(name, "HUB", cost=REFUND, **options.get(name, {})) for name in "abc"],
        itineraries=[f"A 100 {6 if flight < 3 else 9} {flight}:E" for flight in range(1, 7)],
        airports=["HUB 0 9 00:00 12:00 1 9 12:00 14:00 0 9 14:00 00:00"],
    )


def allocated(files):
    """The checker's verdict on the allocation's own plan, which must need no repair."""
    instance = recovery.read(files)
    start = Start(instance, run := Run(instance, Settings(iterations=1), Clock()))
    planned = slot_allocation.allocate_slots(instance.network, run.best, run.clock)
    valid = start.made_valid(planned).plan()
    flown = np.flatnonzero(planned.flights["aircraft"] >= 0)
    assert np.array_equal(valid.flights[flown], planned.flights[flown])
    return instance.check(instance.encode(valid))


def test_the_emptiest_round_trip_gives_up_its_slot():
    # First come, first served: flight 3 takes the slot at 13, and flight 5 is left without one.
    files = two_slots_for_three()
    first_come = 18 * LOST - 2 * REFUND + 9 * 50 * 0.05

    assert recovery.solve(files, method="right-shift").cost == first_come
    assert allocated(files).cost == 12 * LOST - 2 * REFUND


def test_the_flight_to_a_maintenance_keeps_its_slot():
    due = f"AAA-{TODAY}-15:00-{TODAY}-17:00-999"

    assert allocated(two_slots_for_three(a={"maintenance": due})).cost == 18 * LOST - 2 * REFUND


@pytest.mark.parametrize(("seats", "cost"), [("0/0/9", 0), ("0/0/10", 9 * 90 * 0.05)])
def test_only_a_like_aircraft_takes_over(seats, cost):
    # Flight 1 lands at 12:00, so that a is ready for flight 2 at 12:30.
    files = airline(
        "1 AAA BBB 07:00 10:00 a",
        "2 BBB AAA 11:00 12:00 a",
        fleet=[aircraft("a", "AAA", seats="0/0/9"), aircraft("b", "BBB", seats=seats)],
        itineraries=["A 100 9 2:E"],
        alt_flights=[f"1 {TODAY} 120"],
    )

    assert allocated(files).cost == pytest.approx(cost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_auto_with_it_gives_a_generated_airline_a_valid_plan(seed, monkeypatch):
    monkeypatch.setattr(slot_allocation, "FEWEST_CANCELLATIONS", 0)
    instance = recovery.read(generate(seed, **any_size(seed)), objective="challenge")

    assert instance.check(recovery.solve(instance, iterations=200, workers=1).plan).valid


@pytest.mark.slow
def test_auto_beats_the_challenge_with_few_moves_when_two_hubs_are_cut():
    folder = shared("roadef2009/instances/B05")

    assert recovery.solve(folder, iterations=1, workers=1).cost < 9_653_780 / 2
