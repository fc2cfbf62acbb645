"""What a controller has pinned."""

from checkers.roadef.plan import CONNECTION_MINUTES, Plan
from checkers.roadef.problem import Flight, Pin
from checkers.roadef.rules.faults import Violations, of_flight
from checkers.roadef.rules.flights import fate


def violations(plan: Plan) -> Violations:
    """A flight that has no line breaks another rule."""
    for pin in plan.problem.pins:
        flight, feeder = plan.flights.get(pin.key), pin.feeder and plan.flights.get(pin.feeder)
        if flight and not _is_as_pinned(flight, pin):
            yield of_flight(
                plan.say, "pin", flight, f"{fate(plan.say, flight)}, despite {pin.text}"
            )
        if feeder and not feeder.aircraft:
            yield of_flight(plan.say, "pin", feeder, f"is cancelled, despite {pin.text}")
        elif feeder and flight and flight.aircraft:
            yield from _waits(plan, pin, feeder, flight)


def _is_as_pinned(flight: Flight, pin: Pin) -> bool:
    return (
        bool(flight.aircraft) == pin.is_flown
        and pin.departure in (None, flight.departure)
        and pin.aircraft in (None, flight.aircraft)
    )


def _waits(plan: Plan, pin: Pin, feeder: Flight, flight: Flight) -> Violations:
    say, ready = plan.say, feeder.arrival + CONNECTION_MINUTES
    if flight.departure < ready:
        fault = (
            f"leaves at {say.moment(flight.departure)}, but {pin.text} holds it until "
            f"{say.moment(ready)}, {CONNECTION_MINUTES} min after {say.flight(feeder.key)} lands"
        )
        yield of_flight(say, "pin", flight, fault)
