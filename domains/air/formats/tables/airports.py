"""The airports, capacities and distances tables."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from statistics import median_low

from domains.air.formats import fields, times
from domains.air.formats.fields import OFF_THE_HOUR, Register
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.problem.entities import DAY, Flight, Limits, Route
from domains.air.problem.limits import MAX_AIRPORTS, MAX_COUNT
from domains.air.problem.zones import MINUTE, Zones, moment_of
from recovery.text.times import parse_zone

NO_LIMITS = Limits(MAX_COUNT, MAX_COUNT)
LONGEST_DOMESTIC, LONGEST_CONTINENTAL = 2 * 60, 6 * 60

Routes = dict[tuple[str, str], Route]


class Airports:
    """Those of the airports table, or without one, those that the other tables mention."""

    def __init__(self, tables: Tables, zones: Zones) -> None:
        self._tables, self._zones = tables, zones
        self._register, self._usual = Register("airport"), dict[str, Limits]()
        for entry in tables.entries("airports", defines_names=True):
            with entry:
                self._read_airport(entry)

    def mention(self, text: str) -> str:
        return self.find(text) if "airports" in self._tables else self._register.add(text)

    def find(self, text: str) -> str:
        return self._register.find(text)

    def hourly_limits(self, window: tuple[int, int]) -> dict[str, list[Limits]]:
        """For the 24 hours of UTC."""
        codes, periods = self._register.names, dict[tuple[str, int], Limits]()
        if len(codes) > MAX_AIRPORTS:
            self._tables.fault(f"there are over {MAX_AIRPORTS} airports. Leave some out.")
        for entry in self._tables.entries("capacities"):
            with entry:
                self._read_period(entry, window, periods)
        for code in dict.fromkeys(code for code, _ in periods):
            if len({self._offset(code, time) for time in window}) > 1:
                change = f"The clocks change at {code} within the window"
                self._tables.note(f"{change}. Its capacities keep the hours of the start.")
        return {
            code: [periods.get((code, h), self._usual.get(code, NO_LIMITS)) for h in range(24)]
            for code in codes
        }

    def routes(self, flights: Iterable[Flight]) -> Routes:
        """A pair that is flown needs no row. With no table, the way back is open too."""
        routes: Routes = {}
        for entry in self._tables.entries("distances"):
            with entry:
                self._read_route(entry, routes)
        durations = defaultdict(list)
        for flight in flights:
            durations[flight.origin, flight.destination].append(flight.arrival - flight.departure)
        flown = {pair: _route(median_low(minutes)) for pair, minutes in durations.items()}
        if "distances" not in self._tables:
            routes = {(there, here): route for (here, there), route in flown.items()} | flown
        return routes | {pair: route for pair, route in flown.items() if pair not in routes}

    def _read_airport(self, entry: Entry) -> None:
        code = entry.take("airport", self._register.add_new)
        zone, limits = entry.get("time_zone", parse_zone, None), _limits(entry, NO_LIMITS)
        if zone:
            self._zones.declared[code] = zone
        entry.check()
        self._usual[code] = limits

    def _read_period(
        self, entry: Entry, window: tuple[int, int], periods: dict[tuple[str, int], Limits]
    ) -> None:
        code = entry.take("airport", self.find)
        limits = _limits(entry, self._usual.get(code, NO_LIMITS))
        entry.check()
        first, end = (entry.take(c, partial(self._hour, code, window[0])) for c in ("start", "end"))
        entry.check()
        for hour in range(first, end if end > first else end + 24):
            if periods.setdefault((code, hour % 24), limits) != limits:
                raise entry.fault("start", "an earlier row has other limits then. Shorten one.")

    def _hour(self, code: str, start: int, text: str) -> int:
        day, seconds, zone, _ = times.stamp(text)
        if day or zone:
            raise ValueError("this table holds for every day. Write a local time, such as 06:00.")
        if not self._zones.implied(code):
            raise ValueError(f'the zone of {code} is unknown. Give its "time_zone".')
        if (minutes := (seconds // 60 - self._offset(code, start)) % DAY) % 60:
            raise ValueError(OFF_THE_HOUR)
        return minutes // 60

    def _offset(self, code: str, time: int) -> int:
        offset = moment_of(time, self._zones.shown_in(code)).utcoffset()
        return (offset or timedelta()) // MINUTE

    def _read_route(self, entry: Entry, routes: Routes) -> None:
        pair = entry.take("origin", self.mention), entry.take("destination", self.mention)
        minutes, kind = entry.take("minutes", fields.minutes), entry.get("kind", fields.kind, None)
        entry.check()
        if pair[0] == pair[1] or not minutes:
            raise entry.fault(None, "a route joins two airports and takes time. Remove the row.")
        if pair in routes:
            raise entry.fault(None, "this route is on an earlier row too. Keep one.")
        routes[pair] = Route(minutes, kind) if kind else _route(minutes)


def _limits(entry: Entry, usual: Limits) -> Limits:
    return Limits(
        entry.get("departures", fields.limit, usual.departures),
        entry.get("arrivals", fields.limit, usual.arrivals),
    )


def _route(minutes: int) -> Route:
    kind = "D" if minutes <= LONGEST_DOMESTIC else "C" if minutes <= LONGEST_CONTINENTAL else "I"
    return Route(minutes, kind)
