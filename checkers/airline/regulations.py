"""Flight time limitations, and the checker's own copies of `easa` and `faa`. All in minutes.

EASA's 12 calendar months are taken as 365 days. The FAA's Table A and totals of flying time are
second hand.
"""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple, TypeVar

from checkers.airline.times import DAY, clock_minutes

Value = TypeVar("Value")


class Total(NamedTuple):
    """The most `duty`, `duty_period` or `flying` in any period of this length."""

    measure: str
    period: int
    limit: int


class CrewRules(NamedTuple):
    """The limits on duties and the least rests that every crew keeps."""

    duty_periods: Mapping[int, tuple[int, ...]]
    """The longest duty periods, by the local report time from which they hold and by sectors."""
    flying: Mapping[int, float]
    """The most flying in a duty, by the local report time from which it holds."""
    totals: tuple[Total, ...]
    sectors: float = inf
    rest_at_base: int = 600
    rest_away: int = 600
    rest_matches_duty: bool = False
    extension: int = 120
    longest_duty: int = 1080
    report: int = 60
    debrief: int = 15
    connection: int = 30
    same_aircraft_connection: int = 0
    callout: int = 60
    early_call: int = 120


def in_force(table: Mapping[int, Value], minute_of_day: int) -> Value:
    """The row for a report time. Before the first row's, the last of the day before holds."""
    begun = [start for start in table if start <= minute_of_day]
    return table[max(begun or table)]


def _table(text: str) -> dict[int, tuple[int, ...]]:
    rows = (map(clock_minutes, line.split()) for line in text.strip().splitlines())
    return {start: tuple(cells) for start, *cells in rows}


_EASA_TABLE_2 = """
    06:00   13:00 13:00 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00
    13:30   12:45 12:45 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00
    14:00   12:30 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00
    14:30   12:15 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00
    15:00   12:00 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00
    15:30   11:45 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00 09:00
    16:00   11:30 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00 09:00
    16:30   11:15 11:15 10:45 10:15 09:45 09:15 09:00 09:00 09:00 09:00
    17:00   11:00 11:00 10:30 10:00 09:30 09:00 09:00 09:00 09:00 09:00
    05:00   12:00 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00 09:00
    05:15   12:15 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00 09:00
    05:30   12:30 12:30 12:00 11:30 11:00 10:30 10:00 09:30 09:00 09:00
    05:45   12:45 12:45 12:15 11:45 11:15 10:45 10:15 09:45 09:15 09:00
"""
_FAA_TABLE_B = """
    00:00   09:00 09:00 09:00 09:00 09:00 09:00 09:00
    04:00   10:00 10:00 10:00 10:00 09:00 09:00 09:00
    05:00   12:00 12:00 12:00 12:00 11:30 11:00 10:30
    06:00   13:00 13:00 12:00 12:00 11:30 11:00 10:30
    07:00   14:00 14:00 13:00 13:00 12:30 12:00 11:30
    12:00   13:00 13:00 13:00 13:00 12:30 12:00 11:30
    13:00   12:00 12:00 12:00 12:00 11:30 11:00 10:30
    17:00   12:00 12:00 11:00 11:00 10:00 09:00 09:00
    22:00   11:00 11:00 10:00 10:00 09:00 09:00 09:00
    23:00   10:00 10:00 10:00 09:00 09:00 09:00 09:00
"""
_FAA_TABLE_A = """
    00:00   08:00
    05:00   09:00
    20:00   08:00
"""

REGULATIONS = {
    "easa": CrewRules(
        _table(_EASA_TABLE_2),
        flying={0: inf},
        totals=(
            Total("duty", 7 * DAY, 60 * 60),
            Total("duty", 14 * DAY, 110 * 60),
            Total("duty", 28 * DAY, 190 * 60),
            Total("flying", 28 * DAY, 100 * 60),
            Total("flying", 365 * DAY, 1000 * 60),
        ),
        sectors=10,
        rest_at_base=720,
        rest_matches_duty=True,
    ),
    "faa": CrewRules(
        _table(_FAA_TABLE_B),
        flying={start: minutes for start, (minutes,) in _table(_FAA_TABLE_A).items()},
        totals=(
            Total("duty_period", 168 * 60, 60 * 60),
            Total("duty_period", 672 * 60, 190 * 60),
            Total("flying", 672 * 60, 100 * 60),
            Total("flying", 365 * DAY, 1000 * 60),
        ),
    ),
}
