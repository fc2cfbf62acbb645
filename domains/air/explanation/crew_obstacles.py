"""What keeps a crew from the flights of its roster: found by trying them at the plan's times."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from domains.air.explanation.airports import blocks_at
from domains.air.explanation.incidents import absent
from domains.air.explanation.obstacles import Obstacle
from domains.air.explanation.timeline import Timeline, minutes, station
from domains.air.problem.airport_use import is_closure
from domains.air.problem.crews.charges import is_out_of_position
from domains.air.problem.crews.duties import (
    CONNECTION,
    SECTORS,
    SHORTEST_REST,
    CrewLeg,
    Duty,
    Use,
)
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD
from domains.air.problem.entities import Flight, Key
from domains.air.review.crew_view import CrewPlan
from domains.air.review.margins import limit_name
from recovery.plan.explanation import sentence
from recovery.plan.roots import Root
from recovery.text.words import counted


class Hindrance(NamedTuple):
    clause: str
    """It follows the crew's name, as in "would exceed its duty by 35min"."""
    detail: str = ""
    """What a chain of causes adds to that."""
    onward: Key | None = None
    """The flight whose own story goes on from there."""
    is_limit: bool = False
    """Whether it would hold even if the flight waited for the crew."""
    is_incident: bool = False

    def obstacle(self, timeline: Timeline, crew: CrewPlan, key: Key) -> Obstacle:
        subject = f"{crew.name}, which was to operate {timeline.name(key)},"
        text = sentence(f"{subject} {self.clause}" + f": {self.detail}" * bool(self.detail))
        remark = f"{crew.name} {self.clause}"
        root = Root(remark) if self.is_incident else None
        return Obstacle(text, remark, self.onward, root, need=key if self.is_limit else None)


def why_off(timeline: Timeline, crew: CrewPlan, key: Key) -> Hindrance | None:
    """Why a crew is not on a flight of its roster that is flown."""
    if flight := timeline.problem.past.get(key):  # it was decided in a situation that is gone
        for own in crew.standing.absences:
            if own.start < flight.arrival and flight.departure < own.end:
                return Hindrance(absent(timeline, own, flight.origin), is_incident=True)
        return None
    trial = _Trial(timeline, crew, key)
    return trial.hindrance(trial.legs()) or trial.other_work()


def why_replaced(timeline: Timeline, crew: CrewPlan, key: Key) -> Obstacle | None:
    """Why a crew operates a flight that its roster does not give it."""
    assert timeline.crews, "The crew is one of them."
    if any(pin.key == key and pin.crew == crew.crew.id for pin in timeline.problem.pins):
        root = Root(f"a pin gives {timeline.name(key)} to {crew.name}")
        return Obstacle(sentence(root.clause), "that is pinned", root=root)
    if (former := timeline.crews.replaced(crew, key)) and (found := why_off(timeline, former, key)):
        return found.obstacle(timeline, former, key)
    return None


def lack_of_crew(timeline: Timeline, flight: Flight, *, limits_only: bool) -> list[Obstacle]:
    """What would keep its rostered crews from a cancelled flight, at its earliest time."""
    found = []
    for crew in timeline.crews.relieved[flight.key] if timeline.crews else ():
        trial = _Trial(timeline, crew, flight.key)
        own = trial.hindrance(trial.legs(reinstated=flight.key, waits=True))
        if not (own and own.is_limit):
            if limits_only:
                continue
            own = trial.hindrance(trial.legs(reinstated=flight.key)) or trial.other_work()
        if own:
            found.append((not own.is_limit, own.obstacle(timeline, crew, flight.key)))
    if not found:
        return []
    first, *others = [own for _, own in sorted(found, key=lambda pair: pair[0])]
    remark = f"it lacks a crew, as {first.remark}"
    return [first._replace(remark=remark), *(own._replace(remark="") for own in others)]


