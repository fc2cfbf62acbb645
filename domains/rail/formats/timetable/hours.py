"""A timetable's hours: typed times as its seconds, and whether a time lies within its day."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta, tzinfo

from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Breakdown, Fact, Late, TrackIncident
from domains.rail.problem.passengers.travel import Bus
from domains.rail.problem.timetable import Timetable
from recovery.plan.tables import TimeAxis
from recovery.text import cells, times
from recovery.text.clock import DAY, format_clock
from recovery.text.spot import Spot

NOON = DAY // 2
MOST_DAYS = 7
"""How long after its own date a timetable takes a time that has one."""
_NO_DATES = "a timetable's times have no date and no zone. Write 17:00, and 24:30 after midnight."


def origin(day: date, zone: tzinfo) -> int:
    """A service day's start in POSIX time: twelve hours before noon, not always midnight."""
    return int(datetime(day.year, day.month, day.day, 12, tzinfo=zone).timestamp()) - NOON


def axis_of(day: str | None, zone: str | None) -> TimeAxis:
    """The axis of a timetable with this "date" and "timezone"."""
    if not day:
        return TimeAxis()
    start = origin(cells.date(day), cells.time_zone(zone) if zone else UTC)
    return TimeAxis(epoch=-start, zone=zone)


def parse_time(text: str, axis: TimeAxis | None = None) -> int:
    """A typed time, in seconds since the timetable's first midnight.

    With the timetable's `axis`, it may have a date.
    """
    if (stamp := times.parse_time(text)).is_like_period:
        raise times.period_for_time(text)
    return _on_axis(stamp, stamp.day, axis) if stamp.day and axis else _seconds_of(stamp)


def parse_period(text: str) -> tuple[int, int | None]:
    """An end before the start is after midnight, unless that would be over half a day later."""
    first, last = times.parse_period(text)
    start = _seconds_of(first) if first else 0
    if last is None:
        return start, None
    end = _seconds_of(last)
    if end < DAY and 0 < end + DAY - start <= NOON:
        end += DAY
    if end <= start:
        fix = f"Correct one of the times. After midnight, write {format_clock(end + DAY)}."
        raise ValueError(f'"{text}" does not end after it starts. {fix}')
    return start, end


def _on_axis(stamp: times.Stamp, day: date, axis: TimeAxis) -> int:
    if axis.epoch is None or (stamp.zone and not axis.zone):
        lacking = '"date"' if axis.epoch is None else '"timezone"'
        raise ValueError(f"{_NO_DATES} Or give the timetable a {lacking}.")
    zone = stamp.zone or cells.time_zone(axis.zone or "UTC")
    moment = datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(seconds=stamp.seconds)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError("the clocks change then, so it comes twice or never. Add its offset.")
    if not 0 <= (seconds := int(moment.timestamp()) + axis.epoch) < MOST_DAYS * DAY:
        raise ValueError(f"{day} is not the timetable's day. Correct the date.")
    return seconds


def _seconds_of(stamp: times.Stamp) -> int:
    if stamp.day or stamp.zone:
        raise ValueError(_NO_DATES)
    return stamp.seconds


class Hours:
    """A timetable's day: from the first midnight to the next, or while trains may still run.

    Each `require` raises a ValueError.
    """

    def __init__(self, published: Timetable, facts: Iterable[Fact] = ()) -> None:
        planned = [train.calls[end].end.planned for train in published.trains for end in (0, -1)]
        self._first, self._last = min(planned, default=0), max(planned, default=0)
        if any(train.trip.date for train in published.trains):
            self._first = 0  # the day before's trains have been running since midnight
        self._longest_hold = max(map(self._hold, facts), default=0)

    def require_period(self, incident: TrackIncident | Bus, now: int) -> None:
        """An issued plan may run later than the timetable, so the hours after `now` count too."""
        if incident.start > now + times.AROUND_THE_DAY:
            self._require_near(incident.start, times.AROUND_THE_DAY)
        if incident.until < NEVER:
            self.require_not_small_hours(incident.start, incident.until)

    def require_now(self, now: int) -> None:
        """A day may be replayed on the next morning."""
        self._require_near(now, NOON)

    def is_small_hours(self, *period: int) -> bool:
        """Whether a time or period is before the first train, though trains run a day later."""
        is_running = period[0] + DAY < self._last < self._first + DAY
        return is_running and 0 < period[-1] < min(self._first, NOON)

    def require_not_small_hours(self, *period: int) -> None:
        if self.is_small_hours(*period):
            early = f"it is before the first train, at {format_clock(self._first)}"
            meant = "-".join(format_clock(time + DAY) for time in period)
            raise ValueError(f"{early}. If it is after midnight, write {meant}.")

    def warnings(self, spots: Iterable[tuple[Spot, int]]) -> Iterator[str]:
        """Warnings of times before the first train that would fit better a day later."""
        for spot, time in spots:
            if time and max(0, time + DAY - self._last) < self._first - time:
                first = f"the first train, at {format_clock(self._first)}"
                fix = f'If it is after midnight, write "{format_clock(time + DAY)}".'
                yield str(spot.error(f"{format_clock(time)} is before {first}. {fix}"))

    def _require_near(self, time: int, margin: int) -> None:
        if time - margin > max(DAY, self._last + self._longest_hold):
            late = f"{format_clock(time)} is outside the timetable's day"
            last = f"whose last train is due at {format_clock(self._last)}"
            raise ValueError(f"{late}, {last}. Give an earlier time.")

    def _hold(self, fact: Fact) -> int:
        """For how many seconds an incident can hold up a train."""
        match fact:
            case TrackIncident() if fact.until < NEVER and fact.start <= self._last:
                return fact.until - fact.start
            case Late():
                return fact.delay
            case Breakdown():
                return fact.duration
        return 0
