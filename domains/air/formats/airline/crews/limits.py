"""An airline's own table of crew rules, which may begin from `easa` or `faa`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, Generic, NamedTuple

from domains.air.formats import times, values
from domains.air.formats.airline.crews import durations
from domains.air.formats.airline.crews.durations import duration_text
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.writing.cells import clock_cell
from domains.air.formats.values import Parser, T
from domains.air.problem.crews.duties import TOTALS
from domains.air.problem.crews.regulations import HOUR, REGULATIONS
from domains.air.problem.crews.rules import DUTY_PERIOD, FLYING, Band, CrewRules, Total
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_COUNT, MAX_SECTOR_COLUMNS, MAX_TOTALS
from recovery.text.words import shown

BASED_ON = "based_on"
_CLOCKS = re.compile(r"\d+:\d\d(?:[\s,]+\d+:\d\d)+")


def _within(parse: Parser[int], least: int, most: int, text: str) -> int:
    if not least <= (length := parse(text)) <= most:
        span = f"{duration_text(least)} to {duration_text(most)} hours"
        raise ValueError(f"{shown(text)} is out of range. Stay from {span}.")
    return length


def _or_unlimited(parse: Parser[int]) -> Parser[int]:
    return lambda text: MAX_COUNT if text.lower() in (values.NO_LIMIT, "none") else parse(text)


_duty = partial(_within, durations.duration, 1, 2 * DAY)
_rest = partial(_within, durations.duration, 1, 7 * DAY)
_hours = partial(_within, durations.duration, 0, DAY)
_minutes = partial(_within, durations.minutes, 0, 6 * HOUR)
_period = partial(_within, durations.duration, DAY + 1, 366 * DAY)
_total = _or_unlimited(partial(_within, durations.duration, 1, 366 * DAY))

DURATIONS: dict[str, Parser[int]] = {
    **dict.fromkeys(("rest_at_base", "rest_away"), _rest),
    "extension": _hours,
    "longest_duty": _duty,
    **dict.fromkeys(("report", "debrief", "connection", "same_aircraft_connection"), _minutes),
    **dict.fromkeys(("callout", "early_call"), _hours),
}
"""The fields of CrewRules that are one duration, each with its parser."""
_SINGLE: dict[str, Parser[Any]] = {
    BASED_ON: values.choice(REGULATIONS),
    "sectors": _or_unlimited(values.positive),
    "rest_matches_duty": values.is_yes,
    **DURATIONS,
}
_MEASURE_OF = {name: measure for measure, name in TOTALS.items()}
RULES = (DUTY_PERIOD, FLYING, *_MEASURE_OF, *_SINGLE)
_rule = values.choice(
    {name: name for name in RULES},
    fdp=DUTY_PERIOD,
    flight_duty_period=DUTY_PERIOD,
    flying_time=FLYING,
    flight_time=FLYING,
    call_out="callout",
)


class _Span(NamedTuple, Generic[T]):
    """A row of a limit that goes by the report time. With no `start`, it is for the whole day."""

    start: int | None
    end: int | None
    value: T
    entry: Entry


def read_limits(tables: Tables, name: str) -> CrewRules | None:
    """The rules in the table `name`. None if it has a fault."""
    faults_before, rows = len(tables.faults), _LimitRows()
    for entry in tables.entries(name):
        with entry:
            rows.read(entry)
    if len(tables.faults) > faults_before:
        return None
    base: CrewRules | None = rows.single.pop(BASED_ON, None)
    usual = [base.band(minute) for minute in range(DAY)] if base else [Band(0, ())] * DAY
    periods = _overlaid([own.duty_periods for own in usual], rows.duty_periods, base)
    flying = _overlaid([own.flying for own in usual], rows.flying, base)
    limits = {(own.measure, own.period): own.limit for own in base.totals} if base else {}
    totals = tuple(
        Total(measure, period, limit)
        for (measure, period), limit in (limits | rows.totals).items()
        if limit != MAX_COUNT
    )
    if () in periods and len(tables.faults) == faults_before:
        tables.fault(
            f'the table "{name}" has no "{DUTY_PERIOD}" for a report at '
            f'{clock_cell(periods.index(()))}. Add one, or a row "{BASED_ON}" with "easa" or "faa".'
        )
    if totals[MAX_TOTALS:]:
        tables.fault(f'the table "{name}" gives over {MAX_TOTALS} totals. Leave some out.')
    if len(tables.faults) > faults_before:
        return None
    bands = _bands(list(zip(periods, flying, strict=True)))
    rules = replace(base or CrewRules(name, ()), name=name, bands=bands, totals=totals)
    rules = replace(rules, **rows.single)
    if (longest := max(own[0] for own in periods)) + rules.debrief > rules.longest_duty:
        tables.note(
            f'The table "{name}" allows a duty period of {duration_text(longest)}, but its '
            f'"longest_duty" of {duration_text(rules.longest_duty)} ends a duty sooner.'
        )
    return rules


class _LimitRows:
    def __init__(self) -> None:
        self.duty_periods: list[_Span[tuple[int, ...]]] = []
        self.flying: list[_Span[int]] = []
        self.totals: dict[tuple[str, int], int] = {}
        self.single: dict[str, Any] = {}
        self._lines: dict[tuple[str, int | None], int] = {}

    def read(self, entry: Entry) -> None:
        rule = entry.take("rule", _rule)
        entry.check()
        is_banded = rule in (DUTY_PERIOD, FLYING)
        used = ("start", "end") if is_banded else ("period",) if rule in _MEASURE_OF else ()
        for column in ("start", "end", "period"):
            if entry.row[column] and column not in used:
                entry.fault(column, f'the rule "{rule}" has no use for it. Empty it.')
        if rule == DUTY_PERIOD:
            self.duty_periods.append(self._span(entry, rule, _by_sectors))
        elif rule == FLYING:
            self.flying.append(self._span(entry, rule, _or_unlimited(_duty)))
        elif rule in _MEASURE_OF:
            period, limit = entry.take("period", _period), entry.take("value", _total)
            self._require_new(entry, rule, period)
            self.totals[_MEASURE_OF[rule], period] = limit
        else:
            value = entry.take("value", _SINGLE[rule])
            self._require_new(entry, rule, None)
            self.single[rule] = value

    def _span(self, entry: Entry, rule: str, parse: Parser[T]) -> _Span[T]:
        end, value = entry.get("end", times.daily, None), entry.take("value", parse)
        is_part = entry.row["start"] or entry.row["end"]
        start = entry.take("start", times.daily) if is_part else None
        self._require_new(entry, rule, start)
        return _Span(start, end, value, entry)

    def _require_new(self, entry: Entry, rule: str, case: int | None) -> None:
        """Ends the row if it has a fault, or an earlier row gives the same limit."""
        entry.check()
        if (line := self._lines.setdefault((rule, case), entry.row.line)) != entry.row.line:
            raise entry.fault("rule", f"row {line} gives this limit too. Keep one.")


def _by_sectors(text: str) -> tuple[int, ...]:
    pieces = re.split(r"[\s,]+" if _CLOCKS.fullmatch(text) else r"[+;|/]|,\s", text)
    if pieces[MAX_SECTOR_COLUMNS:]:
        raise ValueError(f"it has over {MAX_SECTOR_COLUMNS} limits. The last also holds for more.")
    limits = tuple(_duty(piece.strip()) for piece in pieces)
    if any(more > fewer for fewer, more in pairwise(limits)):
        raise ValueError("the limit rises with the sectors. List those for 1, 2, 3 and so on.")
    return limits


def _overlaid(usual: Sequence[T], spans: Sequence[_Span[T]], base: CrewRules | None) -> list[T]:
    """A limit for each minute of the day: its row's, or else the whole day's, or else `usual`."""
    whole_day = [span.value for span in spans if span.start is None]
    by_minute = whole_day * DAY or list(usual)
    for span, start, minutes in _lengths(spans, needs_ends=bool(base or whole_day)):
        for minute in range(start, start + minutes):
            by_minute[minute % DAY] = span.value
    return by_minute


def _lengths(spans: Sequence[_Span[T]], *, needs_ends: bool) -> Iterator[tuple[_Span[T], int, int]]:
    """Each row's start and minutes. Its end counts, as regulations print it, unless one follows."""
    by_start = {span.start: span for span in spans if span.start is not None}
    starts = sorted(by_start)
    for start, following in zip(starts, [*starts[1:], *starts[:1]], strict=True):
        span, room = by_start[start], (following - start) % DAY or DAY
        if span.end is None and needs_ends:
            span.entry.fault("end", "it is empty. Give the last report time that this row is for.")
        minutes = room if span.end is None else (span.end - start) % DAY or DAY
        if minutes > room:
            other = f"row {by_start[following].entry.row.line} begins at {clock_cell(following)}"
            span.entry.fault("end", f"{other}, before this one ends. Correct one of the two.")
        yield span, start, min(minutes + 1, room)


def _bands(limits: Sequence[tuple[tuple[int, ...], int]]) -> tuple[Band, ...]:
    starts = [minute for minute in range(DAY) if limits[minute] != limits[minute - 1]]
    return tuple(Band(start, *limits[start]) for start in starts or [0])
