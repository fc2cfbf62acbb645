"""When a stay may begin. Closures and speed restrictions cut time into windows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Restriction, Track
from domains.rail.problem.periods import open_periods
from domains.rail.problem.trains import Event


class Window(NamedTuple):
    """A period in which a stay may begin, and the time by which it must then end."""

    earliest: int
    latest: int
    latest_end: int = NEVER
    min_run: int = 0
    """The least duration, under the speed restrictions that hold throughout the window."""


def bounds(event: Event, now: int) -> Window:
    """The window of an event, from the timetable, the past, its pin and its delay."""
    if event.is_past:
        return Window(event.happened, event.happened)
    if event.pinned is not None:
        return Window(event.pinned, event.pinned)
    earliest = event.planned + (event.delay or -event.max_early)
    return Window(max(earliest, now, event.not_before), min(event.planned + event.max_late, NEVER))


def windows(track: Track, entry: Event, now: int, *, is_slowed: bool = True) -> list[Window]:
    """The windows for entering a track. Its slowdowns apply if `is_slowed`, so not to a pass."""
    earliest, latest, _, _ = bounds(entry, now)
    earliest = earliest if entry.is_past else max(earliest, track.free_from)
    if not (track.closures or track.restrictions) and 0 <= earliest <= latest:
        open_ = [Window(earliest, min(latest, NEVER - 1))]  # a short cut for nearly every track
    else:
        open_ = list(_open_windows(track, earliest, latest, is_past=entry.is_past))
    if not (track.slowdowns and is_slowed):
        return open_
    return [part for window in open_ for part in _slowed(window, track.slowdowns)]


def _slowed(window: Window, slowdowns: Sequence[Restriction]) -> list[Window]:
    """A window's parts under slowdowns. Each keeps out of the slower periods, so they overlap."""
    to_come, parts = [own for own in slowdowns if own.until > window.earliest], []
    for least in {0, *(own.min_run for own in to_come)}:
        for opens, closes in open_periods(own[:2] for own in to_come if own.min_run > least):
            first, last = max(window.earliest, opens), min(window.latest, closes - 1)
            if first <= last:
                end = min(window.latest_end, closes)
                parts.append(Window(first, last, end, max(window.min_run, least)))
    return sorted(parts, key=lambda part: (part.latest_end, part.earliest))


def _open_windows(track: Track, earliest: int, latest: int, *, is_past: bool) -> Iterator[Window]:
    for opens, closes in [(0, NEVER)] if is_past else open_periods(track.closures):
        first, last = max(earliest, opens), min(latest, closes, NEVER - 1)
        changes = {time for start, until, _ in track.restrictions for time in (start, until)}
        cuts = [first, *sorted(time for time in changes if first < time <= last), last + 1]
        for start, end in pairwise(cuts if first <= last else ()):
            runs = (r.min_run for r in track.restrictions if r.start <= start < r.until)
            yield Window(start, end - 1, closes, max(runs, default=0))
