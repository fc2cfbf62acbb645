"""The pins that would overrule a plan's decisions. Each weighs the passengers who are at stake."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from domains.air.explanation.crew_orders import taken_over
from domains.air.explanation.flight_orders import chosen_cancellations, swapped_runs
from domains.air.explanation.timeline import Departure, Timeline, station
from domains.air.problem.entities import Flight, Key
from domains.air.problem.problem import RELIEF_WAIT
from recovery.plan.explanation import sentence
from recovery.plan.reversals import Opposite

SWAP_SHARE = 0.5
"""Of its passengers: a swap matters less to them than a cancellation."""
CREW_SHARE = 0.25
"""Likewise, for another crew."""
LONG_DELAY = 6 * 60
"""In minutes. It weighs as much as a cancellation."""


def opposites(timeline: Timeline) -> Iterator[Opposite]:
    booked, changing = Counter[Key](), Counter[tuple[Key, Key]]()
    for itinerary in timeline.problem.itineraries.values():
        keys = [leg.key for leg in itinerary.legs]
        for key in keys:
            booked[key] += itinerary.passengers
        for pair in pairwise(keys):
            changing[pair] += itinerary.passengers
    for flight in _unreplaced(timeline):
        yield _pin(timeline, flight.key, booked[flight.key], "is flown", ",flown")
    for key, direct in timeline.plan.skipped.items():
        if key == timeline.problem.skips[direct].first and direct not in timeline.problem.past:
            stop = timeline.problem.flights[key].destination
            yield _pin(timeline, key, booked[key], f"calls at {station(stop)}", ",flown")
    for first, *_ in swapped_runs(timeline):
        own, weight = (
            timeline.problem.known_flights[first.key].aircraft,
            SWAP_SHARE * booked[first.key],
        )
        yield _pin(timeline, first.key, weight, f"keeps aircraft {own}", f",aircraft={own}")
    yield from _rostered_crews(timeline, booked)
    yield from _protections(timeline, changing)
    yield from _undelayed(timeline, booked)


def _unreplaced(timeline: Timeline) -> Iterator[Flight]:
    """To fly a flight in place of its created copy would change no more than a name."""
    created = [f for key, f in timeline.plan.flown.items() if timeline.plan.is_created(key)]
    for flight in chosen_cancellations(timeline):
        if not any(
            (copy.origin, copy.destination) == (flight.origin, flight.destination)
            and 0 <= copy.departure - flight.departure <= RELIEF_WAIT
            for copy in created
        ):
            yield flight


def _pin(timeline: Timeline, key: Key, weight: float, outcome: str, rest: str) -> Opposite:
    """A rotation's flights stand or fall together, so the turns go by aircraft."""
    aircraft, text = (
        timeline.problem.known_flights[key].aircraft or "",
        f"{timeline.name(key)} {outcome}",
    )
    return Opposite(weight, [aircraft], sentence(text), timeline.label(key) + rest)


def _rostered_crews(timeline: Timeline, booked: Counter[Key]) -> Iterator[Opposite]:
    """A flight keeps the crew that the plan replaces, unless that one is absent for good."""
    crews = timeline.crews
    runs = (run for crew in crews.affected for run in taken_over(crews, crew)) if crews else ()
    for former, (first, *_) in runs:
        if former and not former.standing.is_off_for_good:
            weight, name = CREW_SHARE * booked[first.key], former.crew.id
            yield _pin(timeline, first.key, weight, f"keeps crew {name}", f",crew={name}")


def _protections(timeline: Timeline, changing: Counter[tuple[Key, Key]]) -> Iterator[Opposite]:
    for pair, passengers in changing.items():
        feeder, onward = map(timeline.plan.flown.get, pair)
        if not feeder or not onward:
            continue
        is_ahead = timeline.problem.start <= onward.departure
        is_there = feeder.destination == onward.origin
        if is_ahead and is_there and not timeline.problem.connects(feeder, onward):
            outcome = f"waits for the passengers from {timeline.name(feeder.key)}"
            pin = ">".join(map(timeline.label, pair))
            own = _pin(timeline, onward.key, passengers, outcome, "")
            yield own._replace(pin=pin, flag="protect")


def _undelayed(timeline: Timeline, booked: Counter[Key]) -> Iterator[Opposite]:
    """A flight that is held for passengers leaves without them, and a late one is cancelled.

    An early one leaves on time.
    """
    for own in timeline.ahead:
        key, origin = own.flight.key, own.flight.origin
        if own.delay < 0 and not timeline.plan.is_created(key):
            weight = booked[key] * min(1, -own.delay / LONG_DELAY)
            on_time = f"={timeline.names.stamp(own.due, origin)}"
            yield _pin(timeline, key, weight, "leaves on time", on_time)
        if own.delay <= 0:
            continue
        weight = booked[key] * min(1, own.delay / LONG_DELAY)
        if own.is_held and own.awaited and isinstance(feeder := own.awaited.source, Departure):
            waits_for = f"does not wait for {feeder.name}"
            outcome = f"leaves at {timeline.clock(own.ready, origin)}, and {waits_for}"
            yield _pin(
                timeline, key, weight, outcome, f"={timeline.names.stamp(own.ready, origin)}"
            )
        else:
            yield _pin(timeline, key, weight, "is cancelled", ",cancelled")
