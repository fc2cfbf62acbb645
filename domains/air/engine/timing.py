"""The rules that say when an aircraft may fly a flight."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    ANY_DAY,
    ARRIVALS,
    CONNECTION_MINUTES,
    DAY,
    DEPARTURES,
    NEVER,
    NONE,
    PINNED,
    Network,
)
from recovery.kernels.jit import inline, kernel


@kernel
def earliest_departure(
    network: Network,
    schedule: Schedule,
    aircraft: int,
    flight: Any,
    wish: int,
    so_far: tuple[int, int],
    needs_slots: bool,
) -> int:
    """The first time from `wish` on that breaks no rule, or NEVER.

    `so_far` is when the aircraft landed at the flight's origin, and its minutes in the window.
    """
    plane, (landed, minutes_flown) = network.aircraft[aircraft], so_far
    if flight.duration > plane.range:
        return NEVER
    if flight.is_transit and plane.no_transit_first and minutes_flown == 0:
        return NEVER
    ready = landed + (plane.transit if flight.is_transit else plane.turn_round)
    if flight.is_required:
        if flight.required_aircraft not in (NONE, aircraft):
            return NEVER
        ready = max(ready, after_feeders(network, schedule, flight.number))
    time = max(ready, flight.earliest, min(wish, flight.latest))
    latest = min(flight.latest, network.window[0].end - flight.duration)
    if flight.day == NONE:
        time = max(time, network.openings[flight.origin, flight.destination])
    needs_slots = needs_slots and flight.status != PINNED
    while time <= latest:
        later = _around_maintenance(plane, flight, time, minutes_flown)
        for ban in network.bans[plane.first_ban : plane.end_ban]:
            later = max(later, _around_ban(ban, flight, time))
        if later == time and needs_slots:
            later = _next_slots(schedule, flight, time)
        if later == time:
            return int(time)
        time = later
    return NEVER


@inline
def after_feeders(network: Network, schedule: Schedule, number: int) -> int:
    """When the passengers of a flight's protected connections are ready."""
    ready = 0
    for pin in network.pins:
        if pin.flight == number and pin.feeder != NONE:
            feeder = schedule.flights[pin.feeder]
            ready = max(ready, feeder.departure + feeder.duration + CONNECTION_MINUTES)
    return ready


@inline
def misses_maintenance(plane: Any, airport: int, landed: int) -> bool:
    """Whether an aircraft would, by staying where it is."""
    is_due = plane.maintenance_airport != NONE and landed <= plane.maintenance_start
    return bool(is_due and airport != plane.maintenance_airport)


@inline
def _around_maintenance(plane: Any, flight: Any, time: int, minutes_flown: int) -> int:
    has_minutes = minutes_flown + flight.duration <= plane.maintenance_minutes
    if has_minutes and time + flight.duration <= plane.maintenance_start:
        return time
    return int(max(time, plane.maintenance_end))


@inline
def _around_ban(ban: Any, flight: Any, time: int) -> int:
    day = time // DAY if flight.day == NONE else flight.day
    if time >= ban.end or time + flight.duration <= ban.start or ban.day not in (ANY_DAY, day):
        return time
    has_own_day = flight.day != NONE or ban.day == ANY_DAY
    return int(ban.end if has_own_day else min(ban.end, (day + 1) * DAY))


@inline
def _next_slots(schedule: Schedule, flight: Any, time: int) -> int:
    hour, arrival_hour = time // 60, (time + flight.duration) // 60
    if schedule.slots[flight.origin, hour, DEPARTURES] <= 0:
        return (hour + 1) * 60
    if schedule.slots[flight.destination, arrival_hour, ARRIVALS] <= 0:
        return int((arrival_hour + 1) * 60 - flight.duration)
    return time
