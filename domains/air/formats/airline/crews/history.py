"""The crew_history table: the duties, or sums of duties, before the schedule's flights."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from itertools import pairwise

from domains.air.formats.airline.crews import durations
from domains.air.formats.airline.crews.crew_list import CrewList
from domains.air.formats.airline.crews.durations import duration_text, time_at
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.problem.crews.entities import Rosters, Work
from domains.air.problem.entities import DAY
from domains.air.problem.problem import Problem

_UNITS = {"time": durations.duration, "minutes": durations.minutes, "hours": durations.hours}
"""A measure has a column for each, since only a heading can tell what a bare number counts."""


def read_history(
    tables: Tables, problem: Problem, crews: CrewList, rosters: Rosters
) -> Mapping[str, tuple[Work, ...]]:
    """Every crew's earlier work, in order."""
    rows = defaultdict[str, list[tuple[Work, Entry]]](list)
    for entry in tables.entries("crew_history"):
        with entry:
            name = entry.take("crew", crews.register.find)
            if crew := crews.crews.get(name):
                work = _take_work(entry, problem, crew.base)
                rows[name].append((work, entry))
    for name, own in rows.items():
        own.sort(key=lambda row: row[0])
        for (before, earlier), (work, entry) in pairwise(own):
            if work.start < before.end:
                fault = f"it overlaps row {earlier.row.line}, so work would count twice"
                entry.fault("start", f"{fault}. Give each period only what the others leave out.")
        last, entry = own[-1]
        if (
            name in rosters
            and (first := problem.flights[rosters[name][0].key]).departure < last.end
        ):
            fault = f"it is after {name} leaves on {problem.names.label(first.key)}"
            entry.fault("end", f"{fault}. List here only the work before the roster.")
    return {name: tuple(work for work, _ in rows[name]) for name in crews.crews}


def _take_work(entry: Entry, problem: Problem, base: str) -> Work:
    """The work in one row. Ends the row if any cell has a fault."""
    at_base = partial(time_at, problem.names.zones, base)
    start, end = entry.take("start", at_base), entry.take("end", at_base)
    flying, duty = _take_measure(entry, "flying"), _take_measure(entry, "duty")
    entry.check()
    if end <= start:
        raise entry.fault("end", "it is not after the start. Correct one of the two.")
    if flying is None:
        raise entry.fault("flying_time", "it is empty. Fill it in, with 0 if the crew did not fly.")
    if duty is None and end - start > DAY:
        fix = 'Correct the dates, or for a sum of several duties give their "duty_time".'
        raise entry.fault("end", f"the duty would last {duration_text(end - start)} hours. {fix}")
    minutes = end - start if duty is None else duty
    if not flying <= minutes <= end - start:
        part, whole = (flying, minutes) if flying > minutes else (minutes, end - start)
        what = "flying in {} of duty" if flying > minutes else "duty in a period of {}"
        fault = f"it has {duration_text(part)} hours of {what.format(duration_text(whole))}"
        raise entry.fault(None, f"{fault}. Correct the times or the durations.")
    return Work(start, end, minutes, minutes, flying, is_sum=duty is not None)


def _take_measure(entry: Entry, measure: str) -> int | None:
    columns = {f"{measure}_{unit}": parse for unit, parse in _UNITS.items()}
    filled = [column for column in columns if entry.row[column]]
    if filled[1:]:
        entry.fault(filled[1], f'"{filled[0]}" is filled in too. Keep one of the two.')
    return entry.take(filled[0], columns[filled[0]]) if filled else None
