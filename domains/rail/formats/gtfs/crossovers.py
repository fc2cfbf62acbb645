"""Where trains can change track and turn in an emergency, which no timetable shows."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from domains.rail.formats.gtfs.assumptions import SectionRow, StationRow
from domains.rail.formats.gtfs.platforms import StationLayout
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.topology import Topology
from domains.rail.formats.gtfs.trips import Trip, fastest_runs

FARTHEST_KM, FARTHEST_SECONDS = 10, 600
"""The greatest distance and running time between a railway's crossovers."""
MAIN_SHARE = 0.9
"""A station is as important as the busiest if this share of that one's trains stop there."""


class Crossovers:
    """Adds assumed crossovers to the stations' layouts. The published trains do not use them."""

    def __init__(
        self,
        trains: Sequence[Trip],
        topology: Topology,
        around: Mapping[Station, Sequence[SectionRow]],
        layouts: dict[Station, StationLayout],
    ) -> None:
        self._topology, self._around, self._layouts = topology, around, layouts
        self._stops = Counter(call.station for own in trains for call in own.calls if call.stop)
        self._fastest = fastest_runs(trains)

    def assume(self, rows: Sequence[StationRow], undecided: Collection[Station]) -> None:
        """Adds crossovers, at the `undecided` stations on which the user's table is silent."""
        for row in rows:
            if "crossovers" in row.assumed:
                self._add(row)
        chosen = {own for way in self.far_apart() for own in self._dividing(way, undecided)}
        for row in rows:
            if row.station in chosen:
                self._add(row)
            self._allow_turning(row)

    def far_apart(self) -> list[list[Station]]:
        """The long stretches on which a train keeps its track past a station, with their ends."""
        return [way for way in self._stretches() if self._marks(way)[-1] > 1]

    def _add(self, row: StationRow) -> None:
        row.crossovers = True
        row.assumed.add("crossovers")
        self._layouts[row.station] = self._layouts[row.station]._replace(reaches={})

    def _allow_turning(self, row: StationRow) -> None:
        """Lets trains turn where there are two platforms, and crossovers or one line."""
        row.assumed.discard("can_turn")
        layout = self._layouts[row.station]
        if row.can_turn is None and len(layout.platforms) > 1 and not layout.reaches:
            row.can_turn = True
            if "crossovers" in row.assumed or not row.crossovers:
                row.assumed.add("can_turn")

    def _dividing(
        self, way: Sequence[Station], undecided: Collection[Station]
    ) -> Iterator[Station]:
        """The main station nearest to the middle, and likewise in each half that is too long."""
        marks = self._marks(way)
        stops = {n: self._stops[own] for n, own in enumerate(way[1:-1], 1) if own in undecided}
        if stops and marks[-1] > 1:
            least = MAIN_SHARE * max(stops.values())
            main = (place for place, count in stops.items() if count >= least)
            middle = min(main, key=lambda place: abs(2 * marks[place] - marks[-1]))
            yield way[middle]
            yield from self._dividing(way[: middle + 1], undecided)
            yield from self._dividing(way[middle:], undecided)

    def _marks(self, way: Sequence[Station]) -> list[float]:
        """How far along each station is, as a share of the farthest that crossovers lie apart."""
        hops = list(pairwise(way))
        by_km = [self._topology.km(*hop) / FARTHEST_KM for hop in hops]
        by_time = [self._fastest.get(frozenset(hop), 0) / FARTHEST_SECONDS for hop in hops]
        return [0, *accumulate(max(by_km, by_time, key=sum))]

    def _stretches(self) -> Iterator[list[Station]]:
        layouts, around = self._layouts, self._around
        plain = {own for own, layout in layouts.items() if layout.reaches and len(around[own]) == 2}
        for start in (own for own in layouts if own in plain):
            plain.discard(start)
            way = [start]
            for section in around[start]:
                way.reverse()
                while True:
                    way.append(section.end if section.start is way[-1] else section.start)
                    if way[-1] not in plain:
                        break
                    plain.discard(way[-1])
                    section = next(own for own in around[way[-1]] if own is not section)
            yield way
