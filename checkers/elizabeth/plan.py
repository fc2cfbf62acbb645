"""A plan: its two tables, SCHEDULE and ROLLING_STOCK_DUTY, or the same as data."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from checkers.elizabeth.cells import LARGEST, in_sequence
from checkers.elizabeth.courses import CALLS, COURSE, DUTIES, Call, calls_in, duties_in
from recovery.text.books import read_sheet
from recovery.text.errors import InputError
from recovery.text.files import COMPRESSED_SUFFIXES

DUTY_TABLE = "ROLLING_STOCK_DUTY"


class Plan(NamedTuple):
    courses: Mapping[str, Sequence[Call]]
    """A cancelled course is left out. One that the timetable lacks is an added empty course."""
    duties: Mapping[str, Sequence[str]]


def duty_path(schedule: Path) -> Path:
    """The file of a plan's duties: `a_SCHEDULE.csv` and `a.csv` have `a_ROLLING_STOCK_DUTY.csv`."""
    name, count = re.subn("SCHEDULE(?!.*SCHEDULE)", DUTY_TABLE, schedule.name)
    stem, suffixes = re.findall(r"(?s)(.*?)((?:\.csv)?(?:\.(?:xz|gz|bz2))?)\Z", name)[0]
    return schedule.parent / (name if count else f"{stem}_{DUTY_TABLE}{suffixes}")


def read_plan(source: Path | Mapping[str, Any]) -> Plan:
    """`source` is the file of the schedule, or a `Plan` as JSON data."""
    if not isinstance(source, Path):
        return _from_data(source)
    listed = in_sequence(read_sheet(source, CALLS), COURSE)
    path = duty_path(source)
    plain = path.with_suffix("") if path.suffix in COMPRESSED_SUFFIXES else path
    others = (plain.with_name(plain.name + suffix) for suffix in ("", *COMPRESSED_SUFFIXES))
    path = next((own for own in (path, *others) if own.exists()), path)
    duties, _ = duties_in(read_sheet(path, DUTIES))
    return Plan(
        {name: list(calls_in(rows)) for name, rows in listed.items()},
        {name: [row.take(COURSE, str) for row in rows] for name, rows in duties.items()},
    )


def _from_data(data: Mapping[str, Any]) -> Plan:
    courses, duties = data.get("courses"), data.get("duties")
    if not (isinstance(courses, Mapping) and isinstance(duties, Mapping)):
        raise InputError("plan", 'it needs "courses" and "duties", each an object by name.')
    for name, calls in courses.items():
        if not (isinstance(calls, list) and len(calls) > 1 and all(map(_is_call, calls))):
            form = "[node, arrival, departure, track, stops]"
            raise InputError(f'plan, course "{name}"', f"list two or more calls, each as {form}.")
    for name, own in duties.items():
        if not (isinstance(own, list) and own and all(isinstance(course, str) for course in own)):
            raise InputError(f'plan, duty "{name}"', "list the names of one or more courses.")
    return Plan({name: list(map(Call._make, calls)) for name, calls in courses.items()}, duties)


def _is_call(call: object) -> bool:
    return (
        isinstance(call, list | tuple)
        and tuple(map(type, call)) == (str, int, int, str, bool)
        and 0 <= call[1] <= LARGEST
        and 0 <= call[2] <= LARGEST
    )
