"""Our private extension of a message's header: the plan that its TripUpdates were written from.

TripUpdates have no tracks or passing times, and platforms only where a feed has stops for them.
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from google.protobuf.unknown_fields import UnknownFieldSet

from domains.rail.formats.timetable.plans import written_plan
from domains.rail.formats.timetable.services import service_in
from domains.rail.problem.journeys import Journeys, as_planned
from domains.rail.problem.timetable import Timetable
from recovery.plugins import PlanData

FIELD = 9473
"""The reference keeps 9000 to 9999 for private use, so others may use this number too."""
SIGNATURE = b"recover-plan-1"
CARRIED_FLAGS = ("close", "slow", "breakdown")
"""No update can state these, and without them a plan's slow runs and long waits are invalid."""
_LENGTH_DELIMITED = 2


class Carried(NamedTuple):
    plan: PlanData
    flags: Mapping[str, Sequence[str]]
    lost: Mapping[str, Collection[int]] | None
    """By train, the numbers of the stops that incidents take away, if a plan may take others."""


def attach_plan(
    message: Any, timetable: Timetable, journeys: Journeys, flags: Mapping[str, Sequence[str]]
) -> None:
    """Adds the trains that do not run as published to a message that is otherwise complete."""
    plan, published = written_plan(timetable, journeys), timetable.published
    usual = {own["name"]: own for own in _as_published(published)["trains"]}
    changed = [own for own in plan["trains"] if own.get("added") or own != usual.get(own["name"])]
    carried: dict[str, Any] = {"trains": changed}
    carried |= {flag: list(flags.get(flag, ())) for flag in CARRIED_FLAGS}
    if timetable.prices.service:
        carried["lost"] = dict(_lost_to_incidents(timetable))
    text = json.dumps(carried, separators=(",", ":")).encode()
    content = SIGNATURE + _checksum(message, text) + text
    key = _varint(FIELD << 3 | _LENGTH_DELIMITED)
    message.header.MergeFromString(key + _varint(len(content)) + content)


def attached_plan(
    message: Any, published: Timetable, well_formed: Callable[[PlanData], PlanData]
) -> Carried | None:
    """The whole plan, or None for another's message. A ValueError says why it cannot be used."""
    fields = (own.data for own in UnknownFieldSet(message.header) if own.field_number == FIELD)
    ours = [own for own in fields if isinstance(own, bytes) and own.startswith(SIGNATURE)]
    if not ours:
        return None
    content = ours[-1].removeprefix(SIGNATURE)
    if content[:4] != _checksum(message, text := content[4:]):
        raise ValueError("the message has been changed since it was written")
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
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it does not fit this timetable") from None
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


def _checksum(message: Any, text: bytes) -> bytes:
    """Ties the plan to the updates, so that it never overrules one that has been edited."""
    checksum = zlib.crc32(text)
    for entity in message.entity:
        checksum = zlib.crc32(entity.SerializePartialToString(deterministic=True), checksum)
    return checksum.to_bytes(4, "big")


def _varint(number: int) -> bytes:
    rest, low = divmod(number, 128)
    return bytes([128 + low]) + _varint(rest) if rest else bytes([low])
