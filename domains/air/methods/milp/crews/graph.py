"""The days that a model offers one crew: its legs, and which may follow which."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from domains.air.problem.crews.duties import CONNECTION, REST, Duty
from domains.air.problem.crews.entities import Work
from domains.air.problem.crews.rules import DUTY, FLYING, Total
from domains.air.problem.crews.standing import Standing
from domains.air.problem.entities import Key

SO_FAR = -1
"""Stands for the crew's day so far, where a link has the number of the flight before."""

Link = tuple[int, int]


class CrewFlight(NamedTuple):
    """A flight as the crews' rules see it."""

    key: Key
    origin: str
    destination: str
    duration: int
    earliest: int
    latest: int
    """Its earliest and latest time of departure."""
    aircraft: tuple[int, ...]
    """The aircraft that may fly it."""
    is_free: bool


class Fading(NamedTuple):
    """Earlier work, as it drops out of a rolling total."""

    minutes: int
    gone_at: int

    def counted_at(self, time: int) -> int:
        return min(self.minutes, max(0, self.gone_at - time))


class CrewGraph:
    """A crew's day is a path from SO_FAR. Its own times are the network's, from `zero`."""

    def __init__(self, standing: Standing, zero: int, offered: Mapping[int, CrewFlight]) -> None:
        self.standing, self.logbook, self.crew = standing, standing.logbook, standing.crew
        self.rules, self.zero = standing.logbook.rules, zero
        self.duty: Duty | None = standing.begun[-1] if standing.begun else None
        """The last duty that has begun."""
        self.earliest_report = standing.earliest_report - zero
        self.absences = [(own.start - zero, own.end - zero) for own in standing.absences]
        self.legs: dict[int, CrewFlight] = {}
        """The offered flights that it can reach."""
        self.connections: list[Link] = []
        """The links within a duty."""
        self.rests: list[Link] = []
        """The links to the first leg of a new duty."""
        self._link({j: flight for j, flight in offered.items() if not self._is_absent(flight)})

    @cached_property
    def may_go_on(self) -> bool:
        """Whether the last duty that has begun may get another leg."""
        return any(j == SO_FAR for j, _ in self.connections)

    @cached_property
    def first_legs(self) -> set[int]:
        """The legs with which a new duty may begin."""
        return {then for _, then in self.rests}

    @cached_property
    def duty_legs(self) -> dict[int, set[int]]:
        """By leg: itself, and those that may come before it in its duty."""
        before = defaultdict(list)
        for j, then in self.connections:
            before[then].append(j)
        return {j: _reached(j, before) for j in self.legs}

    def allowance(self, j: int, limit: str) -> int:
        return self.logbook.allowance(self.legs[j].key, limit)

    def least_rest(self, j: int) -> int:
        """The least rest after a short duty that ends with this leg."""
        is_at_base = self.legs[j].destination == self.crew.base
        return self.rules.least_rest(0, is_at_base=is_at_base) - self.allowance(j, REST)

    def longest_duty(self, j: int) -> int:
        return self.rules.longest_duty + self.allowance(j, DUTY)

    def connection_minutes(self, before: Key, key: Key) -> tuple[int, int]:
        """The least connection between two flights: with a change of aircraft, and without."""
        forgiven = self.logbook.allowance(key, CONNECTION) * (self._before.get(key) == before)
        change, stay = self.rules.connection, self.rules.same_aircraft_connection
        return max(0, change - forgiven), max(0, stay - forgiven)

    def reports(self, j: int) -> tuple[int, int]:
        """The earliest and the latest report for a duty that has this leg."""
        flight, rules, duty_legs = self.legs[j], self.rules, self.duty_legs[j]
        times = [self.duty.report - self.zero] if self.duty and SO_FAR in duty_legs else []
        for first in (self.legs[n] for n in duty_legs & self.first_legs):
            times.append(max(first.earliest - rules.report, self.earliest_report))
            times.append(first.latest - rules.report)
        latest = min(max(times), flight.latest - rules.report)
        release = flight.earliest + flight.duration + rules.debrief
        return min(max(min(times), release - self.longest_duty(j)), latest), latest

    def most_duty(self, j: int) -> int:
        """The longest that a duty can have lasted after this leg."""
        release = self.legs[j].latest + self.legs[j].duration + self.rules.debrief
        return min(release - self.reports(j)[0], self.longest_duty(j))

    def most_sectors(self, j: int) -> int:
        """The most sectors that a duty can have up to this leg."""
        duty_legs = self.duty_legs[j]
        flown = len(self.duty.operated) if self.duty and SO_FAR in duty_legs else 0
        durations = [self.legs[n].duration for n in duty_legs - {SO_FAR}]
        return flown + min(len(durations), self.most_duty(j) // max(1, min(durations)))

    @cached_property
    def most_work(self) -> int:
        """A bound on each measure, over all the duties that the model decides."""
        ends = [flight.latest + flight.duration for flight in self.legs.values()]
        starts = [self.reports(j)[0] for j in self.legs]
        if self.duty and self.may_go_on:
            starts.append(self.duty.report - self.zero)
        return max(ends) + self.rules.debrief - min(starts) if ends else 0

    @cached_property
    def totals(self) -> dict[Total, list[Fading]]:
        """The rolling totals that the crew could reach, each with the work that is settled."""
        begun = self.standing.begun[:-1] if self.may_go_on else self.standing.begun
        settled = [*self.crew.history, *map(self.logbook.work, begun)]
        landing = min((own.earliest + own.duration for own in self.legs.values()), default=0)
        totals = {}
        for total in self.rules.totals if self.legs else ():
            fadings = list(self._fadings(total, settled))
            if sum(own.counted_at(landing) for own in fadings) + self.most_work > total.limit:
                totals[total] = [own for own in fadings if own.counted_at(landing)]
        return totals

    @cached_property
    def summed(self) -> list[str]:
        """The measures of those totals."""
        return sorted({total.measure for total in self.totals})

    @cached_property
    def measures(self) -> list[str]:
        """The measures that the model must keep count of within a duty."""
        has_limit = any(band.flying < self.most_work for band in self.rules.bands)
        return sorted({*self.summed, *[FLYING] * has_limit})

    def calls(self, j: int) -> list[tuple[int, int]] | None:
        """The periods in which it may report for this leg. None if it needs no call for it."""
        flight, report = self.legs[j], self.rules.report
        is_first = self.duty is None and flight.origin == self.standing.airport
        may_be_off = is_first or flight.origin == self.crew.base
        if j not in self.first_legs or flight.key in self._before or not may_be_off:
            return None
        periods = ((start - self.zero, end - self.zero) for start, end in self.standing.calls)
        return [
            (start, end)
            for start, end in periods
            if start <= flight.latest - report and flight.earliest - report <= end
        ]

    def absences_near(self, j: int) -> list[tuple[int, int]]:
        """The absences that the leg could overlap."""
        flight = self.legs[j]
        first, last = flight.earliest - self.rules.report, flight.latest + flight.duration
        return [(start, end) for start, end in self.absences if first < end and start < last]

    @cached_property
    def _before(self) -> dict[Key, Key | None]:
        """By rostered flight: the one that the roster has before it."""
        keys = [key for key, _ in self.logbook.roster]
        return dict(zip(keys, [None, *keys], strict=False))

    def _fadings(self, total: Total, settled: Iterable[Work]) -> Iterator[Fading]:
        for work in settled:
            yield Fading(getattr(work, total.measure), work.end - self.zero + total.period)

    def _is_absent(self, flight: CrewFlight) -> bool:
        landing = flight.earliest + flight.duration
        return any(start < landing and flight.latest < end for start, end in self.absences)

    def _link(self, offered: Mapping[int, CrewFlight]) -> None:
        leaving, reached = defaultdict(list), [SO_FAR]
        for then, flight in offered.items():
            leaving[flight.origin].append(then)
        for j in reached:
            airport = self.standing.airport if j == SO_FAR else self.legs[j].destination
            for then in (then for then in leaving[airport] if then != j):
                connects, rests = self._ways_between(j, offered[then])
                self.connections += [(j, then)] * connects
                self.rests += [(j, then)] * rests
                if (connects or rests) and then not in self.legs:
                    self.legs[then] = offered[then]
                    reached.append(then)

    def _ways_between(self, j: int, onward: CrewFlight) -> tuple[bool, bool]:
        """Whether the times allow this flight next in the same duty, and after a rest."""
        rules, last_report = self.rules, onward.latest - self.rules.report
        if j != SO_FAR:
            flight = self.legs[j]
            landing, report = flight.earliest + flight.duration, flight.latest - rules.report
            ready = landing + min(self.connection_minutes(flight.key, onward.key))
            first_rested = landing + rules.debrief + self.least_rest(j)
            rest = max(self.least_rest(j), self.longest_duty(j) * rules.rest_matches_duty)
            last_rested = flight.latest + flight.duration + rules.debrief + rest
        elif self.duty:
            report = self.duty.report - self.zero
            ready = report + rules.report
            first_rested = last_rested = self.logbook.rested_at(self.duty) - self.zero
        else:
            return False, last_report >= self.earliest_report
        longest = rules.longest_duty + self.logbook.allowance(onward.key, DUTY)
        connects = (
            ready <= onward.latest
            and onward.earliest - rules.report < last_rested
            and onward.earliest + onward.duration + rules.debrief - report <= longest
        )
        return connects, last_report >= max(first_rested, self.earliest_report)


def _reached(start: int, neighbours: Mapping[int, Collection[int]]) -> set[int]:
    found, frontier = {start}, {start}
    while frontier := {n for j in frontier for n in neighbours.get(j, ())} - found:
        found |= frontier
    return found
