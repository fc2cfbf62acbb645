"""The airline's rules, each as a reason why a flight leaves no earlier."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from domains.air.explanation import incidents
from domains.air.explanation.airports import blocks, lacks_stand
from domains.air.explanation.crew_reasons import crew_reasons, limit_reasons, told_reasons
from domains.air.explanation.timeline import GROUNDED, Departure, Timeline, minutes, station, tail
from domains.air.model.instance import AirInstance
from domains.air.problem.airport_use import is_closure
from domains.air.problem.entities import ARRIVALS, CONNECTION_MINUTES, Key
from domains.air.problem.facts import Observation
from recovery.plan.causes import Reason
from recovery.plan.explanation import sentence
from recovery.plan.roots import EARLIER_PLAN, Root
from recovery.plugins import PlanData
from recovery.text.words import counted


def reasoned(instance: AirInstance, plan: PlanData) -> Timeline:
    """Its late departures have their reasons."""
    timeline = Timeline(instance, plan)
    rules = _Rules(timeline)
    for departure in timeline.departures.values():
        if departure.delay > 0:
            departure.give(rules.reasons(departure))
    return timeline


class _Rules:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._problem = timeline, timeline.problem

    @cached_property
    def _booked_later(self) -> dict[Key, Counter[Key]]:
        """Each flight's passengers who begin their trip on it, by the one that they booked."""
        booked_later = defaultdict[Key, Counter[Key]](Counter)
        for party, _, planned, taken in self._timeline.plan.journeys:
            if taken and taken[0].key != planned[0].key:
                booked_later[taken[0].key][planned[0].key] += party.passengers
        return booked_later

    def reasons(self, departure: Departure) -> Iterator[Reason]:
        yield from self._imposed(departure)
        yield from self._pinned(departure)
        yield from self._late_aircraft(departure)
        yield from self._unavailable(departure)
        yield from self._no_slot(departure)
        yield from self._no_stand(departure)
        yield from crew_reasons(departure)
        yield from self._still_here(departure)
        yield from self._passengers(departure)
        yield from limit_reasons(departure)
        yield from told_reasons(departure)
        yield from self._settled(departure)

    def _imposed(self, departure: Departure) -> Iterator[Reason]:
        problem, name, key = self._problem, departure.name, departure.flight.key
        timeline = self._timeline
        struck = problem.skips[key].first if key in problem.directs else key
        if delay := problem.delays.get(key) or problem.delays.get(struck, 0):
            text = f"The disruption delays {name} by {minutes(delay)}."
            root = incidents.delayed(timeline, key if key in problem.delays else struck, delay)
            yield Reason(departure.due + delay, text, root=root)
        if (slot := problem.slots.get(key) or problem.slots.get(struck)) and slot.earliest:
            opens = self._timeline.clock(slot.earliest, departure.flight.origin)
            text = f"The slot of {name} opens at {opens}."
            root = incidents.slotted(timeline, key if key in problem.slots else struck)
            yield Reason(slot.earliest, text, remark="for its slot", root=root)

    def _still_here(self, departure: Departure) -> Iterator[Reason]:
        if departure.time == self._problem.start:
            text = f"{departure.name} has yet to leave at {departure.clock}, the present time"
            yield Reason(departure.time, sentence(text), root=Root(text, is_stand_in=True))

    def _settled(self, departure: Departure) -> Iterator[Reason]:
        """What was observed or issued. It comes last, as any cause that still holds tells more."""
        problem, key, name = self._problem, departure.flight.key, departure.name
        if any(seen.key == key for seen in problem.facts_of(Observation)):
            root = Root(f"{name} is reported to have left at {departure.clock}")
            yield Reason(
                departure.time, sentence(f"{name} is reported to have left then"), root=root
            )
        elif key in problem.past and problem.issued:
            yield Reason(
                departure.time,
                sentence(f"{name} has left as it was issued"),
                remark="as issued",
                root=EARLIER_PLAN,
            )
        elif key in problem.issued_flights:
            notice = minutes(problem.notice_minutes)
            text = sentence(f"{name} can leave earlier than issued only with {notice} of notice")
            yield Reason(
                problem.earliest_departure(key),
                text,
                remark=f"it needs {notice} of notice to leave sooner than issued",
                root=EARLIER_PLAN,
            )

    def _pinned(self, departure: Departure) -> Iterator[Reason]:
        for pin in (pin for pin in self._problem.pins if pin.key == departure.flight.key):
            if pin.departure is not None:
                root = Root(f"a pin makes {departure.name} leave at {departure.clock}")
                text = sentence(root.clause)
                yield Reason(pin.departure, text, remark="that time is pinned", root=root)
            if pin.feeder:
                name = self._timeline.name(pin.feeder)
                root = Root(f"a pin protects the connection from {name} to {departure.name}")
                reason = self._fed(departure, pin.feeder, f"the protected connection from {name}")
                yield reason._replace(root=root)

    def _late_aircraft(self, departure: Departure) -> Iterator[Reason]:
        timeline, flight = self._timeline, departure.flight
        if inbound := timeline.inbound.get(flight.key):
            problem, aircraft = self._problem, self._problem.aircraft[flight.aircraft or ""]
            ground = problem.ground_minutes(flight, inbound)
            swapped = problem.known_flights[flight.key].aircraft != aircraft.id
            is_local = (flight.origin, aircraft.model) in problem.turn_rounds
            is_through = problem.next_legs.get(inbound.key) == flight.key
            text = (
                f"{departure.name} waits for its {'new ' * swapped}aircraft {aircraft.id}, which "
                f"lands from {'its first leg ' * is_through}{timeline.name(inbound.key)} at "
                f"{timeline.clock(inbound.arrival, flight.origin)} and needs {minutes(ground)} "
                f"on the ground{f' at {station(flight.origin)}' * is_local}"
            )
            yield Reason(inbound.arrival + ground, sentence(text), timeline.departures[inbound.key])

    def _unavailable(self, departure: Departure) -> Iterator[Reason]:
        flight = departure.flight
        for state, start, end in self._timeline.downtimes(flight.aircraft or ""):
            period = self._timeline.period(start, end, flight.origin)
            text = f"{departure.name} waits for {tail(flight.aircraft)}, which is {state} {period}"
            remark = f"{tail(flight.aircraft)} is {state} until then"
            root = incidents.grounded(self._timeline, flight.aircraft or "", end, flight.origin)
            yield Reason(
                end, sentence(text), remark=remark, root=root if state == GROUNDED else None
            )

    def _no_slot(self, departure: Departure) -> Iterator[Reason]:
        """Of a row of full periods, the last. Of two that end together, a closure tells more."""
        timeline, name = self._timeline, departure.name
        found = blocks(timeline, departure.flight, departure.due, departure.time - 1)
        passed = [block for block in found if block.opens <= departure.time]
        if block := max(passed, key=lambda own: (own.opens, is_closure(own.quota)), default=None):
            airport, kind = station(block.airport), block.side.removesuffix("s")
            if is_closure(block.quota):
                whose = "its destination " * (block.side == ARRIVALS)
                wait, remark = "waits", f"{whose}{airport} {block.state(timeline)}"
            else:
                wait, remark = "waits for a slot", f"it waits for its {kind} slot at {airport}"
            text = sentence(f"{name} {wait}: {block.clause(timeline)}")
            yield Reason(block.opens, text, remark=remark, root=block.root(timeline))

    def _no_stand(self, departure: Departure) -> Iterator[Reason]:
        timeline, flight = self._timeline, departure.flight
        if lacks_stand(timeline, flight.leaving_at(flight.departure - 1)):
            wait = f"waits for a stand at {station(flight.destination)}"
            free = timeline.clock(flight.arrival, flight.destination)
            text = sentence(f"{departure.name} {wait}, where none is free until {free}")
            yield Reason(departure.time, text, remark=f"it {wait}")

    def _passengers(self, departure: Departure) -> Iterator[Reason]:
        timeline, flight = self._timeline, departure.flight
        for key, count in timeline.connecting[flight.key].most_common():
            party = f"{counted(count, 'passenger')} from {timeline.name(key)}"
            yield self._fed(departure, key, party)
        for key, count in self._booked_later[flight.key].most_common():
            party = f"{counted(count, 'passenger')} of {timeline.name(key)}"
            text = f"{departure.name} takes {party}, who cannot leave earlier than booked"
            yield Reason(
                self._problem.flights[key].departure, sentence(text), remark=f"for {party}"
            )

    def _fed(self, departure: Departure, key: Key, awaited: str) -> Reason:
        feeder = self._timeline.departures[key]
        landing = self._timeline.clock(feeder.flight.arrival, departure.flight.origin)
        needed = self._problem.connection_minutes(feeder.flight, departure.flight)
        place = f" at {station(departure.flight.origin)}" * (needed != CONNECTION_MINUTES)
        text = f"{departure.name} waits for {awaited}, which lands at {landing}"
        text += f". Changing{place} takes {minutes(needed)}" * bool(needed)
        return Reason(feeder.flight.arrival + needed, sentence(text), feeder, f"for {awaited}")
