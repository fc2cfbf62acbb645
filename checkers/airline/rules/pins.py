"""What a controller has pinned."""

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, fate, leaves, named, of_flight
from checkers.airline.schedule import Flight, Row
from checkers.airline.situation import Situation
from checkers.airline.times import minutes_of


def violations(day: Situation, plan: Plan) -> Violations:
    """A direct flight that has no line is not flown. Any other breaks another rule."""
    schedule = day.schedule
    flights = {name: own._replace(aircraft=None) for name, own in schedule.directs.items()}
    flights |= plan.flights
    for pin in day.facts["pin"]:
        flight, feeder = flights.get(pin["flight"]), flights.get(pin["feeder"])
        if flight and not _is_as_pinned(flight, pin):
            yield of_flight("pin", flight, f"{fate(schedule, flight)}, despite {pin['text']}")
        if feeder and not feeder.aircraft:
            yield of_flight("pin", feeder, f"is cancelled, despite {pin['text']}")
        elif feeder and flight and flight.aircraft:
            yield from _waits(day, flight, feeder, pin["text"])


def _is_as_pinned(flight: Flight, pin: Row) -> bool:
    return (
        bool(flight.aircraft) == pin["is_flown"]
        and (pin["departure"] is None or minutes_of(pin["departure"]) == flight.departure)
        and pin["aircraft"] in (None, flight.aircraft)
    )


def _waits(day: Situation, flight: Flight, feeder: Flight, pin: str) -> Violations:
    schedule, minutes = day.schedule, day.connection_minutes(feeder, flight)
    if flight.departure < (ready := feeder.arrival + minutes):
        moment = schedule.moment(ready, flight.origin)
        until = f"{moment}, {minutes} min after {named(feeder.id)} lands"
        fault = f"{leaves(schedule, flight)}, but {pin} holds it until {until}"
        yield of_flight("pin", flight, fault)
