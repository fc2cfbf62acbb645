"""Putting violations and probabilities on the charts, where they happen."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from recovery.report.charts import Atlas, Bar, Bars, Chart, CourseChart, Look, Mark, Usage


class Finding(NamedTuple):
    """A violation or a probability that is to be marked on the charts."""

    look: Look
    note: str
    who: Sequence[str]
    where: str | None
    when: float | None
    weight: float = 1
    violation: int | None = None


Position = tuple[Sequence[str], float]
"""The places and the time of a mark."""
Locator = Callable[[Finding], Position | None]


def mark(atlas: Atlas, findings: Iterable[Finding]) -> None:
    """Marks each finding on every chart that has a place for it.

    A violation that has none is marked on top of the first chart.
    """
    named = [f._replace(who=list(map(atlas.name_of, f.who))) for f in findings]
    if not named or not atlas.charts:
        return
    for chart in atlas.charts:
        locate = _locator(chart)
        chart.marks += [_mark(found, spot) for found in named if (spot := locate(found))]
    marked = {None, *(own.violation for chart in atlas.charts for own in chart.marks)}
    middle = sum(atlas.focus or atlas.span) / 2
    atlas.charts[0].marks += [
        _mark(found, ([], middle if found.when is None else found.when))
        for found in named
        if found.violation not in marked
    ]


def _mark(found: Finding, position: Position) -> Mark:
    who = next(iter(found.who), "")
    return Mark(found.look, *position, found.note, who, found.weight, found.violation)


def _locator(chart: Chart) -> Locator:
    match chart:
        case CourseChart():
            return _among_courses(chart)
        case Bars():
            return _among_bars(chart)
        case Usage():
            return _over_limit(chart)
    return lambda _: None


def _among_courses(chart: CourseChart) -> Locator:
    """Locates a finding at the place that it names, or else on its subject's course by time."""
    named: dict[str | None, Sequence[str]] = {p: [p] for ends in chart.links.values() for p in ends}
    named.update(chart.links.items())
    courses = {course.who: course for course in chart.courses if course.look != Look.ORIGINAL}

    def locate(found: Finding) -> Position | None:
        if found.where in named and found.when is not None:
            return named[found.where], found.when
        own = (courses[who] for who in found.who if who in courses)
        points = [point for c in own for point in zip(c.places, c.times, strict=True)]
        if not points:
            return None
        place, time = min(points, key=lambda point: abs(point[1] - (found.when or 0)))
        return [place], time

    return locate


def _among_bars(chart: Bars) -> Locator:
    """Locates a finding on its subject's nearest bar, at its place if any, or on a named row.

    One that has no time lies at the end of that bar or row.
    """
    by_who, by_place = defaultdict(list), {place: row for row, place in chart.rows.items()}
    for bar in chart.bars:
        if bar.look != Look.ORIGINAL:
            by_who[bar.who].append(bar)
    ends = {bar.row: bar.end for bar in sorted(chart.bars, key=lambda bar: bar.end)}

    def locate(found: Finding) -> Position | None:
        own = next((by_who[who] for who in found.who if who in by_who), [])
        there = [bar for bar in own if chart.rows[bar.row] in (found.where, *found.who)]
        rows = [by_place[name] for name in (found.where, *found.who) if name in by_place]
        if found.when is None:
            if own:
                return [own[0].row], own[0].end
            return next((([row], ends[row]) for row in rows if row in ends), None)
        if own and (there or found.where not in by_place):
            return [_nearest(there or own, found.when).row], found.when
        return (rows[:1], found.when) if rows else None

    return locate


def _nearest(bars: Sequence[Bar], time: float) -> Bar:
    return min(bars, key=lambda bar: (max(bar.start - time, time - bar.end, 0), -bar.start))


def _over_limit(chart: Usage) -> Locator:
    """Locates a finding at its place, if that is over a limit or closed at its time."""
    periods = defaultdict[str | None, list[tuple[float, float]]](list)
    for gauge in chart.gauges:
        periods[gauge.place] += gauge.excesses()
    for zone in chart.zones:
        periods[zone.places[0]].append((zone.start, zone.end))

    def locate(found: Finding) -> Position | None:
        if found.where is None or (time := found.when) is None:
            return None
        is_over = any(start <= time < end for start, end in periods[found.where])
        return ([found.where], time) if is_over else None

    return locate
