"""What each crew must be told, against its roster."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from domains.air.explanation import pins
from domains.air.explanation.crew_obstacles import not_flown, why_off, why_replaced
from domains.air.explanation.incidents import absent
from domains.air.explanation.orders import CrewDay, Order, Recrewing
from domains.air.explanation.purposes import crew_need
from domains.air.explanation.timeline import Timeline, minutes, station
from domains.air.problem.crews.duties import CrewLeg, Duty
from domains.air.problem.entities import Flight
from domains.air.review.crew_view import CrewPlan, CrewView
from recovery.plan.explanation import Pin, listed
from recovery.plan.roots import CHOSEN, Lead, Root, Why
from recovery.text.words import counted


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
        why = leaves, self._reason_for(duty.legs[0])
        if crew.standby and not former and airport == crew.base:
            order = f"Call reserve {crew.id} at {place} for {clock}"
            called = self._order(time, airport, order, self._why_called(duty) or why)
            return called._replace(subject=(crew.id, "call"), pin=self._pin(duty.operated[:1]))
        order = text = f"Tell {self._name} to report at {place} at {clock}"
        if former and former.report != duty.report:
            text += f", not {self._clock(former.report, former.airport)}"
        subject = crew.id, "report", former.report if former else first.key
        return self._order(time, airport, text, why)._replace(decision=order, subject=subject)

    def _rostered_for(self, duty: Duty, free_since: int) -> Duty | None:
        """The published duty whose report this one's replaces."""
        keys, release = {leg.flight.key for leg in duty.legs}, self._logbook.release
        later = [own for own in self._logbook.published if own.report >= free_since]
        same = (own for own in self._logbook.published if own.legs[0].flight.key in keys)
        alike = (own for own in later if any(leg.flight.key in keys for leg in own.legs))
        meeting = (o for o in later if o.report <= release(duty) and duty.report <= release(o))
        return next(same, None) or next(alike, None) or next(meeting, None)

    def _why_called(self, duty: Duty) -> Why | None:
        """A flight that it takes over tells more than one that only brings it there."""
        new = (own for own, rides in self._crew.new_legs if not rides)
        flights = [own for own in new if own.departure >= duty.report]
        taken = [own for own in flights if self._crews.replaced(self._crew, own.key)]
        return self._why_on((taken or flights)[0]) if flights else None

    def _flights(self) -> Iterator[Order]:
        for former, run in taken_over(self._crews, self._crew):
            order, *sequels = self._dwindling(f"Put {self._name} on", run)
            text = order + (f" in place of {former.name}" if former else "")
            whole = self._order(run[0].departure, run[0].origin, text, self._why_on(run[0]))
            keys = tuple(flight.key for flight in run)
            yield whole._replace(
                decision=order, pin=self._pin(run), needs=keys, sequels=(*sequels,)
            )

    def _pin(self, flights: Sequence[Flight]) -> Pin | None:
        return pins.of_flights(self._timeline, flights, f",crew={self._crew.crew.id}")

    def _reason_for(self, leg: CrewLeg) -> list[Lead]:
        """What has changed about a leg: that the crew is on it, or else the flight."""
        is_taken_over = self._crew.is_new(leg) and not leg.is_deadhead
        return [Lead(Recrewing(leg.flight.key))] * is_taken_over + [Lead(leg.flight.key)]

    def _why_on(self, flight: Flight) -> Why:
        if found := why_replaced(self._timeline, self._crew, flight.key):
            return found.remark, found.leads
        return self._use_on(flight), [Lead(flight.key)]

    def _use_on(self, flight: Flight) -> str:
        """Why it operates a flight from which nothing keeps a rostered crew."""
        timeline, key, name = self._timeline, flight.key, self._timeline.name(flight.key)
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
            remark = (f"it is needed {need}" if need else CHOSEN) + f"; {seats}" * bool(count)
            whole = self._order(flight.departure, origin, order, (remark, self._changes()))
            yield whole._replace(needs=(key,))

    def _changes(self) -> list[Lead]:
        """What has put the crew off its roster: the flights that it gains, and that it loses."""
        crew = self._crew
        gained = [Lead(Recrewing(flight.key)) for flight, rides in crew.new_legs if not rides]
        lost = [Lead(leg.key) for leg in crew.logbook.roster if leg not in crew.assigned]
        return gained + lost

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
                yield self._order(start, duty.airport, order, ("it has no flight left", []))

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
        decision, *sequels = self._dwindling(f"Take {self._name} off", run)
        is_gone = crew.standing.is_off_for_good
        order = decision if goes_on or is_gone else f"Stand {self._name} down from {names}"
        is_first = first.key == rostered[0]
        time = duty.report - self._logbook.rules.callout if is_first else first.departure
        return self._order(time, first.origin, order, self._why_off(run))._replace(
            decision=decision, sequels=tuple(sequels)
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

    def _why_off(self, run: Sequence[Flight]) -> Why:
        timeline, plan, key = self._timeline, self._timeline.plan, run[0].key
        for absence in self._crew.standing.absences:
            if absence.start < run[0].arrival and absence.end >= self._problem.end:
                state = absent(timeline, absence, run[0].origin)
                return f"{self._name} {state}", [Lead(Root(f"{self._name} {state}"))]
        if key not in plan.flown:
            if run[1:] and not any(own.key in plan.flown or own.key in plan.skipped for own in run):
                return "they are cancelled", [Lead(key)]
            return f"{timeline.name(key)} {not_flown(timeline, key)}", [Lead(key)]
        if found := why_off(timeline, self._crew, key):
            return f"{self._name} {found.clause}", found.obstacle(timeline, self._crew, key).leads
        if (key, True) in self._logbook.roster:
            goal = station(run[0].destination)
            return f"{self._name} need not deadhead to {goal}", self._changes()
        if successor := self._successor(run[0]):
            return f"{successor.name} takes its place", [Lead(CrewDay(successor.crew.id), False)]
        return f"{timeline.name(key)} needs fewer crews", [Lead(key)]

    def _extensions(self) -> Iterator[Order]:
        for duty, extension in self._crew.extensions:
            last = duty.operated[-1]
            if last.key in self._problem.past:
                continue
            ends = self._clock(last.arrival - extension, last.destination)
            landing = self._clock(last.arrival, last.destination)
            reason = f"{self._timeline.name(last.key)} lands at {landing}, and its limit is {ends}"
            order = f"Extend the duty of {self._name} by {minutes(extension)}"
            leads = self._reason_for(CrewLeg(last, False))
            whole = self._order(last.departure, last.origin, order, (reason, leads))
            decision = f"{order}, for {self._timeline.name(last.key)}"
            yield whole._replace(decision=decision, subject=(self._name, "extend", last.key))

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
            whole = self._order(release, airport, order + after, (reason, self._changes()))
            yield whole._replace(subject=order)

    def _position(self) -> Iterator[Order]:
        crew, standing = self._crew, self._crew.standing
        if not crew.is_out_of_position:
            return
        here, there = crew.last_airport, standing.last_airport
        free = [*map(self._logbook.release, crew.duties), *(own.end for own in standing.absences)]
        time = max([self._problem.start, *free])
        if here != there:
            order = f"Find {self._name} a way from {station(here)} to {station(there)}"
            yield self._order(time, here, order, ("its next duty starts there", self._changes()))
        elif crew.crew.next_report is not None:
            due = self._clock(crew.crew.next_report, here)
            rested = self._clock(self._logbook.rested_at(crew.duties[-1]), here)
            order = f"Find cover for the next duty of {self._name}, at {due}"
            last = [lead for leg in crew.legs[-1:] for lead in self._reason_for(leg)]
            yield self._order(time, here, order, (f"it must rest until {rested}", last))

    def _order(self, time: int, airport: str, instruction: str, why: Why) -> Order:
        remark, leads = why
        rest = Lead(CrewDay(self._crew.crew.id), is_sure=False)
        return Order(time, self._name, airport, instruction).because(remark, *leads, rest)

    def _dwindling(self, start: str, run: Sequence[Flight]) -> list[str]:
        """An order on some flights, and what is left of it as each of them leaves."""
        return [f"{start} {self._names(run[gone:])}" for gone in range(len(run))]

    def _names(self, flights: Sequence[Flight]) -> str:
        return listed([self._timeline.name(own.key) for own in flights], most=len(flights))

    def _clock(self, time: int, airport: str) -> str:
        return self._timeline.clock(time, airport)
