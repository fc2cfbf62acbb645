"""Finding the maintenance that a deferral means. A ValueError lists those to choose from."""

from datetime import UTC

from domains.air.problem.entities import Maintenance
from domains.air.problem.facts import Deferral
from domains.air.problem.maintenance import deferral_text
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of
from recovery.text.clock import DAY
from recovery.text.times import Stamp


def deferral(problem: Problem, name: str, opens: Stamp | None, number: int | None) -> Deferral:
    """The deferral of the maintenance that `opens` then, or has this `number`, or is next."""
    aircraft = problem.aircraft[name]
    if not (slots := dict(enumerate(aircraft.maintenance))):
        raise ValueError(f"{name} has no maintenance in the schedule. Name an aircraft that has.")
    if opens or number:
        places = [
            place
            for place, slot in slots.items()
            if number in (None, place + 1) and (not opens or _opens_at(problem, slot, opens))
        ]
    else:
        places = _next_ones(problem, name)
    if len(places) == 1:
        return Deferral(name, places[0])
    fault = f"it fits {len(places)} maintenances of {name}"
    if not places:
        fault = f"{name} has no {'such' if opens or number else 'further'} maintenance"
    choices = (f'"{deferral_text(problem.names, aircraft, place)}"' for place in places or slots)
    raise ValueError(f"{fault}. Say which is deferred: {' or '.join(choices)}.")


def _next_ones(problem: Problem, name: str) -> list[int]:
    """The places of the maintenance that the aircraft's name alone can mean.

    A flag that is given again puts off no second one. Whether a maintenance in an open window has
    begun can turn on flags that are yet to be read, so it and the one after it both fit.
    """
    if deferred := problem.deferred.get(name):
        return sorted(deferred)
    slots, now = problem.aircraft[name].maintenance, problem.start
    opens = min((slot.start for slot in slots if now < slot.start), default=now)
    return [place for place, slot in enumerate(slots) if now < slot.end and slot.start <= opens]


def _opens_at(problem: Problem, slot: Maintenance, written: Stamp) -> bool:
    """A time of day with no date fits on any day."""
    zones, airport = problem.names.zones, slot.airports[0]
    zone = written.zone or zones.implied(airport) or UTC
    day = moment_of(slot.start if written.seconds < DAY else problem.opening, zone).date()
    return zones.time(written, airport, day) == slot.start
