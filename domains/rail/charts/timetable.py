"""The charts of a timetable: time against distance, occupation, and the network."""

from collections import Counter
from collections.abc import Sequence

from domains.rail.charts import incidents, trains
from domains.rail.charts.geography import Geography
from domains.rail.charts.trains import Rows
from domains.rail.charts.workings import Workings
from domains.rail.problem.journeys import ListedTrain
from domains.rail.problem.timetable import Timetable
from recovery.report.charts import Atlas, Axis, Bar, Bars, Course, Lines, Look, Network, around
from recovery.report.marking import mark

MARGIN = 20 * 60
LONGEST_FOCUS = 4 * 3600
LEGEND = {
    Look.CLOSED: "a track closed",
    Look.CHANGED: "changed, not late",
    Look.RESTRICTED: "speed restriction",
    Look.CANCELLED: "not run",
    Look.TURN: "turned short, or another vehicle",
}


def timetable_charts(timetable: Timetable, plan: Sequence[ListedTrain]) -> Atlas:
    geography = Geography(timetable.published.trains)
    positions, rows = geography.positions(), Rows(geography)
    workings = Workings(timetable, plan, positions)
    courses = list(map(trains.course, workings.drawn))
    span = around((time for course in courses for time in course.times), MARGIN) or (0, MARGIN)
    periods = list(incidents.zones(timetable.line, geography, span))
    zones, findings = [zone for _, zone in periods], list(incidents.findings(timetable.trains))
    bars = [Bar("", zone.look, row, zone.start, zone.end, zone.note) for row, zone in periods]
    bars += [bar for each in workings.drawn for bar in trains.bars(each, rows)]
    links = {section.name: (section.start.name, section.end.name) for section in geography.lengths}
    charts = [
        Lines(
            title="Time and distance",
            caption="Drag to zoom. Places that are very close are drawn further apart.",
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
        axis=Axis("clock"),
        span=span,
        focus=around(times or (zone.start for zone in zones), MARGIN, LONGEST_FOCUS),
        now=timetable.now or None,
        subject="train",
        legend=LEGEND,
        aliases=_aliases(plan),
    )
    mark(atlas, [*findings, *workings.findings])
    return atlas


def _aliases(plan: Sequence[ListedTrain]) -> dict[str, str]:
    """Orders and causes call a later part by its start, whatever a plan calls it."""
    later = (own for own in plan if own.part_of and own.visits)
    return {f"{own.part_of} from {own.visits[0][0]}": own.name for own in later}


def _corridors(geography: Geography, courses: Sequence[Course]) -> dict[str, dict[str, float]]:
    """The corridors to draw. The one with most changes comes first."""
    changes = Counter(place for c in courses if c.look != Look.USUAL for place in c.places)
    found = [{place.name: at for place, at in each.items()} for each in geography.corridors()]
    found.sort(key=lambda corridor: -sum(changes[place] for place in corridor))
    return {
        f"{number}: {next(iter(corridor))} - {next(reversed(corridor))}": corridor
        for number, corridor in enumerate(found, 1)
    }
