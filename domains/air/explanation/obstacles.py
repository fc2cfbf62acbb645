"""What stands in the way of a flight as it was published, given the rest of a plan."""

from collections.abc import Iterator
from typing import NamedTuple

from domains.air.explanation import incidents
from domains.air.explanation.airports import blocks_at, lacks_stand
from domains.air.explanation.timeline import GROUNDED, Timeline, minutes, station, tail
from domains.air.problem.airport_use import is_closure
from domains.air.problem.entities import Flight, Key
from domains.air.problem.plan_view import position_after
from recovery.plan.explanation import sentence
from recovery.plan.roots import Lead, Root


class Obstacle(NamedTuple):
    text: str
    """A sentence in a chain of causes."""
    remark: str
    """The same in a few words, to end an order. Empty if another obstacle's remark says enough."""
    onward: Key | None = None
    """The flight whose own story goes on from there."""
    root: Root | None = None
    """The incident or the pin, if it is one."""
    need: Key | None = None
    """A flight that it comes of, but whose story is no part of the chain."""

    @property
    def leads(self) -> list[Lead]:
        return [Lead(own) for own in (self.root, self.onward, self.need) if own]


def obstacles(timeline: Timeline, flight: Flight) -> Iterator[Obstacle]:
    """All but the absence of its aircraft."""
    problem, name = timeline.problem, timeline.name(flight.key)
    if flight.key in problem.cancellations:
        root = incidents.cancelled(timeline, flight.key)
        yield Obstacle(f"The disruption cancels {name}.", "it is reported as cancelled", root=root)
        return
    if any(pin.key == flight.key and not pin.is_flown for pin in problem.pins):
        yield Obstacle(
            f"A pin cancels {name}.", "that is pinned", root=Root(f"a pin cancels {name}")
        )
        return
    yield from unfitness(timeline, flight)
    soonest = problem.delayed_departure(flight.key)
    if delay := problem.delays.get(flight.key):
        late, root = minutes(delay), incidents.delayed(timeline, flight.key, delay)
        text = f"The disruption delays {name} by {late}."
        yield Obstacle(text, f"it would be {late} late", root=root)
    if soonest > flight.departure + (delay or 0):
        opens = f"opens only at {timeline.clock(soonest, flight.origin)}"
        root = incidents.slotted(timeline, flight.key)
        yield Obstacle(f"The slot of {name} {opens}.", f"its slot {opens}", root=root)
    if soonest > flight.departure:
        yield from too_late(timeline, flight.leaving_at(soonest))
        return
    worst = {block.airport: block for block in reversed(blocks_at(timeline, flight))}
    for block in reversed(worst.values()):
        text = sentence(f"{name} has no slot at its planned time: {block.clause(timeline)}")
        remark = f"{station(block.airport)} {block.state(timeline)}"
        yield Obstacle(text, remark, root=block.root(timeline))
    if lacks_stand(timeline, flight):
        full = f"{station(flight.destination)} has no free stand"
        yield Obstacle(sentence(f"{full} when {name} is due there"), full)


def unfitness(timeline: Timeline, flight: Flight) -> Iterator[Obstacle]:
    """Why its aircraft may not fly it, wherever that is."""
    aircraft = timeline.problem.aircraft[flight.aircraft or ""]
    subject = f"{tail(aircraft.id)}, which was to fly {timeline.name(flight.key)},"
    if aircraft.is_barred(flight.origin, flight.destination):
        barred = f"may not fly from {station(flight.origin)} to {station(flight.destination)}"
        yield Obstacle(sentence(f"{subject} {barred}"), f"{tail(aircraft.id)} {barred}")
    for state, start, end in timeline.downtimes(aircraft.id):
        if flight.departure < end and start < flight.arrival:
            text = sentence(f"{subject} is {state} {timeline.period(start, end, flight.origin)}")
            remark = f"{tail(aircraft.id)} is {state} {timeline.until(end, flight.origin)}"
            yield Obstacle(text, remark, root=Root(remark) if state == GROUNDED else None)


def too_late(timeline: Timeline, flight: Flight) -> Iterator[Obstacle]:
    """What forbids a flight at a later time than published: its window, or a closure."""
    problem, key, name = timeline.problem, flight.key, timeline.name(flight.key)
    if (latest := problem.latest_departure(key)) is not None and latest < flight.departure:
        is_slot = key in problem.slots and problem.slots[key].latest == latest
        rule = "slot" if is_slot else "greatest delay"
        limit = f"must leave by {timeline.clock(latest, flight.origin)}, for its {rule}"
        root = incidents.slotted(timeline, key) if is_slot else None
        yield Obstacle(sentence(f"{name} {limit}"), f"it {limit}", root=root)
    for block in blocks_at(timeline, flight)[:1]:
        if is_closure(block.quota):
            ready = f"{name} could leave at {timeline.clock(flight.departure, flight.origin)}"
            yield Obstacle(
                sentence(f"{ready}, but {block.clause(timeline)}"),
                f"by then {station(block.airport)} {block.state(timeline)}",
                root=block.root(timeline),
            )


def absence(timeline: Timeline, flight: Flight) -> list[Obstacle]:
    """What its aircraft does instead, if it is not there and free; and why it cannot wait."""
    problem, aircraft = timeline.problem, timeline.problem.aircraft[flight.aircraft or ""]
    rotation = timeline.plan.rotations[aircraft.id]
    begun = [other for other in rotation if other.departure <= flight.departure]
    due = timeline.clock(flight.departure, flight.origin)
    when = f"At {due}, {tail(aircraft.id)}, which was to fly {timeline.name(flight.key)},"
    inbound, place = timeline.planned_inbound.get(flight.key), position_after(aircraft, begun)
    ready = begun[-1].arrival + problem.ground_minutes(flight, begun[-1]) if begun else 0
    onward = inbound.key if inbound else None
    if begun and begun[-1].key in problem.diversions and place != flight.origin:
        state, onward = f"is diverted to {station(place)}", begun[-1].key
    elif ready > flight.departure:
        busy = f"is still busy with {timeline.name(begun[-1].key)}"
        is_waiting = place == flight.origin and flight.key not in timeline.plan.flown
        later = too_late(timeline, flight.leaving_at(ready)) if is_waiting else ()
        return [Obstacle(f"{when} {busy}.", f"{tail(aircraft.id)} {busy}", begun[-1].key), *later]
    elif place != flight.origin:
        state = f"is at {station(place)}, not {station(flight.origin)}"
    else:
        return []
    return [Obstacle(f"{when} {state}.", f"{tail(aircraft.id)} {state}", onward)]
