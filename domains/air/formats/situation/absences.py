"""What news about a crew means in the situation so far. A ValueError says what is wrong.

Each becomes a period, so that it means the same in every later round. News that is given again
finds the absence that it has made.

A late crew is on duty once it has flown in that duty, or an issued plan has taken it to have
reported. More or fewer minutes count from the same time until it has left on a flight or has been
there for five hours. A reserve counts from the start of its standby. A crew that is out of hours
rests from its release, or if it has been off duty for five hours, from its next report.
"""

from collections.abc import Callable
from functools import cached_property

from domains.air.formats.situation.incidents import Period, within_the_day
from domains.air.formats.situation.whereabouts import local_stop
from domains.air.formats.values import Register
from domains.air.problem.crews.day import standing_of
from domains.air.problem.crews.duties import SHORTEST_REST, Duty
from domains.air.problem.crews.standing import Standing
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.facts import LATE, OUT_OF_HOURS, SICK, Absence
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.problem import Problem

FLAGS = {SICK: "sick", LATE: "late-crew", OUT_OF_HOURS: "out-of-hours"}
KINDS = {reason: flag.replace("-", "_") for reason, flag in FLAGS.items()}
"""The kind of row in the disruptions table, by the reason of an absence."""
LEAD = DAY // 2
"""How long before the window an absence may end: a crew reports before its first flight."""


def crew_register(problem: Problem) -> Register:
    if problem.crewing is None:
        raise ValueError(
            'the schedule has no crews. Add the tables "crews" and "rosters", or leave this out.'
        )
    return Register("crew", problem.crewing.crews)


