"""Which maintenance has begun, is missed or is still due, and where a rotation has room for it."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from domains.air.problem.entities import Aircraft, Flight, Maintenance, Visit
from domains.air.problem.limits import NO_END
from domains.air.problem.names import Names
from recovery.text.values import quoted


class Hangar(NamedTuple):
    """One aircraft's maintenance, as the past leaves it. Deferred and missed ones are left out."""

    due: dict[int, Maintenance]
    """The maintenance ahead, by its place. Each `start` is the earliest that is still possible."""
    begun: list[Visit]
    """The movable ones that have begun, and stay as they are."""
    periods: list[tuple[int, int]]
    """When it may not fly: in visits that have begun, and in fixed ones that it is late for."""


def hangar_of(
    aircraft: Aircraft,
    told: Sequence[Visit],
    past: Sequence[Flight],
    now: int,
    deferred: Collection[int],
) -> Hangar:
    """A visit has begun if it was `told` to before now, and the past has the aircraft there."""
    hangar, visits = Hangar({}, [], []), {visit.slot: visit for visit in told}
    free = max(now, past[-1].arrival) if past else now
    for place, slot in enumerate(aircraft.maintenance):
        if place in deferred:
            continue
        visit = visits.get(place)
        if slot.is_fixed and (slot.start <= now or slot.start < free):
            hangar.periods.append((slot.start, slot.end))
        elif visit and visit.start < now and _is_free_for(aircraft, past, visit):
            hangar.begun.append(visit)
            hangar.periods.append((visit.start, visit.start + slot.duration))
        elif (earliest := max([free, *(end for _, end in hangar.periods)])) <= slot.last_start:
            hangar.due[place] = slot._replace(start=max(slot.start, earliest))
    return hangar


def deferral_text(names: Names, aircraft: Aircraft, place: int) -> str:
    """What follows --defer to name one maintenance, whatever the present."""
    slot = aircraft.maintenance[place]
    if sum(other.start == slot.start for other in aircraft.maintenance) > 1:
        return f"{quoted(aircraft.id)},maintenance={place + 1}"
    return f"{quoted(aircraft.id)},{names.stamp(slot.start, slot.airports[0])}"


def earliest_visits(
    aircraft: Aircraft, slots: dict[int, Maintenance], rotation: Sequence[Flight]
) -> list[Visit]:
    """For each movable one of the slots, the first room that the whole rotation has, if any."""
    visits, free = [], 0
    for place, slot in slots.items():
        for airport, landed, leaves in _stays(aircraft, rotation):
            start = max(landed, free, slot.start)
            if airport in slot.airports and start + slot.duration <= min(leaves, slot.end):
                visits += [Visit(aircraft.id, place, airport, start)] * (not slot.is_fixed)
                free = start + slot.duration
                break
    return visits


def can_keep(
    aircraft: Aircraft,
    slots: dict[int, Maintenance],
    rotation: Sequence[Flight],
    visits: Sequence[Visit],
) -> bool:
    """Whether these visits serve for the movable ones of the slots."""
    given, free = {visit.slot: visit for visit in visits}, 0
    for place, slot in slots.items():
        fixed = Visit(aircraft.id, place, slot.airports[0], slot.start)
        if (visit := fixed if slot.is_fixed else given.get(place)) is None:
            return False
        flown = sum(flight.duration for flight in rotation if flight.departure < visit.start)
        is_in_time = max(free, slot.start) <= visit.start <= slot.last_start
        is_allowed = visit.airport in slot.airports and flown <= slot.flying_minutes
        if not (is_in_time and is_allowed and _is_free_for(aircraft, rotation, visit)):
            return False
        free = visit.start + slot.duration
    return True


def _is_free_for(aircraft: Aircraft, rotation: Sequence[Flight], visit: Visit) -> bool:
    end = visit.start + aircraft.maintenance[visit.slot].duration
    stays = _stays(aircraft, rotation)
    return any(
        at == visit.airport and since <= visit.start and end <= to for at, since, to in stays
    )


def _stays(aircraft: Aircraft, rotation: Sequence[Flight]) -> Iterator[tuple[str, int, int]]:
    """An aircraft's stays on the ground: the airport, the landing and the next departure."""
    airport, landed = aircraft.origin, 0
    for flight in rotation:
        yield airport, landed, flight.departure
        airport, landed = flight.destination, flight.arrival
    yield airport, landed, NO_END
