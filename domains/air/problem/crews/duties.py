"""A crew's flights as duties, and how much of each limit they use."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC
from typing import NamedTuple

from domains.air.problem.crews.entities import Crew, Crewing, Reporting, Work
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING, Band
from domains.air.problem.entities import Flight, Key
from domains.air.problem.zones import moment_of

CONNECTION, REST, SECTORS = "connection", "rest", "sectors"
TOTALS = {measure: f"total_{measure}" for measure in (DUTY, DUTY_PERIOD, FLYING)}
LIMITS = (CONNECTION, REST, SECTORS, DUTY, DUTY_PERIOD, FLYING, *TOTALS.values())
SHORTEST_REST = 5 * 60
"""A published break that is shorter is never taken for a rest."""


class CrewLeg(NamedTuple):
    """A flight that a crew operates or deadheads on, with its times."""

    flight: Flight
    is_deadhead: bool


class Duty(NamedTuple):
    """A crew's legs from one report until its rest."""

    airport: str
    """Where the duty begins."""
    report: int
    legs: tuple[CrewLeg, ...]
    """Its legs in order. Only a duty that has begun may have none."""
    held_until: int = 0

    @property
    def destination(self) -> str:
        return self.legs[-1].flight.destination if self.legs else self.airport

    @property
    def operated(self) -> list[Flight]:
        return [leg.flight for leg in self.legs if not leg.is_deadhead]


class Use(NamedTuple):
    """What a crew has used of one of the LIMITS when a leg lands.

    For a connection or a rest, `used` is the least time and `allowed` the time that it has.
    """

    duty: Duty
    key: Key
    limit: str
    used: int
    allowed: int
    period: int = 0
    """The period of a rolling total, or 0."""

    @property
    def excess(self) -> int:
        return self.used - self.allowed


def tightest(uses: Iterable[Use]) -> list[Use]:
    """For each duty, the use with the fewest minutes left. Of two alike, the later."""
    found: dict[int, tuple[int, Use]] = {}
    for use in uses:
        duty, _, limit, used, allowed, _ = use
        known = found.get(duty.report)
        if limit not in (CONNECTION, SECTORS) and (not known or used - allowed >= known[0]):
            found[duty.report] = used - allowed, use
    return [use for _, use in found.values()]