class CrewNews:
    """Makes one crew's absence for one reason."""

    def __init__(self, problem: Problem, crew: str, reason: str) -> None:
        self._problem, self._crew, self._reason = problem, crew, reason
        self._present = problem.present
        own = (a for a in problem.facts_of(Absence) if (a.crew, a.reason) == (crew, reason))
        self._earlier = sorted(own, key=lambda absence: -absence.end)

    def absence(
        self, period_at: Callable[[str | None], Period], minutes: int | None, *, has_zone: bool
    ) -> Absence:
        """The crew's absence. `period_at` reads what is given of it on an airport's clock.

        `minutes` are those by which it is late.
        """
        airport = None
        if not (has_zone or self._problem.names.zones.implied(None)):
            airport = local_stop(
                self._problem.names.zones,
                self._crew,
                self._standing.logbook.first_airport,
                self._legs,
                lambda at: min(filter(None, period_at(at))),
            )
        start, end = period_at(airport)
        if start and end:
            return self._made(start, end, minutes, airport)
        if self._reason == LATE:
            return self._late(start, end, minutes)
        if self._reason == OUT_OF_HOURS and not end:
            return self._out_of_hours(start)
        end = end or self._problem.end
        return self._derived(start or self._since(end), end)

    def late_until(self, time_near: Callable[[int, str], int]) -> Absence:
        """A late crew's absence. `time_near` reads its arrival, given when and where it is due."""
        for own in self._earlier:
            if time_near(own.end, self._airport_at(own.start)) == own.end:
                return self._derived(own.start, own.end, own.minutes)
        due = self._due() or self._present
        return self._late(None, time_near(due, self._airport_at(due)), None)

    @cached_property
    def _standing(self) -> Standing:
        return standing_of(self._problem, self._crew)

    @cached_property
    def _duties(self) -> list[Duty]:
        """The crew's duties that have begun, and those that it is told to do."""
        told = (leg for duty in self._standing.told_duties for leg in duty.legs)
        ahead = (leg for leg in told if self._is_ahead(leg.flight))
        return self._standing.logbook.duties(ahead, self._standing.begun)

    @property
    def _legs(self) -> list[Flight]:
        return [leg.flight for duty in self._duties for leg in duty.legs]

    def _is_ahead(self, flight: Flight) -> bool:
        return flight.key not in self._problem.past and not self._problem.is_off(flight.key)

    def _airport_at(self, time: int) -> str:
        landings = [flight.destination for flight in self._legs if flight.departure < time]
        return landings[-1] if landings else self._standing.logbook.first_airport

    def _since(self, end: int) -> int:
        """The present; or before the day has begun, so early that the crew reports for nothing."""
        for own in self._earlier:
            if own.end == end or own.start <= self._present < own.end:
                return min(own.start, self._present)
        told = () if self._problem.has_begun else self._standing.told_duties[:1]
        return min([self._present, *(duty.report for duty in told)])

    def _late(self, start: int | None, end: int | None, minutes: int | None) -> Absence:
        if minutes is not None and minutes > MAX_DAYS * DAY:
            raise ValueError(f"it is over {MAX_DAYS} days. Report the crew sick instead.")
        for own in () if start or end or minutes is None else self._earlier:
            if own.minutes == minutes:
                return self._derived(own.start, own.end, minutes)
        due = start or self._due()
        if not end:
            if minutes is None:
                raise ValueError("it does not say how late. Give the minutes, or when it arrives.")
            if due is None:
                raise ValueError(self._nothing_ahead())
            end = due + minutes
        if minutes is None and due and due < end:
            minutes = end - due
        return self._derived(start or min(self._since(end), due or end), end, minutes)

    def _nothing_ahead(self) -> str:
        fault = f"{self._crew} has no further duty to be late for."
        for key in (own.key for own in self._legs[-1:] if self._present < own.arrival):
            return f"{fault} If {self._problem.names.label(key)} has not left, add its --delay."
        return f"{fault} Give the time from which it can work."

    def _due(self) -> int | None:
        """When the crew is due: at its next report, or once that is certain, its next departure.

        An earlier lateness has moved those, so news about it counts from the same time.
        """
        problem, standing = self._problem, self._standing
        gone = [problem.past[key].departure for key, _ in standing.flown]
        for own in self._earlier[:1]:
            due, is_recent = own.end - (own.minutes or 0), self._present < own.end + SHORTEST_REST
            if own.minutes is not None and is_recent and all(time < due for time in gone):
                return due
        recorded = problem.issued.reportings.get(self._crew, ()) if problem.issued else ()
        for place, duty in enumerate(standing.told_duties):
            if ahead := [flight for flight, _ in duty.legs if self._is_ahead(flight)]:
                has_flown = any(flight.key in problem.past for flight, _ in duty.legs)
                is_on_duty = has_flown or place < len(recorded)
                return max(ahead[0].departure, self._present) if is_on_duty else duty.report
        standby = standing.crew.standby
        return standby[0] if standby and self._present <= standby[0] else None

    def _out_of_hours(self, given: int | None) -> Absence:
        logbook, present = self._standing.logbook, self._present
        is_on_duty = any(
            duty.report <= present < logbook.release(duty) + SHORTEST_REST
            for duty in self._standing.begun[-1:]
        )
        for own in self._earlier:
            is_meant = present < own.end and (own.start <= present or not is_on_duty)
            if own.start == given or (given is None and is_meant):
                return self._derived(own.start, own.end)
        ahead = (duty.report for duty in self._duties if any(map(self._is_ahead, _flights(duty))))
        start = given or (present if is_on_duty else next(ahead, present))
        return self._derived(start, logbook.rested_at(self._duty_until(start)))

    def _duty_until(self, end: int) -> Duty:
        """The duty that must end then. A flight that has left goes on."""
        logbook, past = self._standing.logbook, self._problem.past
        for duty in reversed(self._duties):
            if duty.report < end < logbook.release(duty) + SHORTEST_REST:
                legs = (
                    own for own in duty.legs if own.flight.key in past or own.flight.arrival <= end
                )
                return duty._replace(legs=tuple(legs), held_until=end)
        return Duty(self._airport_at(end), end, ())

    def _derived(self, start: int, end: int, minutes: int | None = None) -> Absence:
        airport = self._airport_at(start)
        if end <= start < self._problem.end:
            over, begins = (self._problem.names.stamp(time, airport) for time in (end, start))
            fix = "Give a later time. To end an absence, use --lift."
            raise ValueError(f"it would begin at {begins}, but be over at {over}. {fix}")
        return self._made(start, end, minutes, airport)

    def _made(self, start: int, end: int, minutes: int | None, airport: str | None) -> Absence:
        period = within_the_day(self._problem, start, end, LEAD)
        return Absence(self._crew, self._reason, *period, minutes, airport)


def _flights(duty: Duty) -> list[Flight]:
    return [leg.flight for leg in duty.legs]
