"""Where the day so far leaves one crew, and what it may still be asked to do."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from domains.air.problem.crews.duties import CrewLeg, Duty, Logbook
from domains.air.problem.crews.entities import Assignment, Reporting
from domains.air.problem.entities import Flight, Key
from domains.air.problem.facts import Absence
from domains.air.problem.problem import Problem


class Standing:
    """One crew at the present: the duties that it has begun, and when it can be called."""

    def __init__(self, problem: Problem, logbook: Logbook, absences: Sequence[Absence]) -> None:
        self._problem, self.logbook, self.absences = problem, logbook, absences
        self.crew, self._rules = logbook.crew, logbook.rules
        self.told = tuple(problem.told_rosters.get(self.crew.id, ()))
        """The crew's legs as issued, or else as published."""
        self._recorded = problem.issued.reportings.get(self.crew.id, ()) if problem.issued else ()

    @cached_property
    def told_duties(self) -> list[Duty]:
        if self._problem.issued is None:
            return self.logbook.published
        expected = ((self._problem.expected(key), rides) for key, rides in self.told)
        legs = [CrewLeg(flight, rides) for (flight, is_ordered), rides in expected if is_ordered]
        return self.logbook.duties_as_told(legs, self._recorded)

    @cached_property
    def begun(self) -> list[Duty]:
        """The duties for which it has reported, with the legs that have left."""
        duties, past = list[Duty](), self._problem.past
        for place, told in enumerate(self.told_duties if self._problem.has_begun else ()):
            gone = [CrewLeg(past[f.key], rides) for f, rides in told.legs if f.key in past]
            rested = self.logbook.rested_at(duties[-1]) if duties else self.logbook.first_rested
            airport = duties[-1].destination if duties else self.logbook.first_airport
            if gone:
                first = gone[0].flight
                report = min(max(told.report, rested), first.departure - self._rules.report)
                duties.append(Duty(first.origin, report, tuple(gone), self._held_until(told)))
            elif place < len(self._recorded) or self._has_reported(told, airport, rested):
                duties.append(Duty(airport, told.report, (), self._held_until(told)))
        return duties

    @property
    def reportings(self) -> tuple[Reporting, ...]:
        """What a plan records for the next round."""
        return tuple(
            Reporting(own.report, max([own.held_until, *(f.departure for f, _ in own.legs)]))
            for own in self.begun
        )

    @property
    def flown(self) -> list[Assignment]:
        return [Assignment(f.key, rides) for duty in self.begun for f, rides in duty.legs]

    @property
    def airport(self) -> str:
        return self.begun[-1].destination if self.begun else self.logbook.first_airport

    @property
    def earliest_report(self) -> int:
        """The first report for a new duty: after a call-out or as told, and after its rest."""
        problem, rested = self._problem, self.logbook.first_rested
        if not problem.has_begun:
            return rested
        begun = self.begun[-1].report if self.begun else 0
        ahead = (duty for duty in self.told_duties if duty.report > begun)
        told = [own.report for own in ahead if not any(f.key in problem.past for f, _ in own.legs)]
        return max(rested, problem.start, min([problem.start + self._rules.callout, *told]))

    @cached_property
    def calls(self) -> list[tuple[int, int]]:
        """The periods in which it may report at its base, or for its first duty. Ends count.

        They leave its days off alone. A duty that begins with a rostered flight needs none.
        """
        periods = list[tuple[int, int]]()
        for duty in self.logbook.published:
            is_on_tour = periods and duty.airport != self.crew.base
            start = periods.pop()[0] if is_on_tour else duty.report - self._rules.early_call
            periods.append((start, self.logbook.release(duty)))
        return [*periods, self.crew.standby] if self.crew.standby else periods

    @property
    def last_airport(self) -> str:
        """Where its next duty starts."""
        published = self.logbook.published
        return published[-1].destination if published else self.crew.base

    @property
    def rested_by(self) -> int | None:
        """For its next duty, or as late as its roster has it rested."""
        if self.crew.next_report is None:
            return None
        return max([self.crew.next_report, *map(self.logbook.rested_at, self.logbook.published)])

    @cached_property
    def lodgings(self) -> frozenset[str]:
        """The airports where a rest needs no new hotel."""
        layovers = (duty.destination for duty in self.logbook.published)
        return frozenset([self.crew.base, self.logbook.first_airport, *layovers])

    @property
    def is_off_for_good(self) -> bool:
        """Whether it is absent when the window ends, so that nobody waits for it anywhere."""
        return any(absence.end >= self._problem.end for absence in self.absences)

    def duties(self, roster: Iterable[Assignment], flights: Mapping[Key, Flight]) -> list[Duty]:
        """The crew's duties in a plan that gives it this roster, and has these flights."""
        ahead = (own for own in roster if own.key not in self._problem.past)
        return self.logbook.duties((CrewLeg(flights[k], rides) for k, rides in ahead), self.begun)

    def _has_reported(self, told: Duty, airport: str, rested: int) -> bool:
        is_absent = any(own.start <= told.report < own.end for own in self.absences)
        is_due = rested <= told.report <= self._problem.start
        return is_due and told.airport == airport and not is_absent

    def _held_until(self, told: Duty) -> int:
        """A crew waits for its next leg until now, or if that is struck, until its time."""
        problem, waits = self._problem, [told.held_until]
        for flight, _ in told.legs:
            if flight.key in problem.past:
                del waits[1:]
            else:
                is_off = problem.is_off(flight.key)
                waits.append(min(problem.start, flight.departure) if is_off else problem.start)
        return max(waits[:2])
