"""Each maintenance is done in its window, at one of its airports, and in its turn.

A fixed one whose start has come, or finds the aircraft on a flight that has left, may be at any
airport. Until a plan is issued, each visit is taken to be as early as the published flights allow.
"""

from collections import Counter
from collections.abc import Sequence

from checkers.airline.plan import Plan, Visit
from checkers.airline.rules.aircraft import grounded
from checkers.airline.rules.wording import Violations, span
from checkers.airline.schedule import Aircraft, Flight, Maintenance, Schedule, by_aircraft
from checkers.airline.situation import Situation
from checkers.airline.stays import stays
from recovery.text.words import counted
from recovery.verdict import Violation


def violations(day: Situation, plan: Plan) -> Violations:
    schedule, past = day.schedule, by_aircraft(day.past.values())
    for (name, slot), rows in Counter((own.aircraft, own.slot) for own in plan.visits).items():
        allowed = 0 <= slot < len(schedule.maintenance.get(name, ()))
        if rows > allowed:
            has = f"The plan has {counted(rows, 'visit')} for maintenance {slot + 1} of {name}"
            fault = "and may have only one" if allowed else "which the schedule does not have"
            yield Violation("maintenance_visit", f"{has}, {fault}.", (name,))
    for name in schedule.maintenance:
        yield from _Tail(day, plan, schedule.aircraft[name], past.get(name, [])).violations()


class _Tail:
    """One aircraft's maintenances, in a plan."""

    def __init__(
        self, day: Situation, plan: Plan, aircraft: Aircraft, past: Sequence[Flight]
    ) -> None:
        self._day, self._schedule, self._aircraft, self._past = day, day.schedule, aircraft, past
        self._rotation = plan.rotations[aircraft.id]
        self._given = _of(aircraft, plan.visits)
        told = day.issued.visits if day.issued else _as_published(day.schedule, aircraft)
        self._told = _of(aircraft, told)

    def violations(self) -> Violations:
        name, now = self._aircraft.id, self._day.start
        free = max(now, self._past[-1].arrival) if self._past else now  # of the past
        last_end = 0
        for slot, due in enumerate(self._schedule.maintenance[name]):
            fixed = Visit(name, slot, due.airports[0], due.start) if due.is_fixed else None
            visit = self._given.get(slot, fixed)
            if (name, slot) in self._day.deferred:
                if slot in self._given:
                    yield self._violation("maintenance_visit", due, "is deferred, but has a visit")
                continue
            if settled := self._settled(slot, due, fixed):
                yield from self._left_alone(due, settled, visit)
                visit, free = settled, max(free, settled.start + due.minutes)
            elif free + due.minutes > due.end:
                if slot in self._given:
                    fault = "has a visit, although the past has left no time for it"
                    yield self._violation("maintenance_visit", due, fault)
                continue
            elif visit is None:
                yield self._violation("maintenance_visit", due, "is due, but has no visit")
                continue
            else:
                yield from self._in_time(due, visit, last_end)
                yield from self._on_the_ground(due, visit)
            last_end = max(last_end, visit.start + due.minutes)

    def _settled(self, slot: int, due: Maintenance, fixed: Visit | None) -> Visit | None:
        """A visit that has begun; or a fixed one whose start has come, or finds it in the air."""
        now = self._day.start
        if fixed:
            is_late = fixed.start <= now or any(f.arrival > fixed.start for f in self._past)
            return fixed if is_late else None
        if (told := self._told.get(slot)) is None or told.start >= now:
            return None
        for stay in stays(self._aircraft, self._past):
            if stay.airport == told.airport and stay.start <= told.start <= stay.end - due.minutes:
                return told
        return None

    def _left_alone(self, due: Maintenance, settled: Visit, visit: Visit | None) -> Violations:
        if visit != settled:
            began = f"began at {settled.airport} at {self._start(settled)}"
            here = f"starts at {visit.airport} at {self._start(visit)}" if visit else "has no visit"
            yield self._violation("frozen_maintenance", due, f"{began}. Here it {here}")
        ahead = [flight for flight in self._rotation if flight.id not in self._day.past]
        yield from self._not_flying(due, settled, ahead)

    def _in_time(self, due: Maintenance, visit: Visit, last_end: int) -> Violations:
        schedule, starts = self._schedule, f"starts at {self._start(visit)}"
        if not due.start <= visit.start <= due.end - due.minutes:
            fault = f"{starts} and takes {due.minutes} min, so it is outside that window"
            yield self._violation("maintenance_window", due, fault)
        elif visit.start < self._day.start:
            present = schedule.moment(self._day.start, visit.airport)
            fault = f"{starts}, but has not begun by the present, {present}"
            yield self._violation("before_now", due, fault)
        elif visit.start < last_end:
            ends = schedule.moment(last_end, visit.airport)
            fault = f"{starts}, but the maintenance before it ends only at {ends}"
            yield self._violation("maintenance_order", due, fault)

    def _on_the_ground(self, due: Maintenance, visit: Visit) -> Violations:
        def violation(rule: str, fault: str) -> Violation:
            return Violation(rule, f"Aircraft {name} {fault}.", (name,), visit.airport, visit.start)

        name = self._aircraft.id
        before = [flight for flight in self._rotation if flight.departure < visit.start]
        place = before[-1].destination if before else self._aircraft.airport
        if visit.airport not in due.airports:
            fault = f"is at {visit.airport}, but can only be done at {' or '.join(due.airports)}"
            yield self._violation("maintenance_place", due, fault)
        elif place != visit.airport:
            starts = f"its maintenance at {visit.airport} starts, {self._start(visit)}"
            yield violation("maintenance_place", f"is at {place} when {starts}")
        minutes, left = sum(flight.minutes for flight in before), due.flying_minutes
        if minutes > left and before[-1].id not in self._day.past:
            fault = f"flies {minutes} min before its maintenance, but has only {left} min left"
            yield violation("maintenance_minutes", fault)
        yield from self._not_flying(due, visit, self._rotation)

    def _not_flying(self, due: Maintenance, visit: Visit, flights: Sequence[Flight]) -> Violations:
        period = visit.start, visit.start + due.minutes
        return grounded(self._schedule, flights, period, "maintenance_time", "in maintenance")

    def _start(self, visit: Visit) -> str:
        return self._schedule.moment(visit.start, visit.airport)

    def _violation(self, rule: str, due: Maintenance, fault: str) -> Violation:
        name, airport = self._aircraft.id, due.airports[0]
        window = span(self._schedule, due.start, due.end, airport)
        message = f"The maintenance that {name} needs in the window {window} {fault}."
        return Violation(rule, message, (name,), airport, due.start)


def _of(aircraft: Aircraft, visits: Sequence[Visit]) -> dict[int, Visit]:
    """By slot. Of two for one slot, the first."""
    return {visit.slot: visit for visit in reversed(visits) if visit.aircraft == aircraft.id}


def _as_published(schedule: Schedule, aircraft: Aircraft) -> list[Visit]:
    """The visits until a plan is issued: each as early as the schedule has room."""
    visits, last_end = [], 0
    on_ground = list(stays(aircraft, schedule.rotations.get(aircraft.id, ())))
    for slot, due in enumerate(schedule.maintenance[aircraft.id]):
        rooms = [
            Visit(aircraft.id, slot, stay.airport, start)
            for stay in on_ground
            if stay.airport in due.airports
            and (start := max(stay.start, due.start, last_end)) + due.minutes
            <= min(stay.end, due.end)
        ]
        if rooms:
            visits.append(rooms[0])
            last_end = rooms[0].start + due.minutes
    return visits
