"""What one crew can be asked to do. A leg that has left breaks none of these rules."""

from collections.abc import Sequence

from checkers.airline.crews.logbook import SHORTEST_REST, Duty, Overrun
from checkers.airline.crews.tours import Tour
from checkers.airline.rules.wording import Violations, hours, named, of_crew, span
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation
from checkers.airline.times import DAY
from recovery.text.words import counted
from recovery.verdict import Violation

_TOTALS = {"duty_period": "flight duty", "duty": "duty", "flying": "flying"}


def violations(day: Situation, tour: Tour) -> Violations:
    if not tour.ahead:
        return
    logbook = tour.standing.logbook
    for place, overruns in enumerate(logbook.overruns(tour.duties)):
        rules = _DutyRules(day, tour, place)
        if place >= len(tour.standing.begun):
            yield from rules.may_report()
        yield from rules.legs_follow()
        yield from rules.within_limits([own for own in overruns if own.flight.id not in day.past])


class _DutyRules:
    def __init__(self, day: Situation, tour: Tour, place: int) -> None:
        self._day, self._standing, self._logbook = day, tour.standing, tour.standing.logbook
        self._duty, self._is_first = tour.duties[place], place == 0
        self._is_new = place >= len(tour.standing.begun)
        self._airport = tour.duties[place - 1].destination if place else self._logbook.first_airport
        """Where the crew is before the duty."""

    def may_report(self) -> Violations:
        """The crew may report for the duty. Only the first reason why not is given."""
        standing, logbook, (airport, report, legs, _) = self._standing, self._logbook, self._duty
        first = legs[0].flight
        if report < (rested := logbook.first_rested):
            fault = f"{self._too_early(rested)} the rest after its last duty ends"
            yield self._violation("crew_rest", first, f"{fault} at {self._moment(rested)}")
        elif report < (warned := standing.warned_at):
            fault = f"{self._too_early(warned)} a call-out can bring it in"
            yield self._violation("crew_callout", first, f"{fault} at {self._moment(warned)}")
        elif (
            (self._is_first or airport == standing.crew.base)
            and all(name != first.id for name, _ in logbook.roster)
            and not any(start <= report <= end for start, end in standing.calls)
        ):
            fault = "reports when it is off: it has neither a roster nor a standby"
            if standing.calls:
                gap, *call = min((max(a - report, report - b), a, b) for a, b in standing.calls)
                period = span(self._day.schedule, call[0], call[1], airport)
                fault = f"reports {gap} min outside the time in which it can be called, {period}"
            yield self._violation("crew_off", first, fault)

    def legs_follow(self) -> Violations:
        before, airport = None, self._airport if self._is_new else self._duty.airport
        for flight, _ in self._duty.legs:
            if flight.id not in self._day.past:
                if flight.origin != airport:
                    fault = f"takes {named(flight.id)} from {flight.origin}, but is at {airport}"
                    yield self._violation("crew_continuity", flight, fault)
                yield from self._connects(before, flight)
                begins = self._is_new and before is None
                yield from self._present(flight, self._duty.report if begins else flight.departure)
            before, airport = flight, flight.destination

    def within_limits(self, overruns: Sequence[Overrun]) -> Violations:
        """Each limit where it is exceeded most; or the short rest that is the cause of all."""
        broken = sorted((own for own in overruns if self._excess(own) > 0), key=self._excess)
        if broken and (short := self._short_rest(max(own.flight.departure for own in broken))):
            flight, fault = short
            fault = f"{fault}. So the duty goes on, and {self._over(broken[-1])}"
            yield self._violation("crew_rest", flight, fault)
            return
        for own in {(own.measure, own.period): own for own in broken}.values():
            rule, _ = _described(own)
            yield self._violation(rule, own.flight, self._over(own))

    def _over(self, overrun: Overrun) -> str:
        said = _sectors if overrun.measure == "sectors" else hours
        limit = f"the limit of {said(overrun.limit)}"
        if leeway := self._leeway(overrun):
            is_as_published = leeway == self._logbook.forgiven(overrun)
            source = "that its roster was over" if is_as_published else "of an extension"
            limit += f" and the {said(leeway)} {source}"
        used = f"has {_described(overrun)[1]} when {named(overrun.flight.id)} lands"
        return f"{used}, which is {said(self._excess(overrun))} over {limit}"

    def _leeway(self, overrun: Overrun) -> float:
        is_extensible = overrun.measure == "duty_period" and not overrun.period
        return max(self._logbook.forgiven(overrun), self._logbook.rules.extension * is_extensible)

    def _excess(self, overrun: Overrun) -> float:
        return overrun.used - overrun.limit - self._leeway(overrun)

    def _short_rest(self, until: int) -> tuple[Flight, str] | None:
        """The longest break before a leg that leaves by then, if it can be meant as a rest."""
        logbook, breaks = self._logbook, list[tuple[int, Duty, Flight]]()
        for count, (flight, _) in enumerate(self._duty.legs):
            is_open = flight.id not in self._day.past and flight.departure <= until
            if is_open and (count or not self._is_new):
                before, report = self._duty.up_to(count), flight.departure - logbook.rules.report
                breaks.append((report - logbook.release(before), before, flight))
        if not (long := [own for own in breaks if own[0] >= SHORTEST_REST]):
            return None
        rest, before, flight = max(long, key=lambda own: own[0])
        least = logbook.rested_at(before) - logbook.release(before)
        has = f"has {hours(rest)} of rest at {flight.origin} before {named(flight.id)}"
        return flight, f"{has}, which is {hours(least - rest)} short of the least, {hours(least)}"

    def _connects(self, before: Flight | None, flight: Flight) -> Violations:
        since, least = self._duty.report, self._logbook.rules.report
        if before:
            since, least = before.arrival, self._logbook.connection(before, flight)
        if (lacking := since + least - flight.departure) > 0:
            after = f"{named(before.id)} lands" if before else "it reports"
            needs = f"needs {least} min after {after} at {self._moment(since, flight.origin)}"
            fault = f"{needs}, so it is {lacking} min late for {named(flight.id)}"
            yield self._violation("crew_connection", flight, fault)

    def _present(self, flight: Flight, needed_from: int) -> Violations:
        schedule = self._day.schedule
        for start, end, reason in self._standing.absences:
            if (overlap := min(end, flight.arrival) - max(start, needed_from)) > 0:
                needed = span(schedule, needed_from, flight.arrival, flight.origin)
                absent = f"is {reason} {span(schedule, start, end, flight.origin)}"
                fault = f"is needed for {named(flight.id)} {needed}, but {absent}"
                yield self._violation("crew_absent", flight, f"{fault}: {overlap} min of that")
                return

    def _too_early(self, time: int) -> str:
        return f"reports {time - self._duty.report} min too early, since"

    def _moment(self, time: int, airport: str | None = None) -> str:
        return self._day.schedule.moment(time, airport or self._duty.airport)

    def _violation(self, rule: str, flight: Flight, fault: str) -> Violation:
        duty = f"on its duty from {self._moment(self._duty.report)} at {self._duty.airport}"
        return of_crew(rule, self._standing.crew.id, flight, f"{duty} {fault}")


def _described(overrun: Overrun) -> tuple[str, str]:
    """The rule, and what the crew has used."""
    _, measure, used, _, period = overrun
    if period:
        length = hours(period) if period % DAY else counted(period // DAY, "day")
        return "crew_total", f"{hours(used)} of {_TOTALS[measure]} in {length}"
    return {
        "duty_period": ("crew_duty_period", f"a flight duty period of {hours(used)}"),
        "duty": ("crew_duty", f"a duty of {hours(used)}"),
        "flying": ("crew_flying", f"a flying time of {hours(used)}"),
        "sectors": ("crew_sectors", f"operated {_sectors(used)}"),
    }[measure]


def _sectors(count: float) -> str:
    return counted(count, "sector")
