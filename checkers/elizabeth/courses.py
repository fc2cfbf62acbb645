"""Courses and duties, as both the timetable and a plan list them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from checkers.elizabeth.cells import columns, in_sequence, one_of, stops, whole
from recovery.text.sheets import Row, Sheet

COURSE = "train_course_id"
CALLS = columns(COURSE, "seq", "node", "arrival_seconds", "departure_seconds", "track", "activity")
DUTIES = columns("duty_id", "seq", "start_node", "event_type", COURSE)
EVENT_TYPES = ("TRAIN", "CHANGE_END", "SPARE", "RESERVE")


class Call(NamedTuple):
    """A course's call. At the first and the last, the arrival and the departure are one time."""

    node: str
    arrival: int
    departure: int
    track: str
    stops: bool


def calls_in(rows: Sequence[Row]) -> Iterator[Call]:
    if len(rows) < 2:
        raise rows[0].error(COURSE, "the course has only this call. Give it two or more.")
    for row in rows:
        arrival = row.take("departure_seconds" if row is rows[0] else "arrival_seconds", whole)
        departure = arrival if row is rows[-1] else row.take("departure_seconds", whole)
        node, track = row.take("node", str), row.take("track", str)
        yield Call(node, arrival, departure, track, stops(row, "activity"))


def duties_in(sheet: Sheet) -> tuple[Mapping[str, list[Row]], Mapping[str, Row]]:
    """The rows of each duty's courses, and the first row of each reserve that runs none."""
    duties, reserves = {}, {}
    for name, rows in in_sequence(sheet, "duty_id").items():
        if runs := [row for row in rows if one_of(row, "event_type", EVENT_TYPES) == "TRAIN"]:
            duties[name] = runs
        elif rows[0]["event_type"] == "RESERVE":
            reserves[name] = rows[0]
    return duties, reserves
