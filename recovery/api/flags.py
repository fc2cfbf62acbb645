"""From a program's incidents, present and lifts to the texts of flags, which a plan records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, time
from typing import Any, TypeAlias

from recovery.plan.explanation import Pin
from recovery.plugins import Instance
from recovery.situation.incidents import FlagWriter, Incident
from recovery.situation.listing import InForce
from recovery.situation.reading import LIFT, NOW, located
from recovery.text.errors import InputError
from recovery.text.frames import is_frame
from recovery.text.memory import GivenFiles, TableFile
from recovery.text.values import Time

IncidentsLike: TypeAlias = (
    Incident | Iterable[Incident | Pin] | Mapping[str, TableFile | Sequence[TableFile]]
)
"""Objects, or the `pin` of orders; or by each flag's name, what would follow it."""
Lifted: TypeAlias = str | InForce
"""One of a result's `incidents`, or its id, or "all"."""


def flags_of(
    instance: Instance,
    incidents: IncidentsLike,
    now: Time | str | None,
    lift: Lifted | Iterable[Lifted],
    files: GivenFiles,
) -> dict[str, list[str]]:
    write, flags = (
        FlagWriter(instance.published.flag_time, files),
        defaultdict[str, list[str]](list),
    )
    if isinstance(incidents, Mapping):
        pairs = list(_given_flags(instance, incidents, files))
    else:
        pairs = [_flag_of(instance, own, write) for own in _several(incidents)]
    for flag, text in pairs:
        flags[flag].append(text)
    for flag, ids in lifts_of(lift).items():
        flags[flag] += ids
    if now is not None:
        try:
            flags[NOW].append(now if isinstance(now, str) else write.time(_floored(instance, now)))
        except ValueError as error:
            raise located(error, NOW) from None
    return dict(flags)


def lifts_of(lift: Lifted | Iterable[Lifted]) -> dict[str, list[str]]:
    """The flag that lifts these, unless there are none."""
    ids = [own.id if isinstance(own, InForce) else str(own) for own in _several(lift)]
    return {LIFT: ids} if ids else {}


def _given_flags(
    instance: Instance, incidents: Mapping[str, Any], files: GivenFiles
) -> Iterator[tuple[str, str]]:
    for flag, given in incidents.items():
        for own in _several(given) if is_frame(given) or given else ():
            if isinstance(own, Incident):
                raise InputError("incidents", "a dict takes texts. Pass objects in a list.")
            is_file = flag in instance.domain.file_flags
            yield flag, str(files.path(own, flag) if is_file else own)


def _flag_of(instance: Instance, given: object, write: FlagWriter) -> tuple[str, str]:
    if isinstance(given, Pin):
        return given.flag, given.text
    if not isinstance(given, Incident):
        fix = 'Pass a list of objects such as rail.Delay, or a dict such as {"delay": "310=5min"}.'
        raise InputError("incidents", f"{given!r:.60} is no incident. {fix}")
    if given.domain != (own := instance.domain.name):
        raise InputError(repr(given), f"it is for {given.domain}. Take one of {own}'s classes.")
    try:
        return given.flag, given.text(write)
    except ValueError as error:
        raise located(error, repr(given)) from None


def _several(given: object) -> list[Any]:
    is_one = isinstance(given, str | bytes | bytearray | Pin | InForce) or is_frame(given)
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def _floored(instance: Instance, now: Time) -> Time:
    """A clock is more exact than a schedule, which counts seconds or minutes."""
    if not isinstance(now, datetime | time):
        return now
    unit = instance.time_axis.unit if instance.time_axis else 1
    return now.replace(second=now.second - now.second % unit, microsecond=0)
