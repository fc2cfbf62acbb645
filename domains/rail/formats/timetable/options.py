"""The operations of one stay: one for each track, time window and choice of stopping."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from domains.rail.formats.timetable.line import Track
from domains.rail.formats.timetable.resolve import Timetable
from domains.rail.formats.timetable.trains import Call, Run, Stay, Train
from domains.rail.formats.timetable.windows import Window, bounds, windows
from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER
from recovery.plan.costs import FREE

CONVOYS = {"forward": 1, "backward": 2}


class Option(NamedTuple):
    operation: int
    track: Track
    window: Window
    # Whether the train makes an unplanned stop where the stay starts, and where it ends.
    # None fits either.
    stops_at_start: bool | None = None
    stops_at_end: bool | None = None
    turns: bool = False
    """The vehicle stays at this platform to form its next train."""


def call_options(
    builder: GraphBuilder, timetable: Timetable, train: Train, call: Call
) -> Iterator[Option]:
    prices, now = timetable.prices, timetable.now
    is_first, turn = call is train.calls[0], train.forms if call is train.calls[-1] else None
    curve = FREE if is_first else prices.delay_at(train, call).against(call.start.planned)
    # The arriving train holds the platform through a turn-round, so this one need not.
    is_covered = is_first and train.formed_by is not None and not train.formed_by.shunted
    turnings = (False, True) if turn and not turn.shunted else (False,)
    for platform, stops, turns in product(_usable(call), _stopping(call), turnings):
        least, most, end = *_dwell(call, stops), call.end
        if turn and turns:
            end = turn.second.calls[0].end
            least, most = 0 if end.is_past else turn.min_time, NEVER
        fee = prices.platform_change * (platform is not call.track)
        open_ = [bounds(call.start, now)] if is_covered else windows(platform, call.start, now)
        for window in open_:
            operation = builder.add_operation(
                **window.limits(),
                min_duration=least,
                max_duration=most,
                uses=() if is_covered else _uses(platform, call, None),
                fee=fee + prices.unplanned_stop * bool(stops),
                curve=curve,
            )
            yield Option(operation, platform, window, stops, stops, turns)


def run_options(
    builder: GraphBuilder, timetable: Timetable, train: Train, number: int
) -> Iterator[Option]:
    prices, now = timetable.prices, timetable.now
    origin, run, call = train.calls[number], train.runs[number], train.calls[number + 1]
    curve = FREE if number else prices.delay_at(train, origin).against(run.start.planned)
    headway = train.headway_on(run)
    accelerations = _stopping(origin) if origin.acceleration and not run.end.is_past else (None,)
    brakings = _stopping(call) if call.braking and not run.end.is_past else (None,)
    for track, accelerates, brakes in product(_usable(run), accelerations, brakings):
        extra = origin.acceleration * bool(accelerates) + call.braking * bool(brakes)
        for window in windows(track, run.start, now):
            least, most = _running_time(run, window.min_run, extra)
            operation = builder.add_operation(
                **window.limits(),
                min_duration=least,
                max_duration=most,
                uses=_uses(track, run, headway),
                fee=prices.track_change * (track is not run.track),
                curve=curve,
            )
            yield Option(operation, track, window, accelerates, brakes)


def _usable(stay: Stay) -> list[Track]:
    return [stay.track] if stay.start.is_past and stay.track else stay.allowed


def _stopping(call: Call) -> tuple[bool | None, ...]:
    """The choices of making an unplanned stop."""
    if not call.is_pass or call.place.is_junction:
        return (None,)
    if call.end.is_past:
        return (call.end.happened > call.start.happened,)
    if call.breakdown:
        return (True,)
    return (False, True) if call.most else (False,)


def _dwell(call: Call, stops: bool | None) -> tuple[int, int]:
    if stops is False or call.start is call.end:
        return 0, 0
    if call.end.is_past:
        return 0, NEVER
    least = max(call.least, call.breakdown, 1) if stops else call.least + call.breakdown
    return least, call.most


def _running_time(run: Run, restricted: int, extra: int) -> tuple[int, int]:
    if run.end.is_past:
        return 0, NEVER
    least = max(run.least, restricted) + run.breakdown + extra
    return least, min(max(run.most, restricted) + extra, NEVER)


def _uses(track: Track, stay: Stay, headway: int | None) -> list[Use]:
    """One resource parts the trains of a direction, and another those of opposite directions."""
    if not headway and track.separation == track.opposite_separation:
        return [Use(track, track.separation)]
    convoy, own_way = CONVOYS[stay.direction], (track, stay.direction)
    uses = [Use(own_way, 0, convoy, headway) if headway else Use(own_way, track.separation)]
    if track.direction == "both":
        uses.append(Use(track, track.opposite_separation, convoy))
    return uses
