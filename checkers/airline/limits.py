"""Which limits an airport has at a given minute, each with the period in which it counts."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cache
from math import ceil
from typing import NamedTuple

from checkers.airline.schedule import Flight, Row, Schedule
from checkers.airline.times import DAY, daily_span, minutes_of
from recovery.text.times import parse_zone


class Period(NamedTuple):
    """So many movements are allowed from `start` until just before `end`."""

    start: int
    end: int
    limit: int


class _Span(NamedTuple):
    """A cut, or one day of a row of the capacities. A limit in text is a share, as in "50%"."""

    start: int
    end: int
    minutes: int
    limit: int | str

    def period_at(self, time: int) -> tuple[int, int]:
        start = time - (time - self.start) % self.minutes
        return start, min(start + self.minutes, self.end)


class Limits:
    """The limits of one airport on one side: departures, arrivals or movements."""

    def __init__(self, schedule: Schedule, airport: str, side: str, cuts: Sequence[Row]) -> None:
        self._schedule, self._airport, self._side = schedule, airport, side
        self._rows = [row for row in schedule.capacities.get(airport, ()) if side in row]
        self._cuts = [
            _Span(minutes_of(cut["start"]), minutes_of(cut["end"]), cut["minutes"], cut[side])
            for cut in cuts
            if cut["airport"] == airport and cut[side] is not None
        ]
        self._spans_around = cache(self._daily_spans)
        self._allowed_by = cache(self._allowed)

    def __bool__(self) -> bool:
        return bool(self._rows or self._cuts)

    def at(self, time: int) -> set[Period]:
        """The periods that count a movement at this time. All of them hold."""
        periods = {
            period for period, span in self._usual(time) if not _lies_in(self._cuts, period, span)
        }
        for cut in (cut for cut in self._cuts if cut.start <= time < cut.end):
            is_closure = cut.limit in (0, "0%")
            start, end = (cut.start, cut.end) if is_closure else cut.period_at(time)
            periods.add(Period(start, end, 0 if is_closure else self._allowed_by(cut, start, end)))
        return periods

    def _usual(self, time: int) -> Iterator[tuple[Period, _Span]]:
        """The periods at a time without the cuts. A later row replaces an earlier one."""
        spans = [own for own in self._spans_around(time // DAY) if own.start <= time < own.end]
        for place, span in enumerate(spans):
            start, end = span.period_at(time)
            period = Period(start, end, self._allowed_by(span, start, end))
            if not _lies_in(spans[place + 1 :], period, span):
                yield period, span

    def _daily_spans(self, day: int) -> list[_Span]:
        """The daily spans that reach into a day of UTC, in the order of their rows."""
        zone = self._schedule.zone(self._airport)
        spans = (
            _Span(*daily_span(on, row["start"], row["end"], zone), row["period_minutes"], limit)
            for row in self._rows
            for limit in [row[self._side]]
            for on in _dates_around(day)
        )
        return [span for span in spans if span.start < (day + 1) * DAY and day * DAY < span.end]

    def _allowed(self, span: _Span, start: int, end: int) -> int:
        """A short period's part is rounded up; a share to the nearest number, and a half down."""
        if isinstance(span.limit, int):
            return ceil(Fraction(span.limit * (end - start), span.minutes))
        share = Fraction(span.limit.removesuffix("%")) / 100
        return ceil(share * self._whole(start, end) - Fraction(1, 2))

    def _whole(self, start: int, end: int) -> Fraction:
        """What a share is of: the usual limit if each minute has one, or else what is published."""
        rates = [
            [Fraction(own.limit, own.end - own.start) for own, _ in self._usual(minute)]
            for minute in range(start, end)
        ]
        if all(rates):
            return sum(map(min, rates), Fraction())
        flights = (f for f in self._schedule.flights.values() if not self._schedule.is_surface(f))
        return Fraction(
            sum(
                airport == self._airport and start <= time < end
                for flight in flights
                for airport, time in movements(flight, self._side)
            )
        )


def movements(flight: Flight, side: str) -> Iterator[tuple[str, int]]:
    """The airports and times of those of a flight's two movements that count on a side."""
    if side != "arrivals":
        yield flight.origin, flight.departure
    if side != "departures":
        yield flight.destination, flight.arrival


def curfew_at(row: Row, time: int) -> tuple[int, int] | None:
    """The night of a row of the curfews in which a time lies, if there is one."""
    for day in _dates_around(time // DAY):
        start, end = daily_span(day, row["start"], row["end"], parse_zone(row["time_zone"]))
        dates = row.get("first_date", str(day)), row.get("last_date", str(day))
        if start <= time < end and dates[0] <= str(day) <= dates[1]:
            return start, end
    return None


def _lies_in(others: Sequence[_Span], period: Period, span: _Span) -> bool:
    """Whether a span's period is wholly within another span with periods of the same length."""
    return any(
        other.minutes == span.minutes and other.start <= period.start and period.end <= other.end
        for other in others
    )


def _dates_around(day: int) -> list[date]:
    """The local dates on which something daily can begin that reaches into a day of UTC."""
    return [date.fromordinal(own) for own in range(day - 2, day + 2)]
