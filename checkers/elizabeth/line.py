"""The line and its planned day, read from the folder `line`.

Times are seconds from midnight, and may pass 86,400. A table may be `.csv` or `.csv.xz`. Links that
are marked `BOTH` are one single track. `ST_EB` and `ST_WB` say where a train may turn: 1 on its own
direction's tracks, 2 on the other's, 3 on either, and `SA` in the siding GIDEPKM or CHDWHTT.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from checkers.elizabeth.cells import add_once, columns, in_sequence, one_of, period, stops, whole
from checkers.elizabeth.courses import CALLS, COURSE, DUTIES, Call, calls_in, duties_in
from recovery.text.books import Book
from recovery.text.errors import InputError
from recovery.text.sheets import Row

DIRECTIONS = ("EB", "WB")
LINK_ENDS = ("link_start_node", "link_end_node")
Link = tuple[str, str]


class Node(NamedTuple):
    tracks: Mapping[str, Sequence[str]]
    turning: Mapping[str, str]
    """The codes of `ST_EB` and `ST_WB`, by direction as `tracks` is."""


class Course(NamedTuple):
    direction: str
    has_passengers: bool
    calls: Sequence[Call]


class Band(NamedTuple):
    """A value that holds from `start` up to but not including `end`."""

    start: int
    end: int
    value: int


@dataclass(frozen=True)
class Line:
    nodes: Mapping[str, Node]
    links: Mapping[Link, str]
    """Each link's direction, or "BOTH"."""
    run_times: Mapping[Link, Mapping[tuple[bool, ...], int]]
    """Each link's least running times, by whether the train stops at each end."""
    headways: Mapping[Link, Mapping[tuple[bool, ...], int]]
    """Each link's headways, by whether the train in front, and the one behind, stop at its ends."""
    courses: Mapping[str, Course]
    duties: Mapping[str, Sequence[str]]
    reserves: Mapping[str, str]
    """The node at which each reserve stands."""
    station_values: Mapping[tuple[str, str], Sequence[Band]]
    """The value of a stop, by node and direction."""
    thresholds: Sequence[Band]

    @cached_property
    def planned_tracks(self) -> Mapping[tuple[str, str], set[str]]:
        """The tracks that the timetable uses, by node and direction. `NODE` lacks many."""
        tracks = defaultdict(set)
        for course in self.courses.values():
            for call in course.calls:
                tracks[call.node, course.direction].add(call.track)
        return dict(tracks)


def read_line(book: Book) -> Line:
    nodes = _nodes(book)
    links = dict[Link, str]()
    for row in book.sheet("link", columns("start_node", "end_node", "direction")):
        link = one_of(row, "start_node", nodes), one_of(row, "end_node", nodes)
        if link[0] == link[1]:
            raise row.error("end_node", "the link ends where it starts. Correct one end.")
        add_once(row, links, link, one_of(row, "direction", (*DIRECTIONS, "BOTH")))
    ends = ("start_activity", "end_activity")
    pairs = [f"{end}_train_{train}" for train in ("front", "behind") for end in ends]
    courses = _courses(book, nodes, links)
    duties, reserves = duties_in(book.sheet("rolling_stock_duty", DUTIES))
    return Line(
        nodes=nodes,
        links=links,
        run_times=_by_activities(book, "minimum_run_time", ends, "minimum_run_time_seconds", links),
        headways=_by_activities(book, "headway", pairs, "minimum_headway_seconds", links),
        courses=courses,
        duties=_duties(book, duties, courses),
        reserves={name: one_of(row, "start_node", nodes) for name, row in reserves.items()},
        station_values=_station_values(book, nodes),
        thresholds=_thresholds(book),
    )


def link_in(row: Row, links: Mapping[Link, str]) -> Link:
    start, end = (row.take(column, str) for column in LINK_ENDS)
    if (start, end) not in links:
        raise row.error(None, f"LINK has no link from {start} to {end}. Name one that it has.")
    return start, end


def _nodes(book: Book) -> dict[str, Node]:
    nodes = dict[str, Node]()
    for row in book.sheet("node", columns("code", "eb_tracks", "wb_tracks", "st_eb", "st_wb")):
        tracks, turning = {}, {}
        for way in DIRECTIONS:
            listed, code = row[f"{way.lower()}_tracks"].split(","), f"st_{way.lower()}"
            tracks[way] = [name.strip() for name in listed if name.strip()]
            turning[way] = row[code] and one_of(row, code, ("1", "2", "3", "SA"))
        add_once(row, nodes, row.take("code", str), Node(tracks, turning))
    return nodes


