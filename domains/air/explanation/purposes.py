"""What a plan gains by a flight that flies empty, leaves early or skips a stop."""

from collections.abc import Iterator

from domains.air.explanation.airports import blocks_at, lacks_stand
from domains.air.explanation.timeline import Timeline, station, tail
from domains.air.problem.airport_use import is_closure
from domains.air.problem.charges import is_long_delayed
from domains.air.problem.entities import Flight
from domains.air.problem.limits import NO_END
from domains.air.review.crew_view import Seat


def flies_empty(timeline: Timeline, flight: Flight) -> str:
    """The clause that says so and why, for a created flight or one that is hours late; or none.

    A schedule without bookings does not tell which of its flights are empty.
    """
    problem, plan = timeline.problem, timeline.plan
    is_late = bool(problem.itineraries) and is_long_delayed(problem, flight)
    is_notable = is_late or plan.is_created(flight.key)
    if not is_notable or plan.on_board[flight.key] or problem.terms(flight.key).is_assumed:
        return ""
    need = next(
        _needs(timeline, flight), f"and {tail(flight.aircraft)} is not needed at the other end"
    )
    return f"it flies empty, {need}"


def _needs(timeline: Timeline, flight: Flight) -> Iterator[str]:
    """What an empty flight's aircraft is needed for, the most telling first."""
    problem, plan, name = timeline.problem, timeline.plan, flight.aircraft or ""
    pinned = {key for pin in problem.pins if pin.is_flown for key in (pin.key, pin.feeder)}
    if flight.key in pinned:
        yield "because it is pinned"
    yield from _carries_crew(timeline, flight, is_deadhead=True)
    needed, last = f"because {tail(name)} is needed", flight
    while last.destination != flight.origin:
        place, onward = last.destination, timeline.onward.get(last.key)
        for service in plan.services[name].values():
            if last.arrival <= service.start < (onward.departure if onward else NO_END):
                start = timeline.clock(service.start, place)
                yield f"{needed} at {station(place)} for its maintenance at {start}"
        if onward is None:
            break
        is_published = not plan.is_created(onward.key)
        if plan.on_board[onward.key] or (is_published and not problem.itineraries):
            yield f"{needed} at {station(place)} for {timeline.name(onward.key)}"
        if onward.key in pinned:
            yield f"{needed} at {station(place)} for {timeline.name(onward.key)}, which is pinned"
        last = onward
    yield from _carries_crew(timeline, flight, is_deadhead=False)
    is_back = last.destination == flight.origin
    if timeline.use.runs_out_of_stands(
        flight.origin, flight.departure, last.arrival if is_back else problem.end
    ):
        yield f"to clear a stand at {station(flight.origin)}"
    wanted = {entry.model for entry in problem.positions.get(last.destination, ())}
    families = {own.family for own in problem.aircraft.values() if own.model in wanted}
    if not is_back and problem.aircraft[name].family in families:
        yield f"{needed} at {station(last.destination)} for the night"
    if onward := timeline.onward.get(flight.key):
        place = station(flight.destination)
        yield f"and brings {tail(name)} to {place} for {timeline.name(onward.key)}"


def _carries_crew(timeline: Timeline, flight: Flight, *, is_deadhead: bool) -> Iterator[str]:
    """A crew that only goes on with the same aircraft is no reason for the flight."""
    for seat in timeline.crews.seats[flight.key] if timeline.crews else ():
        stays = seat.after and seat.after.flight.aircraft == flight.aircraft and not is_deadhead
        if (
            seat.leg.is_deadhead == is_deadhead
            and not stays
            and (need := crew_need(timeline, seat))
        ):
            yield f"because {seat.crew.name} is needed {need}"


def crew_need(timeline: Timeline, seat: Seat) -> str:
    """What a leg brings a crew to, as in "at LIS for TP349"; or nothing."""
    legs = seat.crew.legs
    for flight, rides in legs[legs.index(seat.leg) + 1 :]:
        if not rides:
            return f"at {station(flight.origin)} for {timeline.name(flight.key)}"
    airport = seat.crew.last_airport
    return f"at {station(airport)} for its next duty" * (airport == seat.crew.standing.last_airport)


def why_early(timeline: Timeline, flight: Flight) -> str:
    """What follows the order to leave early, as in "before LIS's curfew"; or nothing."""
    return next(_haste(timeline, flight), "")


def _haste(timeline: Timeline, flight: Flight) -> Iterator[str]:
    problem, key = timeline.problem, flight.key
    due = flight.leaving_at(problem.known_flights[key].departure)
    if any(pin.key == key and pin.departure is not None for pin in problem.pins):
        yield "as it is pinned"
    if (latest := problem.latest_departure(key)) is not None and latest < due.departure:
        yield "for its slot"
    own = blocks_at(timeline, flight)
    for block in blocks_at(timeline, due):
        if block.is_curfew:
            yield f"before {station(block.airport)}'s curfew"
        elif is_closure(block.quota):
            closes = timeline.clock(block.quota.start, block.airport)
            yield f"before {station(block.airport)} closes at {closes}"
        elif block not in own:
            yield f"as {station(block.airport)} {block.state(timeline)} at its planned time"
    for state, start, _ in timeline.downtimes(flight.aircraft or ""):
        if flight.arrival <= start < due.arrival:
            since = timeline.clock(start, flight.destination)
            yield f"as {tail(flight.aircraft)} is {state} from {since}"
    onward = timeline.onward.get(key)
    if onward and onward.departure < due.arrival + problem.ground_minutes(onward, flight):
        yield f"as {tail(flight.aircraft)} is needed for {timeline.name(onward.key)}"
    if timeline.use.runs_out_of_stands(flight.origin, flight.departure, due.departure):
        yield f"to clear a stand at {station(flight.origin)}"
    for seat in timeline.crews.seats[key] if timeline.crews else ():
        yield from _crew_haste(timeline, seat, due)
    for other, feeders in timeline.connecting.items():
        if key in feeders and not problem.connects(due, timeline.plan.flown[other]):
            yield f"for the connection to {timeline.name(other)}"


def _crew_haste(timeline: Timeline, seat: Seat, due: Flight) -> Iterator[str]:
    """What one of its crews would break if an early flight left when it is `due`."""
    crew, leg, duty, _, after = seat
    logbook = crew.logbook
    slower = duty._replace(legs=tuple(o._replace(flight=due) if o == leg else o for o in duty.legs))
    if logbook.extension(slower) > logbook.extension(duty) and leg != duty.legs[0]:
        yield f"as {crew.name} would otherwise exceed its duty"
    if after:
        ready = logbook.rested_at(slower) + logbook.rules.report
        if after in duty.legs:
            ready = due.arrival + logbook.rules.least_connection(due, after.flight)
        if after.flight.departure < ready:
            yield f"as {crew.name} is needed for {timeline.name(after.flight.key)}"


def skipping(timeline: Timeline, direct: Flight) -> tuple[str, str]:
    """The stop that a direct flight skips, and any state of it, as in "is closed until 15:25"."""
    first, second = (
        timeline.problem.flights[key] for key in timeline.problem.skips[direct.key][:2]
    )
    stop, delay = first.destination, direct.departure - first.departure
    legs = [leg.leaving_at(leg.departure + late) for late in (0, delay) for leg in (first, second)]
    states = [
        block.state(timeline)
        for leg in legs
        for block in blocks_at(timeline, leg)
        if block.airport == stop
    ]
    states += ["has no free stand"] * lacks_stand(timeline, first)
    return station(stop), next(iter(states), "")
