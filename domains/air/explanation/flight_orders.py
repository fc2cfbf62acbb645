"""The orders about flights: which are flown, when, and by which aircraft."""

from collections.abc import Iterator
from itertools import groupby

from domains.air.explanation import incidents, pins
from domains.air.explanation.cancellations import why_cancelled, why_swapped
from domains.air.explanation.orders import Order, Swap
from domains.air.explanation.purposes import flies_empty, skipping, why_early
from domains.air.explanation.timeline import Departure, Timeline, minutes, station, tail
from domains.air.problem.entities import Flight, Key
from domains.air.problem.inbound import bound_for_closures
from recovery.plan.explanation import listed
from recovery.plan.roots import CHOSEN, EARLIER_PLAN, Lead, Root, Why
from recovery.text.words import counted


def flight_orders(timeline: Timeline) -> Iterator[Order]:
    for kind in _cancellations, _directs, _additions, _swaps, _new_times, _airborne:
        yield from kind(timeline)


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
        return (timeline.plan.planned(flight.key) or flight).aircraft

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
    for flight in (problem.known_flights[key] for key in sorted(problem.cancellations)):
        is_flown = flight.key in timeline.plan.flown  # by the issued plan, made before the news
        if flight.departure >= problem.start and not (is_flown or problem.is_partners(flight.key)):
            order = Order.of(flight.departure, flight, f"Cancel {timeline.name(flight.key)}")
            root = incidents.cancelled(timeline, flight.key)
            yield order.because("it is reported as cancelled", Lead(root))
    for flight in chosen_cancellations(timeline):
        order = Order.of(flight.departure, flight, f"Cancel {timeline.name(flight.key)}")
        order = order._replace(pin=pins.of_flight(timeline, flight.key, ",cancelled"))
        why = why_cancelled(timeline, flight)
        yield order.because(why.remark, *why.leads, Lead(flight.key))


def _airborne(timeline: Timeline) -> Iterator[Order]:
    """The issued plan may not have known of the closure, so it is not taken to have these."""
    for flight, closure in () if timeline.is_issued else bound_for_closures(timeline.problem):
        key, airport = flight.key, flight.destination
        name, until = timeline.name(key), timeline.until(closure.end, airport)
        text = f"Divert {name}, or hold it in the air {until}"
        closed = Root(f"{station(airport)} is closed {until}")
        due = f"it is due to land at {timeline.clock(flight.arrival, airport)}"
        order = Order(flight.arrival, key, airport, text, subject=(key, "landing"))
        yield order.because(f"{due}, and {closed.clause}", Lead(closed))


def _directs(timeline: Timeline) -> Iterator[Order]:
    for own in (own for own in timeline.ahead if own.flight.key in timeline.problem.directs):
        flight, key = own.flight, own.flight.key
        stop, state = skipping(timeline, flight)
        way = f"from {station(flight.origin)} to {station(flight.destination)}"
        order = Order.of(min(own.due, own.time), flight, f"Fly {own.name} {way}, and skip {stop}")
        order = order._replace(pin=pins.of_flight(timeline, key, ",flown"), makes=key)
        remark = f"{stop} {state}" if state else "it makes up time" * (own.delay > 0)
        legs = (Lead(leg, is_sure=False) for leg in timeline.problem.skips[key][:2])
        yield order.because(remark, *legs, Lead(key, is_sure=not state))


def _additions(timeline: Timeline) -> Iterator[Order]:
    plan = timeline.plan
    for own in (own for own in timeline.ahead if plan.is_created(own.flight.key)):
        key, origin, destination, *_, aircraft = own.flight
        way = f"from {station(origin)} to {station(destination)} at {own.clock}"
        inbound, remark = timeline.inbound.get(key), flies_empty(timeline, own.flight)
        if key in plan.ferries:
            text = f"Ferry {tail(aircraft)} {way}, as {own.name}"
        elif inbound and inbound.key in timeline.problem.diversions:
            text = f"Fly {tail(aircraft)} on {way}, as {own.name}"
            remark = remark or f"{timeline.name(inbound.key)} is diverted"
        else:
            text = f"Add {own.name} {way}, with {tail(aircraft)}"
        for left, count in timeline.relieved[key].most_common(1):
            party = f"{counted(count, 'passenger')} of {timeline.name(left)}"
            others = plan.on_board[key] - count
            remark = f"it takes {party}" + f" and {counted(others, 'other')}" * bool(others)
        order = Order.of(own.time, own.flight, text, subject=(key, origin, destination))
        order = order._replace(pin=pins.departure(timeline, own.flight), makes=key)
        yield order.because(remark, Lead(key))


