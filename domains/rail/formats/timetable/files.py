"""A plan's three files."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.plan.changes import Change
from recovery.plan.tables import Table
from recovery.plugins import PlanData
from recovery.text.clock import format_clock
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.layout import readable_json
from recovery.text.writing import csv_table

TIMES = ("planned_arrival", "arrival", "planned_departure", "departure")
TIMETABLE_COLUMNS: dict[str, type] = {
    **dict.fromkeys(("train", "station", "status"), str),
    **dict.fromkeys(TIMES, datetime),
    **dict.fromkeys(("arrival_delay", "departure_delay"), timedelta),
    **dict.fromkeys(("planned_platform", "platform", "planned_track", "track", "vehicle"), str),
}


def plan_paths(output: Path) -> list[Path]:
    if output.suffix.lower() == ".csv":
        raise InputError(str(output), "name the JSON plan. The CSV files are written beside it.")
    tables = (f"{bare_name(output)}.{table}.csv" for table in ("timetable", "changes"))
    return [output, *(output.parent / table for table in tables)]


def plan_contents(plan: PlanData, timetable: Timetable, journeys: Journeys) -> list[bytes]:
    changes = [list(change.values()) for change in plan.get("changes", ())]
    for conflict in plan.get("conflicts", ()):
        changes.append(["conflict", None, None, None, conflict["message"], conflict["penalty"]])
    warning = "NOT VALID: " if "conflicts" in plan else ""
    headings = [name + "_seconds" * (own is timedelta) for name, own in TIMETABLE_COLUMNS.items()]
    rows = (
        [train, station, warning + status, *map(_clock, rest[: len(TIMES)]), *rest[len(TIMES) :]]
        for train, station, status, *rest in _timetable_rows(timetable, journeys)
    )
    return [
        readable_json(plan).encode(),
        csv_table(headings, rows),
        csv_table(Change._fields, changes),
    ]


def timetable_table(timetable: Timetable, journeys: Journeys) -> Table:
    return Table(TIMETABLE_COLUMNS, _timetable_rows(timetable, journeys))


def _clock(time: int | None) -> str | None:
    return None if time is None else format_clock(time)


def _timetable_rows(timetable: Timetable, journeys: Journeys) -> Iterator[list[Any]]:
    """A row for each published call, with a detour's in place of those that it bypasses.

    The empty runs follow the trains.
    """
    vehicles, parts = _vehicles(timetable), defaultdict[str, list[Train]](list)
    for train in (train for train, visits in journeys.items() if visits):
        parts[train.whole_name].append(train)
    for published in timetable.published.trains:
        own = parts[published.name]
        made = {
            call.key: (call, new, vehicles[part.name])
            for part in own
            for call, new in zip(part.calls, journeys[part], strict=True)
        }
        whole = published.taking([detour.number for part in own for detour in part.taken])
        for planned, old in zip(whole.calls, as_planned(whole), strict=True):
            call, new, vehicle = made.get(planned.key, (planned, None, None))
            status = _status(call, new) if new else "not run" if own else "cancelled"
            cells = _cells(planned, old, call, new)
            yield [published.name, call.place.name, status, *cells, vehicle]
    for train in (train for train in journeys if train.like):
        for call, new in zip(train.calls, journeys[train], strict=True):
            cells, vehicle = _cells(call, None, call, new), vehicles[train.name]
            yield [train.name, call.place.name, "empty run", *cells, vehicle]


def _vehicles(timetable: Timetable) -> dict[str, str | None]:
    """The name of each train's vehicle. One that the timetable does not know has none."""
    if not timetable.service:
        published = {t.name: own[0].name for own in timetable.published.vehicles for t in own}
        return {
            train.name: own[0].name if published[own[0].name] == own[0].name else None
            for own in timetable.vehicles
            for train in own
        }
    named = {own: duty[0].formation.vehicle for duty in timetable.service.duties for own in duty}
    return {train.name: named.get(timetable.working_of(train)) for train in timetable.trains}


def _status(call: Call, visit: Visit) -> str:
    if visit.skips or call.is_skipped:
        return "skipped"
    if not call.is_pass:
        return "stop"
    return "unplanned stop" if visit.departure > visit.arrival else "pass"


def _cells(planned: Call, old: Visit | None, call: Call, new: Visit | None) -> list[object]:
    """The times, the delays, the platforms and the tracks."""
    pairs = (planned, old), (call, new)
    return [
        *(visit.arrival if visit and own.has_arrival else None for own, visit in pairs),
        *(visit.departure if visit and own.has_departure else None for own, visit in pairs),
        new.arrival - old.arrival if old and new and call.has_arrival else None,
        new.departure - old.departure if old and new and call.has_departure else None,
        *(visit and visit.platform for visit in (old, new)),
        *(visit and visit.track for visit in (old, new)),
    ]
