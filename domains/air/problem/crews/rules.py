"""Flight time limitations as data. Every duration is in minutes."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from domains.air.problem.entities import Flight
from domains.air.problem.limits import MAX_COUNT

DUTY, DUTY_PERIOD, FLYING = MEASURES = "duty", "duty_period", "flying"
"""The measures: report to release; report to the last landing as operating crew; block time."""


class Band(NamedTuple):
    """The limits of a duty whose local report time is from `start` until the next band's."""

    start: int
    duty_periods: tuple[int, ...]
    """By sectors, from one. The last also holds for more."""
    flying: int = MAX_COUNT

    def duty_period(self, sectors: int) -> int:
        return self.duty_periods[min(max(sectors, 1), len(self.duty_periods)) - 1]


class Total(NamedTuple):
    """The most of one of the MEASURES in any period of this length."""

    measure: str
    period: int
    limit: int


@dataclass(frozen=True)
class CrewRules:
    """The limits on duties and the least rests that every crew keeps."""

    name: str
    bands: tuple[Band, ...]
    """The bands in order of their start. The last goes on past midnight, until the first."""
    totals: tuple[Total, ...] = ()
    sectors: int = MAX_COUNT
    rest_at_base: int = 600
    rest_away: int = 600
    rest_matches_duty: bool = False
    """Whether a rest is also at least as long as the duty before it."""
    extension: int = 120
    """The most that the commander may add to a duty period."""
    longest_duty: int = 18 * 60
    """The longest duty, which bounds the deadheads after the last sector."""
    report: int = 60
    """How long before a duty's first departure the crew reports."""
    debrief: int = 15
    """How long after a duty's last landing the crew is released."""
    connection: int = 30
    same_aircraft_connection: int = 0
    callout: int = 60
    """The least warning for a crew to report earlier than it was told to."""
    early_call: int = 120
    """How long before a rostered duty a crew may be asked to report."""

    def band(self, minute_of_day: int) -> Band:
        return self.bands[bisect_right(self.bands, minute_of_day, key=lambda band: band.start) - 1]

    def least_connection(self, before: Flight, onward: Flight) -> int:
        stays_aboard = before.aircraft == onward.aircraft
        return self.same_aircraft_connection if stays_aboard else self.connection

    def least_rest(self, duty_minutes: int, *, is_at_base: bool) -> int:
        rest = self.rest_at_base if is_at_base else self.rest_away
        return max(rest, duty_minutes) if self.rest_matches_duty else rest
