"""Where the day so far leaves one crew.

A crew has reported once the time that it was told has come, if it was at that airport, rested and
not absent. A crew that waits for a flight is on duty until now, or if the flight is cancelled,
until that was to leave. Its rest begins no earlier.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from checkers.airline.crews.logbook import CrewLeg, Duty, Logbook
from checkers.airline.situation import Situation


class Absence(NamedTuple):
    start: int
    end: int
    reason: str


class Standing:
    """One crew at the present: the duties that it has begun, and when it can be called."""

    def __init__(self, day: Situation, logbook: Logbook, absences: Sequence[Absence]) -> None:
        self._day, self.logbook, self.absences, self.crew = day, logbook, absences, logbook.crew
        self.told = day.told_rosters.get(self.crew.id, ())
        self._recorded = day.issued.reportings.get(self.crew.id, ()) if day.issued else ()
        self._told_duties = self._issued_duties() if day.issued else logbook.published
        self.begun: list[Duty] = []
        """The duties for which it has reported, with the legs that have left."""
        for place, told in enumerate(self._told_duties if day.has_begun else ()):
            self.begun += self._as_begun(told, is_recorded=place < len(self._recorded))

    @cached_property
    def warned_at(self) -> int:
        """The first report that it can be told of in time, or already knows."""
        day = self._day
        if not day.has_begun:
            return 0
        last = self.begun[-1].report if self.begun else 0
        known = [
            duty.report
            for duty in self._told_duties
            if duty.report > last and all(own.id not in day.past for own, _ in duty.legs)
        ]
        return max(day.start, min([day.start + self.logbook.rules.callout, *known]))

    @cached_property
    def calls(self) -> list[tuple[int, int]]:
        """When it is not off: its standby, and each tour from just before it until its release."""
        logbook, tours = self.logbook, list[tuple[int, int]]()
        for duty in logbook.published:
            if tours and duty.airport != self.crew.base:
                tours[-1] = tours[-1][0], logbook.release(duty)
            else:
                tours.append((duty.report - logbook.rules.early_call, logbook.release(duty)))
        return [*tours, self.crew.standby] if self.crew.standby else tours

    def _issued_duties(self) -> list[Duty]:
        """The issued plan records those that had begun. The last of them may go on."""
        flights = ((self._day.told(name), is_deadhead) for name, is_deadhead in self.told)
        legs = [CrewLeg(flight, is_deadhead) for flight, is_deadhead in flights if flight]
        duties, airport = list[Duty](), self.logbook.first_airport
        ends = [*(report for report, _ in self._recorded), 0][1:]
        for (report, held_until), end in zip(self._recorded, ends, strict=True):
            own = tuple(leg for leg in legs if leg.flight.departure < end)
            duties.append(Duty(airport, report, own, held_until))
            airport, legs = duties[-1].destination, legs[len(own) :]
        return self.logbook.continued(duties, legs)

    def _as_begun(self, told: Duty, *, is_recorded: bool) -> Iterator[Duty]:
        """A crew reports as it was told to, if it is there, rested and not absent."""
        day, logbook = self._day, self.logbook
        airport, rested = logbook.first_airport, logbook.first_rested
        if self.begun:
            airport, rested = self.begun[-1].destination, logbook.rested_at(self.begun[-1])
        gone = [CrewLeg(day.past[own.id], rides) for own, rides in told.legs if own.id in day.past]
        if gone:
            first = gone[0].flight
            report = min(first.departure - logbook.rules.report, max(rested, told.report))
            yield Duty(first.origin, report, tuple(gone), self._held_until(told))
        elif is_recorded or (
            airport == told.airport
            and rested <= told.report <= day.start
            and not any(start <= told.report < end for start, end, _ in self.absences)
        ):
            yield Duty(airport, told.report, (), self._held_until(told))

    def _held_until(self, told: Duty) -> int:
        """Until when a crew has waited: for its next leg, or until the time of one that is off."""
        day, awaited = self._day, None
        for flight, _ in reversed(told.legs):
            if flight.id in day.past:
                break
            awaited = flight
        if awaited is None:
            return told.held_until
        waited = min(awaited.departure, day.start) if day.is_off(awaited.id) else day.start
        return max(told.held_until, waited)