class Logbook:
    """Measures one crew's work against the rules.

    Where its published roster breaks a limit, so much is forgiven at that leg in any plan.
    """

    def __init__(self, crewing: Crewing, crew: Crew, flights: Mapping[Key, Flight]) -> None:
        self.crew, self.rules, self._zones = crew, crewing.rules, crewing.zones
        self.roster = tuple(crewing.rosters.get(crew.id, ()))
        legs = [CrewLeg(flights[key], is_deadhead) for key, is_deadhead in self.roster]
        self.first_airport = legs[0].flight.origin if legs else crew.base
        self.allowances: dict[tuple[Key, str], int] = {}
        """By rostered flight and limit. That of a rest is at the flight before it."""
        self.breaches: list[Use] = []
        """The limits that the published roster breaks."""
        self.published = self._published(legs)
        self.first_rested = self._first_rested()
        uses = list(self.uses(self.published))
        self.tightest = tightest(uses)
        """The tightest use of each published duty. Most stay so, and are not measured again."""
        for use in uses:
            self._forgive(use)

    def release(self, duty: Duty) -> int:
        landed = duty.legs[-1].flight.arrival + self.rules.debrief if duty.legs else duty.report
        return max(landed, duty.held_until)

    def rested_at(self, duty: Duty) -> int:
        """When the crew may report again. A leg that needs it sooner prolongs the duty."""
        release, is_at_base = self.release(duty), duty.destination == self.crew.base
        rest = self.rules.least_rest(release - duty.report, is_at_base=is_at_base)
        return release + rest - (self.allowance(duty.legs[-1].flight.key, REST) if duty.legs else 0)

    def band(self, duty: Duty) -> Band:
        local = moment_of(duty.report, self._zones.get(duty.airport, UTC))
        return self.rules.band(60 * local.hour + local.minute)

    def allowance(self, key: Key, limit: str) -> int:
        return self.allowances.get((key, limit), 0)

    def duties(self, legs: Iterable[CrewLeg], begun: Sequence[Duty] = ()) -> list[Duty]:
        """The duties that have begun, and after them these legs."""
        duties = list(begun)
        for leg in legs:
            report = leg.flight.departure - self.rules.report
            if duties and report < self.rested_at(duties[-1]):
                duties[-1] = duties[-1]._replace(legs=(*duties[-1].legs, leg))
            else:
                duties.append(Duty(leg.flight.origin, report, (leg,)))
        return duties

    def duties_as_told(self, legs: Sequence[CrewLeg], begun: Sequence[Reporting]) -> list[Duty]:
        """The duties of an issued plan, which records the duties that had begun."""
        duties, left = list[Duty](), list(legs)
        for place, (report, held_until) in enumerate(begun):
            ends = begun[place + 1].report if begun[place + 1 :] else 0
            own = tuple(leg for leg in left if leg.flight.departure < ends)
            airport = duties[-1].destination if duties else self.first_airport
            duties.append(Duty(airport, report, own, held_until))
            left = left[len(own) :]
        return self.duties(left, duties)

    def work(self, duty: Duty) -> Work:
        operated, release = duty.operated, self.release(duty)
        period = operated[-1].arrival - duty.report if operated else 0
        flying = sum(flight.duration for flight in operated)
        return Work(duty.report, release, release - duty.report, period, flying)

    def uses(self, duties: Iterable[Duty]) -> Iterator[Use]:
        """Each leg's use of every limit but that of the rest, which decides where a duty ends."""
        earlier = list(self.crew.history)
        for duty in duties:
            for count in range(1, len(duty.legs) + 1):
                so_far = duty._replace(legs=duty.legs[:count], held_until=0)
                for measured in self._measures(so_far, earlier):
                    yield Use(duty, so_far.legs[-1].flight.key, *measured)
            earlier.append(self.work(duty))

    def extension(self, duty: Duty) -> int:
        """The minutes that the commander must add to the duty period."""
        band, minutes = self.band(duty), 0
        for sectors, flight in enumerate(duty.operated, 1):
            limit = band.duty_period(sectors) + self.allowance(flight.key, DUTY_PERIOD)
            minutes = max(minutes, flight.arrival - duty.report - limit)
        return minutes

    def _measures(self, duty: Duty, earlier: Sequence[Work]) -> Iterator[tuple[str, int, int, int]]:
        """The last four fields of each Use at a duty's last leg."""
        (flight, is_deadhead), work, band = duty.legs[-1], self.work(duty), self.band(duty)
        if duty.legs[1:]:
            before = duty.legs[-2].flight
            least = self.rules.least_connection(before, flight)
            yield CONNECTION, least, flight.departure - before.arrival, 0
        yield DUTY, work.duty, self.rules.longest_duty, 0
        if not is_deadhead:
            yield SECTORS, len(duty.operated), self.rules.sectors, 0
            yield DUTY_PERIOD, work.duty_period, band.duty_period(len(duty.operated)), 0
            yield FLYING, work.flying, band.flying, 0
        for measure, period, limit in self.rules.totals:
            if measure == DUTY or not is_deadhead:
                since = flight.arrival - period
                done = sum(min(getattr(own, measure), max(0, own.end - since)) for own in earlier)
                yield TOTALS[measure], done + getattr(work, measure), limit, period

    def _published(self, legs: Sequence[CrewLeg]) -> list[Duty]:
        """A long break is a rest that is too short, if the duty cannot go on through it."""
        duties = list[Duty]()
        for leg in legs:
            *_, last = longer = self.duties([leg], duties)
            if last.legs[1:] and self._is_too_long(last):
                before, report = duties[-1], leg.flight.departure - self.rules.report
                release = self.release(before)
                if report - release >= SHORTEST_REST:
                    rest = self.rested_at(before) - release, report - release
                    self._forgive(Use(before, before.legs[-1].flight.key, REST, *rest))
                    longer = self.duties([leg], duties)
            duties = longer
        return duties

    def _is_too_long(self, duty: Duty) -> bool:
        return self.extension(duty) > 0 or self.work(duty).duty > self.rules.longest_duty

    def _first_rested(self) -> int:
        """When the rest after its history ends; or at the latest when its roster begins."""
        duties = [work for work in self.crew.history if not work.is_sum]
        if not duties:
            return 0
        last = max(duties, key=lambda work: work.end)
        rest = self.rules.least_rest(last.duty, is_at_base=self.first_airport == self.crew.base)
        if self.published and (first := self.published[0]).report < last.end + rest:
            key = first.legs[0].flight.key
            self.breaches.append(Use(first, key, REST, rest, first.report - last.end))
            return first.report
        return last.end + rest

    def _forgive(self, use: Use) -> None:
        if use.excess > 0:
            self.breaches.append(use)
            known = self.allowance(use.key, use.limit)
            self.allowances[use.key, use.limit] = max(known, use.excess)