def _by_activities(
    book: Book, table: str, activities: Sequence[str], value: str, links: Mapping[Link, str]
) -> Mapping[Link, Mapping[tuple[bool, ...], int]]:
    found: dict[Link, dict[tuple[bool, ...], int]] = {link: {} for link in links}
    for row in (sheet := book.sheet(table, columns(*LINK_ENDS, *activities, value))):
        key = tuple(stops(row, column) for column in activities)
        add_once(row, found[link_in(row, links)], key, row.take(value, whole))
    for (start, end), own in found.items():
        for key in product((False, True), repeat=len(activities)):
            if key not in own:
                words = ", ".join("STOP" if stopping else "PASS" for stopping in key)
                raise InputError(
                    sheet.source, f"it has no row for {start}, {end}, {words}. Add it."
                )
    return found


def _courses(book: Book, nodes: Mapping[str, Node], links: Mapping[Link, str]) -> dict[str, Course]:
    headers, courses = dict[str, Row](), dict[str, Course]()
    for row in book.sheet("train_header", columns(COURSE, "direction", "category")):
        add_once(row, headers, row.take(COURSE, str), row)
    for name, rows in in_sequence(book.sheet("train_schedule", CALLS), COURSE).items():
        header, calls = headers[one_of(rows[0], COURSE, headers)], list(calls_in(rows))
        for row, call, before in zip(rows, calls, [None, *calls], strict=False):
            if call.node not in nodes:
                one_of(row, "node", nodes)
            if before and (before.node, call.node) not in links:
                problem = f"LINK has no link from {before.node} to {call.node}."
                raise row.error("node", f"{problem} List every node on the course's way.")
            if not (before.departure if before else 0) <= call.arrival <= call.departure:
                raise row.error(None, "its times go backwards. After midnight, keep counting.")
            if not call.stops and (row in (rows[0], rows[-1]) or call.arrival < call.departure):
                raise row.error("activity", "the course starts, ends or stands here. Write STOP.")
        has_passengers = one_of(header, "category", ("OO", "EE")) == "OO"
        courses[name] = Course(one_of(header, "direction", DIRECTIONS), has_passengers, calls)
    for name in (name for name in headers if name not in courses):
        raise headers[name].error(COURSE, "TRAIN_SCHEDULE has no calls of this course. Add them.")
    return courses


def _duties(
    book: Book, duties: Mapping[str, Sequence[Row]], courses: Mapping[str, Course]
) -> Mapping[str, Sequence[str]]:
    worked = dict[str, Row]()
    for rows in duties.values():
        for row in rows:
            add_once(row, worked, one_of(row, COURSE, courses), row)
        for earlier, row in pairwise(rows):
            end, start = courses[earlier[COURSE]].calls[-1], courses[row[COURSE]].calls[0]
            if end.node != start.node or start.departure < end.arrival:
                problem = f"it does not start where and after {earlier[COURSE]} ends."
                raise row.error(COURSE, f"{problem} Correct the duty or the course.")
    for name in (name for name in courses if name not in worked):
        problem = f"no duty in ROLLING_STOCK_DUTY has the course {name}."
        raise InputError(str(book.path), f"{problem} Add it to one.")
    return {name: [row[COURSE] for row in rows] for name, rows in duties.items()}


def _station_values(book: Book, nodes: Mapping[str, Node]) -> Mapping[Link, Sequence[Band]]:
    ends, rows = ("start_timeband_seconds", "end_timeband_seconds"), defaultdict(list)
    for row in book.sheet("base_station_value", columns("node", "direction", *ends, "bsv")):
        rows[one_of(row, "node", nodes), one_of(row, "direction", DIRECTIONS)].append(row)
    return {key: list(_bands(own, *ends, "bsv")) for key, own in rows.items()}


def _thresholds(book: Book) -> list[Band]:
    names = "start_time_seconds", "end_time_seconds", "threshold_headway_seconds"
    return list(
        _bands(list(book.sheet("padtll_wchapxr_target_frequency", columns(*names))), *names)
    )


def _bands(rows: Sequence[Row], start: str, end: str, value: str) -> Iterator[Band]:
    reached = 0
    for row in sorted(rows, key=lambda row: row.take(start, whole)):
        band = Band(*period(row, start, end), row.take(value, whole))
        if band.start < reached:
            raise row.error(start, f"another time band lasts until {reached}. Start no sooner.")
        reached = band.end
        yield band
