"""The canonical rows of flights, aircraft, bookings and prices."""

from domains.air.formats.airline.costs import (
    CASE_COLUMNS,
    COSTS,
    CREW_COSTS,
    DEFAULTS,
    TYPE_SWAP,
    by_case,
)
from domains.air.formats.airline.stops import THROUGH_NAMES
from domains.air.formats.airline.writing.cells import Rows, amount_cell, seat_cells, unless_endless
from domains.air.formats.values import DIRECTION_NAMES, KIND_NAMES
from domains.air.problem.entities import Flight
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES


def flights(problem: Problem, names: Names) -> Rows:
    by_number = {key.number: names.number(key) for key in problem.flights}
    through = {second: THROUGH_NAMES[bool(direct)] for _, second, direct in problem.through}
    short_turns = {second: minutes for (_, second), minutes in problem.short_turns.items()}
    for key, flight in problem.flights.items():
        if (terms := problem.terms(key)).ticket is None:
            yield {
                **_timetable(names, flight),
                "aircraft": flight.aircraft,
                "previous_leg": by_number.get(flight.previous, str(flight.previous or "") or None),
                "passengers": None if problem.itineraries else 0,
                "priority": amount_cell(terms.priority),
                "max_delay_minutes": terms.max_delay,
                "early_minutes": terms.max_early,
                "through": through.get(key),
                "short_turn_minutes": short_turns.get(key),
                "assumed": terms.is_assumed or None,
            }


def partners(problem: Problem, names: Names) -> Rows:
    for key, flight in problem.flights.items():
        if (ticket := problem.terms(key).ticket) is not None:
            seats = seat_cells(problem.aircraft[flight.aircraft or ""].seats)
            yield {**_timetable(names, flight), **seats, "price": amount_cell(ticket)}


def _timetable(names: Names, flight: Flight) -> dict[str, object]:
    return {
        "flight": names.number(flight.key),
        "date": str(names.directory.flights[flight.key].day),
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": names.stamp(flight.departure, flight.origin),
        "arrival": names.stamp(flight.arrival, flight.destination),
    }


def aircraft(problem: Problem, _: Names) -> Rows:
    for plane in (own for own in problem.aircraft.values() if own.id not in problem.partners):
        yield {
            "aircraft": plane.id,
            "model": plane.model,
            "family": plane.family,
            "surface": plane.is_surface or None,
            **seat_cells(plane.seats),
            "range_minutes": unless_endless(plane.range),
            "hourly_cost": amount_cell(plane.hourly_cost),
            "turn_round_minutes": plane.turn_round,
            "transit_minutes": plane.transit,
            "airport": plane.origin,
        }


def bookings(problem: Problem, names: Names) -> Rows:
    for number, is_inbound, fare, passengers, legs in problem.itineraries.values():
        yield {
            "booking": names.booking(number),
            "passengers": passengers,
            "flights": [names.directory.label(leg.key) for leg in legs],
            "cabin": [CABIN_NAMES[leg.cabin] for leg in legs],
            "fare": amount_cell(fare),
            "direction": DIRECTION_NAMES[is_inbound],
        }


def positions(problem: Problem, _: Names) -> Rows:
    for code, entries in problem.positions.items():
        for model, seats, wanted in entries:
            yield {"airport": code, "model": model, **seat_cells(seats), "count": wanted}


def costs(problem: Problem, _: Names) -> Rows:
    """The rows of prices. Without crews, theirs are written only if they are unusual."""
    for name in COSTS:
        is_usual = by_case(problem.prices, name) == by_case(DEFAULTS, name)
        if name in CREW_COSTS and is_usual and not problem.crewing:
            continue
        for case, amount in by_case(problem.prices, name).items():
            words = [CABIN_NAMES[cabin] for cabin in case[:-1]] + [KIND_NAMES[k] for k in case[-1:]]
            details = dict(zip(CASE_COLUMNS[len(case)], words, strict=True))
            yield {"cost": name, "amount": amount_cell(amount), **details}
    for (name, model), amount in problem.prices.by_model.items():
        yield {"cost": name, "amount": amount_cell(amount), "model": model}
    for (model, other), amount in problem.prices.type_swaps.items():
        yield {"cost": TYPE_SWAP, "amount": amount_cell(amount), "model": model, "to_model": other}


def rights(problem: Problem, _: Names) -> Rows:
    for right in problem.prices.rights or ():
        yield {
            "right": right.name,
            "amount": amount_cell(right.amount),
            "delay_minutes": right.delay_minutes,
            "over_km": amount_cell(right.over_km),
            "up_to_km": right.up_to_km and amount_cell(right.up_to_km),
            "rerouted": right.is_rerouted,
            "within_eu": right.is_within_eu,
            "touches_eu": right.touches_eu,
        }
