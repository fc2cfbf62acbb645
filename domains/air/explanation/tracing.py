"""What each change of an airline's plan follows from, for the search for root causes.

A change is a late `Departure`, one of the kinds in `orders`, or a flight's key, which stands for
all that has befallen that flight.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property

from domains.air.explanation import incidents
from domains.air.explanation.cancellations import why_cancelled, why_swapped
from domains.air.explanation.crew_obstacles import why_replaced
from domains.air.explanation.orders import AircraftDay, AirportHour, CrewDay, Recrewing, Swap
from domains.air.explanation.timeline import Departure, Timeline
from domains.air.problem.entities import Flight, Key
from recovery.plan.roots import Lead, loosely


class Tracer:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._problem, self._plan = timeline, timeline.problem, timeline.plan
        self._roots = incidents.roots_by_subject(timeline)

    def leads(self, change: Hashable) -> Iterator[Lead]:
        match change:
            case Departure():
                yield from self._of_departure(change)
            case Key():
                yield from self._of_flight(change)
            case Swap(key):
                planned = self._problem.known_flights[key]
                yield from why_swapped(self._timeline, planned).leads
                yield from loosely(self._around(key))
            case Recrewing(key):
                yield from self._of_crews(key)
            case _:
                is_close = not isinstance(change, AirportHour)
                yield from map(Lead, self._roots.get(change, ()))
                yield from (Lead(key, is_close) for key in self._changed.get(change, ()))

    def _of_departure(self, departure: Departure) -> Iterator[Lead]:
        """A wait for what is not late itself comes of the change that ties the two together."""
        key, reason = departure.flight.key, departure.binding
        if departure.delay <= 0:
            yield Lead(key, is_sure=self._plan.is_created(key))
            return
        yield from departure.leads()
        source = reason and reason.source
        if reason and not reason.root and not (source and source.delay > 0):
            is_inbound = source and source is self._inbound(key)
            if reason.rival:
                yield Lead(Recrewing(key))
            elif is_inbound and self._is_swapped(key):
                yield Lead(Swap(key))
        yield from loosely(self._around(key))

    def _of_flight(self, key: Key) -> Iterator[Lead]:
        timeline, plan = self._timeline, self._plan
        if key in plan.skipped:
            yield Lead(plan.skipped[key])
        elif key not in plan.flown and key in self._problem.flights:
            yield from why_cancelled(timeline, self._problem.flights[key]).leads
        elif key in plan.flown:
            if key in self._problem.diversions:
                yield Lead(incidents.diverted(timeline, key))
            if timeline.departures[key].delay > 0:
                yield Lead(timeline.departures[key])
            if plan.is_created(key):
                yield from self._purposes(key)
            elif self._is_swapped(key):
                yield Lead(Swap(key))
            yield Lead(Recrewing(key))
        yield from loosely(self._around(key))

    def _purposes(self, key: Key) -> Iterator[Lead]:
        """Whose passengers a created flight takes, or what it brings its aircraft from or to."""
        timeline = self._timeline
        yield from (Lead(left) for left, _ in timeline.relieved[key].most_common(1))
        if (inbound := timeline.inbound.get(key)) and inbound.key in self._problem.diversions:
            yield Lead(inbound.key)
        if not timeline.relieved[key] and (onward := timeline.onward.get(key)):
            yield Lead(onward.key)
            if before := timeline.planned_inbound.get(onward.key):
                yield Lead(before.key)

    def _of_crews(self, key: Key) -> Iterator[Lead]:
        crews = self._timeline.crews
        for crew in crews.newcomers(key, is_deadhead=False) if crews else ():
            if found := why_replaced(self._timeline, crew, key):
                yield from found.leads

    def _around(self, key: Key) -> Iterator[Hashable]:
        """A flight's own incidents, and its aircraft, crews, airports and passengers."""
        yield from self._roots.get(key, ())
        yield from self._parties_of(key)
        yield from self._timeline.relieved[key]

    def _parties_of(self, key: Key) -> Iterator[Hashable]:
        """The aircraft, crews and airports that a flight concerns, as published and as planned."""
        both = self._plan.planned(key), self._plan.flown.get(key)
        flights: list[Flight] = [flight for flight in both if flight]
        yield from (AircraftDay(flight.aircraft) for flight in flights if flight.aircraft)
        if crews := self._timeline.crews:
            own = *crews.relieved[key], *(seat.crew for seat in crews.seats[key])
            yield from (CrewDay(crew.crew.id) for crew in own)
        for flight in flights:
            yield AirportHour(flight.origin, flight.departure // 60)
            yield AirportHour(flight.destination, flight.arrival // 60)

    @cached_property
    def _changed_keys(self) -> dict[Key, None]:
        """The flights that are not as published, in their times, aircraft or crews."""
        plan, crews = self._plan, self._timeline.crews
        keys = [key for key, own in plan.flights.items() if own != self._problem.flights.get(key)]
        keys += [leg.flight.key for c in (crews.affected if crews else ()) for leg in c.new_legs]
        return dict.fromkeys(keys)

    @cached_property
    def _changed(self) -> dict[Hashable, list[Key]]:
        """Those flights, by each aircraft, crew and airport that they concern."""
        changed = defaultdict[Hashable, list[Key]](list)
        for key in self._changed_keys:
            for party in dict.fromkeys(self._parties_of(key)):
                changed[party].append(key)
        return changed

    def _is_swapped(self, key: Key) -> bool:
        planned = self._plan.planned(key)
        return planned is not None and planned.aircraft != self._plan.flown[key].aircraft

    def _inbound(self, key: Key) -> Departure | None:
        inbound = self._timeline.inbound.get(key)
        return inbound and self._timeline.departures[inbound.key]
