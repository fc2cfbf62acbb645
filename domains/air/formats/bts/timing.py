"""From the local clock times of on-time data to times in UTC, checked by the elapsed times."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timezone
from typing import NamedTuple

from domains.air.formats.bts.reports import Report
from domains.air.formats.bts.statement import Statement
from domains.air.formats.gazetteer import place_of
from domains.air.problem.distances import great_circle_km, is_flyable, likely_minutes
from domains.air.problem.entities import DAY
from domains.air.problem.zones import MINUTE, minutes_of

LONGEST_FLIGHT = 13 * 60
"""No domestic flight takes more minutes."""
_HUB_IDS = {
    "10397": "ATL",
    "11292": "DEN",
    "11298": "DFW",
    "12173": "HNL",
    "12266": "IAH",
    "12478": "JFK",
    "12892": "LAX",
    "13930": "ORD",
    "14747": "SEA",
}
"""Where airports have the bureau's numbers, the zones of these lead to all the others."""


class Trip(NamedTuple):
    """A reported flight with its scheduled times, in minutes of UTC."""

    report: Report
    departure: int
    arrival: int


class Clocks:
    """Each airport's zone: that of its code, unless the elapsed times show another."""

    def __init__(self, day: date, reports: Sequence[Report], statement: Statement) -> None:
        self._day, self._statement = day, statement
        self._reports = defaultdict[str, list[Report]](list)
        for report in reports:
            self._reports[report.origin].append(report)
            self._reports[report.destination].append(report)
        places = {code: place_of(_HUB_IDS.get(code, code)) for code in sorted(self._reports)}
        self._places = {code: place for code, place in places.items() if place}
        self.zones = {code: place.zone for code, place in self._places.items()}
        while wrong := self._most_contradicted():
            del self.zones[wrong], self._places[wrong]
        self._infer_zones()

    def timed(self, report: Report) -> Trip:
        """A report with its times. The clock's hold, unless only the elapsed time can be true."""
        departures = self._times(report.departure, report.origin, [0])
        arrivals = []
        if report.arrival is not None:
            arrivals = self._times(report.arrival, report.destination, [-2, -1, 0, 1, 2])
        trips = [Trip(report, leaves, lands) for leaves in departures for lands in arrivals]
        if possible := [own for own in trips if self._can_take(report, _minutes(own))]:
            trip = min(possible, key=lambda own: abs(_minutes(own) - (report.elapsed or 0)))
            if report.elapsed not in (None, _minutes(trip)):
                repair = "Elapsed times that differ from the clock times are ignored"
                self._statement.count(repair, report.row)
            return trip
        if report.elapsed and self._can_take(report, report.elapsed):
            minutes, basis = report.elapsed, "elapsed time"
        elif (kilometres := self._kilometres(report)) is not None:
            minutes, basis = likely_minutes(kilometres), "distance"
        else:
            problem = "neither it nor the elapsed time can be true. Correct one of them."
            raise report.row.error("CRSArrTime", problem)
        self._statement.count(f"Missing or impossible arrivals follow from the {basis}", report.row)
        return Trip(report, departures[0], departures[0] + minutes)

    def _times(self, clock: int, airport: str, days: Sequence[int]) -> list[int]:
        """The times that a clock shows so, on these days from the date. An hour may come twice."""
        midnight = datetime.fromordinal(self._day.toordinal()).replace(tzinfo=self.zones[airport])
        moments = (midnight + (day * DAY + clock) * MINUTE for day in days)
        times = (minutes_of(moment.replace(fold=fold)) for moment in moments for fold in (0, 1))
        return list(dict.fromkeys(times))

    def _kilometres(self, report: Report) -> float | None:
        here, there = self._places.get(report.origin), self._places.get(report.destination)
        return great_circle_km(here.position, there.position) if here and there else None

    def _can_take(self, report: Report, minutes: int) -> bool:
        kilometres = self._kilometres(report)
        is_possible = kilometres is None or is_flyable(kilometres, minutes)
        return 0 < minutes <= LONGEST_FLIGHT and is_possible

    def _offsets(self, airport: str) -> Counter[int]:
        """How many flights to or from airports of known zone give it each offset from UTC."""
        votes, midnight = Counter[int](), self._day.toordinal() * DAY
        for report in self._reports[airport]:
            if report.arrival is None or not report.elapsed:
                continue
            if airport == report.destination and report.origin in self.zones:
                lands = self._times(report.departure, report.origin, [0])[0] + report.elapsed
                offset = midnight + report.arrival - lands
            elif airport == report.origin and report.destination in self.zones:
                leaves = self._times(report.arrival, report.destination, [0])[0] - report.elapsed
                offset = midnight + report.departure - leaves
            else:
                continue
            if offset % 60 == 0:
                votes[_within_half_a_day(offset)] += 1
        return votes

    def _most_contradicted(self) -> str | None:
        """An airport whose flights, two at least, agree on an offset that its zone never has."""
        doubts = []
        for code, zone in self.zones.items():
            own = {
                _within_half_a_day(self._day.toordinal() * DAY + clock - time)
                for clock in (0, DAY)
                for time in self._times(clock, code, [0])
            }
            votes = self._offsets(code)
            for offset, count in votes.most_common(1):
                if offset not in own and count > max(1, votes.total() / 2):
                    is_abroad = not str(zone).startswith("America/")
                    doubts.append((count / votes.total(), is_abroad, -count, code))
        return max(doubts)[-1] if doubts else None

    def _infer_zones(self) -> None:
        unknown = sorted(self._reports.keys() - self.zones.keys())
        while lacking := [code for code in unknown if code not in self.zones]:
            votes = {code: self._offsets(code) for code in lacking}
            code = max(lacking, key=lambda code: votes[code].total())
            if not votes[code]:
                report = self._reports[code][0]
                raise report.row.error(
                    "Origin" if code == report.origin else "Dest",
                    f"the zone of {code} is unknown, and no elapsed time links it to a known "
                    'airport. Add the column "CRSElapsedTime", or write its present IATA code.',
                )
            self.zones[code] = timezone(votes[code].most_common(1)[0][0] * MINUTE)
        if unknown:
            self._statement.say(
                "The elapsed times give the zones of the airports whose codes are not, or no "
                f"longer, their IATA codes: {', '.join(unknown)}."
            )


def _minutes(trip: Trip) -> int:
    return trip.arrival - trip.departure


def _within_half_a_day(offset: int) -> int:
    return (offset + DAY // 2) % DAY - DAY // 2
