"""Making the incidents that a table's row or a flag describes. A ValueError says what is wrong."""

from collections.abc import Mapping

from domains.air.formats.fields import OFF_THE_HOUR
from domains.air.problem.entities import DAY, Key
from domains.air.problem.facts import CapacityCut, Delay, Outage
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.problem import Problem

Period = tuple[int | None, int | None]
"""None stands for that end of the window."""


def delay(key: Key, minutes: int) -> Delay:
    if minutes > MAX_DAYS * DAY:
        raise ValueError(f"the delay is over {MAX_DAYS} days. Cancel the flight instead.")
    return Delay(key, minutes)


def outage(problem: Problem, aircraft: str, period: Period) -> Outage:
    return Outage(aircraft, *_within_the_day(problem, *period))


def capacity_cut(
    problem: Problem, airport: str, period: Period, limits: Mapping[str, int]
) -> CapacityCut:
    """`limits` has departures, arrivals or both."""
    if not limits:
        raise ValueError("it has no limit. Give departures, arrivals or both; 0 closes.")
    if any(time % 60 for time in period if time):
        raise ValueError(OFF_THE_HOUR)
    start, end = _within_the_day(problem, *period)
    return CapacityCut(airport, start, end, limits.get("departures"), limits.get("arrivals"))


def day_begins(problem: Problem) -> int:
    """At the first departure, or with the window if that opens earlier."""
    return min([problem.opening, *(flight.departure for flight in problem.flights.values())])


def _within_the_day(problem: Problem, start: int | None, end: int | None) -> tuple[int, int]:
    stamp, start, end = problem.names.stamp, start or problem.opening, end or problem.end
    if start >= problem.end:
        raise ValueError(
            f"it starts after the window ends at {stamp(problem.end)}. Correct its date."
        )
    if end <= problem.opening and end <= (begins := day_begins(problem)):
        raise ValueError(f"it is over before the day begins at {stamp(begins)}. Correct its date.")
    if end <= start:
        span = f"from {stamp(start)} to {stamp(end)}"
        raise ValueError(f"it would last {span}. Give an end that is after the start.")
    return start, end
