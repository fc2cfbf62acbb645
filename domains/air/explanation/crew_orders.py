"""What each crew must be told, against its roster."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from domains.air.explanation.crew_obstacles import absent, not_flown, why_off, why_replaced
from domains.air.explanation.purposes import crew_need
from domains.air.explanation.timeline import Order, Timeline, minutes, station
from domains.air.problem.crews.duties import CrewLeg, Duty
from domains.air.problem.entities import Flight
from domains.air.problem.names import counted
from domains.air.review.crew_view import CrewPlan, CrewView
from recovery.plan.explanation import listed


def crew_orders(timeline: Timeline) -> Iterator[Order]:
    if crews := timeline.crews:
        for crew in crews.affected:
            yield from _Orders(timeline, crews, crew).all()


def taken_over(crews: CrewView, crew: CrewPlan) -> Iterator[tuple[CrewPlan | None, list[Flight]]]:
    """Successive flights of a duty that a crew is to operate in place of one other, or of none."""

    def former(leg: CrewLeg) -> tuple[bool, CrewPlan | None]:
        key = leg.flight.key
        is_taken = crew.is_new(leg) and not leg.is_deadhead and key not in crews.plan.problem.past
        return is_taken, crews.replaced(crew, key) if is_taken else None

    for duty in crew.duties:
        for (is_taken, other), run in groupby(duty.legs, former):
            if is_taken:
                yield other, [leg.flight for leg in run]


class _Orders:
    def __init__(self, timeline: Timeline, crews: CrewView, crew: CrewPlan) -> None:
        self._timeline, self._crews, self._crew = timeline, crews, crew
        self._problem, self._logbook, self._name = timeline.problem, crew.logbook, crew.name

    def all(self) -> Iterator[Order]:
        kinds = self._reports, self._flights, self._deadheads, self._stand_downs
        for kind in (*kinds, self._extensions, self._hotels, self._position):
            yield from kind()

    def _reports(self) -> Iterator[Order]:
        """For each duty that has yet to begin, and not when and where it was rostered."""
        begun, free_since = {duty.report for duty in self._crew.standing.begun}, 0
        for duty in self._crew.duties:
            former = self._rostered_for(duty, free_since)
            free_since = self._logbook.release(duty)
            is_ahead = duty.legs and duty.legs[0].flight.key not in self._problem.past
            is_known = former and (former.airport, former.report) == (duty.airport, duty.report)
            if is_ahead and not is_known and duty.report not in begun:
                yield self._report(duty, former)

    def _report(self, duty: Duty, former: Duty | None) -> Order:
        """It is needed a call-out before the crew is due, at the old time or the new."""
        crew, first, airport = self._crew.crew, duty.legs[0].flight, duty.airport
        place, clock = station(airport), self._clock(duty.report, airport)
        time = min(duty.report, (former or duty).report) - self._logbook.rules.callout
        leaves = (
            f"{self._timeline.name(first.key)} leaves at {self._clock(first.departure, airport)}"
        )
        if crew.standby and not former and airport == crew.base:
            order = f"Call reserve {crew.id} at {place} for {clock}"
            return self._order(time, airport, order, self._why_called(duty) or leaves)
        order = text = f"Tell {self._name} to report at {place} at {clock}"
        if former and former.report != duty.report:
            text += f", not {self._clock(former.report, former.airport)}"
        return self._order(time, airport, text, leaves)._replace(decision=order)

    def _rostered_for(self, duty: Duty, free_since: int) -> Duty | None:
        """The published duty whose report this one's replaces."""
        keys, release = {leg.flight.key for leg in duty.legs}, self._logbook.release
        later = [own for own in self._logbook.published if own.report >= free_since]
        same = (own for own in self._logbook.published if own.legs[0].flight.key in keys)
        alike = (own for own in later if any(leg.flight.key in keys for leg in own.legs))
        meeting = (o for o in later if o.report <= release(duty) and duty.report <= release(o))
        return next(same, None) or next(alike, None) or next(meeting, None)

    def _why_called(self, duty: Duty) -> str:
        """A flight that it takes over tells more than one that only brings it there."""
        new = (own for own, rides in self._crew.new_legs if not rides)
        flights = [own for own in new if own.departure >= duty.report]
        taken = [own for own in flights if self._crews.replaced(self._crew, own.key)]
        return self._why_on((taken or flights)[0]) if flights else ""

    def _flights(self) -> Iterator[Order]:
        for former, run in taken_over(self._crews, self._crew):
            order = f"Put {self._name} on {self._names(run)}"
            text = order + (f" in place of {former.name}" if former else "")
            whole = self._order(run[0].departure, run[0].origin, text, self._why_on(run[0]))
            yield whole._replace(decision=order)

    def _why_on(self, flight: Flight) -> str:
        timeline, key, name = self._timeline, flight.key, self._timeline.name(flight.key)
        if found := why_replaced(timeline, self._crew, key):
            return found.remark
        if key in self._problem.directs:
            legs = [self._problem.flights[leg] for leg in self._problem.skips[key][:2]]
            return f"{name} replaces {self._names(legs)}"
        if timeline.plan.is_created(key):
            return f"{name} is {'a ferry' if key in timeline.plan.ferries else 'added'}"
        if not self._crews.replaced(self._crew, key):
            model = self._problem.aircraft[flight.aircraft or ""].model
            return f"the {model} that flies {name} needs it"
        seat = next(own for own in self._crews.seats[key] if own.crew is self._crew)
        need = crew_need(timeline, seat)
        return need and f"{self._name} is needed {need}"

    def _deadheads(self) -> Iterator[Order]:
        for flight, rides in self._crew.new_legs:
            if not rides or flight.key in self._problem.past:
                continue
            key, origin, destination = flight[:3]
            way = f"from {station(origin)} to {station(destination)}"
            order = f"Deadhead {self._name} on {self._timeline.name(key)} {way}"
            seat = next(own for own in self._crews.seats[key] if own.crew is self._crew)
            need, count = crew_need(self._timeline, seat), self._crews.unseated[key]
            seats = (
                f"{counted(count, 'passenger')} must give up {'a seat' if count == 1 else 'seats'}"
            )
            yield self._order(
                flight.departure,
                origin,
                order,
                need and f"it is needed {need}",
                seats * bool(count),
            )

    def _stand_downs(self) -> Iterator[Order]:
        """A crew that is given other flights learns from those orders which it loses."""
        crew, start = self._crew, self._problem.start
        has_lost = crew.standing.is_off_for_good
        for duty in self._logbook.published:
            for is_lost, legs in groupby(duty.legs, self._is_lost):
                run = [leg.flight for leg in legs]
                has_lost |= is_lost
                if is_lost and (off := self._off(duty, run)):
                    yield off
        for duty in crew.duties[-1:] if not has_lost else ():
            if not duty.legs and duty.held_until >= start:
                order = f"Stand {self._name} down at {station(duty.airport)}"
                yield self._order(start, duty.airport, order, "it has no flight left")

    def _is_lost(self, leg: CrewLeg) -> bool:
        """Whether it has yet to be told that it is not on a rostered flight, in either role."""
        problem, key = self._problem, leg.flight.key
        if key in problem.past or any(own.flight.key == key for own in self._crew.legs):
            return False
        told = problem.issued_flights.get(key)
        return not (told and not told.aircraft and leg.flight.departure < problem.start)

    def _off(self, duty: Duty, run: Sequence[Flight]) -> Order | None:
        """It is stood down if it has nothing more to fly in that duty."""
        crew, first, names = self._crew, run[0], self._names(run)
        until, rostered = self._logbook.release(duty), [leg.flight.key for leg in duty.legs]
        later = rostered[rostered.index(first.key) :]
        goes_on = any(
            leg.flight.key in later
            or (crew.is_new(leg) and own.report <= until and first.departure < leg.flight.arrival)
            for own in crew.duties
            for leg in own.legs
        )
        is_exchanged = goes_on and crew.new_legs and all(map(self._is_told_otherwise, run))
        if is_exchanged and not self._was_taken_off(run):
            return None
        decision = f"Take {self._name} off {names}"
        is_gone = crew.standing.is_off_for_good
        order = decision if goes_on or is_gone else f"Stand {self._name} down from {names}"
        is_first = first.key == rostered[0]
        time = duty.report - self._logbook.rules.callout if is_first else first.departure
        return self._order(time, first.origin, order, self._why_off(run))._replace(
            decision=decision
        )

    def _was_taken_off(self, run: Sequence[Flight]) -> bool:
        """Whether the issued plan had that order, which would read as withdrawn if left out."""
        told, keys = self._crew.standing.told, {flight.key for flight in run}
        if any(leg.key in keys for leg in told) or keys & self._timeline.plan.skipped.keys():
            return False
        issued = filter(None, map(self._problem.issued_flights.get, keys))
        return set(told) <= set(self._logbook.roster) or any(not own.aircraft for own in issued)

    def _is_told_otherwise(self, flight: Flight) -> bool:
        """Whether an order puts another crew on a flight in its place, or it on a direct one."""
        if direct := self._timeline.plan.skipped.get(flight.key):
            return (direct, False) in self._crew.assigned
        return self._successor(flight) is not None

    def _successor(self, flight: Flight) -> CrewPlan | None:
        crews, key = self._crews, flight.key
        others = crews.newcomers(key, is_deadhead=False)
        return next((own for own in others if crews.replaced(own, key) is self._crew), None)

    def _why_off(self, run: Sequence[Flight]) -> str:
        timeline, plan, key = self._timeline, self._timeline.plan, run[0].key
        for absence in self._crew.standing.absences:
            if absence.start < run[0].arrival and absence.end >= self._problem.end:
                return f"it {absent(timeline, absence, run[0].origin)}"
        if key not in plan.flown:
            if run[1:] and not any(own.key in plan.flown or own.key in plan.skipped for own in run):
                return "they are cancelled"
            return f"{timeline.name(key)} {not_flown(timeline, key)}"
        if found := why_off(timeline, self._crew, key):
            return f"it {found.clause}"
        if (key, True) in self._logbook.roster:
            return f"it need not deadhead to {station(run[0].destination)}"
        if successor := self._successor(run[0]):
            return f"{successor.name} takes its place"
        return f"{timeline.name(key)} needs fewer crews"

    def _extensions(self) -> Iterator[Order]:
        for duty, extension in self._crew.extensions:
            last = duty.operated[-1]
            if last.key in self._problem.past:
                continue
            ends = self._clock(last.arrival - extension, last.destination)
            landing = self._clock(last.arrival, last.destination)
            reason = f"{self._timeline.name(last.key)} lands at {landing}, and its limit is {ends}"
            order = f"Extend the duty of {self._name} by {minutes(extension)}"
            whole = self._order(last.departure, last.origin, order, reason)
            yield whole._replace(decision=f"{order}, for {self._timeline.name(last.key)}")

    def _hotels(self) -> Iterator[Order]:
        crew, timeline = self._crew, self._timeline
        for duty in crew.hotels:
            airport, release = duty.destination, self._logbook.release(duty)
            if self._logbook.rested_at(duty) <= self._problem.start:
                continue
            order = f"Book a hotel at {station(airport)} for {self._name}"
            after = f" after {timeline.name(duty.legs[-1].flight.key)}" if duty.legs else ""
            reason = f"its duty ends there at {self._clock(release, airport)}"
            for flight in [own for own, _ in crew.legs if own.departure > release][:1]:
                leaves = self._clock(flight.departure, airport)
                reason += f", and it leaves on {timeline.name(flight.key)} at {leaves}"
            yield self._order(release, airport, order + after, reason)

    def _position(self) -> Iterator[Order]:
        crew, standing = self._crew, self._crew.standing
        if not crew.is_out_of_position:
            return
        here, there = crew.last_airport, standing.last_airport
        free = [*map(self._logbook.release, crew.duties), *(own.end for own in standing.absences)]
        time = max([self._problem.start, *free])
        if here != there:
            order = f"Find {self._name} a way from {station(here)} to {station(there)}"
            yield self._order(time, here, order, "its next duty starts there")
        elif crew.crew.next_report is not None:
            due = self._clock(crew.crew.next_report, here)
            rested = self._clock(self._logbook.rested_at(crew.duties[-1]), here)
            order = f"Find cover for the next duty of {self._name}, at {due}"
            yield self._order(time, here, order, f"it must rest until {rested}")

    def _order(self, time: int, airport: str, decision: str, *reasons: str) -> Order:
        text = "; ".join([decision, *filter(None, reasons)])
        return Order(time, self._name, airport, text, decision)

    def _names(self, flights: Sequence[Flight]) -> str:
        return listed([self._timeline.name(own.key) for own in flights], most=len(flights))

    def _clock(self, time: int, airport: str) -> str:
        return self._timeline.clock(time, airport)
