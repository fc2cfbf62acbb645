"""An inferred line as the timetable's stations and sections, in which its modes come together."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any

from domains.rail.formats.gtfs.assumptions import MOST_AT_ONCE, SectionRow, StationRow
from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.routes import mode_rank
from domains.rail.formats.gtfs.stations import Station, Stop
from recovery.text.clock import format_duration

Entry = dict[str, Any]
OPPOSITE = {"forward": "backward", "backward": "forward", "both": "both"}


class LineEntries:
    """Names a line's tracks, and writes its entries.

    Where modes share a place, the heaviest has plain names: `1`, and then `metro 1`.
    """

    def __init__(self, line: InferredLine) -> None:
        self._line = line
        self._stations = defaultdict[str, list[StationRow]](list)
        self._sections = defaultdict[frozenset[str], list[SectionRow]](list)
        for own in line.rows():
            if isinstance(own, StationRow):
                self._stations[own.name].append(own)
            else:
                self._sections[_names(own)].append(own)
        for stations in self._stations.values():
            stations.sort(key=lambda row: mode_rank(row.station.mode))
        for sections in self._sections.values():
            sections.sort(key=lambda row: mode_rank(row.start.mode))
        self.allowed_platforms = cache(self._allowed_platforms)
        self.allowed_tracks = cache(self._allowed_tracks)
        self.track = cache(self._track)

    def stations(self) -> list[Entry]:
        return [
            without_empty(
                name=name,
                code=rows[0].code,
                platforms=[
                    self.platform(row.station, p)
                    for row in rows
                    for p in self._line.layouts[row.station].platforms
                ],
                separation=format_duration(min(row.separation or 1 for row in rows)),
                capacity=_total(rows, "capacity"),
                sidings=_total(rows, "sidings"),
                can_turn=any(row.can_turn for row in rows) or None,
                turn_time=format_duration(max(row.turning for row in rows)),
                note=_assumption(rows),
            )
            for name, rows in self._stations.items()
        ]

    def sections(self) -> list[Entry]:
        return list(map(self._section, self._sections.values()))

    def stops(self, stops: Iterable[Stop], called: Collection[tuple[Stop, Station]]) -> list[Entry]:
        """The entries of the feed's stops. `called` tells to which mode a platform belongs."""
        by_id = {rows[0].station.id: rows for rows in self._stations.values()}
        entries = []
        for stop in (stop for stop in stops if stop.id and stop.station.id in by_id):
            stations = [row.station for row in by_id[stop.station.id]]
            own = next((one for one in stations if (stop, one) in called), stations[0])
            is_there = stop.platform in self._line.layouts[own].platforms
            platform = self.platform(own, stop.platform) if is_there else None
            entries.append(without_empty(stop_id=stop.id, station=own.name, platform=platform))
        return entries

    def platform(self, station: Station, name: str) -> str:
        is_heaviest = self._stations[station.name][0].station is station
        return name if is_heaviest else f"{station.mode} {name}"

    def _track(self, section: SectionRow, number: int) -> str:
        is_heaviest = self._sections[_names(section)][0] is section
        return str(number + 1) if is_heaviest else f"{section.start.mode} {number + 1}"

    def _allowed_tracks(self, section: SectionRow, origin: Station) -> list[str] | None:
        """The tracks that a train may take; None if that is all in its direction."""
        if len(self._sections[_names(section)]) == 1:
            return None
        return [self.track(section, number) for number in section.usable(origin)]

    def _allowed_platforms(
        self, before: Station | None, station: Station, after: Station | None
    ) -> list[str] | None:
        """The platforms of a train's mode that its tracks reach; None if that is all."""
        layout = self._line.layouts[station]
        names = layout.platforms
        for origin, goal in ((before, station), (station, after)) if layout.reaches else ():
            if origin and goal:
                section = self._line.assumed.section(origin, goal)
                reached = {p for n in section.usable(origin) for p in layout.reaches[section, n]}
                names = [name for name in names if name in reached]
        if names == layout.platforms and len(self._stations[station.name]) == 1:
            return None
        return [self.platform(station, name) for name in names]

    def _section(self, rows: Sequence[SectionRow]) -> Entry:
        start, end = rows[0].start, rows[0].end
        waits = [row.max_wait for row in rows if row.max_wait is not None]
        return without_empty(
            **{"from": start.name, "to": end.name},
            tracks=[
                self._track_entry(row, number, is_flipped=row.start.name != start.name)
                for row in rows
                for number in range(row.tracks or 1)
            ],
            headway=format_duration(min(row.headway or 1 for row in rows)),
            separation=format_duration(min(row.separation or 1 for row in rows)),
            capacity=_total(rows, "capacity"),
            max_wait=format_duration(max(waits)) if waits else None,
            length_km=round(self._line.topology.km(start, end), 2),
        )

    def _track_entry(self, section: SectionRow, number: int, *, is_flipped: bool) -> Entry | str:
        direction = section.direction_of(number)
        platforms = {
            end.name: [self.platform(end, name) for name in reaches[section, number]]
            for end in (section.start, section.end)
            if (reaches := self._line.layouts[end].reaches)
        }
        details = without_empty(
            direction=None
            if direction == "both"
            else OPPOSITE[direction]
            if is_flipped
            else direction,
            platforms=platforms or None,
        )
        name = self.track(section, number)
        return {"name": name, **details} if details else name


def without_empty(**values: Any) -> Entry:
    return {key: value for key, value in values.items() if value is not None and value != ""}


def _assumption(rows: Sequence[StationRow]) -> str | None:
    """A station's note on what is assumed there. Plans recognise it by its first word."""
    if any("crossovers" in row.assumed for row in rows):
        return "assumed crossovers"
    return "assumed turning at its loop" if any(row.assumed for row in rows) else None


def _names(section: SectionRow) -> frozenset[str]:
    return frozenset((section.start.name, section.end.name))


def _total(rows: Sequence[StationRow | SectionRow], column: str) -> int | None:
    """A column's sum over the modes of a place, since the timetable has one limit for all."""
    values = [getattr(own, column) for own in rows]
    for own, value in zip(rows, values, strict=True):
        if own.row and value is not None and (None in values or sum(values) > MOST_AT_ONCE):
            problem = f"several modes share {own.name}, and one limit."
            fix = f"Give it for each of them, {MOST_AT_ONCE} in all at most, or for none."
            raise own.row.error(column, f"{problem} {fix}")
    return None if None in values else sum(values)
