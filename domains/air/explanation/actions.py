"""What the controller must do: each decision once, with its reason, and nothing that is past."""

from collections.abc import Iterator
from itertools import groupby

from domains.air.explanation.cancellations import why_cancelled, why_swapped
from domains.air.explanation.crew_orders import crew_orders
from domains.air.explanation.purposes import flies_empty, skipping, why_early
from domains.air.explanation.rebookings import rebookings
from domains.air.explanation.timeline import Departure, Order, Timeline, minutes, station, tail
from domains.air.problem.entities import Flight, Key
from domains.air.problem.names import counted
from domains.air.problem.plan_view import MovedService, position_after
from recovery.plan.explanation import Action, Pin, listed, sentence


def actions_of(timeline: Timeline) -> list[Action]:
    """Each is listed when it is needed, or at the present if that has gone by."""
    kinds = _cancellations, _directs, _additions, _swaps, _new_times, _visits, _parking
    problem, timed = timeline.problem, list[Order]()
    desks = {_visits: "maintenance", crew_orders: "crew control", rebookings: "passenger services"}
    actors = dict[str, str]()
    for kind in (*kinds, crew_orders, rebookings):
        # Until the day has begun, a crew can be told before the window opens.
        present = 0 if kind is crew_orders and not problem.has_begun else problem.start
        for order in kind(timeline):
            timed.append(order._replace(time=max(present, order.time)))
            actors[order.decision] = desks.get(kind, "operations control")
    return [
        Action(
            time,
            timeline.clock(time, airport),
            who if isinstance(who, str) else timeline.label(who),
            text,
            key=decision,
            gist=decision,
            actor=actors[decision],
            reason=sentence(text.partition("; ")[2] or "It follows from the disruption"),
            pin=Pin("pin", f"{timeline.label(who)},cancelled")
            if not isinstance(who, str) and decision == f"Cancel {timeline.name(who)}"
            else None,
        )
        for time, who, airport, text, decision in sorted(timed, key=lambda order: order.time)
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
            yield Order.of(flight.departure, flight, f"Cancel {timeline.name(flight.key)}")
    for flight in chosen_cancellations(timeline):
        order, reason = f"Cancel {timeline.name(flight.key)}", why_cancelled(timeline, flight)
        yield Order.of(flight.departure, flight, order, reason.remark)


def _directs(timeline: Timeline) -> Iterator[Order]:
    for own in timeline.ahead:
        if own.flight.key in timeline.problem.directs:
            decision, reason = skipping(timeline, own.flight)
            text = sentence(decision + reason).removesuffix(".")
            yield Order(min(own.due, own.time), own.flight.key, own.flight.origin, text, decision)


def _additions(timeline: Timeline) -> Iterator[Order]:
    plan = timeline.plan
    for own in (own for own in timeline.ahead if plan.is_created(own.flight.key)):
        key, origin, destination, *_, aircraft = own.flight
        way = f"from {station(origin)} to {station(destination)} at {own.clock}"
        inbound = timeline.inbound.get(key)
        reason = flies_empty(timeline, own.flight)
        if key in plan.ferries:
            order = f"Ferry {tail(aircraft)} {way}, as {own.name}"
        elif inbound and inbound.key in timeline.problem.diversions:
            order = f"Fly {tail(aircraft)} on {way}, as {own.name}"
        else:
            order = f"Add {own.name} {way}, with {tail(aircraft)}"
        for left, count in timeline.relieved[key].most_common(1):
            party = f"{counted(count, 'passenger')} of {timeline.name(left)}"
            others = plan.on_board[key] - count
            reason = f"it takes {party}" + f" and {counted(others, 'other')}" * bool(others)
        yield Order.of(own.time, own.flight, order, reason)


def _swaps(timeline: Timeline) -> Iterator[Order]:
    problem = timeline.problem
    for run in swapped_runs(timeline):
        names = listed([timeline.name(flight.key) for flight in run], most=len(run))
        planned = problem.known_flights[run[0].key]
        old, new = (problem.aircraft[flight.aircraft or ""] for flight in (planned, run[0]))
        order = f"Give {names} to {tail(new.id)}" + f", {_a(new.model)}" * (new.model != old.model)
        spilled = sum(timeline.plan.spilled[flight.key] for flight in run)
        misfit = f"{counted(spilled, 'passenger')} {'does' if spilled == 1 else 'do'} not fit"
        reason = why_swapped(timeline, planned).remark
        time = min(planned.departure, run[0].departure)
        yield Order.of(time, run[0], order, reason, misfit * bool(spilled))


def _a(model: str) -> str:
    """A model's code is read letter by letter: "an A319", "a B738", "an MD11"."""
    vowels = "AEIOU" if model[1:2].islower() else "AEFHILMNORSX8"
    return f"{'an' if model[:1].upper() in vowels else 'a'} {model}"


def _new_times(timeline: Timeline) -> Iterator[Order]:
    for own in timeline.ahead:
        if not own.delay or timeline.plan.is_created(own.flight.key):
            continue
        if own.delay > 0:
            text = _new_time(own, timeline.problem.issued_flights.get(own.flight.key)) + _why(own)
        else:
            order = f"Bring {own.name} forward to {own.clock}"
            text = ", ".join(filter(None, [order, why_early(timeline, own.flight)]))
        order_time = min(own.due, own.time)
        whole = Order.of(order_time, own.flight, text, flies_empty(timeline, own.flight))
        yield whole._replace(decision=f"{own.name} to leave at {own.clock}")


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
        return f" {remark}" if remark.startswith("for ") else f"; {_struck(own)}{remark}"
    source = own.binding.source
    return f"; its aircraft comes from {source.name}" if isinstance(source, Departure) else ""


def _struck(own: Departure) -> str:
    """The flight's own incident, which brings it up against what holds it further."""
    problem, key = own.timeline.problem, own.flight.key
    soonest, delay = problem.delayed_departure(key), problem.delays.get(key, 0)
    if not own.due < soonest < own.time:
        return ""
    if soonest == own.due + delay:
        return f"it is {minutes(delay)} late, and "
    return f"its slot opens at {own.timeline.clock(soonest, own.flight.origin)}, and "


def _visits(timeline: Timeline) -> Iterator[Order]:
    for moved in timeline.plan.moved_services:
        aircraft, planned, (airport, start, end) = moved
        if start >= timeline.problem.start:
            period = f"{timeline.clock(start, airport)} to {timeline.clock(end, airport)}"
            verb, to = ("Move", "to") if planned else ("Do", "at")
            order = f"{verb} the maintenance of {tail(aircraft)} {to} {station(airport)}, {period}"
            text = "; ".join(filter(None, [order, _why_moved(timeline, moved)]))
            yield Order(min(start, (planned or moved.new).start), aircraft, airport, text, order)


def _parking(timeline: Timeline) -> Iterator[Order]:
    """Aircraft that are at an airport or on their way may be more than its stands."""
    problem, use = timeline.problem, timeline.use
    for airport in problem.airports:
        changes = (
            time for time in use.stand_changes(airport) if problem.start < time < problem.end
        )
        excess = {
            time: count
            for time in (problem.start, *changes)
            if (stands := use.stands(airport, time)) is not None
            and (count := use.standing(airport, time) - stands) > 0
        }
        if excess:
            first, most = min(excess), max(excess.values())
            order = f"Find parking at {station(airport)} for {most} aircraft beyond its stands"
            since = f"too many are there or on their way, from {timeline.clock(first, airport)}"
            yield Order(first, airport, airport, f"{order}; {since}", order)


def _why_moved(timeline: Timeline, moved: MovedService) -> str:
    name, planned, _ = moved
    if planned is None:
        return "its published flights leave no room for it"
    rotation, due = timeline.plan.rotations[name], timeline.clock(planned.start, planned.airport)
    for flight in rotation:
        if flight.departure < planned.end and planned.start < flight.arrival:
            return f"at {due} it would clash with {timeline.name(flight.key)}"
    before = [flight for flight in rotation if flight.departure < planned.start]
    place = position_after(timeline.problem.aircraft[name], before)
    elsewhere = f"at {due} it is at {station(place)}, not {station(planned.airport)}"
    return elsewhere * (place != planned.airport)
