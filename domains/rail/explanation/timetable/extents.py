"""Where on the line an incident is."""

from collections import Counter
from collections.abc import Sequence

from domains.rail.problem.facts import TrackIncident
from domains.rail.problem.line import Line
from recovery.plan.explanation import listed


def located(places: Sequence[str]) -> str:
    """An `extent` in a sentence."""
    return f"{'between' if places[1:] else 'at'} {listed(places)}"


def extent(line: Line, incidents: Sequence[TrackIncident]) -> list[str]:
    """The ends of the stretch that some incidents are on, or else their stations."""
    struck = {track.key for incident in incidents for track in incident.tracks}
    ends = Counter(
        place.name
        for section in line.sections.values()
        if any(track.key in struck for track in section.tracks.values())
        for place in (section.start, section.end)
    )
    stations = (
        place.name
        for place in line.places.values()
        if any(platform.key in struck for platform in place.platforms.values())
    )
    return [name for name, count in ends.items() if count == 1] or [*ends, *stations]
