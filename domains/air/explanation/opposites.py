"""The pins that would overrule a plan's decisions. Each weighs the passengers who are at stake."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from checkers.roadef.plan import CONNECTION_MINUTES
from checkers.roadef.problem import RELIEF_WAIT, Flight, Key
from domains.air.explanation.actions import chosen_cancellations, swapped_runs
from domains.air.explanation.traffic import Departure, Traffic
from recovery.plan.explanation import sentence
from recovery.plan.reversals import Opposite

SWAP_SHARE = 0.5
"""Of its passengers: a swap matters less to them than a cancellation."""
LONG_DELAY = 6 * 60
"""In minutes. It weighs as much as a cancellation."""


def opposites(traffic: Traffic) -> Iterator[Opposite]:
    booked, changing = Counter[Key](), Counter[tuple[Key, Key]]()
    for itinerary in traffic.problem.itineraries.values():
        keys = [leg.key for leg in itinerary.legs]
        for key in keys:
            booked[key] += itinerary.passengers
        for pair in pairwise(keys):
            changing[pair] += itinerary.passengers
    for flight in _unreplaced(traffic):
        yield _pin(traffic, flight.key, booked[flight.key], "is flown", ",flown")
    for first, *_ in swapped_runs(traffic):
        own, weight = traffic.problem.flights[first.key].aircraft, SWAP_SHARE * booked[first.key]
        yield _pin(traffic, first.key, weight, f"keeps aircraft {own}", f",aircraft={own}")
    yield from _protections(traffic, changing)
    yield from _undelayed(traffic, booked)


def _unreplaced(traffic: Traffic) -> Iterator[Flight]:
    """To fly a flight in place of its created copy would change no more than a name."""
    created = [f for key, f in traffic.plan.flown.items() if key not in traffic.problem.flights]
    for flight in chosen_cancellations(traffic):
        if not any(
            (copy.origin, copy.destination) == (flight.origin, flight.destination)
            and 0 <= copy.departure - flight.departure <= RELIEF_WAIT
            for copy in created
        ):
            yield flight


def _pin(traffic: Traffic, key: Key, weight: float, outcome: str, rest: str) -> Opposite:
    """A rotation's flights stand or fall together, so the turns go by aircraft."""
    aircraft, text = traffic.problem.flights[key].aircraft or "", f"{traffic.name(key)} {outcome}"
    return Opposite(weight, [aircraft], sentence(text), traffic.label(key) + rest)


def _protections(traffic: Traffic, changing: Counter[tuple[Key, Key]]) -> Iterator[Opposite]:
    for pair, passengers in changing.items():
        feeder, onward = map(traffic.plan.flown.get, pair)
        if not feeder or not onward:
            continue
        if traffic.problem.start <= onward.departure < feeder.arrival + CONNECTION_MINUTES:
            outcome = f"waits for the passengers from {traffic.name(feeder.key)}"
            pin = ">".join(map(traffic.label, pair))
            own = _pin(traffic, onward.key, passengers, outcome, "")
            yield own._replace(pin=pin, flag="protect")


def _undelayed(traffic: Traffic, booked: Counter[Key]) -> Iterator[Opposite]:
    """A flight that is held for passengers leaves without them, and a late one is cancelled."""
    for key, own in traffic.departures.items():
        if own.delay <= 0 or own.time < traffic.problem.start:
            continue
        weight = booked[key] * min(1, own.delay / LONG_DELAY)
        if own.is_held and own.awaited and isinstance(feeder := own.awaited.source, Departure):
            origin, waits_for = own.flight.origin, f"does not wait for {feeder.name}"
            outcome = f"leaves at {traffic.clock(own.ready, origin)}, and {waits_for}"
            yield _pin(traffic, key, weight, outcome, f"={traffic.names.moment(own.ready, origin)}")
        else:
            yield _pin(traffic, key, weight, "is cancelled", ",cancelled")
