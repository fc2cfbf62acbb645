"""The rules that one flight, through pair or ferry must keep."""

from collections.abc import Iterator

from checkers.xiamen.contest import HOUR, LANDING, TAKE_OFF, WINDOW, Contest, Flight, stamp
from checkers.xiamen.plan import Entry, Plan
from checkers.xiamen.rules.wording import fault
from recovery.verdict import Violation

MOST_HOURS_EARLY, MOST_HOURS_LATE, MOST_HOURS_LATE_ABROAD = 6, 24, 36


def all_listed(contest: Contest, plan: Plan) -> Iterator[Violation]:
    for id_ in contest.flights:
        if id_ not in plan:
            yield Violation("missing_flight", f"Flight {id_} is not in the plan.", (id_,))


def window(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """A flight outside the window does not change, and its through partner is flown."""
    for flight in (own for own in contest.flights.values() if not own.is_in_window):
        entry, partner = plan[flight.id], contest.partners.get(flight.id)
        planned = flight.origin, flight.destination, flight.departure, flight.arrival
        if entry[1:] != (*planned, flight.aircraft, False, False, False, {}):
            yield fault("window", entry, "is planned outside the window, so it may not change")
        if partner and plan[partner].is_cancelled:
            reason = f"its other leg, flight {flight.id}, is outside the window"
            yield fault("window", plan[partner], f"is cancelled, but {reason}")


def departures(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """Delays are limited, and only a domestic flight that the typhoon stops may leave early."""
    for flight, entry in _flown(contest, plan):
        delay = entry.departure - flight.departure
        most = MOST_HOURS_LATE if flight.is_domestic else MOST_HOURS_LATE_ABROAD
        if delay > most * HOUR:
            yield fault("delay", entry, f"leaves {delay} minutes late, which is over {most} hours")
        if delay >= 0:
            continue
        early = f"leaves {-delay} minutes early"
        if -delay > MOST_HOURS_EARLY * HOUR:
            yield fault("early", entry, f"{early}, which is over {MOST_HOURS_EARLY} hours")
        if not flight.is_domestic:
            yield fault("early", entry, f"{early}, but is international")
        if not contest.is_banned(flight.origin, TAKE_OFF, flight.departure):
            yield fault("early", entry, f"{early}, but the typhoon allows its planned take-off")


def routes(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """A flight keeps its airports and its duration."""
    for flight, entry in _flown(contest, plan):
        if not entry.is_straightened:
            yield from _airports(entry, flight.origin, flight.destination)
            yield from _duration(entry, flight.arrival - flight.departure)


def straightening(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """A domestic pair may skip its middle airport, if the typhoon closes that."""
    for entry in (own for own in plan.values() if own.is_straightened):
        first = contest.partners.get(entry.id)
        if entry.id not in contest.second_legs:
            is_replaced = first and plan[first].is_straightened and not plan[first].is_cancelled
            if not (is_replaced and entry.is_cancelled):
                yield fault("straightening", entry, "is no leg of a pair that is flown straight")
        elif entry.is_cancelled:
            yield fault("straightening", entry, "is both straightened and cancelled")
        else:
            yield from _straightened(contest, plan, entry)


def ferries(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """A ferry joins domestic airports in the listed time, once the window has opened."""
    for entry in (own for own in plan.values() if own.is_ferry):
        type_ = contest.type_of(entry.aircraft)
        if (minutes := _listed_minutes(contest, entry)) is None:
            route = f"from {entry.origin} to {entry.destination}"
            yield fault("ferry", entry, f"flies {route}, for which type {type_} has no time")
        else:
            yield from _duration(entry, minutes)
        if not (contest.is_domestic[entry.origin] and contest.is_domestic[entry.destination]):
            yield fault("ferry", entry, "uses an airport that is not domestic")
        if entry.departure < WINDOW[0]:
            yield fault("ferry", entry, f"leaves before the window opens at {stamp(WINDOW[0])}")


def _straightened(contest: Contest, plan: Plan, entry: Entry) -> Iterator[Violation]:
    first, second = contest.flights[entry.id], contest.second_legs[entry.id]
    both_legs = first.arrival - first.departure + second.arrival - second.departure
    listed = _listed_minutes(contest, entry)
    yield from _airports(entry, first.origin, second.destination)
    yield from _duration(entry, both_legs if listed is None else listed)
    if not (plan[second.id].is_cancelled and plan[second.id].is_straightened):
        reason = f"flight {second.id} is not marked as cancelled and straightened"
        yield fault("straightening", entry, f"is straightened, but {reason}")
    if not (first.is_domestic and second.is_domestic):
        yield fault("straightening", entry, "is straightened, but a leg is international")
    stop = first.destination
    if not (
        contest.is_banned(stop, LANDING, first.arrival)
        or contest.is_banned(stop, TAKE_OFF, second.departure)
    ):
        yield fault("straightening", entry, f"skips airport {stop}, where the typhoon lets it stop")


def _flown(contest: Contest, plan: Plan) -> Iterator[tuple[Flight, Entry]]:
    return ((own, plan[id_]) for id_, own in contest.flights.items() if not plan[id_].is_cancelled)


def _listed_minutes(contest: Contest, entry: Entry) -> int | None:
    type_ = contest.type_of(entry.aircraft)
    return contest.flying_minutes.get((type_, entry.origin, entry.destination))


def _airports(entry: Entry, origin: str, destination: str) -> Iterator[Violation]:
    if (entry.origin, entry.destination) != (origin, destination):
        flown = f"from {entry.origin} to {entry.destination}"
        yield fault("route", entry, f"flies {flown}, not from {origin} to {destination}")


def _duration(entry: Entry, minutes: int) -> Iterator[Violation]:
    if (taken := entry.arrival - entry.departure) != minutes:
        yield fault("duration", entry, f"takes {taken} minutes, not {minutes}")
