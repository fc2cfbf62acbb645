"""What a plan's flights cost in themselves, under each objective."""

from collections.abc import Iterator
from math import ceil, inf

from checkers.roadef.plan import Plan, duration
from checkers.roadef.problem import CHALLENGE, Flight, Problem

Charges = Iterator[tuple[str, float]]
"""Amounts before weighting, each with its term."""


def flight_charges(plan: Plan, flight: Flight) -> Charges:
    """The charges for one line of the plan's flights."""
    if plan.problem.objective == CHALLENGE:
        return _change_in_operating_cost(plan.problem, flight)
    if flight.key in plan.problem.flights:
        return _changes_to_planned_flight(plan.problem, flight)
    return _extra_flight(plan, flight)


def _change_in_operating_cost(problem: Problem, flight: Flight) -> Charges:
    least = 0 if problem.issued else -inf  # an issued plan's flights are paid for
    planned = None if flight.key in problem.withdrawn else problem.flights.get(flight.key)
    if not planned:
        yield "operating_increase", _operating_cost(problem, flight) if flight.aircraft else 0
    elif not flight.aircraft:
        yield "operating_decrease", max(least, -_operating_cost(problem, planned))
    elif flight.aircraft != planned.aircraft:
        yield "operating_swap", max(least, _dearer_by(problem, flight, planned))


def _changes_to_planned_flight(problem: Problem, flight: Flight) -> Charges:
    """A cancellation or a cheaper aircraft saves nothing, so no change is made for profit."""
    prices, planned = problem.prices, problem.flights[flight.key]
    was_withdrawn = flight.key in problem.withdrawn
    if not flight.aircraft:
        yield "cancellation", 0 if was_withdrawn else prices.cancellation
        return
    if was_withdrawn:
        yield "extra_flight", _operating_cost(problem, planned)
    if delay := flight.departure - planned.departure:
        yield "flight_delay", prices.flight_delay * delay
    if flight.aircraft != planned.aircraft:
        yield "swap", prices.swap + max(0, _dearer_by(problem, flight, planned))


def _extra_flight(plan: Plan, flight: Flight) -> Charges:
    """One that stands in for a cancelled flight would escape that flight's family and times."""
    prices = plan.problem.prices
    yield "extra_flight", prices.extra_flight + _operating_cost(plan.problem, flight)
    if (flight.origin, flight.destination) in plan.thinned_routes:
        yield "stand_in", prices.stand_in


def _dearer_by(problem: Problem, flight: Flight, planned: Flight) -> float:
    return _operating_cost(problem, flight) - _operating_cost(problem, planned)


def _operating_cost(problem: Problem, flight: Flight) -> float:
    return problem.aircraft[flight.aircraft or ""].hourly_cost * ceil(duration(flight) / 60)
