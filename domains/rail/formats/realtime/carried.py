"""The plan that our own TripUpdates were written from, which they carry as an attachment.

TripUpdates have no tracks or passing times, and platforms only where a feed has stops for them.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from domains.rail.formats.timetable.plans import written_plan
from domains.rail.formats.timetable.services import service_in
from domains.rail.problem.journeys import Journeys, as_planned
from domains.rail.problem.timetable import Timetable
from recovery.plugins import PlanData

CARRIED_FLAGS = ("close", "slow", "breakdown")
"""No update can state these, and without them a plan's slow runs and long waits are invalid."""
_MISFITS = (ValueError, LookupError, TypeError, AttributeError, RecursionError)
_MISFIT = "it does not fit this timetable"


class Carried(NamedTuple):
    plan: PlanData
    flags: Mapping[str, Sequence[str]]
    lost: Mapping[str, Collection[int]] | None
    """By train, the numbers of the stops that incidents take away, if a plan may take others."""


def to_carry(
    timetable: Timetable,
    journeys: Journeys,
    flags: Mapping[str, Sequence[str]],
    later_parts: Mapping[str, str],
) -> bytes:
    """The trains that do not run as published, and what else no update can state.

    `later_parts` has the id of each entity that goes on with another's trip, and that one's id.
    """
    plan, published = written_plan(timetable, journeys), timetable.published
    usual = {own["name"]: own for own in _as_published(published)["trains"]}
    changed = [own for own in plan["trains"] if own.get("added") or own != usual.get(own["name"])]
    carried: dict[str, Any] = {"trains": changed}
    carried |= {flag: list(flags.get(flag, ())) for flag in CARRIED_FLAGS}
    if timetable.prices.service:
        carried["lost"] = dict(_lost_to_incidents(timetable))
    carried["later_parts"] = later_parts
    return json.dumps(carried, separators=(",", ":")).encode()


def with_parts_joined(message: Any, text: bytes) -> list[Any]:
    """The updates of our own message, with each trip in one again."""
    updates = {entity.id: entity.trip_update for entity in message.entity}
    try:
        for later, first in json.loads(text).get("later_parts", {}).items():
            stops = {stop.stop_sequence: stop for stop in updates[first].stop_time_update}
            for stop in updates.pop(later).stop_time_update:
                stops[stop.stop_sequence].CopyFrom(stop)
    except _MISFITS:
        raise ValueError(_MISFIT) from None
    return list(updates.values())


def carried_in(
    text: bytes, published: Timetable, well_formed: Callable[[PlanData], PlanData]
) -> Carried:
    """The whole plan. A ValueError says why it cannot be used."""
    plan = _as_published(published)
    try:
        carried = json.loads(text)
        flags = {flag: list(map(str, carried[flag])) for flag in CARRIED_FLAGS}
        changed = defaultdict[str, list[Any]](list)
        for own in carried["trains"]:
            changed[own.get("part_of") or own["name"]].append(own)
        trains = [part for own in plan["trains"] for part in changed.pop(own["name"], [own])]
        others = [own for entries in changed.values() for own in entries]
        plan = well_formed({**plan, "trains": [*trains, *others]})
        service_in(published, plan, ())
        lost = carried.get("lost")
        lost = None if lost is None else {name: set(own) for name, own in lost.items()}
    except _MISFITS:
        raise ValueError(_MISFIT) from None
    if not all(own.get("like") for own in others):
        raise ValueError("it has trains that this timetable lacks")
    return Carried(plan, flags, lost)


def _lost_to_incidents(timetable: Timetable) -> Iterator[tuple[str, list[int]]]:
    for published in timetable.published.trains:
        left = timetable.uncut.named.get(published.name)
        kept = {call.number for call in left.calls if not call.is_pass} if left else set()
        stops = (call.number for call in published.calls if not call.is_pass)
        if lost := [number for number in stops if number not in kept]:
            yield published.name, lost


def _as_published(published: Timetable) -> PlanData:
    return written_plan(published, {train: as_planned(train) for train in published.trains})
