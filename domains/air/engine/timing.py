"""The rules that say whether and when an aircraft may fly a flight."""

import math
from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.engine.slots import next_slots
from domains.air.model.network import ANY_DAY, IMPOSED, NEVER, NONE, Network
from domains.air.problem.entities import DAY
from recovery.kernels.jit import inline, kernel


@inline
def is_of_type(network: Network, model: int, aircraft: int) -> bool:
    """Whether an aircraft may take the flights of a model. NONE stands for any."""
    return bool(
        model == NONE or network.type_swaps[model, network.aircraft[aircraft].model] < math.inf
    )


@inline
def duration_for(network: Network, aircraft: int, flight: Any) -> int:
    """How long a flight takes an aircraft. NEVER if its model, its range or a ban forbids it."""
    plane, minutes = network.aircraft[aircraft], flight.duration
    permit = network.permits[
        plane.profile, network.routes[flight.origin, flight.destination].number
    ]
    if flight.planned_aircraft == NONE or (flight.is_direct and permit.minutes != NEVER):
        minutes = permit.minutes
    elif flight.is_direct:
        minutes = network.flights[flight.number].duration
    is_able = is_of_type(network, flight.model, aircraft) and not permit.is_barred
    return int(minutes) if is_able and minutes <= plane.range else NEVER


@inline
def ground_minutes(network: Network, aircraft: int, flight: Any, before: int) -> int:
    """How long an aircraft stands between the flight `before`, which may be NONE, and this one."""
    profile = network.aircraft[aircraft].profile
    minutes = network.turns[profile, flight.origin, int(flight.is_transit)]
    if before != NONE and flight.short_turn_after == before:
        return int(min(minutes, network.flights[flight.number].short_turn))
    return int(minutes)


@inline
def is_excluded(network: Network, schedule: Schedule, flight: Any, before: int) -> bool:
    """Whether it would part a through flight after `before`, or be flown besides a rival."""
    if not flight.is_through:
        return False
    known, flights = network.flights[flight.number], schedule.flights
    found = known.leg_before not in (NONE, before) and flights[known.leg_before].aircraft != NONE
    found |= known.leg_after != NONE and flights[known.leg_after].aircraft != NONE
    for rival in known.rivals:
        found |= rival != NONE and flights[rival].aircraft != NONE
    return bool(found)


@kernel
def earliest_departure(
    network: Network, schedule: Schedule, aircraft: int, flight: Any, time: int, needs_slots: bool
) -> int:
    """The first departure from `time` on that the window, the groundings and the slots allow."""
    plane = network.aircraft[aircraft]
    latest = min(flight.latest, network.rules[0].end - flight.duration)
    needs_slots = needs_slots and flight.status != IMPOSED
    while time <= latest:
        later = time
        for number in range(plane.first_grounding, plane.end_grounding):
            later = max(later, _around_grounding(network.groundings[number], flight, time))
        if later == time and needs_slots:
            later = next_slots(network, schedule, flight, time, 1)
        if later == time:
            return int(time)
        time = later
    return NEVER


@inline
def last_departure(
    network: Network, schedule: Schedule, aircraft: int, flight: Any, first: int, time: int
) -> int:
    """The last departure from `first` to `time` that the groundings and slots allow; or NONE."""
    plane = network.aircraft[aircraft]
    time = min(time, flight.latest, network.rules[0].end - flight.duration)
    while time >= first:
        earlier = next_slots(network, schedule, flight, time, -1)
        for number in range(plane.first_grounding, plane.end_grounding):
            if _around_grounding(network.groundings[number], flight, time) != time:
                earlier = min(earlier, network.groundings[number].start - flight.duration)
        if earlier == time:
            return int(time)
        time = earlier
    return NONE


@inline
def first_allowed(network: Network, schedule: Schedule, aircraft: int, flight: Any) -> int:
    """The earliest departure by the flight's window, its pins and its route's opening; or NEVER."""
    if flight.is_required:
        if flight.required_aircraft not in (NONE, aircraft):
            return NEVER
        return int(max(flight.earliest, after_feeders(network, schedule, flight.number)))
    if flight.planned_aircraft == NONE:
        return int(network.routes[flight.origin, flight.destination].opening)
    return int(flight.earliest)


@inline
def after_feeders(network: Network, schedule: Schedule, number: int) -> int:
    """When the passengers of a flight's protected connections are ready."""
    ready = 0
    for pin in network.pins:
        if pin.flight == number and pin.feeder != NONE:
            feeder = schedule.flights[pin.feeder]
            ready = max(ready, feeder.departure + feeder.duration + pin.connection)
    return ready


@inline
def _around_grounding(grounding: Any, flight: Any, time: int) -> int:
    day = time // DAY if flight.day == NONE else flight.day
    if (
        time >= grounding.end
        or time + flight.duration <= grounding.start
        or grounding.day not in (ANY_DAY, day)
    ):
        return time
    has_own_day = flight.day != NONE or grounding.day == ANY_DAY
    return int(grounding.end if has_own_day else min(grounding.end, (day + 1) * DAY))
