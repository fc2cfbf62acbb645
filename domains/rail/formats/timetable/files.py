"""A plan's three files."""

from collections.abc import Iterator
from pathlib import Path

from domains.rail.problem.journeys import Journeys, as_planned
from domains.rail.problem.timetable import Timetable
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
    *("planned_platform", "platform", "planned_track", "track"),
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
    """A row for each published call, with a detour's calls in place of those it bypasses."""
    running = {train.name: (train, visits) for train, visits in journeys.items()}
    for published in timetable.published.trains:
        train, visits = running.get(published.name, (published, ()))
        made = {call.key: (call, new) for call, new in zip(train.calls, visits, strict=False)}
        whole = published.taking([detour.number for detour in train.taken])
        for planned, old in zip(whole.calls, as_planned(whole), strict=True):
            call, new = made.get(planned.key, (planned, None))
            status, delays = "cancelled", list[int | None]((None, None))
            if new:
                passing = "unplanned stop" if new.departure > new.arrival else "pass"
                status = passing if call.is_pass else "stop"
                delays[0] = new.arrival - old.arrival if call.has_arrival else None
                delays[1] = new.departure - old.departure if call.has_departure else None
            pairs = (planned, old), (call, new)
            arrivals = [v and format_clock(v.arrival) * c.has_arrival for c, v in pairs]
            departures = [v and format_clock(v.departure) * c.has_departure for c, v in pairs]
            places = [old.platform, new and new.platform, old.track, new and new.track]
            status = warning + status
            yield [train.name, call.place.name, status, *arrivals, *departures, *delays, *places]
