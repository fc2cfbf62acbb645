"""The charts of a timetable: time against distance, occupation, and the network."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from domains.rail.charts import incidents, trains
from domains.rail.charts.geography import Geography
from domains.rail.charts.trains import Rows
from domains.rail.charts.workings import Workings
from domains.rail.problem.facts import Fact
from domains.rail.problem.journeys import ListedTrain
from domains.rail.problem.passengers.travel import Travel
from domains.rail.problem.timetable import Timetable
from recovery.report.charts import (
    Atlas,
    Axis,
    Bar,
    Bars,
    Course,
    Excerpt,
    Lines,
    Look,
    Network,
    around,
)
from recovery.report.marking import mark

MARGIN = 20 * 60
LONGEST_FOCUS = 4 * 3600
LEGEND = {
    Look.CLOSED: "a track closed",
    Look.LIFTED: "closure lifted or replaced",
    Look.CHANGED: "changed, not late",
    Look.RESTRICTED: "speed restriction",
    Look.CANCELLED: "not run",
    Look.TURN: "turned short, or another vehicle",
    Look.BUS: "replacement bus",
}
PASSENGERS = Excerpt(
    "Passengers",
    "Those who lose time or are stranded, by the train on which they were due to arrive.",
    ("Fate", "Due on train", "Its way", "How many", "Together"),
    ("passenger_delay", "stranded_passengers"),
)


def timetable_charts(
    timetable: Timetable,
    plan: Sequence[ListedTrain],
    ended: Sequence[Fact],
    forecast: Container[str],
) -> Atlas:
    """`ended` has what this round has lifted or replaced, and `forecast` the trains with one."""
    geography = Geography(timetable.published.trains)
    positions, rows = geography.positions(), Rows(geography)
    workings = Workings(timetable, plan, positions)
    courses = list(map(trains.course, workings.drawn))
    span = around((time for course in courses for time in course.times), MARGIN) or (0, MARGIN)
    courses += _buses(timetable.travel, positions)
    periods = list(incidents.zones(timetable.line, geography, span, ended))
    zones = [zone for _, zone in periods]
    findings = list(incidents.findings(timetable.trains, forecast))
    bars = [Bar("", zone.look, row, zone.start, zone.end, zone.note) for row, zone in periods]
    bars += _without_twins([bar for each in workings.drawn for bar in trains.bars(each, rows)])
    links = {section.name: (section.start.name, section.end.name) for section in geography.lengths}
    charts = [
        Lines(
            title="Time and distance",
            caption="Very short and very long sections are evened out.",
            corridors=_corridors(geography, courses),
            links=links,
            courses=courses,
            zones=zones,
        ),
        Bars(
            title="Tracks and platforms",
            caption="A row for each platform, and for each track of a section.",
            rows=rows.places,
            bars=bars,
        ),
        Network(
            title="Network",
            caption="A diagram, laid out from the sections' lengths. Trains keep to the right.",
            positions=positions,
            labelled=[place.name for place in geography.places if not place.is_junction],
            links=links,
            courses=courses,
            zones=zones,
        ),
    ]
    looks = Look.LATE, Look.CHANGED, Look.CANCELLED, Look.EMPTY_RUN
    changed = [bar for bar in bars if bar.look in looks]
    times = [time for bar in changed for time in (bar.start, bar.end)]
    times += [found.when or 0 for found in findings]
    atlas = Atlas(
        charts=charts,
        excerpts=[PASSENGERS] if timetable.travel.demand else [],
        axis=Axis("clock"),
        span=span,
        focus=around(times or (zone.start for zone in zones), MARGIN, LONGEST_FOCUS),
        now=timetable.now or None,
        subject="train",
        legend=LEGEND,
        aliases=_aliases(timetable, plan),
    )
    mark(atlas, [*findings, *workings.findings])
    return atlas


def _buses(travel: Travel, places: Container[str]) -> Iterator[Course]:
    for bus in (own for own in travel.buses if all(end in places for end in own.ends)):
        for way in bus.ends, bus.ends[::-1]:
            for time in travel.departures(bus):
                yield Course("", Look.BUS, (time, time + bus.run), way, ("replacement bus",) * 2)


def _without_twins(bars: Sequence[Bar]) -> list[Bar]:
    """A published stay that the plan keeps is left out, so that its row counts as unaffected."""
    kept = {(bar.who, bar.row, bar.start, bar.end) for bar in bars if bar.look != Look.ORIGINAL}
    return [
        bar
        for bar in bars
        if bar.look != Look.ORIGINAL or (bar.who, bar.row, bar.start, bar.end) not in kept
    ]


def _aliases(timetable: Timetable, plan: Sequence[ListedTrain]) -> dict[str, str]:
    """Orders call a later part by its start, and changes name a connection or a spare."""
    pairs = ((link.feeder.name, link.onward.name) for link in timetable.published.connections)
    links = {f"{feeder} to {onward}": onward for feeder, onward in pairs}
    spares = {spare.name for spare in timetable.published.spares}
    called = {own.vehicle: own.name for own in plan if own.vehicle and own.vehicle in spares}
    later = (own for own in plan if own.part_of and own.visits)
    return links | called | {f"{own.part_of} from {own.visits[0][0]}": own.name for own in later}


def _corridors(geography: Geography, courses: Sequence[Course]) -> dict[str, dict[str, float]]:
    """The corridors to draw, named alike in every plan. The one with most changes comes first."""
    changes = Counter(place for c in courses if c.look != Look.USUAL for place in c.places)
    found = [{place.name: at for place, at in each.items()} for each in geography.corridors()]
    named, alike = {}, Counter[str]()
    for corridor in found:
        alike[ends := f"{next(iter(corridor))} - {next(reversed(corridor))}"] += 1
        named[ends + f", way {alike[ends]}" * (alike[ends] > 1)] = corridor
    return dict(sorted(named.items(), key=lambda pair: -sum(changes[place] for place in pair[1])))
