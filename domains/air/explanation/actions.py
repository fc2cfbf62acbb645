"""What the controller must do: each decision once, and nothing that is past."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from checkers.roadef.problem import Flight, Key
from checkers.roadef.wording import counted
from domains.air.explanation.traffic import Traffic
from recovery.plan.explanation import Action, listed

Order = tuple[int, Flight, str]
"""When, about which flight, and what."""


def actions_of(traffic: Traffic) -> list[Action]:
    kinds = _cancellations, _additions, _swaps, _holds, _rebookings
    start, orders = traffic.problem.start, (order for kind in kinds for order in kind(traffic))
    timed = [(max(start, time), flight, text) for time, flight, text in orders]
    return [
        Action(time, traffic.clock(time, flight.origin), traffic.label(flight.key), text)
        for time, flight, text in sorted(timed, key=lambda order: order[0])
    ]


def chosen_cancellations(traffic: Traffic) -> list[Flight]:
    return [
        flight for flight in traffic.cancelled if flight.key not in traffic.problem.cancellations
    ]


def swapped_runs(traffic: Traffic) -> Iterator[list[Flight]]:
    """Successive flights that an aircraft takes over from one other."""

    def former(flight: Flight) -> str | None:
        return traffic.problem.flights.get(flight.key, flight).aircraft

    for aircraft, rotation in traffic.plan.rotations.items():
        yield from (list(run) for other, run in groupby(rotation, former) if other != aircraft)


def _cancellations(traffic: Traffic) -> Iterator[Order]:
    for flight in chosen_cancellations(traffic):
        yield flight.departure, flight, f"Cancel {traffic.name(flight.key)}"


def _additions(traffic: Traffic) -> Iterator[Order]:
    for key, own in traffic.departures.items():
        if key not in traffic.problem.flights or key in traffic.problem.withdrawn:
            way = f"from {own.flight.origin} to {own.flight.destination} at {own.clock}"
            yield own.time, own.flight, f"Add {own.name} {way}, with {own.flight.aircraft}"


def _swaps(traffic: Traffic) -> Iterator[Order]:
    for run in swapped_runs(traffic):
        names = listed([traffic.name(flight.key) for flight in run], most=len(run))
        due = traffic.departures[run[0].key].due
        yield due, run[0], f"Give {names} to {run[0].aircraft}"


def _holds(traffic: Traffic) -> Iterator[Order]:
    for own in traffic.departures.values():
        if own.is_held and own.time >= traffic.problem.start:
            remark = own.binding.remark if own.binding else ""
            joint = " " if remark.startswith("for ") else "; " * bool(remark)
            yield own.ready, own.flight, f"Hold {own.name} until {own.clock}{joint}{remark}"


def _rebookings(traffic: Traffic) -> Iterator[Order]:
    """Parties that change the same flights for the same others are one order."""
    moves = Counter[tuple[tuple[Key, ...], tuple[Key, ...], str]]()
    for journey in traffic.plan.journeys:
        line, itinerary = journey.line, journey.itinerary
        if line.legs != itinerary.legs:
            booked, taken = ([leg.key for leg in own.legs] for own in (itinerary, line))
            left = tuple(key for key in booked if key not in taken)
            joined = tuple(key for key in taken if key not in booked)
            stranded_at = (
                journey.taken[-1].destination if taken and not journey.is_delivered else ""
            )
            if left:
                moves[left, joined, stranded_at] += line.passengers
            else:
                moved = (new.key for new in line.legs if new not in itinerary.legs)
                moves[(keys := tuple(moved)), keys, ""] += line.passengers
    for (left, joined, stranded_at), count in moves.items():
        first = traffic.problem.flights.get(left[0]) or traffic.plan.flown[left[0]]
        time = min([first.departure, *(traffic.plan.flown[key].departure for key in joined)])
        party = f"{counted(count, 'passenger')} of {_legs(traffic, left)}"
        yield time, first, _rebooking(party, left == joined, _legs(traffic, joined), stranded_at)


def _rebooking(party: str, is_cabin_only: bool, onto: str, stranded_at: str) -> str:
    if is_cabin_only:
        return f"Seat {party} in another cabin"
    if stranded_at:
        return f"End the trip of {party} at {stranded_at}" + f", by {onto}" * bool(onto)
    return f"Re-book {party} on {onto}" if onto else f"Cancel the trip of {party}"


def _legs(traffic: Traffic, keys: Sequence[Key]) -> str:
    return " + ".join(map(traffic.name, keys))
