"""What trips' updates say of each train, as the texts of --forecast and --actual."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from domains.rail.formats.realtime.ledger import Ledger
from domains.rail.formats.realtime.matching import StopMatcher, is_before
from domains.rail.formats.realtime.messages import GONE, StopUpdate, relationship_of
from domains.rail.formats.realtime.trips import TrainCall, TripRun, TripStop
from domains.rail.formats.timetable.flags import CANCELLED, PLATFORM, SKIPPED, WHOLLY_CANCELLED
from domains.rail.formats.timetable.hours import Hours
from domains.rail.formats.timetable.names import visit_of
from domains.rail.formats.timetable.notices import Statement
from domains.rail.problem.day.news import JITTER
from domains.rail.problem.facts import AssignedPlatform, Fact, Late, SkippedStop
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Train
from recovery.situation.feeds import LIVE
from recovery.situation.notices import Notice
from recovery.text.clock import format_clock, format_duration
from recovery.text.values import quoted

LONGEST_DELAY = 12 * 3600
JUST_LEFT = 120
"""A feed that lists every stop ahead may drop one so long before the train should leave it."""
TOO_FAR = "with times over 12 hours from the timetable"


@dataclass
class _Report:
    """All that is said of one train, by each of the trips that run in it."""

    delays: dict[Event, int] = field(default_factory=dict)
    actuals: dict[Event, tuple[int, Any]] = field(default_factory=dict)
    """Each past time, with the update that gave it, or None for an estimate."""
    skips: defaultdict[Call, list[Any]] = field(default_factory=lambda: defaultdict(list))
    platforms: dict[Call, str] = field(default_factory=dict)
    cancellations: list[tuple[TripRun, Any]] = field(default_factory=list)


class Forecasts:
    """Collects trips' updates by train. `is_first` if no feed has been read earlier in the day.

    Our own message tells which stops are `lost` to incidents. Its other cuts are only decisions.
    """

    def __init__(
        self,
        published: Timetable,
        origin: int,
        now: int,
        ledger: Ledger,
        lost: Mapping[str, Collection[int]] | None,
        *,
        is_first: bool,
    ) -> None:
        self._lost, self._is_first = lost, is_first
        self._published, self._origin, self._now, self._ledger = published, origin, now, ledger
        self._matcher, self._hours = StopMatcher(published.stops, origin, ledger), Hours(published)
        self._portions = Counter(portion.train for portion in published.portions)
        self._reports = defaultdict[Train, _Report](_Report)
        self._measured = now
        """When the train of the update at hand was last seen."""

    def read(self, run: TripRun, update: Any) -> None:
        """Takes in a trip's update. Each delay holds until the next stop that has its own."""
        reports = [self._reports[train] for train in run.trains]
        if relationship_of(update.trip) in GONE:
            for report in reports:
                report.cancellations.append((run, update))
            return
        # What lies after an update's own timestamp was a prediction, however old that is by now.
        measured = int(update.timestamp) - self._origin
        self._measured = min(self._now, measured) if measured > 0 else self._now
        matched, delay = self._matcher.match(run, update), self._first_delay(run, update)
        for stop in run.stops:
            own = matched.get(stop)
            arrival, departure = self._at_stop(run, stop, own) if own is not None else (None, None)
            if arrival is None and departure is not None:
                # A delay holds only up to the next update, even if that has no arrival.
                arrival = departure if stop is run.stops[-1] else min(delay, departure)
            for pair, given, side in (stop.arriving, arrival, 0), (stop.leaving, departure, 1):
                delay = delay if given is None else max(0, given)
                if pair:
                    delays, event = self._reports[pair[0]].delays, _event(pair, side)
                    delays[event] = max(delay, delays.get(event, 0))
        if matched and not update.delay and not any(report.actuals for report in reports):
            self._locate(run, matched)

    def texts(self, in_force: Mapping[str, Notice[Statement]]) -> Iterator[tuple[Train, str]]:
        """Each train's forecast. Those on time come last, so that the others get the low ids.

        `in_force` has the last feed's forecasts, by train. One that has only jittered stands.
        """
        texts = {}
        for train, report in self._reports.items():
            parts = list(self._cancelling(train, report)) or list(self._parts(train, report))
            texts[train] = "; ".join(parts) + LIVE * bool(parts)
            old = in_force.get(train.name)
            if self._has_only_jittered(train, report, old.fact.facts if old else ()):
                texts[train] = old.text if old else ""
        for train in sorted(texts, key=lambda train: not texts[train]):
            yield train, texts[train] or f"{train.name}=0s{LIVE}"

    def _has_only_jittered(self, train: Train, report: _Report, old: Sequence[Fact]) -> bool:
        if self._is_first or self._lost is not None or report.cancellations:
            return False
        delays, skips, platforms = dict[Event, int](), set[Call](), dict[Call, str]()
        for fact in old:
            match fact:
                case Late() if fact.train is train:
                    delays[fact.event] = fact.delay
                case SkippedStop():
                    skips.add(fact.call)
                case AssignedPlatform():
                    platforms[fact.call] = fact.platform
                case _:
                    return False

        def expected(event: Event, by: Mapping[Event, int]) -> int:
            return max(self._now, event.planned + by.get(event, 0))

        return (skips, platforms) == (set(report.skips), report.platforms) and all(
            abs(expected(event, delays) - expected(event, report.delays)) < JITTER
            for call, _, event in _events(train)
            if not (call.is_pass or call in skips)
        )

    def actuals(self) -> Iterator[tuple[Train, str, bool]]:
        """Each time that is past, and whether it is only an estimate."""
        for train, report in self._reports.items():
            latest = 0
            for call, name, event in _events(train) if report.actuals else ():
                time, update = report.actuals.get(event, (None, None))
                if time is not None and time >= latest:
                    text = _part(train, call, f"{format_clock(latest := time)},event={name}")
                    yield train, text, update is None
                elif (
                    update is not None and self._lost is None
                ):  # a plan's parts may overlap in time
                    where = f"{train.name} at {call.place.name}"
                    self._ledger.drop("with past times that run backwards", where, update)

    def _first_delay(self, run: TripRun, update: Any) -> int:
        """The trip's own delay; or for the day before's, that at its last stop before midnight."""
        delay, source = update.delay, None
        for own in (own for own in update.stop_time_update if is_before(run, own)):
            for event in (e for e in (own.arrival, own.departure) if e.HasField("delay") or e.time):
                if event.HasField("delay"):
                    delay, source = event.delay, own
                else:
                    self._ledger.drop("of stops before midnight, with no delay", run.name, own)
        if abs(delay) <= LONGEST_DELAY:
            return max(0, int(delay))
        if source is None and update.stop_time_update:
            self._ledger.total += 1
        self._ledger.drop(TOO_FAR, run.name, source or update)
        return 0

    def _at_stop(self, run: TripRun, stop: TripStop, update: Any) -> tuple[int | None, int | None]:
        """Takes in a stop's update, and returns the delays that it gives."""
        relationship, where = relationship_of(update), f"{run.name} at {stop.station}"
        if relationship not in StopUpdate.ScheduleRelationship.values():
            self._ledger.drop("with an unknown schedule_relationship", where, update)
            return None, None
        if relationship == StopUpdate.SKIPPED:
            for train, call in stop.calls:
                self._reports[train].skips[call].append(update)
            return (None, None) if self._lost is None else (0, 0)  # a skip makes up time
        if assigned := update.stop_time_properties.assigned_stop_id:
            self._assign(stop, assigned, where, update)
        if relationship == StopUpdate.NO_DATA:
            return 0, 0
        delays = []
        for side, (event, scheduled, pair) in enumerate(_sides(stop, update)):
            if (delay := self._delay(event, scheduled)) is not None and abs(delay) > LONGEST_DELAY:
                self._ledger.drop(TOO_FAR, where, update)
                delay = None
            if pair and delay is not None and not event.uncertainty:
                self._observe(pair, side, delay, update)
            delays.append(delay)
        if delays == [None, None] and not assigned:
            self._ledger.drop("with neither a time nor a delay", where, update)
        return delays[0], delays[1]

    def _delay(self, event: Any, scheduled: int) -> int | None:
        """An absolute time goes before a delay."""
        if event.time:
            return int(event.time) - self._origin - scheduled
        return int(event.delay) if event.HasField("delay") else None

    def _observe(self, pair: TrainCall, side: int, delay: int, update: Any) -> None:
        event = _event(pair, side)
        time = event.planned + delay
        if 0 <= time < self._measured and not self._hours.is_small_hours(time):
            self._reports[pair[0]].actuals.setdefault(event, (time, update))

    def _locate(self, run: TripRun, matched: Mapping[TripStop, Any]) -> None:
        """Estimates where a train is whose past stops the feed has dropped.

        The replay would run it on time, and then stand it in the way for all of its delay.
        """
        place = min(map(run.stops.index, matched))
        stop, update = run.stops[place], matched[run.stops[place]]
        given = (self._delay(*side[:2]) for side in _sides(stop, update))
        delay = next((max(0, own) for own in given if own is not None), None)
        is_timed = relationship_of(update) in (StopUpdate.SCHEDULED, StopUpdate.UNSCHEDULED)
        last = run.stops[place - 1].leaving if place else None
        if not (last and is_timed) or delay is None:
            return
        (train, call), ahead = last, len(run.stops) - place
        lists_all = len(matched) >= ahead - 2 and len(run.stops) > 4
        if call is train.calls[0] and not (lists_all or self._published.turn_before(train)):
            return
        left, now = call.end.planned + delay, self._measured
        if left < now + JUST_LEFT * (lists_all and call.end.planned < now):
            delay = min(left, now - 1) - call.end.planned
            self._observe(last, 1, delay, None)
        if lists_all and self._is_first and call.end.planned < now:
            self._observe((train, train.calls[0]), 1, delay, None)

    def _assign(self, stop: TripStop, stop_id: str, where: str, update: Any) -> None:
        known = self._published.stops.get(stop_id)
        if not (known and known.platform and known.station == stop.station):
            if stop_id != stop.stop_id:
                reason = "whose assigned_stop_id is no platform that the station has"
                self._ledger.drop(reason, f"{where} ({stop_id})", update)
            return
        for train, call in stop.calls:
            if call not in self._published.coupled and call.tracks[known.platform].has_platform:
                self._reports[train].platforms[call] = known.platform
            elif call.tracks[known.platform] is not call.track:
                self._ledger.drop("with a platform that the train cannot take", where, update)

    def _is_cancelled(self, train: Train) -> bool:
        return len(self._reports[train].cancellations) > self._portions[train.name]

    def _is_decided(self, train: Train) -> bool:
        """Whether it is our own plan that cancels a train, if anything does."""
        if self._lost is None:
            return False
        lost = self._lost.get(train.name, ())
        return not all(call.is_pass or call.number in lost for call in train.calls)

    def _cancelling(self, train: Train, report: _Report) -> Iterator[str]:
        """A trip that is CANCELED has not set out, unless something else says that it has."""
        if self._is_decided(train):
            return
        if not self._is_cancelled(train):
            for run, update in report.cancellations:
                if not any(map(self._is_cancelled, run.trains)):
                    self._ledger.drop_trip("cancelling a trip whose train runs for another", update)
        elif train.calls[0].start.planned >= self._now:
            yield f"{train.name}={CANCELLED}"
        else:
            yield f"{train.name}={WHOLLY_CANCELLED}"

    def _parts(self, train: Train, report: _Report) -> Iterator[str]:
        skipped, delay = self._skipped(train, report), 0
        for call in (call for call in train.calls if not call.is_pass):
            if call in skipped:
                yield _part(train, call, SKIPPED)
                continue
            if call in report.platforms:
                yield _part(train, call, PLATFORM + quoted(report.platforms[call]))
            for name, event in _events_of(call):
                if report.delays.get(event, 0) != delay:
                    delay = report.delays.get(event, 0)
                    yield _part(train, call, f"{format_duration(delay)},event={name}")

    def _skipped(self, train: Train, report: _Report) -> set[Call]:
        """A call is made as long as any of its trips and stops needs it."""
        if self._lost is not None:
            return {call for call in train.calls if call.number in self._lost.get(train.name, ())}
        trips = self._portions[train.name]
        skipped = {
            call
            for call, updates in report.skips.items()
            if len(updates) >= trips + max(1, len(call.stop_times))
        }
        for call in (call for call in report.skips if call not in skipped):
            reason = "skipping a stop that the train must still make"
            self._ledger.drop(reason, f"{train.name} at {call.place.name}", *report.skips[call])
        return skipped


def _sides(stop: TripStop, update: Any) -> list[tuple[Any, int, TrainCall | None]]:
    return [
        (update.arrival, stop.arrival, stop.arriving),
        (update.departure, stop.departure, stop.leaving),
    ]


def _event(pair: TrainCall, side: int) -> Event:
    return pair[1].end if side else pair[1].start


def _events_of(call: Call) -> Iterator[tuple[str, Event]]:
    yield from [("arrival", call.start)] * call.has_arrival
    yield from [("departure", call.end)] * call.has_departure


def _events(train: Train) -> Iterator[tuple[Call, str, Event]]:
    return ((call, *event) for call in train.calls for event in _events_of(call))


def _part(train: Train, call: Call, value: str) -> str:
    visit = visit_of(train, call)
    return f"{train.name}@{call.place.name}={value}" + f",visit={visit}" * bool(visit)
