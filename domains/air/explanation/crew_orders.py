"""What each crew must be told, against its roster."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from domains.air.explanation.crew_obstacles import not_flown, why_off, why_replaced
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
    """Successive flights of one duty that a crew is to operate in place of one other, or of none."""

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
        """A reserve's call, or a duty that begins at another time or place than rostered."""
        crew, rules, free_since = self._crew, self._logbook.rules, 0
        begun = {duty.report for duty in crew.standing.begun}
        for duty in crew.duties:
            former = self._rostered_for(duty, free_since)
            free_since = self._logbook.release(duty)
            is_told = former and former[:2] == duty[:2]
            if is_told or duty.report in begun or not duty.legs:
                continue
            first, place = duty.legs[0], station(duty.airport)
            if first.flight.key in self._problem.past:
                continue
            clock, time = self._clock(duty.report, duty.airport), duty.report - rules.callout
            reason = f"{self._timeline.name(first.flight.key)} leaves at "
            reason += self._clock(first.flight.departure, duty.airport)
            if crew.crew.standby and not former and duty.airport == crew.crew.base:
                order, reason = (
                    f"Call reserve {crew.crew.id} at {place} for {clock}",
                    self._why_called(duty) or reason,
                )
            else:
                order = f"Tell {self._name} to report at {place} at {clock}"
            whole = self._order(
                min(time, former.report - rules.callout) if former else time,
                duty.airport,
                order,
                reason,
            )
            if former and former.report != duty.report:
                was = self._clock(former.report, former.airport)
                whole = whole._replace(text=f"{order}, not {was}; {reason}")
            yield whole

    def _rostered_for(self, duty: Duty, free_since: int) -> Duty | None:
        """The published duty whose report this one's replaces."""
        keys, release = {leg.flight.key for leg in duty.legs}, self._logbook.release
        later = [own for own in self._logbook.published if own.report >= free_since]
        same = (own for own in self._logbook.published if own.legs[0].flight.key in keys)
        alike = (own for own in later if any(leg.flight.key in keys for leg in own.legs))
        meeting = (o for o in later if o.report <= release(duty) and duty.report <= release(o))
        return next(same, None) or next(alike, None) or next(meeting, None)

    def _why_called(self, duty: Duty) -> str:
        operated = (own for own, rides in self._crew.new_legs if not rides)
        flight = next((own for own in operated if own.departure >= duty.report), None)
        return self._why_on(flight) if flight else ""

    def _flights(self) -> Iterator[Order]:
        for former, run in taken_over(self._crews, self._crew):
            order = f"Put {self._name} on {self._names(run)}"
            whole = self._order(run[0].departure, run[0].origin, order, "")
            text = order + (f" in place of {former.name}" if former else "")
            yield whole._replace(text="; ".join(filter(None, [text, self._why_on(run[0])])))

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
        if crew.standing.is_off_for_good:
            return
        has_lost = False
        for duty in self._logbook.published:
            for is_lost, legs in groupby(duty.legs, self._is_lost):
                run = [leg.flight for leg in legs]
                has_lost |= is_lost
                if is_lost and (order := self._off(duty, run)):
                    yield order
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
        timeline, crew, first = self._timeline, self._crew, run[0]
        until = self._logbook.release(duty)
        goes_on = any(
            first.departure <= flight.departure
            and (flight.departure <= until or leg_key in {own.flight.key for own in duty.legs})
            for flight, _ in crew.legs
            for leg_key in [flight.key]
        )
        is_named = all(self._is_replaced(own) for own in run)
        if goes_on and is_named and crew.new_legs:
            return None
        names = self._names(run)
        order = (
            f"Take {self._name} off {names}" if goes_on else f"Stand {self._name} down from {names}"
        )
        time = (
            duty.report - self._logbook.rules.callout
            if first == duty.legs[0].flight
            else first.departure
        )
        whole = self._order(time, first.origin, order, self._why_off(run))
        return whole._replace(decision=f"Take {self._name} off {names}")

    def _is_replaced(self, flight: Flight) -> bool:
        """Whether another order names it as the one whose place a crew takes, or it flies direct."""
        crews, key = self._crews, flight.key
        if direct := self._timeline.plan.skipped.get(key):
            return (direct, False) in self._crew.assigned
        others = crews.newcomers(key, is_deadhead=False)
        return any(crews.replaced(other, key) is self._crew for other in others)

    def _why_off(self, run: Sequence[Flight]) -> str:
        timeline, flown = self._timeline, self._timeline.plan.flown
        if (key := run[0].key) not in flown:
            if run[1:] and all(own in timeline.cancelled for own in run):
                return "they are cancelled"
            return f"{timeline.name(key)} {not_flown(timeline, key)}"
        if found := why_off(timeline, self._crew, key):
            return f"it {found.clause}"
        if (key, True) in self._logbook.roster:
            return f"it need not deadhead to {station(run[0].destination)}"
        others = self._crews.newcomers(key, is_deadhead=False)
        other = next((o for o in others if self._crews.replaced(o, key) is self._crew), None)
        if other is None:
            return f"the aircraft of {timeline.name(key)} needs fewer crews"
        return f"{other.name} takes its place"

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
        time = self._logbook.release(crew.duties[-1]) if crew.duties else self._problem.start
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
