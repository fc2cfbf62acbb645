"""The capacities table: an airport's limits for a part of every day."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from math import ceil

from domains.air.formats import times, values
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.problem.entities import (
    DAY,
    SIDES,
    DailyLimit,
)
from domains.air.problem.limits import MAX_COUNT, MAX_PERIODS
from domains.air.problem.zones import MINUTE, Zones, moment_of


class Capacities:
    """Reads the capacities table into daily limits."""

    def __init__(self, tables: Tables, zones: Zones, airport: values.Parser[str]) -> None:
        self._tables, self._zones, self._airport = tables, zones, airport

    def limits(
        self, hourly: Mapping[str, Mapping[str, int]], window: tuple[int, int]
    ) -> Mapping[str, list[DailyLimit]]:
        """Each airport's limits. Those in `hourly`, by airport and side, precede the table's."""
        limits = defaultdict[str, list[DailyLimit]](list)
        for entry in self._tables.entries("capacities"):
            with entry:
                self._read_capacity(entry, limits)
        for code, by_side in hourly.items():
            replaced = set(map(_periods_of, limits[code]))
            all_day = self._all_day(code, by_side, window[0])
            limits[code][:0] = [own for own in all_day if _periods_of(own) not in replaced]
        self._require_few_periods([own for some in limits.values() for own in some], window)
        return limits

    def _all_day(self, code: str, by_side: Mapping[str, int], opening: int) -> Iterator[DailyLimit]:
        """The limits of the airports table are counted in hours of UTC."""
        offset = moment_of(opening, self._zones.shown_in(code)).utcoffset() or timedelta()
        start = offset // MINUTE % 60
        for side, limit in by_side.items():
            if limit != MAX_COUNT:
                yield DailyLimit(side, start, start, limit)

    def _read_capacity(self, entry: Entry, limits: defaultdict[str, list[DailyLimit]]) -> None:
        code, by_side = entry.take("airport", self._airport), limits_by_side(entry)
        start, end = (entry.take(column, times.daily) for column in ("start", "end"))
        minutes = entry.get("period_minutes", values.period, 60)
        entry.check()
        if not by_side:
            raise entry.fault(None, f"it has no limit. Give one of {', '.join(SIDES)}.")
        if not self._zones.implied(code):
            raise entry.fault("start", f'the zone of {code} is unknown. Give its "time_zone".')
        for side, count in by_side.items():
            limit = DailyLimit(side, start, end, count, minutes)
            if any(_periods_of(own) == _periods_of(limit) and own != limit for own in limits[code]):
                raise entry.fault(side, "an earlier row has another limit then. Keep one.")
            limits[code].append(limit)

    def _require_few_periods(self, limits: Collection[DailyLimit], window: tuple[int, int]) -> None:
        daily = sum(ceil(((own.end - own.start) % DAY or DAY) / own.minutes) for own in limits)
        if (periods := daily * ceil((window[1] - window[0]) / DAY)) > MAX_PERIODS:
            self._tables.fault(
                f"the airports' limits would be counted in {periods} periods, and the most is "
                f'{MAX_PERIODS}. Give the capacities a longer "period_minutes", or fewer hours.'
            )


def limits_by_side(entry: Entry) -> dict[str, int]:
    return {side: entry.take(side, values.limit) for side in SIDES if entry.row[side]}


def _periods_of(limit: DailyLimit) -> DailyLimit:
    """What two limits share if they count the same movements in the same periods."""
    return limit._replace(limit=0)
