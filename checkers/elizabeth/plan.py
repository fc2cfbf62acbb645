"""A plan: its two tables, SCHEDULE and ROLLING_STOCK_DUTY, or the same as data.

A plan may also be named by a file: beside `a_SCHEDULE.csv` or `a.csv` lies
`a_ROLLING_STOCK_DUTY.csv`. Of the duties, only the order of the `TRAIN` rows is read. The data is
`{"courses": {name: [[node, arrival, departure, track, stops], ...]}, "duties": {name: [course,
...]}}`.
"""

import os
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
    """The calls of each course that runs. One that the timetable lacks is an added empty one."""
    duties: Mapping[str, Sequence[str]]


def plan_files(plan: Path) -> list[Path]:
    """A plan's two files. It is a folder, or is named by the file of its schedule.

    Beside `a_SCHEDULE.csv` or `a.csv` lies `a_ROLLING_STOCK_DUTY.csv`.
    """
    match = re.fullmatch(r"(.*?)((?i:\.csv(?:\.(?:xz|gz|bz2))?))", plan.name)
    if not match or plan.is_dir():
        return [plan / "SCHEDULE.csv", plan / f"{DUTY_TABLE}.csv"]
    stem, suffixes = match.groups()
    start = stem.removesuffix("SCHEDULE") if stem.endswith("SCHEDULE") else f"{stem}_"
    return [plan, plan.with_name(start + DUTY_TABLE + suffixes)]


def read_plan(source: Path | Mapping[str, Any]) -> Plan:
    """The plan at a path, or in a `Plan` as JSON data."""
    if not isinstance(source, Path):
        return _from_data(source)
    if source.is_file() and source not in plan_files(source):
        raise InputError(str(source), "name a plan's folder, or the CSV file of its SCHEDULE.")
    schedule, duty_table = map(_packed_or_not, plan_files(source))
    listed = in_sequence(read_sheet(schedule, CALLS), COURSE)
    duties, _ = duties_in(read_sheet(duty_table, DUTIES))
    return Plan(
        {name: list(calls_in(rows)) for name, rows in listed.items()},
        {name: [row.take(COURSE, str) for row in rows] for name, rows in duties.items()},
    )


def _packed_or_not(path: Path) -> Path:
    plain = path.with_suffix("") if path.suffix in COMPRESSED_SUFFIXES else path
    others = (plain.with_name(plain.name + suffix) for suffix in ("", *COMPRESSED_SUFFIXES))
    return next((own for own in (path, *others) if os.path.lexists(own)), path)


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
