"""A plan's three files."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.plan.changes import Change
from recovery.plugins import PlanData
from recovery.text.clock import format_clock
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.layout import readable_json
from recovery.text.writing import csv_table

TIMETABLE_COLUMNS = (
    *("train", "station", "status"),
    *("planned_arrival", "arrival", "planned_departure", "departure"),
    *("arrival_delay_seconds", "departure_delay_seconds"),
    *("planned_platform", "platform", "planned_track", "track", "vehicle"),
)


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
    return [
        readable_json(plan).encode(),
        csv_table(TIMETABLE_COLUMNS, _timetable_rows(timetable, journeys, warning)),
        csv_table(Change._fields, changes),
    ]


def _timetable_rows(
    timetable: Timetable, journeys: Journeys, warning: str
) -> Iterator[list[object]]:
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
            yield [published.name, call.place.name, warning + status, *cells, vehicle]
    for train in (train for train in journeys if train.like):
        for call, new in zip(train.calls, journeys[train], strict=True):
            cells, vehicle = _cells(call, None, call, new), vehicles[train.name]
            yield [train.name, call.place.name, warning + "empty run", *cells, vehicle]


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
        *(visit and format_clock(visit.arrival) * own.has_arrival for own, visit in pairs),
        *(visit and format_clock(visit.departure) * own.has_departure for own, visit in pairs),
        new.arrival - old.arrival if old and new and call.has_arrival else None,
        new.departure - old.departure if old and new and call.has_departure else None,
        *(visit and visit.platform for visit in (old, new)),
        *(visit and visit.track for visit in (old, new)),
    ]
