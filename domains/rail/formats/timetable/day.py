"""A timetable's day: typed times as its seconds, and whether a time lies within it."""

from typing import Any

from recovery.text import times
from recovery.text.clock import DAY, format_clock, parse_clock, parse_duration
from recovery.text.document import Document
from recovery.text.faults import Faults

NOON = DAY // 2
_NO_DATES = "a timetable's times have no date and no zone. Write 17:00, and 24:30 after midnight."


def parse_time(text: str) -> int:
    """In seconds since the timetable's first midnight."""
    if (stamp := times.parse_time(text)).is_like_period:
        raise times.period_for_time(text)
    return seconds_of(stamp)


def seconds_of(stamp: times.Stamp) -> int:
    if stamp.day or stamp.zone:
        raise ValueError(_NO_DATES)
    return stamp.seconds


class Day:
    """From the first midnight to the next, or for as long as trains may still run."""

    def __init__(self, data: Any) -> None:
        """`data` is a valid timetable. Incidents added to it count, but trains taken out stay."""
        calls = [train["calls"][end] for train in data["trains"] for end in (0, -1)]
        planned = [parse_clock(call.get("departure") or call["arrival"]) for call in calls]
        self._data, self._first, self._last = data, min(planned, default=0), max(planned, default=0)

    def require_period(self, start: int, until: int | None) -> None:
        """An issued plan may run later than the timetable, so the hours after `now` count too."""
        if start > parse_clock(self._data.get("now") or "0:00") + times.AROUND_THE_DAY:
            self._require_near(start, times.AROUND_THE_DAY)
        if until is not None:
            self.require_not_small_hours(start, until)

    def require_now(self, now: int) -> None:
        """A day may be replayed on the next morning."""
        self._require_near(now, NOON)

    def _require_near(self, time: int, margin: int) -> None:
        if time - margin <= DAY:
            return
        holds = (_hold(incident, self._last) for incident in self._data.get("incidents") or ())
        if time - margin > self._last + max(holds, default=0):
            late = f"{format_clock(time)} is outside the timetable's day"
            last = f"whose last train is due at {format_clock(self._last)}"
            raise ValueError(f"{late}, {last}. Give an earlier time.")

    def require_not_small_hours(self, *period: int) -> None:
        """Refuses a time or period before the first train, if trains run then a day later."""
        is_running = period[0] + DAY < self._last < self._first + DAY
        if is_running and 0 < period[-1] < min(self._first, NOON):
            early = f"it is before the first train, at {format_clock(self._first)}"
            meant = "-".join(format_clock(time + DAY) for time in period)
            raise ValueError(f"{early}. If it is after midnight, write {meant}.")


def require_periods_in_day(document: Document) -> None:
    """Refuses each closure or restriction of a valid timetable that lies outside its day."""
    day, faults = Day(document.data), Faults()
    for number, incident in enumerate(document.data.get("incidents") or ()):
        try:
            day.require_period(*_period(incident))
        except ValueError as error:
            faults.add(document.error(("incidents", number), str(error)))
    faults.raise_any()


def _period(incident: Any) -> tuple[int, int | None]:
    until = incident.get("until")
    return parse_clock(incident.get("from") or "0:00"), parse_clock(until) if until else None


def _hold(incident: Any, last_train: int) -> int:
    """For how many seconds the incident can hold up a train."""
    start, until = _period(incident)
    if until is not None and start <= last_train:
        return until - start
    return parse_duration(incident.get("delay") or incident.get("duration") or 0)
