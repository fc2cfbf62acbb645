"""Times that no train keeps. One of them would have the line inferred wrongly for all."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text.clock import format_duration

HOUR, ROUNDING = 3600, 60
TOP_KM_PER_SECOND, TOP_ACCELERATION = 600 / HOUR, 0.005
SLOW_KM_PER_SECOND = 60 / HOUR
SLOW, ABSURD = (20, HOUR), (4, 10 * HOUR)
"""A multiple of the usual time, and seconds more. A slow run may stay if in nobody's way."""
LONGEST_DWELL = 10 * HOUR


class ImplausibleTime(NamedTuple):
    call: Call
    problem: str


class RunningTimes:
    """What the day's trips usually take from one stop to the next."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self._runs = defaultdict[frozenset[Station], list[tuple[int, int]]](list)
        for one, other in (hop for trip in trips for hop in pairwise(trip.calls)):
            self._runs[frozenset((one.station, other.station))].append(
                (one.departure, other.arrival)
            )
        self._seconds = {ends: sorted(b - a for a, b in own) for ends, own in self._runs.items()}
        self._km = {ends: Station.km_to(*ends) or 0 for ends in self._seconds}
        self._too_fast: dict[frozenset[Station], str] = {}

    def implausible_time(self, trip: Trip) -> ImplausibleTime | None:
        """A trip's first run or dwell that no train could have, if it has one."""
        for one, other in pairwise(trip.calls):
            if problem := self._of_run(one, other):
                return ImplausibleTime(
                    other, f"from {one.station.name} to {other.station.name} {problem}"
                )
            if (dwell := other.departure - other.arrival) > LONGEST_DWELL:
                return ImplausibleTime(
                    other, f"it stands at {other.station.name} for {format_duration(dwell)}"
                )
        return None

    def notes(self) -> list[str]:
        """A note on the runs that are too fast for most trips: a position is likelier wrong."""
        if not self._too_fast:
            return []
        listed = "; ".join(self._too_fast.values())
        return [f"No train is as fast as these runs, which are kept: {listed}. Check stops.txt."]

    def _of_run(self, one: Call, other: Call) -> str:
        ends, seconds = frozenset((one.station, other.station)), other.arrival - one.departure
        km, times = self._km[ends], self._seconds[ends]
        if _is_too_fast(km, seconds):
            run = f"{km:.1f} km in {format_duration(seconds)}"
            if 0 < seconds < ROUNDING / 2 or not _is_too_fast(km, times[len(times) // 2]):
                return f"it runs {run}"
            self._too_fast.setdefault(ends, f"{one.station.name} - {other.station.name}, {run}")
        if seconds < HOUR:
            return ""
        usual = times[(len(times) - 1) // 2]
        is_in_way = sum(a < other.arrival and one.departure < b for a, b in self._runs[ends]) > 1
        if _is_too_slow(seconds, usual, *(SLOW if is_in_way else ABSURD)):
            return f"it takes {format_duration(seconds)}, and others {format_duration(usual)}"
        if km and _is_too_slow(seconds, km / SLOW_KM_PER_SECOND, *ABSURD):
            return f"it takes {format_duration(seconds)} for {km:.1f} km"
        return ""


def _is_too_fast(km: float, seconds: int) -> bool:
    allowance = ROUNDING // 2 if seconds % ROUNDING else ROUNDING
    return seconds + allowance < max(km / TOP_KM_PER_SECOND, 2 * math.sqrt(km / TOP_ACCELERATION))


def _is_too_slow(seconds: int, usual: float, factor: int, more: int) -> bool:
    return seconds > max(factor * usual, usual + more)
