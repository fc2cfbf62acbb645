"""What a controller has pinned."""

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, fate, leaves, named, of_flight
from checkers.airline.schedule import Flight, Row, minutes_of
from checkers.airline.situation import CONNECTION_MINUTES, Situation


def violations(day: Situation, plan: Plan) -> Violations:
    """A flight that has no line breaks another rule."""
    schedule = day.schedule
    for pin in day.facts["pin"]:
        flight, feeder = plan.flights.get(pin["flight"]), plan.flights.get(pin["feeder"])
        if flight and not _is_as_pinned(flight, pin):
            yield of_flight("pin", flight, f"{fate(schedule, flight)}, despite {pin['text']}")
        if feeder and not feeder.aircraft:
            yield of_flight("pin", feeder, f"is cancelled, despite {pin['text']}")
        elif (
            feeder
            and flight
            and flight.aircraft
            and flight.departure < (ready := feeder.arrival + CONNECTION_MINUTES)
        ):
            moment = schedule.moment(ready, flight.origin)
            until = f"{moment}, {CONNECTION_MINUTES} min after {named(feeder.id)} lands"
            yield of_flight(
                "pin",
                flight,
                f"{leaves(schedule, flight)}, but {pin['text']} holds it until {until}",
            )


def _is_as_pinned(flight: Flight, pin: Row) -> bool:
    return (
        bool(flight.aircraft) == pin["is_flown"]
        and (pin["departure"] is None or minutes_of(pin["departure"]) == flight.departure)
        and pin["aircraft"] in (None, flight.aircraft)
    )
