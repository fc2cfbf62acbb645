"""Pins of a crew that plainly cannot be kept."""

from collections.abc import Iterator, Mapping, Sequence

from domains.air.problem.crews.day import standing_of
from domains.air.problem.crews.entities import Assignment, Crewing
from domains.air.problem.crews.staffing import Staffing
from domains.air.problem.entities import Aircraft, Key
from domains.air.problem.facts import Pin
from domains.air.problem.problem import Problem
from domains.air.problem.requirements import Requirement
from recovery.text.words import counted

Requirements = Mapping[Key, Sequence[Requirement]]


def crew_clashes(problem: Problem, requirements: Requirements) -> Iterator[tuple[Pin, str]]:
    """The crew pins that cannot be kept, each with why. `requirements` are by pinned flight."""
    pins = [pin for pin in problem.pins if pin.crew]
    if pins and problem.crewing:
        staffing = Staffing(problem, problem.crewing)
        for place, pin in enumerate(pins):
            pinned = _PinnedCrew(problem, problem.crewing, requirements, pin)
            yield from ((pin, obstacle) for obstacle in pinned.obstacles(staffing, pins[:place]))


class _PinnedCrew:
    """Sets one crew's pin against its types, its times and the pins before it."""

    def __init__(
        self, problem: Problem, crewing: Crewing, requirements: Requirements, pin: Pin
    ) -> None:
        self._problem, self._crews, self._requirements = problem, crewing.crews, requirements
        self._standing, self._rules = standing_of(problem, pin.crew or ""), crewing.rules
        self._crew, self._key = self._standing.crew, pin.key
        self._flight, self._label = problem.known_flights[pin.key], problem.names.label(pin.key)

    def obstacles(self, staffing: Staffing, earlier: Sequence[Pin]) -> Iterator[str]:
        problem, key = self._problem, self._key
        if problem.is_surface(self._flight):
            what = problem.surface_kind(key)
            yield f"the schedule: {self._label} is {what}, which no crew of yours operates"
        elif problem.terms(key).is_assumed:
            yield f"the schedule: {self._label} is only assumed, and has no crew"
        elif key not in problem.past:
            yield from self._on_board(staffing, earlier)
            yield from self._in_time()
            yield from self._at_once(earlier)
        elif Assignment(key) not in self._standing.flown:
            yield f"the past: {self._label} has left, and {self._crew.id} did not operate it"

    def _on_board(self, staffing: Staffing, earlier: Sequence[Pin]) -> Iterator[str]:
        """The crew needs an aircraft that it may operate, and on which it has a place."""
        crew, fleet = self._crew, self._fleet()
        models = {aircraft.model for aircraft in fleet if self._may_operate(aircraft)}
        if fleet and not models:
            others = " or ".join(sorted({aircraft.model for aircraft in fleet}))
            yield f"the types of {crew.id}, which is not qualified for the {others}"
        most = max((staffing.places(self._key, own, crew.rank)[1] for own in models), default=1)
        rivals = {
            pin.crew: pin.text
            for pin in earlier
            if pin.key == self._key and pin.crew != crew.id
            if self._crews[pin.crew or ""].rank == crew.rank
        }
        if len(rivals) >= most:
            room = f'{self._label} takes {counted(most, "crew")} of the rank "{crew.rank}"'
            yield f"{' and '.join(rivals.values())}, since {room}" if most else f"its rank: {room}"

    def _fleet(self) -> list[Aircraft]:
        """The aircraft that could fly the flight."""
        problem = self._problem
        if asked := {own.aircraft for own in self._requirements[self._key]} - {None}:
            return [own for own in problem.aircraft.values() if own.id in asked]
        planned = problem.aircraft[self._flight.aircraft or ""]
        fleet = (own for own in problem.aircraft.values() if not own.is_surface)
        return [own for own in fleet if problem.type_swap(planned, own) is not None]

    def _may_operate(self, aircraft: Aircraft) -> bool:
        is_rostered = Assignment(self._key) in self._standing.logbook.roster
        is_as_published = (
            aircraft.model == self._problem.aircraft[self._flight.aircraft or ""].model
        )
        return self._crew.is_qualified(aircraft) or (is_rostered and is_as_published)

    def _in_time(self) -> Iterator[str]:
        standing, name = self._standing, self._crew.id
        last = min(self._requirements[self._key], key=lambda requirement: requirement.latest)

        def at(time: int) -> str:
            return self._problem.names.stamp(time, self._flight.origin)

        for own in standing.absences:
            if own.start < self._first_landing(self._key) and last.latest < own.end:
                yield f"the news that {name} is {own.reason} from {at(own.start)} to {at(own.end)}"
        if flown := standing.flown:
            gone = self._problem.past[flown[-1].key]
            if last.latest < gone.arrival:
                label = self._problem.names.label(gone.key)
                yield f"the past: {name} lands from {label} only at {at(gone.arrival)}"
        elif not (standing.begun or standing.calls):
            yield f"the roster of {name}, which has no duty and no standby"
        elif not standing.begun and last.latest < standing.earliest_report + self._rules.report:
            report = f"the earliest report of {name}, at {at(standing.earliest_report)}"
            yield f"{report}, given {last.source}"

    def _at_once(self, earlier: Sequence[Pin]) -> Iterator[str]:
        def is_too_late(first: Key, second: Key) -> bool:
            latest = min(own.latest for own in self._requirements[second])
            return self._first_landing(first) > latest

        for pin in (own for own in earlier if own.crew == self._crew.id and own.key != self._key):
            if is_too_late(pin.key, self._key) and is_too_late(self._key, pin.key):
                yield f"{pin.text}, since {self._crew.id} cannot fly both at once"

    def _first_landing(self, key: Key) -> int:
        departure = max(requirement.earliest for requirement in self._requirements[key])
        return departure + self._problem.known_flights[key].duration
