"""One crew's legs cut into duties, and the limits that those exceed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from checkers.airline.crewing import Crew, Crewing, Work
from checkers.airline.regulations import in_force
from checkers.airline.schedule import Flight
from checkers.airline.times import local

SHORTEST_REST = 5 * 60
"""The shortest break that can be meant as a rest."""


class CrewLeg(NamedTuple):
    flight: Flight
    is_deadhead: bool


class Duty(NamedTuple):
    """A crew's legs from one report until its rest."""

    airport: str
    report: int
    legs: tuple[CrewLeg, ...]
    held_until: int = 0
    """The crew has waited for a flight until then, so it was not released earlier."""

    @property
    def destination(self) -> str:
        return self.legs[-1].flight.destination if self.legs else self.airport

    def up_to(self, count: int) -> "Duty":
        return Duty(self.airport, self.report, self.legs[:count], self.held_until)


class Overrun(NamedTuple):
    """A limit that a duty is over when one of its flights lands."""

    flight: Flight
    measure: str
    used: int
    limit: float
    period: int = 0
    """The period of a rolling total, or 0."""

    @property
    def kind(self) -> tuple[str, str, bool]:
        return self.flight.id, self.measure, bool(self.period)


class Logbook:
    """Measures one crew's duties. A plan may be over a limit as far as the published roster is."""

    def __init__(self, crewing: Crewing, crew: Crew, flights: Mapping[str, Flight]) -> None:
        self.crew, self.rules, self._zones = crew, crewing.rules, crewing.zones
        self.roster = crewing.rosters.get(crew.id, ())
        self.first_airport = flights[self.roster[0][0]].origin if self.roster else crew.base
        self._short_rests: dict[str, int] = {}
        """The minutes that each published rest lacks, by the flight before it."""
        self.published: list[Duty] = []
        for name, is_deadhead in self.roster:
            self._publish(CrewLeg(flights[name], is_deadhead))

    def release(self, duty: Duty) -> int:
        free = duty.legs[-1].flight.arrival + self.rules.debrief if duty.legs else duty.report
        return max(free, duty.held_until)

    def least_rest(self, airport: str, duty_minutes: int) -> int:
        rules = self.rules
        rest = rules.rest_at_base if airport == self.crew.base else rules.rest_away
        return max(rest, duty_minutes * rules.rest_matches_duty)

    def rested_at(self, duty: Duty) -> int:
        release = self.release(duty)
        forgiven = self._short_rests.get(duty.legs[-1].flight.id, 0) if duty.legs else 0
        return release + self.least_rest(duty.destination, release - duty.report) - forgiven

    @cached_property
    def first_rested(self) -> int:
        """When the rest after its history ends; but no later than its roster has it report."""
        if not (duties := [work for work in self.crew.history if not work.is_sum]):
            return 0
        last = max(duties, key=lambda work: work.end)
        rested = last.end + self.least_rest(self.first_airport, last.minutes["duty"])
        return min(rested, self.published[0].report) if self.published else rested

    def continued(self, begun: Iterable[Duty], legs: Iterable[CrewLeg]) -> list[Duty]:
        """A leg begins a duty if the crew has rested by its report. Else it prolongs the last."""
        duties = list(begun)
        for leg in legs:
            report = leg.flight.departure - self.rules.report
            if not duties or self.rested_at(duties[-1]) <= report:
                duties.append(Duty(leg.flight.origin, report, (leg,)))
            else:
                airport, report, before, held_until = duties[-1]
                duties[-1] = Duty(airport, report, (*before, leg), held_until)
        return duties

    def connection(self, before: Flight, flight: Flight) -> int:
        """The least time between two legs of a duty."""
        usual = self._usual_connection(before, flight)
        return usual - self._short_connections.get((before.id, flight.id), 0)

    def forgiven(self, overrun: Overrun) -> float:
        return self._published_overruns.get(overrun.kind, 0)

    def extension(self, duty: Duty) -> float:
        """The minutes that the commander adds to the duty period."""
        over = (own for own in self._daily_overruns(duty) if own.measure == "duty_period")
        return max([0, *(own.used - own.limit - self.forgiven(own) for own in over)])

    def overruns(self, duties: Sequence[Duty]) -> Iterator[list[Overrun]]:
        """The limits that are exceeded in each of a crew's duties, in order."""
        done = list(self.crew.history)
        for duty in duties:
            work = self._work(duty)
            yield [*self._daily_overruns(duty), *self._total_overruns(duty, work, done)]
            done.append(work)

    def _daily_overruns(self, duty: Duty) -> Iterator[Overrun]:
        rules, clock = self.rules, local(duty.report, self._zones.get(duty.airport, UTC))
        minute = 60 * clock.hour + clock.minute
        periods, most_flying = in_force(rules.duty_periods, minute), in_force(rules.flying, minute)
        sectors = flying = 0
        for flight, is_deadhead in duty.legs:
            elapsed = flight.arrival - duty.report
            if elapsed + rules.debrief > rules.longest_duty:
                yield Overrun(flight, "duty", elapsed + rules.debrief, rules.longest_duty)
            if is_deadhead:
                continue
            sectors, flying = sectors + 1, flying + flight.minutes
            if elapsed > (longest := periods[:sectors][-1]):
                yield Overrun(flight, "duty_period", elapsed, longest)
            if sectors > rules.sectors:
                yield Overrun(flight, "sectors", sectors, rules.sectors)
            if flying > most_flying:
                yield Overrun(flight, "flying", flying, most_flying)

    def _total_overruns(self, duty: Duty, work: Work, done: Sequence[Work]) -> Iterator[Overrun]:
        """Earlier work counts as if it was done as late as it can have been."""
        for measure, period, limit in self.rules.totals:
            if work.minutes[measure] + sum([own.minutes[measure] for own in done]) <= limit:
                continue
            for count, (flight, is_deadhead) in enumerate(duty.legs, 1):
                if is_deadhead and measure != "duty":
                    continue
                since = flight.arrival - period
                used = self._work(duty.up_to(count)._replace(held_until=0)).minutes[measure]
                used += sum(min(w.minutes[measure], w.end - since) for w in done if w.end > since)
                if used > limit:
                    yield Overrun(flight, measure, used, limit, period)

    def _work(self, duty: Duty) -> Work:
        operated, end = [own for own, rides in duty.legs if not rides], self.release(duty)
        minutes = {
            "duty": end - duty.report,
            "duty_period": operated[-1].arrival - duty.report if operated else 0,
            "flying": sum([flight.minutes for flight in operated]),
        }
        return Work(end, minutes)

    def _publish(self, leg: CrewLeg) -> None:
        """A long break that the duty cannot go on through is a rest that is too short."""
        duties = self.continued(self.published, [leg])
        if len(duties) == len(self.published):
            before, report = self.published[-1], leg.flight.departure - self.rules.report
            if report - self.release(before) >= SHORTEST_REST and any(
                own.measure in ("duty", "duty_period") for own in self._daily_overruns(duties[-1])
            ):
                self._short_rests[before.legs[-1].flight.id] = self.rested_at(before) - report
                duties = self.continued(self.published, [leg])
        self.published = duties

    def _usual_connection(self, before: Flight, flight: Flight) -> int:
        stays = before.aircraft == flight.aircraft
        return self.rules.same_aircraft_connection if stays else self.rules.connection

    @cached_property
    def _short_connections(self) -> dict[tuple[str, str], int]:
        return {
            (one.id, other.id): lacking
            for duty in self.published
            for (one, _), (other, _) in pairwise(duty.legs)
            if (lacking := one.arrival + self._usual_connection(one, other) - other.departure) > 0
        }

    @cached_property
    def _published_overruns(self) -> dict[tuple[str, str, bool], float]:
        """The roster's excess at each limit. Of several totals of a measure, the greatest."""
        excesses: dict[tuple[str, str, bool], float] = {}
        for overruns in self.overruns(self.published):
            for own in overruns:
                excesses[own.kind] = max(excesses.get(own.kind, 0), own.used - own.limit)
        return excesses
