import random

import numpy as np
import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.generator_options import GENERATOR
from domains.air.model.network import IMPOSED, NONE, OPEN
from domains.air.model.solution import BOOKING
from domains.air.problem.hourly import reduced_limits
from tests.lines import EXAMPLES

ALTERATIONS = ("alt_flights.csv", "alt_aircraft.csv", "alt_airports.csv")


def any_size(seed):
    rng = random.Random(seed)
    return {
        "aircraft": rng.choice([2, 2, 3, 5, 9, 20]),
        "airports": rng.choice([3, 3, 4, 8, 16, 41]),
        "days": rng.choice([1, 1, 2, 3]),
        "round_trips": rng.choice([1, 2, 4, 8]),
        "load": rng.choice([0.01, 0.5, 1]),
        "spare_slots": rng.choice([0, 0, 2]),
        "maintenance": rng.choice([0, 0.3, 1]),
        "shuttles": rng.randrange(2),
        "crews": 0,
    }


def unchanged(instance):
    """Every flight that is not barred is flown, and every passenger keeps their legs."""
    plan = instance.decode({"sol_rotations.csv": "#", "sol_itineraries.csv": "#"})
    groups = instance.network.groups
    bookings = np.zeros(len(groups), BOOKING)
    bookings["group"] = range(len(groups))
    for field in ("passengers", "legs", "flights", "cabins"):
        bookings[field] = groups[field]
    return plan._replace(bookings=bookings)


def grounded(instance):
    """No passenger goes on, and an aircraft flies only until it is at its maintenance."""
    network, plan = instance.network, unchanged(instance)
    airports = network.aircraft["airport"].copy()
    for flight in network.flights[network.flights["status"] == IMPOSED]:
        airports[flight["aircraft"]] = flight["destination"]
    for number in np.flatnonzero(network.flights["status"] == OPEN):
        flight = plan.flights[number]
        aircraft = flight["aircraft"]
        first, end = network.aircraft[["first_maintenance", "end_maintenance"]][aircraft].tolist()
        if network.stations[first:end, airports[aircraft]].all():
            flight["aircraft"] = NONE
        else:
            airports[aircraft] = flight["destination"]
    return plan._replace(bookings=plan.bookings[:0])


@pytest.mark.parametrize("seed", range(60))
def test_the_undisrupted_plan_is_valid_and_free(seed):
    instance = recovery.read(generate(seed, (), **any_size(seed)))

    verdict = instance.check(instance.encode(unchanged(instance)))

    assert (list(verdict.violations), verdict.cost, list(instance.notes)) == ([], 0, [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120))
def test_all_four_disruptions_strike_and_leave_a_valid_plan(seed):
    instance = recovery.read(generate(seed, **any_size(seed)))
    problem = instance.problem

    assert all([problem.delays, problem.cancellations, problem.outages, reduced_limits(problem)])
    assert not instance.check(instance.encode(grounded(instance))).violations
    assert not instance.notes


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("delay", "turn_round"),
        ("cancellation", "cancelled_flight_used"),
        ("outage", "aircraft_outage"),
        ("capacity", "airport_departures"),
    ],
)
def test_one_disruption_alone_breaks_the_original_plan(kind, rule):
    calm, files = generate(1, (), crews=0), generate(1, [kind], crews=0)
    instance = recovery.read(files)

    verdict = instance.check(instance.encode(unchanged(instance)))

    assert rule in {violation.rule for violation in verdict.violations}
    assert sum(files[name] != calm[name] for name in ALTERATIONS) == 1
    assert all(files[name] == calm[name] for name in ("flights.csv", "itineraries.csv"))


def test_a_medium_airline_has_every_feature():
    problem = recovery.read(generate(0, crews=0, **GENERATOR.presets["medium"])).problem
    fleet, flights = problem.aircraft.values(), problem.flights
    by_surface = [
        [problem.is_surface(flights[leg.key]) for leg in itinerary.legs]
        for itinerary in problem.itineraries.values()
    ]

    assert (len(fleet), len(problem.airports)) == (80 + 2, 35)
    assert len({a.family for a in fleet}) < len({a.model for a in fleet}) < 8
    assert len({a.model for a in fleet}) < len({(a.model, a.seats) for a in fleet})
    assert sum(len(aircraft.maintenance) for aircraft in fleet) == 12
    assert any(flight.previous for flight in flights.values())
    assert {problem.routes[f.origin, f.destination].kind for f in flights.values()} == set("DCI")
    assert any(True in legs[1:-1] for legs in by_surface)
    assert sum(wanted.aircraft for at in problem.positions.values() for wanted in at) == 80


def test_another_seed_gives_another_airline():
    assert generate(3) == generate(3) != generate(4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aircraft": 1}, "--aircraft: 1 is not allowed"),
        ({"days": 1.5}, "whole number"),
        ({"airprots": 5}, 'Did you mean "airports"'),
        ({"disruptions": ["delays"]}, 'Did you mean "delay"'),
    ],
)
def test_a_bad_option_is_an_input_error(options, message):
    with pytest.raises(recovery.InputError, match=message):
        generate(0, **options)


@pytest.mark.parametrize(("name", "crews"), [("small-airline", 1), ("small-roadef", 0)])
def test_a_shipped_example_is_what_its_command_gives(name, crews):
    folder = EXAMPLES.parent / "air" / name
    shipped = {path.name: path.read_text() for path in folder.glob("*.csv")}

    assert shipped == generate(1, crews=crews)
