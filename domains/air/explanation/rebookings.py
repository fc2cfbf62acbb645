"""The orders that move passengers to other flights, or end their trips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from domains.air.explanation.orders import CrewDay, Order, Swap
from domains.air.explanation.timeline import Timeline, minutes, station, tail
from domains.air.problem.entities import Key
from domains.air.problem.plan_view import Journey
from recovery.plan.explanation import listed
from recovery.plan.roots import CHOSEN, Lead, Why, loosely
from recovery.report.wording import money
from recovery.text.words import counted


class _Move(NamedTuple):
    left: tuple[Key, ...]
    joined: tuple[Key, ...]
    """The same as `left` if only the cabin changes."""
    ends_at: str
    """Where they are stranded, or a diversion has brought them to their destination."""


def rebookings(timeline: Timeline) -> Iterator[Order]:
    """Parties that change the same flights for the same others are one order."""
    moves = defaultdict[_Move, list[Journey]](list)
    for journey in timeline.plan.journeys:
        if journey.party.legs != journey.itinerary.legs or not journey.is_delivered:
            moves[_move(timeline, journey)].append(journey)
    for move, journeys in moves.items():
        if not move.left or _is_done(timeline, move):
            continue
        flown = timeline.plan.flown
        first = timeline.problem.flights.get(move.left[0]) or flown[move.left[0]]
        time = min([first.departure, *(flown[key].departure for key in move.joined)])
        count = sum(journey.party.passengers for journey in journeys)
        largest = max(journeys, key=lambda journey: journey.party.passengers)
        remark, leads = next(_reasons(timeline, move, largest), (CHOSEN, ()))
        order = Order.of(time, first, _wording(timeline, move, count), subject=move)
        order = order._replace(needs=move.joined)
        yield order.because(remark, *leads, *loosely((*move.left, *move.joined)))


def _move(timeline: Timeline, journey: Journey) -> _Move:
    """A diverted flight counts as left, since it does not take them where they booked."""
    party, itinerary, diverted = journey.party, journey.itinerary, timeline.problem.diversions
    booked, taken = ([leg.key for leg in own.legs] for own in (itinerary, party))
    left = tuple(key for key in booked if key not in taken or key in diverted)
    left = left or tuple(key for key in taken if key in diverted)
    if not left:
        moved = tuple(leg.key for leg in party.legs if leg not in itinerary.legs)
        return _Move(moved, moved, "")
    joined = tuple(key for key in taken if key not in booked and key not in diverted)
    is_cut_short = taken and not (joined and journey.is_delivered)
    return _Move(left, joined, journey.taken[-1].destination if is_cut_short else "")


def _is_done(timeline: Timeline, move: _Move) -> bool:
    """Whether a re-booking is past. A cancelled trip is so once it was issued and was due."""
    problem, first = timeline.problem, move.left[0]
    if move.joined:
        return all(key in problem.past for key in move.joined)
    if not problem.issued or problem.known_flights[first].departure >= problem.start:
        return False
    return first not in timeline.issued_legs


def _wording(timeline: Timeline, move: _Move, count: int) -> str:
    left, joined, ends_at = move
    party, onto = (
        f"{counted(count, 'passenger')} of {_legs(timeline, left)}",
        _legs(timeline, joined),
    )
    if left == joined:
        return f"Seat {party} in another cabin"
    if ends_at:
        return f"End the trip of {party} at {station(ends_at)}" + f", by {onto}" * bool(onto)
    if not joined:
        return f"Cancel the trip of {party}"
    is_bought = any(map(timeline.problem.is_partners, joined))
    return f"{'Book' if is_bought else 'Re-book'} {party} on {onto}"


def _legs(timeline: Timeline, keys: Sequence[Key]) -> str:
    def leg(key: Key) -> str:
        if (ticket := timeline.problem.terms(key).ticket) is None:
            return timeline.name(key)
        price = money(ticket, timeline.problem.prices.currency)
        return f"{timeline.name(key)} (partner, {price} each)"

    return " + ".join(map(leg, keys))


def _reasons(timeline: Timeline, move: _Move, journey: Journey) -> Iterator[Why]:
    """Why a party does not travel as booked, the most telling first."""
    problem, plan = timeline.problem, timeline.plan
    yield from _lost_legs(timeline, move, journey)
    booked = [plan.flown[own.key] for own in journey.planned if own.key in plan.flown]
    for before, onward in pairwise(booked):
        if not problem.connects(before, onward):
            remark = f"they would miss {timeline.name(onward.key)} at {station(onward.origin)}"
            yield remark, [Lead(timeline.departures[before.key]), Lead(onward.key, is_sure=False)]
    for key in move.left:
        if plan.spilled[key]:
            yield f"they do not fit on {tail(plan.flown[key].aircraft)}", [Lead(Swap(key))]
        if (crews := timeline.crews) and crews.unseated[key]:
            riders = crews.newcomers(key, is_deadhead=True)
            remark = f"their seats are needed to deadhead {listed([own.name for own in riders])}"
            yield remark, [Lead(CrewDay(own.crew.id)) for own in riders]
    late = booked[-1].arrival - journey.planned[-1].arrival if booked else 0
    if late > (journey.delay if journey.is_delivered else 0):
        yield f"they would arrive {minutes(late)} late", [Lead(booked[-1].key)]
    for key in (key for key in move.left if key in plan.flown):
        yield from _seats_taken(timeline, key)
    for key in (key for key in move.joined if plan.is_created(key)):
        yield f"{timeline.name(key)} is added, and has room", [Lead(key)]


def _lost_legs(timeline: Timeline, move: _Move, journey: Journey) -> Iterator[Why]:
    problem, plan = timeline.problem, timeline.plan
    for key in move.left:
        name = timeline.name(key) if move.left[1:] else "their flight"
        if key in problem.diversions:
            stops = [own.destination for own in journey.taken if own.key in problem.diversions]
            stops = stops if plan.flown[key] in journey.taken else [plan.flown[key].destination]
            yield f"{name} is diverted to {', and then to '.join(map(station, stops))}", [Lead(key)]
        elif key in plan.skipped:
            stop = problem.flights[problem.skips[plan.skipped[key]].first].destination
            yield f"the stop at {station(stop)} is skipped", [Lead(key)]
        elif key not in plan.flown:
            yield f"{name} is cancelled", [Lead(key)]


def _seats_taken(timeline: Timeline, key: Key) -> Iterator[Why]:
    problem, plan, name = timeline.problem, timeline.plan, timeline.name(key)
    aircraft = problem.aircraft[plan.flown[key].aircraft or ""]
    for left, _ in timeline.relieved[key].most_common():
        if left != key:
            yield f"their seats go to passengers of {timeline.name(left)}", [Lead(left)]
    planned = plan.planned(key)
    if planned and problem.aircraft[planned.aircraft or ""].seats != aircraft.seats:
        yield f"{tail(aircraft.id)} has other cabins", [Lead(Swap(key))]
    if plan.on_board[key] == sum(aircraft.seats):
        yield f"{name} is full", []
