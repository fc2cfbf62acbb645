"""The words for an airport's curfews, closures and full periods."""

from collections.abc import Iterator
from typing import NamedTuple

from domains.air.explanation import incidents
from domains.air.explanation.timeline import Timeline, minutes, station
from domains.air.problem.airport_use import is_closure
from domains.air.problem.capacity import Quota
from domains.air.problem.entities import ARRIVALS, DEPARTURES, MOVEMENTS, Curfew, Flight
from domains.air.problem.facts import CapacityCut
from recovery.plan.roots import Root
from recovery.text.words import counted


class Block(NamedTuple):
    """A period in which an airport has no room for a flight's departure or arrival."""

    airport: str
    side: str
    quota: Quota
    opens: int
    """The first departure time at which the flight is clear of it."""

    @property
    def is_curfew(self) -> bool:
        return isinstance(self.quota.source, Curfew)

    def clause(self, timeline: Timeline) -> str:
        """As in "LIS allows 2 departures in the hour from 14:00, with none to spare"."""
        side, start, end, limit, source = self.quota
        period = timeline.period(start, end, self.airport)
        if is_closure(self.quota):
            return f"{station(self.airport)} {self._shut()} {period}"
        allowed = counted(limit, side.removesuffix("s")) if limit else f"no {side}"
        state = "is cut to" if isinstance(source, CapacityCut) else "allows"
        length = "hour" if end - start == 60 else minutes(end - start)
        within = f"in the {length} from {timeline.clock(start, self.airport)}"
        spare = ", with none to spare" * bool(limit)
        return f"{station(self.airport)} {state} {allowed} {within}{spare}"

    def state(self, timeline: Timeline) -> str:
        """What follows the airport's name in an order, as in "is closed until 15:25"."""
        if is_closure(self.quota):
            return f"{self._shut()} {timeline.until(self.quota.end, self.airport)}"
        return f"has no {self.side.removesuffix('s')} slot for it"

    def root(self, timeline: Timeline) -> Root | None:
        """The incident, unless the airport has that limit or curfew every day."""
        source = self.quota.source
        if not isinstance(source, CapacityCut):
            return None
        closed = Root(f"{station(self.airport)} {self.state(timeline)}")
        return closed if is_closure(self.quota) else incidents.cut(timeline, source)

    def _shut(self) -> str:
        side, source = self.quota.side, self.quota.source
        is_both = isinstance(source, CapacityCut) and source.departures == source.arrivals == 0
        is_whole = side == MOVEMENTS or is_both
        if self.is_curfew:
            return "has a curfew" + f" on {side}" * (not is_whole)
        return "is closed" + f" to {side}" * (not is_whole)


def blocks(timeline: Timeline, flight: Flight, first: int, last: int) -> Iterator[Block]:
    """Those that a flight would meet if it left at some time from `first` to `last`."""
    ends = (flight.origin, DEPARTURES, 0), (flight.destination, ARRIVALS, flight.duration)
    for airport, side, after in () if timeline.problem.is_surface(flight) else ends:
        for quota in timeline.use.full_quotas(airport, side, first + after, last + after):
            yield Block(airport, side, quota, quota.end - after)


def blocks_at(timeline: Timeline, flight: Flight) -> list[Block]:
    """At a flight's own times: curfews and closures first, and of those the longest."""
    found = blocks(timeline, flight, flight.departure, flight.departure)
    return sorted(found, key=lambda block: (not is_closure(block.quota), -block.opens))


def lacks_stand(timeline: Timeline, flight: Flight) -> bool:
    """Whether every stand at its destination is taken when it would land."""
    is_flying = not timeline.problem.is_surface(flight)
    return is_flying and timeline.use.has_no_stand(flight.destination, flight.arrival)
