"""Tracks, platforms and gaps: the user's where given, and otherwise what the timetable needs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, pairwise

from domains.rail.formats.gtfs.assumptions import Assumption
from domains.rail.formats.gtfs.fitting import (
    Misfit,
    Stay,
    fewest_tracks,
    fit,
    following_gap,
    misfit_error,
)
from domains.rail.formats.gtfs.links import Turn
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.topology import Topology
from domains.rail.formats.gtfs.trips import Trip
from recovery.text.faults import Faults

Place = frozenset[Station]
HEADWAY, LEAST_HEADWAY, SEPARATION = 120, 30, 30
SLACK_PERCENT = 5
SINGLE_TRACK_SECONDS = 600
"""On a shorter stretch, trains may fail to meet by chance."""


class InferredLine:
    def __init__(
        self,
        topology: Topology,
        trips: Sequence[Trip],
        turns: Sequence[Turn],
        given: Mapping[Place, Assumption],
    ) -> None:
        """Gives the trips' calls their tracks and platforms."""
        self.assumptions: dict[Place, Assumption] = {}
        self.platforms: dict[Station, list[str]] = {}
        self._faults, self._stays = Faults(), defaultdict[Place, list[Stay]](list)
        around = defaultdict[Station, list[Place]](list)
        for place in topology.sections:
            for station in place:
                around[station].append(place)
        for station in topology.in_line_order():
            for place in frozenset([station]), *around[station]:
                ends = topology.sections.get(place, (station,))
                self.assumptions.setdefault(place, given.get(place) or Assumption(ends))
        self._list_stays(topology, trips, turns)
        single = set(self._single_stretches(topology, around))
        for place in topology.sections:
            self._fit_section(place, is_single=place in single)
        for station, sections in around.items():
            self._fit_station(
                station, max(self.assumptions[place].tracks or 1 for place in sections)
            )
        self._faults.raise_any()

    def _list_stays(self, topology: Topology, trips: Sequence[Trip], turns: Sequence[Turn]) -> None:
        leaving = {t.first.calls[-1]: t.second.calls[0] for t in turns if not t.is_shunted}
        covered = set(leaving.values())
        for trip in trips:
            runs = []
            for one, other in pairwise(trip.calls):
                place = frozenset((one.station, other.station))
                runs.append(
                    Stay(trip, one, other, topology.sections[place][0] is one.station, True)
                )
                self._stays[place].append(runs[-1])
            for call, run in zip(trip.calls, [runs[0], *runs], strict=True):
                if call not in covered:
                    stay = Stay(trip, call, leaving.get(call, call), run.is_forward, False)
                    self._stays[frozenset([call.station])].append(stay)
        for stays in self._stays.values():
            stays.sort(key=lambda stay: (stay.enters, stay.leaves))

    def _single_stretches(
        self, topology: Topology, around: Mapping[Station, list[Place]]
    ) -> Iterator[Place]:
        """Long ones that are used both ways, and on which trains meet only at stations."""
        calm = {place for place in topology.sections if self._could_be_single(place)}
        for start in topology.sections:
            stretch = [start] if start in calm else []
            calm.discard(start)
            for place in stretch:
                onward = [other for station in place for other in around[station] if other in calm]
                stretch += onward
                calm.difference_update(onward)
            seconds = sum(min(s.leaves - s.enters for s in self._stays[place]) for place in stretch)
            yield from stretch if seconds >= SINGLE_TRACK_SECONDS else ()

    def _could_be_single(self, place: Place) -> bool:
        stays = self._stays[place]
        return len({stay.is_forward for stay in stays}) == 2 and all(
            following_gap(a, b) >= LEAST_HEADWAY
            if a.is_forward == b.is_forward
            else b.enters >= a.leaves
            for a, b in pairwise(stays)
        )

    def _fit_section(self, place: Place, *, is_single: bool) -> None:
        assumed, stays = self.assumptions[place], self._stays[place]
        least = assumed.tracks or (1 if is_single else 2)
        crossings = [
            (a, b) for a, b in pairwise(stays) if a.is_forward != b.is_forward and least == 1
        ]
        for ahead, behind in crossings:
            # Times in whole minutes often have one train leave as the other arrives.
            if ahead.enters < ahead.leaves == behind.enters and ahead.last.stop:
                is_last = ahead.last is ahead.trip.calls[-1]
                ahead.last.arrival -= 1
                ahead.last.departure -= is_last
        ways = ([stay for stay in stays if stay.is_forward == way] for way in (True, False))
        gaps = [following_gap(*pair) for way in ways for pair in pairwise(way)]
        assumed.headway = assumed.headway or min(
            [HEADWAY, *(g for g in gaps if g >= LEAST_HEADWAY - 1)]
        )
        gaps = [behind.enters - ahead.leaves for ahead, behind in crossings]
        assumed.separation = assumed.separation or min([SEPARATION, *(g for g in gaps if g > 0)])
        assumed.slack_percent = (
            SLACK_PERCENT if assumed.slack_percent is None else assumed.slack_percent
        )
        wanted = [int(not stay.is_forward) for stay in stays]
        for stay, track in zip(stays, self._assign(stays, wanted, assumed, least), strict=False):
            stay.last.track = str(track + 1)

    def _fit_station(self, station: Station, tracks: int) -> None:
        assumed, stays = self.assumptions[frozenset([station])], self._stays[frozenset([station])]
        assumed.separation = assumed.separation or SEPARATION
        codes = [stay.first.stop.platform if stay.first.stop else "" for stay in stays]
        names = sorted(set(codes) - {""}, key=lambda code: (len(code), code))
        usual = {stay.is_forward: names.index(c) for stay, c in zip(stays, codes, strict=True) if c}
        wanted = [
            names.index(code) if code else usual.get(stay.is_forward, int(not stay.is_forward))
            for stay, code in zip(stays, codes, strict=True)
        ]
        places = self._assign(stays, wanted, assumed, max(len(names), min(2, tracks)))
        numbers = (str(number) for number in count(1) if str(number) not in names)
        own = self.platforms[station] = [*names, *islice(numbers, assumed.tracks)][: assumed.tracks]
        for stay, place in zip(stays, places, strict=False):
            stay.first.platform = stay.last.platform = own[place]

    def _assign(
        self, stays: list[Stay], wanted: list[int], assumed: Assumption, least: int
    ) -> list[int]:
        assumed.tracks = assumed.tracks or fewest_tracks(stays, wanted, assumed, least)
        places = fit(stays, wanted, assumed)
        if isinstance(places, Misfit):
            self._faults.add(misfit_error(stays, wanted, assumed, places))
            return []
        return places
