"""Airport limits as ROADEF has them: for departures and arrivals, in each hour of UTC."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from domains.air.problem.entities import DAY, MOVEMENTS, Airport, DailyLimit
from domains.air.problem.facts import CapacityCut
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of


class HourlyLimits(NamedTuple):
    """The most departures and arrivals in one hour."""

    departures: int
    arrivals: int


def airport_with(by_hour: Sequence[tuple[int, int]]) -> Airport:
    """An airport with these limits in the 24 hours, for a schedule whose times are in UTC."""
    return Airport(tuple(_daily_limits(by_hour)))


def usual_limits(problem: Problem, code: str) -> list[HourlyLimits]:
    """An airport's limits in the 24 hours, at the offset that it has when the window opens."""
    opening = moment_of(problem.opening, problem.names.zones.shown_in(code))
    midnight = problem.opening - 60 * opening.hour - opening.minute
    limits = [dict.fromkeys(HourlyLimits._fields, MAX_COUNT) for _ in range(24)]
    for side, start, end, limit, _ in problem.airports[code].limits:
        for time in range(start, end + DAY * (end <= start), 60):
            limits[(midnight + time) // 60 % 24].update(dict.fromkeys(_sides(side), limit))
    return [HourlyLimits(**own) for own in limits]


def reduced_limits(problem: Problem) -> dict[tuple[str, int], HourlyLimits]:
    """The limits of each airport and hour with a cut. An hour is a time divided by 60."""
    reduced: dict[tuple[str, int], dict[str, int]] = {}
    for code, quotas in problem.quotas.items():
        for side, start, end, limit, source in quotas:
            for hour in range(start // 60, end // 60) if isinstance(source, CapacityCut) else ():
                own = reduced.setdefault((code, hour), {})
                own |= {name: min(limit, own.get(name, limit)) for name in _sides(side)}
    usual = {code: usual_limits(problem, code) for code in {code for code, _ in reduced}}
    return {(c, h): usual[c][h % 24]._replace(**own) for (c, h), own in reduced.items()}


def _sides(side: str) -> Sequence[str]:
    return HourlyLimits._fields if side == MOVEMENTS else [side]


def _daily_limits(by_hour: Sequence[tuple[int, int]]) -> Iterator[DailyLimit]:
    for side, limits in zip(HourlyLimits._fields, zip(*by_hour, strict=True), strict=True):
        start = 0
        for limit, hours in groupby(limits):
            end = start + 60 * len(list(hours))
            yield DailyLimit(side, start, end % DAY, limit)
            start = end
