"""What is asked of one flight, each with its source in words, so that a clash can name it."""

from collections.abc import Iterator
from typing import NamedTuple

from domains.air.problem.entities import Flight, Key
from domains.air.problem.limits import NO_END
from domains.air.problem.problem import Problem


class Requirement(NamedTuple):
    """What a pin or a fact asks of a flight. The times and the aircraft hold if it is flown."""

    source: str
    is_flown: bool | None = None
    earliest: int = 0
    latest: int = NO_END
    aircraft: str | None = None

    def clashes_with(self, other: "Requirement") -> bool:
        if False in (self.is_flown, other.is_flown):
            return True in (self.is_flown, other.is_flown)
        has_no_time = max(self.earliest, other.earliest) > min(self.latest, other.latest)
        return has_no_time or len({self.aircraft, other.aircraft} - {None}) > 1


def requirements_on(problem: Problem, key: Key) -> Iterator[Requirement]:
    """What the past, the incidents and the schedule ask of a flight."""
    flight = problem.known_flights[key]
    name, gone = problem.names.directory.label(key), problem.past.get(key)
    time = gone.departure if gone else problem.delayed_departure(key)
    at = f"at {problem.names.stamp(time, flight.origin)}"
    if gone:
        yield Requirement(
            f"the past: {name} left {at} with {gone.aircraft}", True, time, time, gone.aircraft
        )
        return
    if key in problem.cancellations:
        yield Requirement(f"the disruption that cancels {name}", is_flown=False)
    elif problem.is_off(key) and key in problem.extras:
        yield Requirement(f"the issued plan, which has called off {name}", is_flown=False)
    elif problem.is_off(key):
        yield Requirement(f"what has left or is cancelled of the through flight {name}", False)
    fixed = (True, time, time, flight.aircraft)
    if problem.is_surface(flight):
        whose = "partner" if problem.is_partners(key) else "shuttle"
        yield Requirement(f"the {whose}'s timetable, in which {name} leaves {at}", *fixed)
    elif key in problem.exact_delays:
        yield Requirement(f"the imposed delay: {name} leaves {at} with {flight.aircraft}", *fixed)
    yield from _window(problem, key, flight, name)


def _window(problem: Problem, key: Key, flight: Flight, name: str) -> Iterator[Requirement]:
    """What limits the departure of a flight that has yet to leave."""
    terms = problem.terms(key)

    def at(time: int) -> str:
        return f"at {problem.names.stamp(time, flight.origin)}"

    if key in problem.delays:
        time = flight.departure + problem.delays[key]
        source = f"the delay of {name}, which can leave {at(time)} at the earliest"
        yield Requirement(source, earliest=time)
    if (slot := problem.slots.get(key)) and slot.earliest:
        source = f"the slot of {name}, which opens {at(slot.earliest)}"
        yield Requirement(source, earliest=slot.earliest)
    time = flight.departure - terms.max_early
    if terms.max_early:
        source = f"the rule that {name} leaves at most {terms.max_early} min early"
    else:
        source = f"the plan that {name} leaves {at(time)}, and never earlier"
    yield Requirement(source, earliest=time)
    time = problem.earliest_departure(key)
    yield Requirement(f"the notice that {name} needs: it can leave {at(time)}", earliest=time)
    if (last := problem.latest_departure(key)) is not None:
        is_slot = terms.max_delay is None or last < flight.departure + terms.max_delay
        what = f"the {'slot' if is_slot else 'greatest delay'} of {name}"
        source = f"{what}, which must leave {at(last)} at the latest"
        yield Requirement(source, None if time <= last else False, latest=last)
    if not problem.is_partners(key):
        end = f"the window's end at {problem.names.stamp(problem.end)}, by which {name} must land"
        last = problem.end - flight.duration
        yield Requirement(end, None if time <= last else False, latest=last)
