"""The orders about aircraft on the ground: maintenance and parking."""

from collections.abc import Iterator

from domains.air.explanation.orders import AircraftDay, AirportHour, Order
from domains.air.explanation.timeline import Timeline, station, tail
from domains.air.problem.plan_view import MovedService, position_after
from recovery.plan.roots import CHOSEN, Lead, Why


def maintenance_orders(timeline: Timeline) -> Iterator[Order]:
    for moved in timeline.plan.moved_services:
        aircraft, planned, (airport, start, end) = moved
        if start >= timeline.problem.start:
            period = f"{timeline.clock(start, airport)} to {timeline.clock(end, airport)}"
            verb, to = ("Move", "to") if planned else ("Do", "at")
            text = f"{verb} the maintenance of {tail(aircraft)} {to} {station(airport)}, {period}"
            time = min(start, (planned or moved.new).start)
            order = Order(time, aircraft, airport, text, subject=(aircraft, planned))
            remark, leads = _why_moved(timeline, moved)
            yield order.because(remark, *leads, Lead(AircraftDay(aircraft), is_sure=False))


def parking_orders(timeline: Timeline) -> Iterator[Order]:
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
            text = f"Find parking at {station(airport)} for {most} aircraft beyond its stands"
            since = f"too many are there or on their way, from {timeline.clock(first, airport)}"
            order = Order(first, airport, airport, text, subject=(airport, "parking"))
            yield order.because(since, Lead(AirportHour(airport, first // 60)))


def _why_moved(timeline: Timeline, moved: MovedService) -> Why:
    name, planned, _ = moved
    if planned is None:
        return "its published flights leave no room for it", []
    rotation, due = timeline.plan.rotations[name], timeline.clock(planned.start, planned.airport)
    for flight in rotation:
        if flight.departure < planned.end and planned.start < flight.arrival:
            return f"at {due} it would clash with {timeline.name(flight.key)}", [Lead(flight.key)]
    before = [flight for flight in rotation if flight.departure < planned.start]
    place = position_after(timeline.problem.aircraft[name], before)
    elsewhere = f"at {due} it is at {station(place)}, not {station(planned.airport)}"
    return elsewhere if place != planned.airport else CHOSEN, []