def _swaps(timeline: Timeline) -> Iterator[Order]:
    problem = timeline.problem
    for run in swapped_runs(timeline):
        keys = [flight.key for flight in run]
        planned = problem.known_flights[keys[0]]
        old, new = (problem.aircraft[flight.aircraft or ""] for flight in (planned, run[0]))
        text = f"Give {listed(list(map(timeline.name, keys)), len(keys))} to {tail(new.id)}"
        text += f", {_a(new.model)}" * (new.model != old.model)
        order = Order.of(min(planned.departure, run[0].departure), run[0], text, ("swap", *keys))
        order = order._replace(pin=pins.of_flights(timeline, run, f",aircraft={new.id}"))
        order = order._replace(sequels=tuple(("swap", *keys[n:]) for n in range(1, len(keys))))
        spilled = sum(timeline.plan.spilled[key] for key in keys)
        misfit = f"; {counted(spilled, 'passenger')} {'does' if spilled == 1 else 'do'} not fit"
        why = why_swapped(timeline, planned)
        yield order.because(why.remark + misfit * bool(spilled), *why.leads, Lead(Swap(keys[0])))


def _a(model: str) -> str:
    """A model's code is read letter by letter: "an A319", "a B738", "an MD11"."""
    vowels = "AEIOU" if model[1:2].islower() else "AEFHILMNORSX8"
    return f"{'an' if model[:1].upper() in vowels else 'a'} {model}"


def _new_times(timeline: Timeline) -> Iterator[Order]:
    for own in timeline.ahead:
        flight, key = own.flight, own.flight.key
        if not own.delay or timeline.plan.is_created(key):
            continue
        issued = timeline.problem.issued_flights.get(key)
        is_reinstated = issued is not None and not issued.aircraft
        remark, leads = _why_late(own) if own.delay > 0 else _why_sooner(own)
        if empty := flies_empty(timeline, flight):
            remark += f"; {empty}"
        text = _new_time(own, is_reinstated=is_reinstated)
        order = Order.of(min(own.due, own.time), flight, text, subject=(key, "time"))
        yield order.because(remark, *leads)._replace(
            decision=f"{own.name} to leave at {own.clock}",
            pin=pins.departure(timeline, flight),
            makes=key if is_reinstated else None,
        )


def _new_time(own: Departure, *, is_reinstated: bool) -> str:
    """A flight is held if it could have left, and otherwise delayed."""
    if own.delay < 0:
        return f"Bring {own.name} forward to {own.clock}"
    if is_reinstated:
        return f"Fly {own.name} after all, at {own.clock}"
    if own.is_held:
        origin = own.flight.origin
        where = "" if own.name.endswith(f"@{origin}") else f" at {station(origin)}"
        return f"Hold {own.name}{where} until {own.clock}"
    return f"Delay {own.name} to {own.clock}"


def _why_sooner(own: Departure) -> Why:
    remark = why_early(own.timeline, own.flight)
    return f"it leaves early, {remark}" if remark else CHOSEN, [Lead(own.flight.key)]


def _why_late(own: Departure) -> Why:
    timeline, reason = own.timeline, own.binding
    if reason is None:
        issued = timeline.problem.issued_flights.get(own.flight.key)
        if issued and issued.aircraft and issued.departure == own.time:
            return "the issued plan has that time", [Lead(EARLIER_PLAN)]
        return CHOSEN, [Lead(own)]
    leads = [Lead(reason.root or own)]
    if reason.remark:
        return _struck(own) + "it waits " * reason.remark.startswith("for ") + reason.remark, leads
    if isinstance(reason.source, Departure):
        return f"its aircraft comes from {reason.source.name}", leads
    clause = reason.root.clause if reason.root else CHOSEN
    return clause.replace(own.name, "it", 1), leads


def _struck(own: Departure) -> str:
    """The flight's own incident, which brings it up against what holds it further."""
    problem, key = own.timeline.problem, own.flight.key
    soonest, delay = problem.delayed_departure(key), problem.delays.get(key, 0)
    if not own.due < soonest < own.time:
        return ""
    if soonest == own.due + delay:
        return f"it is {minutes(delay)} late, and "
    return f"its slot opens at {own.timeline.clock(soonest, own.flight.origin)}, and "
