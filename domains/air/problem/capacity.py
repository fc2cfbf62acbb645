"""Airports' limits, curfews and cuts, as the periods in which movements are counted."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, tzinfo
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from domains.air.problem.entities import (
    ARRIVALS,
    DAY,
    DEPARTURES,
    SIDES,
    Airport,
    Curfew,
    DailyLimit,
    Flight,
)
from domains.air.problem.facts import CapacityCut, Share
from domains.air.problem.zones import MINUTE, minutes_of

Span = tuple[int, int]


class Quota(NamedTuple):
    """An airport allows so many movements from `start` until just before `end`."""

    side: str
    start: int
    end: int
    limit: int
    source: DailyLimit | Curfew | CapacityCut

    def counts(self, side: str, time: int) -> bool:
        """Whether a departure or an arrival at this time is one of them."""
        return self.start <= time < self.end and self.side != _OTHER_SIDE[side]


_OTHER_SIDE = {DEPARTURES: ARRIVALS, ARRIVALS: DEPARTURES}


def airport_quotas(
    code: str,
    airport: Airport,
    zone: tzinfo,
    cuts: Sequence[CapacityCut],
    flights: Sequence[Flight],
    window: Span,
) -> list[Quota]:
    """An airport's quotas that reach into the window. `flights` are its published ones."""
    quotas: list[Quota] = []
    # A share is of the usual limits in its whole period, which may reach out of the window.
    reach = max((cut.minutes for cut in cuts), default=0)
    around = window[0] - reach, window[1] + reach
    for side in SIDES:
        usual: list[Quota] = []
        for daily in (own for own in airport.limits if own.side == side):
            spans = _daily_spans(daily.start, daily.end, zone, around)
            usual = _not_replaced(usual, [span for _, span in spans], daily.minutes)
            usual += [own for _, span in spans for own in _usual(daily, span)]
        own_cuts = [cut for cut in cuts if getattr(cut, side) is not None]
        times = _movements(code, side, flights) if own_cuts else []
        quotas += [quota for cut in own_cuts for quota in _cut(cut, side, usual, times, window)]
        for cut in own_cuts:
            usual = _not_replaced(usual, [(cut.start, cut.end)], cut.minutes)
        quotas += usual
    quotas += [quota for curfew in airport.curfews for quota in _closed(curfew, window)]
    return [quota for quota in quotas if quota.start <= window[1] and window[0] < quota.end]


@lru_cache(maxsize=1 << 12)
def _daily_spans(start: int, end: int, zone: tzinfo, window: Span) -> list[tuple[int, Span]]:
    """A daily period on each day near the window, with the local date on which it begins."""

    def time(day: int, minutes: int) -> int:
        return minutes_of(datetime.fromordinal(day).replace(tzinfo=zone) + minutes * MINUTE)

    days = range(window[0] // DAY - 2, window[1] // DAY + 2)
    spans = [(day, (time(day, start), time(day + (end <= start), end))) for day in days]
    return [(day, span) for day, span in spans if span[0] <= window[1] and window[0] < span[1]]


def _closed(curfew: Curfew, window: Span) -> Iterator[Quota]:
    for day, span in _daily_spans(curfew.start, curfew.end, curfew.zone, window):
        if (curfew.first_day or day) <= day <= (curfew.last_day or day):
            yield Quota(curfew.side, *span, 0, curfew)


def _usual(daily: DailyLimit, span: Span) -> Iterator[Quota]:
    for start, end in _periods(span, daily.minutes):
        yield Quota(
            daily.side, start, end, ceil(daily.limit * (end - start) / daily.minutes), daily
        )


def _cut(
    cut: CapacityCut, side: str, usual: Sequence[Quota], times: Sequence[int], window: Span
) -> Iterator[Quota]:
    limit: int | Share = getattr(cut, side)
    if limit in (0, Share(0)):
        yield Quota(side, cut.start, cut.end, 0, cut)
        return
    for start, end in _periods((cut.start, cut.end), cut.minutes, window):
        if not isinstance(limit, Share):
            count = ceil(limit * (end - start) / cut.minutes)
        elif (allowed := _allowance(usual, start, end)) is not None:
            count = limit.of(allowed)
        else:
            count = limit.of(bisect_left(times, end) - bisect_left(times, start))
        yield Quota(side, start, end, count, cut)


def _periods(span: Span, minutes: int, window: Span | None = None) -> Iterator[Span]:
    """The last may be shorter."""
    first, last = span
    if window:
        first += max(0, window[0] - first) // minutes * minutes
        last = min(last, window[1] + 1)
    return ((start, min(start + minutes, span[1])) for start in range(first, last, minutes))


def _allowance(usual: Sequence[Quota], start: int, end: int) -> float | None:
    """What the usual limits allow in a period, at each minute's lowest rate; or None."""
    near = [quota for quota in usual if quota.start < end and start < quota.end]
    total = 0.0
    for time in range(start, end):
        rates = [own.limit / (own.end - own.start) for own in near if own.start <= time < own.end]
        if not rates:
            return None
        total += min(rates)
    return total


def _not_replaced(usual: Iterable[Quota], spans: Sequence[Span], minutes: int) -> list[Quota]:
    """A limit replaces the usual periods of its own length that lie within it."""
    return [
        quota
        for quota in usual
        if getattr(quota.source, "minutes", None) != minutes
        or not any(start <= quota.start and quota.end <= end for start, end in spans)
    ]


def _movements(code: str, side: str, flights: Iterable[Flight]) -> list[int]:
    departures = [flight.departure for flight in flights if flight.origin == code]
    arrivals = [flight.arrival for flight in flights if flight.destination == code]
    return sorted(departures * (side != ARRIVALS) + arrivals * (side != DEPARTURES))