def least_connection(crew: CrewPlan, before: Flight, flight: Flight) -> int:
    """A roster's own connection may be shorter than the rules ask."""
    logbook = crew.logbook
    is_rostered = (before.key, flight.key) in pairwise(leg.key for leg in logbook.roster)
    allowance = logbook.allowance(flight.key, CONNECTION) * is_rostered
    return logbook.rules.least_connection(before, flight) - allowance


class _Trial:
    """A crew that keeps to its roster through a row of legs that the plan takes from it."""

    def __init__(self, timeline: Timeline, crew: CrewPlan, key: Key) -> None:
        self._timeline, self._crew, self._key = timeline, crew, key
        self._problem, roster = timeline.problem, crew.logbook.roster
        past = self._problem.past
        is_lost = [leg not in crew.assigned and leg.key not in past for leg in roster]
        first = last = next(place for place, leg in enumerate(roster) if leg.key == key)
        while first and is_lost[first - 1]:
            first -= 1
        while last + 1 < len(roster) and is_lost[last + 1]:
            last += 1
        self._kept = self._legs_before({leg.key for leg in roster[:first]})
        # The legs that it keeps next may be why it loses these, so the trial takes in their duty.
        following = {leg.key for leg in roster[last + 1 : last + 2]}
        duties = ([leg.flight.key for leg in duty.legs] for duty in crew.logbook.published)
        kept_next = next((keys for keys in duties if following.intersection(keys)), [])
        onward = takewhile(lambda leg: leg.key in kept_next, roster[last + 1 :])
        self._tried = [leg for leg in (*roster[first : last + 1], *onward) if leg.key not in past]
        self._is_last = last + 1 == len(roster)

    def legs(self, reinstated: Key | None = None, *, waits: bool = False) -> list[CrewLeg]:
        """From the flight that is `reinstated` on, cancelled ones are flown as soon as they can.

        That one `waits` for the crew only if so told.
        """
        legs, is_reinstating = list[CrewLeg](), False
        for key, rides in self._tried:
            is_reinstating |= key == reinstated
            if flight := self._timeline.plan.flown.get(key):
                legs.append(CrewLeg(flight, rides))
            elif is_reinstating and key not in self._problem.cancellations:
                before = [*self._kept, *legs][-1:] if waits or key != reinstated else []
                legs.append(CrewLeg(self._soonest(key, [leg.flight for leg in before]), rides))
        return legs

    def hindrance(self, legs: Sequence[CrewLeg]) -> Hindrance | None:
        crew, past = self._crew, self._problem.past
        ahead = [leg for leg in self._kept if leg.flight.key not in past]
        duties = crew.logbook.duties([*ahead, *legs], crew.standing.begun)
        tried = {leg.flight.key for leg in legs}
        tests = self._absences, self._types, self._breaks, self._limits
        found = next((own for test in tests for own in test(duties, tried)), None)
        found = found or (self._left_away(legs) if self._is_last else None)
        return found or self._unrested(duties, legs)

    def other_work(self) -> Hindrance | None:
        """What it does instead."""
        for flight, rides in self._crew.legs[len(self._kept) :]:
            if not rides and self._crew.is_new(CrewLeg(flight, rides)):
                return Hindrance(f"is needed for {self._timeline.name(flight.key)}", "", flight.key)
        return None

    def _legs_before(self, rostered: set[Key]) -> list[CrewLeg]:
        """The plan's, up to the last that has left or is one of these."""
        legs, past = list(self._crew.legs), self._problem.past
        while legs and legs[-1].flight.key not in rostered and legs[-1].flight.key not in past:
            legs.pop()
        return legs

    def _soonest(self, key: Key, crew_legs: Sequence[Flight]) -> Flight:
        """After its own delay, its aircraft, these legs of its crew, and any closure."""
        timeline, problem = self._timeline, self._problem
        flight, planned = problem.flights[key], timeline.planned_inbound.get(key)
        times = [problem.start, problem.delayed_departure(key)]
        times += [own.arrival + least_connection(self._crew, own, flight) for own in crew_legs]
        inbounds = [*crew_legs, *filter(None, [planned and timeline.plan.flown.get(planned.key)])]
        for inbound in (own for own in inbounds if own.aircraft == flight.aircraft):
            times.append(inbound.arrival + problem.ground_minutes(flight, inbound))
        flight = flight.leaving_at(max(times))
        while (blocks := blocks_at(timeline, flight)) and is_closure(blocks[0].quota):
            flight = flight.leaving_at(blocks[0].opens)
        return flight

    def _absences(self, duties: Sequence[Duty], tried: set[Key]) -> Iterator[Hindrance]:
        begun = len(self._crew.standing.begun)
        for absence in self._crew.standing.absences:
            for place, duty in enumerate(duties):
                for leg in (leg for leg in duty.legs if leg.flight.key in tried):
                    is_first = place >= begun and leg == duty.legs[0]
                    start = duty.report if is_first else leg.flight.departure
                    if start < absence.end and absence.start < leg.flight.arrival:
                        state = absent(self._timeline, absence, leg.flight.origin)
                        yield Hindrance(state, is_limit=True, is_incident=True)

    def _types(self, duties: Sequence[Duty], tried: set[Key]) -> Iterator[Hindrance]:
        problem = self._problem
        for flight in (own for duty in duties for own in duty.operated if own.key in tried):
            planned, aircraft = (
                problem.aircraft[own.aircraft or ""]
                for own in (problem.flights[flight.key], flight)
            )
            if aircraft.model != planned.model and not self._crew.crew.is_qualified(aircraft):
                name = self._timeline.name(flight.key)
                yield Hindrance(f"is not qualified for the {aircraft.model} that flies {name}")

    def _breaks(self, duties: Sequence[Duty], tried: set[Key]) -> Iterator[Hindrance]:
        """Where it would not be at a flight's airport in time."""
        timeline, standing = self._timeline, self._crew.standing
        airport, before = self._crew.logbook.first_airport, None
        for place, duty in enumerate(duties):
            for flight, _ in duty.legs:
                is_new_duty = place >= len(standing.begun) and flight == duty.legs[0].flight
                if flight.key not in tried:
                    pass
                elif flight.origin != airport:
                    yield self._elsewhere(flight, airport, before)
                elif is_new_duty and duty.report < standing.earliest_report:
                    earliest = timeline.clock(standing.earliest_report, airport)
                    yield Hindrance(f"cannot report before {earliest}")
                elif before and flight.departure < before.arrival + least_connection(
                    self._crew, before, flight
                ):
                    landing = (
                        f"{timeline.name(before.key)} at {timeline.clock(before.arrival, airport)}"
                    )
                    late = f"too late for {timeline.name(flight.key)}"
                    yield Hindrance(f"would land from {landing}, {late}", "", before.key)
                airport, before = flight.destination, flight

    def _elsewhere(self, flight: Flight, airport: str, before: Flight | None) -> Hindrance:
        timeline, keys = self._timeline, [leg.key for leg in self._crew.logbook.roster]
        inbound = dict(zip(keys[1:], keys, strict=False)).get(flight.key)
        if before and before.key in self._problem.diversions:
            return Hindrance(f"is diverted to {station(airport)}", "", before.key)
        if inbound and inbound not in timeline.plan.flown:
            gone = f"{timeline.name(inbound)}, which {not_flown(timeline, inbound)}"
            if keys.index(flight.key) > keys.index(self._key):
                return Hindrance(f"was to go on with {gone}", "", inbound)
            return Hindrance(f"was to come to {station(flight.origin)} on {gone}", "", inbound)
        return Hindrance(f"is at {station(airport)}, not {station(flight.origin)}")

    def _left_away(self, legs: Sequence[CrewLeg]) -> Hindrance | None:
        """Its roster's last flights, which were to bring it back, are not flown."""
        timeline, keys = self._timeline, [leg.key for leg in self._tried]
        if not legs or (last := legs[-1].flight).destination == self._crew.standing.last_airport:
            return None
        for key in keys[keys.index(last.key) + 1 :]:
            gone = f"{timeline.name(key)} {not_flown(timeline, key)}"
            return Hindrance(f"would be left at {station(last.destination)}, as {gone}", "", key)
        return None

    def _unrested(self, duties: Sequence[Duty], legs: Sequence[CrewLeg]) -> Hindrance | None:
        """Its roster would end too late for the rest before its next duty."""
        timeline, crew, due = self._timeline, self._crew, self._crew.crew.next_report
        if due is None or not legs or legs[-1].flight.key != crew.logbook.roster[-1].key:
            return None
        last, lack = legs[-1].flight, crew.logbook.rested_at(duties[-1]) - due
        if lack <= 0 or not is_out_of_position(crew.standing, duties):
            return None
        landing, report = (timeline.clock(time, last.destination) for time in (last.arrival, due))
        return Hindrance(
            f"would lack {minutes(lack)} of rest before its next duty",
            f"{timeline.name(last.key)} lands at {landing}, and it is to report at {report}",
            last.key,
        )

    def _limits(self, duties: Sequence[Duty], tried: set[Key]) -> Iterator[Hindrance]:
        """The greatest excess of the first duty that has one."""
        logbook = self._crew.logbook
        broken = [
            (use, excess)
            for use in logbook.uses(duties)
            if use.key in tried and use.limit != CONNECTION
            if (excess := use.excess - logbook.allowance(use.key, use.limit)) > 0
        ]
        if broken:
            duty = broken[0][0].duty
            use, excess = max((own for own in broken if own[0].duty is duty), key=lambda o: o[1])
            yield self._short_rest(use) or self._excess(use, excess)

    def _short_rest(self, use: Use) -> Hindrance | None:
        """A duty that is too long because it runs through what was to be a rest."""
        timeline, logbook, legs = self._timeline, self._crew.logbook, use.duty.legs
        firsts = {duty.legs[0].flight.key for duty in logbook.published}
        for count, (flight, _) in enumerate(legs[1:], 1):
            so_far = use.duty._replace(legs=legs[:count], held_until=0)
            report = flight.departure - logbook.rules.report
            is_rest = flight.key in firsts or report - logbook.release(so_far) >= SHORTEST_REST
            if is_rest and (lack := logbook.rested_at(so_far) - report) > 0:
                last = legs[count - 1].flight
                landing = timeline.clock(last.arrival, last.destination)
                return Hindrance(
                    f"would lack {minutes(lack)} of rest before {timeline.name(flight.key)}",
                    f"it lands from {timeline.name(last.key)} at {landing}",
                    last.key,
                    is_limit=True,
                )
        return None

    def _excess(self, use: Use, excess: int) -> Hindrance:
        timeline, duty = self._timeline, use.duty
        flights = [leg.flight for leg in duty.legs]
        flights = flights[: 1 + [own.key for own in flights].index(use.key)]
        late = [
            own.key
            for own in flights
            if own.key in timeline.departures and timeline.departures[own.key].delay > 0
        ]
        onward = next((key for key in reversed(late) if key != self._key), None)
        if use.limit == SECTORS:
            clause = f"would exceed its {counted(use.allowed, 'sector')}"
            return Hindrance(clause, "", onward, is_limit=True)
        limit = "duty" if use.limit in (DUTY, DUTY_PERIOD) else limit_name(use)
        report = f"it reports at {timeline.clock(duty.report, duty.airport)}, " * (not use.period)
        landing = timeline.clock(flights[-1].arrival, flights[-1].destination)
        detail = (
            f"{report}{timeline.name(use.key)} would land at {landing}, "
            f"and the limit is {minutes(use.allowed)}"
        )
        clause = f"would exceed its {limit} by {minutes(excess)}"
        return Hindrance(clause, detail, onward, is_limit=True)


def not_flown(timeline: Timeline, key: Key) -> str:
    """What follows the name of a published flight that the plan does not fly."""
    direct = timeline.plan.skipped.get(key)
    return f"is replaced by {timeline.name(direct)}" if direct else "is cancelled"
