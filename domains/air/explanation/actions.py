"""What the controller must do: each decision once, and nothing that is past."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from domains.air.explanation.timeline import Departure, Timeline
from domains.air.problem.entities import Flight, Key
from domains.air.problem.names import counted
from recovery.plan.explanation import Action, listed


class Order(NamedTuple):
    time: int
    flight: Flight
    text: str
    decision: str = ""
    """The order without its reasons, if its words depend on any."""


def actions_of(timeline: Timeline) -> list[Action]:
    """Each is listed when it is needed, or at the present if that has gone by."""
    kinds = _cancellations, _additions, _swaps, _new_times, _rebookings
    orders = (order for kind in kinds for order in kind(timeline))
    timed = [order._replace(time=max(timeline.problem.start, order.time)) for order in orders]
    return [
        Action(
            time,
            timeline.clock(time, flight.origin),
            timeline.label(flight.key),
            text,
            key=decision or text,
            gist=decision,
        )
        for time, flight, text, decision in sorted(timed, key=lambda order: order.time)
    ]


def chosen_cancellations(timeline: Timeline) -> list[Flight]:
    """Less those that were issued, and whose time has gone by."""
    problem = timeline.problem
    return [
        flight
        for flight in timeline.cancelled
        if flight.key not in problem.cancellations and not _is_bygone(timeline, flight.key)
    ]


def swapped_runs(timeline: Timeline) -> Iterator[list[Flight]]:
    """Successive flights that an aircraft is to take over from one other."""

    def former(flight: Flight) -> str | None:
        return timeline.problem.flights.get(flight.key, flight).aircraft

    for aircraft, rotation in timeline.plan.rotations.items():
        ahead = (flight for flight in rotation if flight.key not in timeline.problem.past)
        yield from (list(run) for other, run in groupby(ahead, former) if other != aircraft)


def _is_bygone(timeline: Timeline, key: Key) -> bool:
    """Whether a flight has left, or was issued as cancelled and is no longer due."""
    problem, issued = timeline.problem, timeline.problem.issued_flights.get(key)
    was_cancelled = issued is not None and not issued.aircraft
    return key in problem.past or (
        was_cancelled and problem.known_flights[key].departure < problem.start
    )


def _cancellations(timeline: Timeline) -> Iterator[Order]:
    """One that an incident imposes is an order too, while the flight is still due."""
    problem = timeline.problem
    imposed = (problem.known_flights[key] for key in sorted(problem.cancellations))
    due = (flight for flight in imposed if flight.departure >= problem.start)
    for flight in (*due, *chosen_cancellations(timeline)):
        yield Order(flight.departure, flight, f"Cancel {timeline.name(flight.key)}")


def _additions(timeline: Timeline) -> Iterator[Order]:
    for key, own in timeline.departures.items():
        if key not in timeline.problem.flights and key not in timeline.problem.past:
            way = f"from {own.flight.origin} to {own.flight.destination} at {own.clock}"
            yield Order(own.time, own.flight, f"Add {own.name} {way}, with {own.flight.aircraft}")


def _swaps(timeline: Timeline) -> Iterator[Order]:
    for run in swapped_runs(timeline):
        names = listed([timeline.name(flight.key) for flight in run], most=len(run))
        due = timeline.departures[run[0].key].due
        yield Order(due, run[0], f"Give {names} to {run[0].aircraft}")


def _new_times(timeline: Timeline) -> Iterator[Order]:
    for key, own in timeline.departures.items():
        if own.delay > 0 and key in timeline.problem.flights and key not in timeline.problem.past:
            order = _new_time(own, timeline.problem.issued_flights.get(key))
            yield Order(
                own.due, own.flight, order + _why(own), f"{own.name} to leave at {own.clock}"
            )


def _new_time(own: Departure, issued: Flight | None) -> str:
    """A flight is held if it could have left, and otherwise delayed."""
    if issued and not issued.aircraft:
        return f"Fly {own.name} after all, at {own.clock}"
    if own.is_held:
        return f"Hold {own.name} until {own.clock}"
    return f"Delay {own.name} to {own.clock}"


def _why(own: Departure) -> str:
    if own.binding is None:
        return ""
    if remark := own.binding.remark:
        return f" {remark}" if remark.startswith("for ") else f"; {remark}"
    source = own.binding.source
    return f"; its aircraft comes from {source.name}" if isinstance(source, Departure) else ""


def _rebookings(timeline: Timeline) -> Iterator[Order]:
    """Parties that change the same flights for the same others are one order."""
    moves = Counter[tuple[tuple[Key, ...], tuple[Key, ...], str]]()
    for journey in timeline.plan.journeys:
        own, itinerary = journey.party, journey.itinerary
        if own.legs != itinerary.legs:
            booked, taken = ([leg.key for leg in own.legs] for own in (itinerary, own))
            left = tuple(key for key in booked if key not in taken)
            joined = tuple(key for key in taken if key not in booked)
            stranded_at = (
                journey.taken[-1].destination if taken and not journey.is_delivered else ""
            )
            if left:
                moves[left, joined, stranded_at] += own.passengers
            else:
                moved = (new.key for new in own.legs if new not in itinerary.legs)
                moves[(keys := tuple(moved)), keys, ""] += own.passengers
    for (left, joined, stranded_at), count in moves.items():
        if _is_done(timeline, left, joined):
            continue
        first = timeline.problem.flights.get(left[0]) or timeline.plan.flown[left[0]]
        time = min([first.departure, *(timeline.plan.flown[key].departure for key in joined)])
        party = f"{counted(count, 'passenger')} of {_legs(timeline, left)}"
        text = _rebooking(party, left == joined, _legs(timeline, joined), stranded_at)
        yield Order(time, first, text)


def _is_done(timeline: Timeline, left: Sequence[Key], joined: Sequence[Key]) -> bool:
    """Whether a re-booking is past. A cancelled trip is so once it was issued and was due."""
    problem = timeline.problem
    if joined:
        return all(key in problem.past for key in joined)
    told = (
        problem.issued.parties
        if problem.issued and problem.flights[left[0]].departure < problem.start
        else None
    )
    return told is not None and not any(key == left[0] for own in told for key, _ in own.legs)


def _rebooking(party: str, is_cabin_only: bool, onto: str, stranded_at: str) -> str:
    if is_cabin_only:
        return f"Seat {party} in another cabin"
    if stranded_at:
        return f"End the trip of {party} at {stranded_at}" + f", by {onto}" * bool(onto)
    return f"Re-book {party} on {onto}" if onto else f"Cancel the trip of {party}"


def _legs(timeline: Timeline, keys: Sequence[Key]) -> str:
    return " + ".join(map(timeline.name, keys))
