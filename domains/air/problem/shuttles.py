"""A late shuttle is late for its next trips too, since no plan may change them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from domains.air.problem.entities import Flight, Key
from domains.air.problem.facts import Observation
from domains.air.problem.published import PublishedSchedule


def knock_on_departures(
    schedule: PublishedSchedule,
    trips: Sequence[Flight],
    delays: Mapping[Key, int],
    observations: Sequence[Observation],
) -> Iterator[tuple[Key, int]]:
    """Each of one shuttle's trips that follows a late one, and when the shuttle is ready for it."""
    seen = {(own.key, own.is_arrival): own.time for own in observations}
    ready = 0
    for before, trip in pairwise(trips):
        due = max(ready, before.departure + delays.get(before.key, 0))
        landing = seen.get((before.key, True), seen.get((before.key, False), due) + before.duration)
        ready = landing + schedule.ground_minutes(trip, before) if landing > before.arrival else 0
        if ready > trip.departure:
            yield trip.key, ready
