"""The contest's nodes and links as a line: a station for each node, a track for each link."""

from collections.abc import Iterable

from checkers.elizabeth import Incident
from checkers.elizabeth.line import Band, Link
from domains.rail.formats.elizabeth.past import Past
from domains.rail.problem.line import Capacity, Line, Place, Restriction, Section, Track

SEPARATION = 30
TO_REVERSE = 420
DIRECTIONS = {"EB": "forward", "WB": "backward"}


class Infrastructure:
    """The line of an incident, with the section and track of each of the contest's links."""

    def __init__(self, incident: Incident, past: Past) -> None:
        self._incident, self._past = incident, past
        self.usable = {
            (node, way): self._usable(node, way)
            for node in incident.line.nodes
            for way in DIRECTIONS
        }
        """The names of the tracks at which a course may end, by node and direction."""
        self._taken = {
            (incident.line.courses[name].calls[place].node, real.track)
            for name, realized in incident.realized.items()
            for place, real in realized.items()
            if real.track
        }
        places = {node: self._place(node) for node in incident.line.nodes}
        sections = dict[frozenset[str], Section]()
        self.links: dict[Link, tuple[Section, Track, str]] = {}
        """Each one's section, track and direction."""
        for link, way in incident.line.links.items():
            if frozenset(link) not in sections:
                ends = link[::-1] if way == "WB" else link
                sections[frozenset(link)] = self._section(places[ends[0]], places[ends[1]])
        self.line = Line(places, sections)

    def _usable(self, node: str, way: str) -> list[str]:
        """A node's tracks. If the timetable has some that NODE lacks, its names are used."""
        listed = self._incident.line.nodes[node].tracks[way]
        planned = self._incident.line.planned_tracks.get((node, way), set())
        return list(listed) if planned.issubset(listed) else sorted(planned)

    def _place(self, node: str) -> Place:
        line, left = self._incident.line, self._past.left_tracks
        names = {track for own, track in self._taken if own == node}
        for way in DIRECTIONS:
            names |= {*line.nodes[node].tracks[way], *self.usable[node, way]}
        slowdowns = _slowdowns(self._incident.slow_stops.get(node, ()))
        platforms = {
            name: Track(
                name,
                SEPARATION,
                SEPARATION,
                has_platform=any((node, way) in line.station_values for way in DIRECTIONS),
                slowdowns=slowdowns,
                free_from=left.get((node, name), -SEPARATION) + SEPARATION,
            )
            for name in sorted(names or {"1"})
        }
        can_turn = any(code in "123" for code in line.nodes[node].turning.values() if code)
        return Place(node, platforms, can_turn=can_turn, turn_time=TO_REVERSE)

    def _section(self, start: Place, end: Place) -> Section:
        line, tracks = self._incident.line, dict[str, Track]()
        ways = {"forward": (start.name, end.name), "backward": (end.name, start.name)}
        ways = {direction: link for direction, link in ways.items() if link in line.links}
        headway = max(1, min(min(line.headways[link].values()) for link in ways.values()))
        section = Section(start, end, tracks, headway, None, Capacity())
        is_single = any(line.links[link] == "BOTH" for link in ways.values())
        for direction, link in ways.items():
            name = "1" if is_single or direction == "forward" else "2"
            shared = list(ways.values()) if is_single else [link]
            slow = (band for own in shared for band in self._incident.slow_runs.get(own, ()))
            left = max(self._past.left_links.get(own, -SEPARATION) for own in shared)
            track = Track(
                name,
                SEPARATION,
                SEPARATION,
                "both" if is_single else direction,
                slowdowns=_slowdowns(slow),
                free_from=left + SEPARATION if is_single else 0,
            )
            self.links[link] = section, tracks.setdefault(name, track), direction
        return section


def _slowdowns(bands: Iterable[Band]) -> tuple[Restriction, ...]:
    return tuple(Restriction(*band) for band in bands)
