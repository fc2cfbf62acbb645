"""An incident: what has really run, and what is forecast.

The present is the last realised event, less a second if that makes a whole minute. A realised
course that the line lacks is left out, one whose record begins late is planned from there, and an
empty track stands for the planned one. Each table of forecasts may be left out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from checkers.elizabeth.cells import add_once, columns, in_sequence, one_of, period, whole
from checkers.elizabeth.courses import COURSE
from checkers.elizabeth.line import LINK_ENDS, Band, Course, Line, Link, link_in, read_line
from recovery.text.books import Book
from recovery.text.errors import InputError, the
from recovery.text.sheets import Columns, Row

REALIZED = "realized_schedule"
PERIOD = ("start_time_seconds", "end_time_seconds")
EXTENDED = "extended_run_time_seconds"
_DWELL = {"extended_dwell_time_seconds": EXTENDED}


class Realized(NamedTuple):
    """What is known of a call. A first call's arrival is that of its unit."""

    arrival: int | None = None
    departure: int | None = None
    track: str = ""


@dataclass(frozen=True)
class Incident:
    line: Line
    now: int
    realized: Mapping[str, Mapping[int, Realized]]
    """What is known of each call, by course and place. First calls may have no record."""
    late_departures: Mapping[str, int]
    train_dwells: Mapping[tuple[str, str], int]
    """The extended dwells, by course and node."""
    slow_runs: Mapping[Link, Sequence[Band]]
    slow_stops: Mapping[str, Sequence[Band]]
    files: Sequence[Path]
    notes: Sequence[str]
    ignored: Sequence[str]


def read_incident(folder: Path) -> Incident:
    """Reads an incident's folder, and the folder `line` in it or two folders up."""
    line_book, book = Book(_line_folder(folder), "train_schedule"), Book(folder, REALIZED)
    line = read_line(line_book)
    realized, notes = _realized(book, line)
    late, dwells = dict[str, int](), dict[tuple[str, str], int]()
    for row in _rows(book, "late_departure", columns(COURSE, "departure_delay_seconds")):
        delay = row.take("departure_delay_seconds", whole)
        add_once(row, late, one_of(row, COURSE, line.courses), delay)
    for row in _rows(book, "train_extended_dwell", columns(COURSE, "node", EXTENDED, **_DWELL)):
        name = one_of(row, COURSE, line.courses)
        if row["node"] not in (nodes := [call.node for call in line.courses[name].calls])[1:-1]:
            is_end = row["node"] in nodes
            fix = "Use LATE_DEPARTURE for a start." if is_end else "Name one that is."
            raise row.error("node", f"it is not between the ends of {name}. {fix}")
        add_once(row, dwells, (name, row["node"]), row.take(EXTENDED, whole))
    slow_runs, slow_stops = defaultdict(list), defaultdict(list)
    for row in _rows(book, "extended_run_time", columns(*LINK_ENDS, *PERIOD, EXTENDED)):
        slow_runs[link_in(row, line.links)].append(_band(row))
    for row in _rows(book, "station_extended_dwell", columns("node", *PERIOD, EXTENDED, **_DWELL)):
        slow_stops[one_of(row, "node", line.nodes)].append(_band(row))
    return Incident(
        line=line,
        now=_now(realized),
        realized=realized,
        late_departures=late,
        train_dwells=dwells,
        slow_runs=dict(slow_runs),
        slow_stops=dict(slow_stops),
        files=[*book.files, *line_book.files],
        notes=notes,
        ignored=book.ignored("description", "line/*", "*schedule", "*rolling_stock_duty"),
    )


def _line_folder(folder: Path) -> Path:
    for line in folder / "line", folder.resolve().parent.parent / "line":
        if line.is_dir():
            return line
    problem = 'there is no folder "line" in it or two folders up.'
    raise InputError(str(folder), f"{problem} Put the line's tables there.")


def _rows(book: Book, table: str, wanted: Columns) -> Iterator[Row]:
    return iter(book.sheet(table, wanted) if table in book else ())


def _band(row: Row) -> Band:
    return Band(*period(row, *PERIOD), row.take(EXTENDED, whole))


def _now(realized: Mapping[str, Mapping[int, Realized]]) -> int:
    """The last event's time. The contest's snapshots reach a second past their whole minute."""
    calls = (call for course in realized.values() for call in course.values())
    last = max((call.departure or call.arrival or 0 for call in calls), default=0)
    return last - (last % 60 == 1)


def _realized(book: Book, line: Line) -> tuple[dict[str, dict[int, Realized]], list[str]]:
    times = ("arrival_seconds", "departure_seconds")
    wanted = Columns(("seq", "node", "track"), (COURSE, *times), {"course_id": COURSE}, True)
    sheet = book.sheet(REALIZED, wanted)
    if COURSE in sheet.places and sheet.places.keys().isdisjoint(times):
        # Under two header rows, each time is headed SECONDS and followed by its HHMMSS.
        node = sheet.places["node"]
        if sheet.places["track"] == node + 5:
            sheet.places |= {times[0]: node + 1, times[1]: node + 3}
    if lacking := [name for name in (COURSE, *times) if name not in sheet.places]:
        raise InputError(sheet.source, f"the heading lacks {the('column', lacking)}. Add that.")
    listed = in_sequence(sheet, COURSE)
    found = {
        name: dict(_calls(rows, line.courses[name]))
        for name, rows in listed.items()
        if name in line.courses
    }
    for first, second in (pair for names in line.duties.values() for pair in pairwise(names)):
        # A last call's track is on record only as that of the unit's next course.
        last, start = len(line.courses[first].calls) - 1, found.get(second, {}).get(0)
        if start and (end := found.get(first, {}).get(last)) and not end.track:
            found[first][last] = end._replace(track=start.track)
    notes = []
    if unknown := [name for name in listed if name not in line.courses]:
        notes.append(f"{sheet.source}: left out {the('course', unknown)}, which the line lacks.")
    return {name: calls for name, calls in found.items() if calls}, notes


def _calls(rows: Sequence[Row], course: Course) -> Iterator[tuple[int, Realized]]:
    """A course's realised calls, matched by node since SEQ counts from the first record."""
    nodes, reached, has_left = [call.node for call in course.calls], 0, True
    first = nodes.index(one_of(rows[0], "node", nodes[:-1]))
    for place, row in enumerate(rows, first):
        if nodes[place : place + 1] != [row["node"]]:
            due = f"goes on to {nodes[place]}" if place < len(nodes) else "has ended"
            raise row.error("node", f"the planned course {due}. List its nodes in order.")
        arrival = row.get("arrival_seconds", whole, None)
        departure = row.get("departure_seconds", whole, None) if place + 1 < len(nodes) else None
        if known := [time for time in (arrival, departure) if time is not None]:
            if not has_left or (place and arrival is None):
                raise row.error(None, "an earlier event of the course has no time. Fill that in.")
            if not reached <= known[0] <= known[-1]:
                raise row.error(None, "its times go backwards. After midnight, keep counting.")
            reached = known[-1]
            yield place, Realized(arrival, departure, row["track"])
        has_left = departure is not None
