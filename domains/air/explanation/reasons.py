"""The airline's rules, each as a reason why a flight leaves no earlier."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from domains.air.explanation.timeline import Departure, Timeline, minutes
from domains.air.model.instance import AirInstance
from domains.air.problem.entities import CONNECTION_MINUTES, Flight, Key
from domains.air.problem.facts import Observation
from domains.air.problem.journeys import PlanView
from domains.air.problem.names import counted
from domains.air.problem.problem import Problem
from recovery.plan.causes import Reason
from recovery.plan.explanation import sentence
from recovery.plugins import PlanData


def reasoned(instance: AirInstance, plan: PlanData) -> Timeline:
    """Its late departures have their reasons."""
    timeline = Timeline(instance, plan)
    rules = _Rules(timeline)
    for departure in timeline.departures.values():
        if departure.delay > 0:
            departure.give(rules.reasons(departure))
    return timeline


class Slots:
    """Which hours are full."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, plan = timeline, timeline.plan
        flights = (flight for flight in plan.flown.values() if not plan.problem.is_surface(flight))
        self._used = Counter(
            (kind, airport, time // 60) for f in flights for kind, airport, time in movements(f)
        )

    def full(self, kind: str, airport: str, hour: int) -> str:
        """The clause that says so, or nothing if the hour has a slot left."""
        usual, limit = limits(self._timeline.problem, kind, airport, hour)
        if self._used[kind, airport, hour] < limit:
            return ""
        allowed = counted(limit, kind) if limit else f"no {kind}s"
        state = f"is cut to {allowed}" if limit < usual else f"allows {allowed}"
        hour_from = f"in the hour from {self._timeline.clock(hour * 60, airport)}"
        return f"{airport} {state} {hour_from}" + ", with none to spare" * bool(limit)


def movements(flight: Flight) -> list[tuple[str, str, int]]:
    return [
        ("departure", flight.origin, flight.departure),
        ("arrival", flight.destination, flight.arrival),
    ]


def limits(problem: Problem, kind: str, airport: str, hour: int) -> tuple[int, int]:
    """The usual one, and the one in force."""
    usual, at = problem.airports[airport][hour % 24], kind == "arrival"
    return usual[at], problem.limits(airport, hour)[at]


class _Rules:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._problem, self._slots = timeline, timeline.problem, Slots(timeline)
        rotations = timeline.plan.rotations.values()
        self._inbound = {b.key: a for rotation in rotations for a, b in pairwise(rotation)}
        self._connecting, self._booked_later = _waited_for(timeline.plan)

    def reasons(self, departure: Departure) -> Iterator[Reason]:
        yield from self._imposed(departure)
        yield from self._pinned(departure)
        yield from self._late_aircraft(departure)
        yield from self._unavailable(departure)
        yield from self._no_slot(departure)
        yield from self._passengers(departure)
        yield from self._settled(departure)

    def _imposed(self, departure: Departure) -> Iterator[Reason]:
        name, flight = departure.name, departure.flight
        if delay := self._problem.delays.get(flight.key, 0):
            text = f"The disruption delays {name} by {minutes(delay)}."
            yield Reason(departure.due + delay, text)
        if departure.due + delay < departure.time == self._problem.start:
            text = f"{name} has yet to leave at {departure.clock}, the present time"
            yield Reason(departure.time, sentence(text))

    def _settled(self, departure: Departure) -> Iterator[Reason]:
        """What was observed or issued. It comes last, as any cause that still holds tells more."""
        problem, key, name = self._problem, departure.flight.key, departure.name
        if any(seen.key == key for seen in problem.facts_of(Observation)):
            yield Reason(departure.time, sentence(f"{name} is reported to have left then"))
        elif key in problem.past and problem.issued:
            yield Reason(
                departure.time, sentence(f"{name} has left as it was issued"), remark="as issued"
            )
        elif key in problem.issued_flights:
            notice = minutes(problem.notice_minutes)
            text = sentence(f"{name} can leave earlier than issued only with {notice} of notice")
            yield Reason(
                problem.earliest_departure(key), text, remark="there is no notice for less"
            )

    def _pinned(self, departure: Departure) -> Iterator[Reason]:
        for pin in (pin for pin in self._problem.pins if pin.key == departure.flight.key):
            if pin.departure is not None:
                text = f"A pin makes {departure.name} leave at {departure.clock}."
                yield Reason(pin.departure, text, remark="that time is pinned")
            if pin.feeder:
                name = self._timeline.name(pin.feeder)
                yield self._fed(departure, pin.feeder, f"the protected connection from {name}")

    def _late_aircraft(self, departure: Departure) -> Iterator[Reason]:
        timeline, flight = self._timeline, departure.flight
        if inbound := self._inbound.get(flight.key):
            aircraft = self._problem.aircraft[flight.aircraft or ""]
            ground = aircraft.transit if flight.previous else aircraft.turn_round
            swapped = self._problem.known_flights[flight.key].aircraft != aircraft.id
            text = (
                f"{departure.name} waits for its {'new ' * swapped}aircraft {aircraft.id}, which "
                f"lands from {timeline.name(inbound.key)} at "
                f"{timeline.clock(inbound.arrival, flight.origin)} and needs {minutes(ground)} "
                "on the ground"
            )
            yield Reason(inbound.arrival + ground, sentence(text), timeline.departures[inbound.key])

    def _unavailable(self, departure: Departure) -> Iterator[Reason]:
        flight = departure.flight
        for state, start, end in downtimes(self._problem, flight.aircraft or ""):
            period = self._timeline.period(start, end, flight.origin)
            text = f"{departure.name} waits for {flight.aircraft}, which is {state} {period}"
            yield Reason(end, sentence(text), remark=f"{flight.aircraft} is {state} until then")

    def _no_slot(self, departure: Departure) -> Iterator[Reason]:
        """Of a row of full hours, the last."""
        flight = departure.flight
        for kind, airport, time in () if self._problem.is_surface(flight) else movements(flight):
            if full := self._slots.full(kind, airport, time // 60 - 1):
                opens = time // 60 * 60 - flight.duration * (kind == "arrival")
                text = sentence(f"{departure.name} waits for a slot: {full}")
                yield Reason(opens, text, remark=f"it waits for its {kind} slot at {airport}")

    def _passengers(self, departure: Departure) -> Iterator[Reason]:
        timeline, flight = self._timeline, departure.flight
        for key, count in self._connecting[flight.key].most_common():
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
        text = (
            f"{departure.name} waits for {awaited}, which lands at {landing}. "
            f"Changing takes {minutes(CONNECTION_MINUTES)}"
        )
        time = feeder.flight.arrival + CONNECTION_MINUTES
        return Reason(time, sentence(text), feeder, f"for {awaited}")


def downtimes(problem: Problem, aircraft: str) -> Iterator[tuple[str, int, int]]:
    for start, end in problem.outages.get(aircraft, ()):
        yield "out of service", start, end
    if due := problem.aircraft[aircraft].maintenance:
        yield "in maintenance", due.start, due.end


def _waited_for(plan: PlanView) -> tuple[dict[Key, Counter[Key]], dict[Key, Counter[Key]]]:
    """Each flight's passengers: by the flight that brings them, and by the one they booked."""
    connecting, booked_later = (defaultdict[Key, Counter[Key]](Counter) for _ in range(2))
    for party, _, planned, taken in plan.journeys:
        for feeder, onward in pairwise(taken):
            connecting[onward.key][feeder.key] += party.passengers
        if taken and taken[0].key != planned[0].key:
            booked_later[taken[0].key][planned[0].key] += party.passengers
    return connecting, booked_later
