"""Each airport's departures and arrivals by the hour, against its limits."""

from collections import Counter
from collections.abc import Iterable

from domains.air.problem.entities import Flight, Limits
from domains.air.problem.journeys import PlanView
from recovery.report.charts import Gauge, Usage

HOUR = 60
MOST_HOURS = 40 * 24
"""On either side of the window's start. An invalid plan may hold any date."""
Movements = Counter[tuple[str, int]]
"""By airport and hour."""


def slots(plan: PlanView, zone: str) -> Usage:
    problem = plan.problem
    used, planned = (_movements(plan, fs.values()) for fs in (plan.flown, problem.flights))
    present = problem.start // HOUR
    busy = {hour for counts in (*used, *planned) for _, hour in counts}
    busy = {present, *(hour for hour in busy if abs(hour - present) < MOST_HOURS)}
    hours = range(min(busy), max(busy) + 1)
    by_airport = [
        [
            Gauge(
                airport,
                f"{name} per hour".capitalize(),
                [used[side][airport, hour] for hour in hours],
                [planned[side][airport, hour] for hour in hours],
                [problem.reduced_limits.get((airport, h), usual[h % 24])[side] for h in hours],
                [usual[hour % 24][side] for hour in hours],
            )
            for side, name in enumerate(Limits._fields)
        ]
        for airport, usual in problem.airports.items()
    ]
    gauges = [gauge for own in sorted(by_airport, key=_pressure, reverse=True) for gauge in own]
    caption = f"Airports that are over their limit or have lost slots come first.{zone}"
    return Usage(title="Slots", caption=caption, start=hours[0] * HOUR, period=HOUR, gauges=gauges)


def _movements(plan: PlanView, flights: Iterable[Flight]) -> tuple[Movements, Movements]:
    """Departures and arrivals. A shuttle takes no slot."""
    flown = [flight for flight in flights if not plan.problem.is_surface(flight)]
    departures = Counter((flight.origin, flight.departure // HOUR) for flight in flown)
    return departures, Counter((flight.destination, flight.arrival // HOUR) for flight in flown)


def _pressure(gauges: list[Gauge]) -> tuple[bool, int, int]:
    is_over = any(u > limit for g in gauges for u, limit in zip(g.used, g.limits, strict=True))
    lost = sum(sum(gauge.usual_limits) - sum(gauge.limits) for gauge in gauges)
    return is_over, lost, sum(sum(gauge.used) for gauge in gauges)
