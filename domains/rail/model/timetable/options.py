"""The operations of one stay: one for each track, time window, lane and choice of stopping."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER
from domains.rail.model.timetable.frequencies import Frequencies
from domains.rail.model.timetable.lanes import NO_LANES, LaneBook, Lanes
from domains.rail.problem.line import Track
from domains.rail.problem.remembering import remembered
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Stay, Train
from domains.rail.problem.windows import Window, bounds, windows
from recovery.plan.costs import FREE, CostCurve, Piece

CONVOYS = {"forward": 1, "backward": 2}
LEAST_LEAD = 30
FOR_GOOD = 1 << 26
"""In seconds: twice as long as any timetable. Nobody waits for a place that is so taken."""


class Option(NamedTuple):
    operation: int
    track: Track
    window: Window
    # Whether the train stands where the stay starts, and where it ends, if it has that choice.
    # None fits either.
    stops_at_start: bool | None = None
    stops_at_end: bool | None = None
    turns: bool = False
    """The vehicle stays at this platform to form its next train."""
    lanes: Lanes = NO_LANES
    lead: int = 0
    """How early it may leave a planned stop."""


class Options:
    """Adds the operations of stays to a graph."""

    def __init__(self, builder: GraphBuilder, timetable: Timetable) -> None:
        self._builder, self._prices, self._now = builder, timetable.prices, timetable.now
        self._timetable, self._lanes = timetable, LaneBook()
        self._left_at = {train.calls[-1].place for train in timetable.trains if train.is_left}
        self._frequencies, self._uses_of = Frequencies(timetable), cache(_uses_of)

    def of_call(self, train: Train, call: Call) -> Iterator[Option]:
        prices, is_last = self._prices, call is train.calls[-1]
        turn = self._timetable.turn_after(train) if is_last else None
        curve = self._waiting_before(train, call)
        if not (call.is_pass or call is train.calls[0]):
            curve = prices.delay_at(train, call).against(call.start.planned) + curve
        is_left = is_last and train.is_left
        ends = {False: Event(NEVER) if is_left else call.end}
        if turn and not turn.shunted:
            ends[True] = turn.second.calls[0].end
        ways = []
        lanes = [
            [NO_LANES] if call.is_covered else self._lanes.choices(call, e) for e in ends.values()
        ]
        for stops in self._stopping(train, call):
            for (turns, end), own in zip(ends.items(), lanes, strict=True):
                least, most = (FOR_GOOD, NEVER) if is_left else _dwell(call, stops)
                if turn and turns:
                    least, most = 0 if end.is_past else turn.min_time, NEVER
                ways.append(
                    (stops, turns, least, most, self._stopping_fee(train, call, stops), own)
                )
        is_slowed = not (call.is_pass or call.start is call.end or call.end.is_past)
        counted, hold = self._frequencies.of(train, call)
        for platform in _usable(call):
            fee = prices.platform_change * (platform is not call.track)
            fee += prices.instability_of_track(call, platform)
            uses = self._uses(platform, call, None)
            open_ = self._windows_at(train, call, platform, is_slowed=is_slowed)
            for stops, turns, least, most, stopping_fee, own in ways:
                for window, lane in product(open_, own):
                    operation = self._builder.add_operation(
                        earliest=window.earliest,
                        latest=window.latest,
                        latest_end=window.latest_end,
                        min_duration=max(least, window.min_run * is_slowed),
                        max_duration=most,
                        uses=() if call.is_covered else (*uses, *lane.uses, *counted),
                        hold=hold,
                        fee=fee + stopping_fee + lane.fee,
                        curve=curve,
                    )
                    yield Option(operation, platform, window, stops, stops, turns, lane)

    def of_run(
        self, train: Train, origin: Call, run: Run, call: Call, fee: float = 0
    ) -> Iterator[Option]:
        prices, planned, is_over = self._prices, run.start.planned, run.end.is_past
        fee += self.early_fee(train, origin)
        curve = prices.instability_of_departure(origin)
        if origin is train.calls[0]:
            curve = prices.delay_at(train, origin).against(planned) + curve
        if origin.place.is_junction:
            curve += self._waiting_before(train, origin)
        starting = (origin.acceleration if origin.is_pass else run.skip_gain) and not is_over
        ending = call.braking and call.is_pass and not is_over
        accelerations = self._stopping(train, origin) if starting else (None,)
        brakings = self._stopping(train, call) if ending else (None,)
        lanes, rate = self._lanes.choices(run, run.end), prices.early * train.priority
        leads = self._leads(run.start) if rate and not origin.is_pass else (None,)
        headways = (run.kind + 1, *run.headways) if run.headways else ()
        for track in _usable(run):
            open_ = windows(track, run.start, self._now, is_slowed=not is_over)
            uses = self._uses(track, run, 1 if run.headways else run.headway)
            changes = fee + prices.track_change * (track is not run.track)
            changes += prices.instability_of_track(run, track)
            for accelerates, brakes, lead, lane, window in product(
                accelerations, brakings, leads, lanes, open_
            ):
                extra = call.braking * bool(brakes)
                extra += origin.acceleration * bool(accelerates and origin.is_pass)
                gain = run.skip_gain * (accelerates is False and not origin.is_pass)
                if lead is not None:
                    window = window._replace(earliest=max(window.earliest, planned - lead))
                least, most = _running_time(run, window.min_run, extra, gain)
                refunds = (Piece(planned - lead, -rate), Piece(planned, rate)) if lead else ()
                operation = self._builder.add_operation(
                    earliest=window.earliest,
                    latest=window.latest,
                    latest_end=window.latest_end,
                    min_duration=least,
                    max_duration=most,
                    uses=uses + lane.uses,
                    headways=headways,
                    fee=changes + lane.fee + rate * (lead or 0),
                    curve=curve,
                    corrections=refunds,
                )
                yield Option(operation, track, window, accelerates, brakes, False, lane, lead or 0)

    def of_leaving(self, train: Train) -> dict[Lanes, list[int]]:
        """Each starts when a train frees its last platform: one for each siding, if they count."""
        last, turn = train.calls[-1], self._timetable.turn_after(train)
        earliest, latest, _, _ = Window(0, NEVER) if train.is_left else bounds(last.end, self._now)
        is_shunting = turn and turn.shunted and not turn.second.calls[0].start.is_past
        least = turn.min_time if turn and is_shunting else FOR_GOOD * train.is_stabled
        return {
            lane: [
                self._builder.add_operation(
                    earliest=earliest,
                    latest=min(latest, FOR_GOOD // 2) if lane.uses else latest,
                    min_duration=least,
                    uses=lane.uses,
                    fee=self.early_fee(train, last),
                )
            ]
            for lane in self._lanes.sidings(train, turn)
        }

    def early_fee(self, train: Train, call: Call) -> float:
        """The price of having left a stop early, in the past."""
        if call.is_pass or not call.has_departure:
            return 0
        return self._prices.early * train.priority * max(0, call.end.planned - call.end.happened)

    def _windows_at(
        self, train: Train, call: Call, platform: Track, *, is_slowed: bool
    ) -> list[Window]:
        if call.is_covered:
            open_ = [bounds(call.start, self._now)]
        else:
            open_ = windows(platform, call.start, self._now, is_slowed=is_slowed)
        if train.ready and call is train.calls[0] and not call.start.is_past:
            open_ = _from(train.ready, open_)
        if call.place in self._left_at:
            open_ = [own._replace(latest=min(own.latest, FOR_GOOD // 2)) for own in open_]
        return open_

    def _uses(self, track: Track, stay: Stay, headway: int | None) -> tuple[Use, ...]:
        return self._uses_of(track, stay.direction, headway) if stay.is_booked else ()

    def _stopping(self, train: Train, call: Call) -> tuple[bool | None, ...]:
        """The choices of standing at a call. None stands for the only way to make it."""
        if call.is_pass:
            return _unplanned_stopping(call)
        is_weighed = train.may_skip or call.is_skip_issued or call.skips == (True,)
        if not (is_weighed and self._timetable.can_skip(train, call)):
            return (None,)
        if call.start.is_past:
            return (not call.is_skip_issued,)
        return tuple(not skips for skips in call.skips)

    def _stopping_fee(self, train: Train, call: Call, stops: bool | None) -> float:
        prices = self._prices
        if call.is_pass:
            return prices.unplanned_stop * bool(stops and not train.like)
        if stops is False:
            return prices.of_skipping(train, call) + prices.instability_of_skipping(call)
        return 0

    def _waiting_before(self, train: Train, call: Call) -> CostCurve:
        """The price of standing on the line, if the train is on its way to this call."""
        if call.start.is_past or not train.calls[0].end.is_past:
            return FREE
        run = remembered(train, "runs begun", None, lambda: _begun(train)).get(call.start)
        return self._prices.waiting_on_line(run, self._now) if run else FREE

    def _leads(self, departure: Event) -> Sequence[int | None]:
        """Searches make each event as early as it can be, so leaving early must be a choice."""
        most = departure.planned - bounds(departure, self._now).earliest
        if most <= 0 or departure.is_past:
            return [None]
        halves = (most >> times for times in range(most.bit_length()))
        return sorted({0, most, most * 3 // 4, *(lead for lead in halves if lead >= LEAST_LEAD)})


def _begun(train: Train) -> dict[Event, Run]:
    """The runs that a train has begun, by their ends."""
    return {run.end: run for run in train.possible_stays() if isinstance(run, Run) and run.taken}


def _usable(stay: Stay) -> Sequence[Track]:
    """A stay has none if the train has gone another way."""
    if stay.start.is_past:
        return [stay.taken] if stay.taken else []
    return stay.allowed


def _from(ready: int, open_: Iterable[Window]) -> list[Window]:
    return [own._replace(earliest=max(own.earliest, ready)) for own in open_ if ready <= own.latest]


def _unplanned_stopping(call: Call) -> tuple[bool | None, ...]:
    if call.place.is_junction:
        return (None,)
    if call.end.is_past:
        return (call.end.happened > call.start.happened,)
    if call.breakdown:
        return (True,)
    return (False, True) if call.most else (False,)


def _dwell(call: Call, stops: bool | None) -> tuple[int, int]:
    if stops is False and not call.is_pass and call.start.is_past:
        return 0, NEVER
    if stops is False or call.start is call.end:
        return 0, 0
    if call.end.is_past:
        return 0, NEVER
    least = max(call.least, call.breakdown, 1) if call.is_pass else call.least + call.breakdown
    return least, call.most


def _running_time(run: Run, restricted: int, extra: int, gain: int) -> tuple[int, int]:
    if run.end.is_past:
        return 0, NEVER
    least = max(run.least - gain, restricted) + run.breakdown + extra
    return least, min(max(run.most, restricted) + extra, NEVER)


def _uses_of(track: Track, direction: str, headway: int | None) -> tuple[Use, ...]:
    """One resource parts the trains of a direction, and another those of opposite directions."""
    if not headway and track.separation == track.opposite_separation:
        return (Use(track, track.separation),)
    convoy, own_way = CONVOYS[direction], (track, direction)
    use = Use(own_way, 0, convoy, headway) if headway else Use(own_way, track.separation)
    is_two_way = track.direction == "both"
    return (use, Use(track, track.opposite_separation, convoy)) if is_two_way else (use,)
