"""Airport limits, cut to the traffic."""

from collections import Counter
from collections.abc import Iterable, Sequence
from random import Random

from domains.air.problem.entities import Flight
from domains.air.problem.hourly import HourlyLimits

CURFEW = range(5)
"""The hours in which a spoke takes only what is planned."""
LAST_REDUCED_HOUR = 22
"""The official checker misreads a reduction that reaches midnight."""
REDUCED_HOURS = (2, 4)


class SlotUse:
    """Movements by airport and hour, which is a time divided by 60."""

    def __init__(self, flights: Iterable[Flight]) -> None:
        self.departures = Counter[tuple[str, int]]()
        self.arrivals = Counter[tuple[str, int]]()
        for flight in flights:
            self.departures[flight.origin, flight.departure // 60] += 1
            self.arrivals[flight.destination, flight.arrival // 60] += 1

    def at(self, airport: str, hour: int) -> HourlyLimits:
        return HourlyLimits(self.departures[airport, hour], self.arrivals[airport, hour])


def usual_limits(
    airport: str, uses: Sequence[SlotUse], days: range, spare: int, *, has_curfew: bool
) -> list[HourlyLimits]:
    """An airport's limits in each hour: room for any one of the uses, and `spare` slots."""
    limits = []
    for hour in range(24):
        needs = [use.at(airport, 24 * day + hour) for use in uses for day in days]
        departures, arrivals = map(max, zip(*needs, strict=True))
        if not (has_curfew and hour in CURFEW):
            departures, arrivals = max(1, departures + spare), max(1, arrivals + spare)
        limits.append(HourlyLimits(departures, arrivals))
    return limits


def reduced_limits(
    rng: Random, hub: str, planned: SlotUse, vital: SlotUse, start: int
) -> dict[tuple[str, int], HourlyLimits]:
    """From its busiest hour of the first day, the hub takes half of that hour's traffic."""
    hours = range(-(-start // 60), start // 60 // 24 * 24 + LAST_REDUCED_HOUR + 1)
    first = max(hours, key=lambda hour: sum(planned.at(hub, hour)) - sum(vital.at(hub, hour)))
    departures, arrivals = (movements // 2 for movements in planned.at(hub, first))
    needs = {hour: vital.at(hub, hour) for hour in hours if hour >= first}
    return {
        (hub, hour): HourlyLimits(max(departures, need.departures), max(arrivals, need.arrivals))
        for hour, need in list(needs.items())[: rng.randint(*REDUCED_HOURS)]
    }
