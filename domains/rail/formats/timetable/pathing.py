"""A path for an extra train: between its stops it goes the way that the published trains go."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from domains.rail.formats.timetable.notices import Entry
from domains.rail.problem.line import Place, Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.text.clock import format_clock, format_duration

SLACK_PERCENT, LEAST_DWELL = 5, 60
"""As in an import."""
UNUSED_HOP = 3600
"""The seconds at which a section is reckoned that no train uses in that direction."""
NAMED_PLATFORM = 10**6
"""The platform that a stop_id names outweighs so many trains' use of another."""
Hop = tuple[str, str]


class TimedStop(NamedTuple):
    station: str
    arrival: int
    departure: int
    ids: Mapping[str, object]
    """The call's keys from GTFS."""


class Pathing:
    def __init__(self, published: Timetable) -> None:
        self._published, self._line = published, published.line
        self._fastest: dict[Hop, int] = {}
        self._uses = Counter[tuple[Hop, Track | None]]()
        """How many trains take a track, or a platform at either end, on each hop."""
        for train in published.trains:
            for (origin, goal), run in zip(pairwise(train.calls), train.runs, strict=True):
                hop = origin.place.name, goal.place.name
                self._fastest[hop] = min(run.least, self._fastest.get(hop, run.least))
                self._uses.update(((hop, origin.track), (hop, run.track), (hop, goal.track)))
        self._onward = defaultdict[str, list[str]](list)
        for section in self._line.sections.values():
            for hop in (ends := (section.start.name, section.end.name)), ends[::-1]:
                if self._tracks(hop):
                    self._onward[hop[0]].append(hop[1])

    def calls(self, stops: Sequence[TimedStop], old: Train | None) -> list[Entry]:
        """A ValueError says why there is no way. `old` is the train that these calls replace."""
        calls: list[Entry] = [_stop(stops[0], is_first=True)]
        for before, stop in pairwise(stops):
            hops = list(pairwise(self._way(before.station, stop.station)))
            shares = list(accumulate(max(1, self._fastest.get(hop, 60)) for hop in hops))
            span, left = stop.arrival - before.departure, before.departure
            for hop, share in zip(hops, shares, strict=True):
                time = before.departure + span * share // shares[-1]
                usual = math.ceil((time - left) * (100 - SLACK_PERCENT) / 100)
                least = format_duration(max(usual, self._fastest.get(hop, 0)))
                call: Entry = {"station": hop[1], "pass": format_clock(max(0, time))}
                if share == shares[-1]:
                    call = _stop(stop, is_last=stop is stops[-1])
                calls.append({**call, "min_run": least})
                left = time
        for number, track in enumerate(self._route(calls, old)):
            calls[(number + 1) // 2]["track" if number % 2 else "platform"] = track and track.name
        return [{key: value for key, value in call.items() if value is not None} for call in calls]

    def _way(self, origin: str, goal: str) -> list[str]:
        """The quickest way, by the published running times."""
        if origin == goal:
            raise ValueError(f"it stops at {goal} twice in a row. Keep one.")
        queue, seen = [(0, [origin])], set[str]()
        while queue:
            time, way = heapq.heappop(queue)
            if way[-1] == goal:
                return way
            if way[-1] not in seen:
                seen.add(way[-1])
                for place in self._onward[way[-1]]:
                    took = self._fastest.get((way[-1], place), UNUSED_HOP)
                    heapq.heappush(queue, (time + took, [*way, place]))
        raise ValueError(f"no sections lead from {origin} to {goal}. Name other stops.")

    def _tracks(self, hop: Hop) -> list[Track]:
        section = self._line.sections[frozenset(hop)]
        way = "forward" if section.start.name == hop[0] else "backward"
        return [track for track in section.tracks.values() if track.direction in (way, "both")]

    def _route(self, calls: list[Entry], old: Train | None) -> Sequence[Track | None]:
        """Platforms and tracks by turns: those that fit together and are used the most."""
        names = [call["station"] for call in calls]
        hops = list(pairwise(names))
        best: dict[Track | None, tuple[int, tuple[Track | None, ...]]] = {None: (0, ())}
        for number, call in enumerate(calls):
            place, beside = self._line.places[names[number]], hops[max(0, number - 1) : number + 1]
            platforms: list[Track | None] = [
                own for own in place.platforms.values() if own.has_platform or "pass" in call
            ]
            named = self._published.stops.get(call.get("stop_id") or "")
            wanted = place.platforms.get(named.platform or "") if named else None
            if old and number in (0, len(hops)):  # its vehicle may turn round there
                end = old.calls[-1 if number else 0]
                platforms = [end.track] if end.place is place else platforms
            onward: Sequence[Track | None] = self._tracks(hops[number]) if hops[number:] else [None]
            steps = [
                (
                    uses
                    + NAMED_PLATFORM * (platform is wanted)
                    + sum(self._uses[hop, own] for hop in beside for own in (platform, track)),
                    (*route, platform, track),
                )
                for came, (uses, route) in best.items()
                for platform in platforms or [None]
                for track in onward
                if _fits(place, came, platform, track)
            ]
            if not steps:
                raise ValueError(f"no route leads through {place.name} that way. Name other stops.")
            best = {}
            for step in sorted(steps, key=lambda own: -own[0]):
                best.setdefault(step[1][-1], step)
        return best[None][1][:-1]


def _fits(place: Place, came: Track | None, platform: Track | None, onward: Track | None) -> bool:
    if not platform:
        return not (came and onward) or place.joins(came, onward)
    return all(track.leads_to(place, platform) for track in (came, onward) if track)


def _stop(stop: TimedStop, *, is_first: bool = False, is_last: bool = False) -> Entry:
    is_long = not (is_first or is_last) and stop.departure - stop.arrival > LEAST_DWELL
    return {
        "station": stop.station,
        "arrival": None if is_first else format_clock(stop.arrival),
        "departure": None if is_last else format_clock(stop.departure),
        "min_dwell": format_duration(LEAST_DWELL) if is_long else None,
        **stop.ids,
    }
