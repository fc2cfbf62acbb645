"""A timetable's incidents: what strikes a train is a finding, and what strikes the line a zone."""

from collections.abc import Container, Iterable, Iterator

from domains.rail.charts.geography import Geography
from domains.rail.charts.trains import row_name
from domains.rail.problem.facts import Closure, Fact
from domains.rail.problem.line import Line, Track
from domains.rail.problem.trains import Train
from recovery.report.charts import Look, Zone
from recovery.report.marking import Finding
from recovery.text.clock import format_duration

LEAST_FORECAST = 120
"""The seconds of delay from which a forecast is marked. A feed has one for nearly every train."""


def findings(trains: Iterable[Train], forecast: Container[str]) -> Iterator[Finding]:
    """The delays and breakdowns, each at its planned time.

    A train with a `forecast` has a delay at each stop, of which only the greatest is marked.
    """
    for train in trains:
        late = [
            (call.place.name, event)
            for call in train.calls
            for event in dict.fromkeys((call.start, call.end))
            if event.delay
        ]
        if late and train.name in forecast:
            where, worst = max(late, key=lambda own: own[1].delay)
            late = [(where, worst)] * (worst.delay >= LEAST_FORECAST)
        found = [(at, own.planned, f"is {format_duration(own.delay)} late") for at, own in late]
        found += [
            (stay.where.name, stay.start.planned, f"breaks down for {format_duration(lasting)}")
            for stay in train.stays()
            if (lasting := stay.breakdown)
        ]
        for where, when, what in found:
            yield Finding(
                Look.INCIDENT, f"{train.name} {what} at {where}", [train.name], where, when
            )


def zones(
    line: Line, geography: Geography, span: tuple[float, float], ended: Iterable[Fact]
) -> Iterator[tuple[str, Zone]]:
    """Closures, `ended` ones and speed restrictions within the span, each with its track's row."""
    lifted = [fact for fact in ended if isinstance(fact, Closure)]
    tracks: list[tuple[str, list[str], str, Track]] = [
        (place.name, [place.name], "Platform", platform)
        for place in geography.places
        for platform in line.places[place.name].platforms.values()
    ]
    tracks += [
        (section.name, [section.start.name, section.end.name], "Track", track)
        for section in geography.lengths
        for track in line.sections[
            frozenset((section.start.name, section.end.name))
        ].tracks.values()
    ]
    for where, places, kind, track in tracks:
        periods = [(Look.CLOSED, *period, "is closed") for period in track.closures]
        periods += [
            (Look.RESTRICTED, start, until, f"takes at least {format_duration(min_run)}")
            for start, until, min_run in track.restrictions
        ]
        periods += [
            (Look.LIFTED, closure.start, closure.until, "was to be closed")
            for closure in lifted
            if any(own.key is track.key for own in closure.tracks)
        ]
        for look, start, until, what in periods:
            note = f"{kind} {track.name} of {where} {what}"
            zone = Zone(look, places, max(start, span[0]), min(until, span[1]), note)
            if zone.start < zone.end:
                yield row_name(where, track.name), zone
