"""A day's trips and their calls, from the feed's rows to the timetable's trains."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from domains.rail.formats.gtfs.stations import Station, Stop, plain

MOST_TRAINS, LATEST = 20_000, 14 * 24 * 3600


class StopTime(NamedTuple):
    stop: Stop
    sequence: int
    arrival: int
    departure: int


@dataclass(eq=False)
class Call:
    station: Station
    arrival: int
    departure: int
    stop: Stop | None = None
    """The feed's stop; None where the train passes."""
    sequence: int = 0
    picks_up: bool = True
    sets_down: bool = True
    stop_times: tuple[StopTime, ...] = ()
    """The feed's rows, where the call differs from them."""
    platform: str = ""
    track: int = 0
    """The track from the previous call."""

    def published(self) -> tuple[StopTime, ...]:
        assert self.stop, "The feed has no row for a pass."
        own = StopTime(self.stop, self.sequence, self.arrival, self.departure)
        return self.stop_times or (own,)

    def shifted(self, seconds: int) -> "Call":
        rows = tuple(
            StopTime(stop, sequence, max(0, arrival + seconds), max(0, departure + seconds))
            for stop, sequence, arrival, departure in self.stop_times
        )
        arrival, departure = self.arrival + seconds, self.departure + seconds
        return replace(self, arrival=arrival, departure=departure, stop_times=rows)


@dataclass(eq=False)
class Trip:
    """A trip of the feed, or the part of one that is a train of the timetable."""

    id: str
    name: str
    route: str
    agency: str
    direction: int | None
    block: str
    calls: list[Call]
    start_time: int
    """The trip's start, on its own service day."""
    exact_times: bool | None = None
    """The `exact_times` of frequencies.txt; None unless that repeats the trip."""
    earlier_day: datetime.date | None = None
    """The trip's service day, if it runs on from one before the timetable's."""
    is_under_way: bool = False
    """Whether the trip began before midnight, so that its first call is not its origin."""
    portions: list["Trip"] = field(default_factory=list)
    """The further trips that run coupled in it."""
    whole: "Trip | None" = None
    """The trip that this one is a part of."""

    @property
    def start(self) -> int:
        return self.calls[0].departure

    @property
    def end(self) -> int:
        return self.calls[-1].arrival

    def carried(self) -> list["Trip"]:
        """The feed's trips that ride in this train."""
        return [part.whole or part for part in (self, *self.portions)]


def fastest_runs(trips: Sequence[Trip]) -> dict[frozenset[Station], int]:
    """The least seconds from one call to the next, in either direction."""
    fastest = dict[frozenset[Station], int]()
    for one, other in (hop for trip in trips for hop in pairwise(trip.calls)):
        ends, seconds = frozenset((one.station, other.station)), other.arrival - one.departure
        fastest[ends] = min(seconds, fastest.get(ends, seconds))
    return fastest


def spread(start: int, end: int, lengths: Sequence[float]) -> list[int]:
    """The times between these stretches, at an even speed."""
    *marks, total = accumulate(lengths)
    return [start + round((end - start) * mark / total) for mark in marks]


def name_trips_apart(trips: Sequence[Trip]) -> None:
    """Makes the trips' names unique. Those of an earlier day get its date."""
    counts, taken = Counter((trip.name, trip.earlier_day) for trip in trips), set[str]()
    for trip in trips:
        marks = [plain(trip.id)] * (counts[trip.name, trip.earlier_day] > 1)
        marks += [str(trip.earlier_day)] if trip.earlier_day else []
        trip.name = unique(f"{trip.name} ({', '.join(marks)})" if marks else trip.name, taken)


def unique(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
