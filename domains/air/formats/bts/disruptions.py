"""The day's real cancellations and first delays, as incidents.

A cancellation is extraordinary for weather, airspace or security. So is a delay with such a cause,
if the carrier's own minutes are under half of it. BTS gives causes only for arrivals that are 15
minutes late. For other flights, the late aircraft's part follows from its real arrival and 20
minutes on the ground.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.air.formats.bts.rotations import JOINING_MINUTES
from domains.air.formats.bts.timing import Trip

_OUTSIDE_CODES = ("B", "C", "D")
"""The cancellation codes of weather, airspace and security. A is the carrier's."""


class Disruption(NamedTuple):
    """A flight that was cancelled, or delayed by something other than its late aircraft."""

    trip: Trip
    delay: int | None
    """The minutes of delay, or None for a cancellation."""
    is_extraordinary: bool


def disruptions_of(trips: Sequence[Trip], threshold: int) -> Iterator[Disruption]:
    """Every cancellation, and the first delays of more than `threshold` minutes."""
    ready = dict[str | None, int]()
    for trip in sorted(trips, key=_left):
        tail, outcome = trip.report.tail, trip.report.outcome
        if outcome.is_cancelled:
            yield Disruption(trip, None, outcome.cancellation_code in _OUTSIDE_CODES)
            continue
        late, handed_on = outcome.departure_delay or 0, outcome.late_aircraft
        if handed_on is None:  # causes are reported only for arrivals 15 minutes late or more
            handed_on = max(0, ready.get(tail, 0) - trip.departure) if tail else 0
        if (own := late - handed_on) > threshold:
            yield Disruption(trip, own, outcome.outside > 0 and 2 * outcome.carrier < own)
        landed_late = late if outcome.arrival_delay is None else outcome.arrival_delay
        ready[tail] = trip.arrival + landed_late + JOINING_MINUTES


def _left(trip: Trip) -> int:
    return trip.departure + (trip.report.outcome.departure_delay or 0)
