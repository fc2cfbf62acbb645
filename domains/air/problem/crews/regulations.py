"""The two sets of crew rules that are shipped: ORO.FTL of Regulation 83/2014, and 14 CFR 117."""

from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING, Band, CrewRules, Total
from domains.air.problem.entities import DAY

HOUR = 60

_EASA_HOURS = {
    "05:00": 12,
    "05:15": 12.25,
    "05:30": 12.5,
    "05:45": 12.75,
    "06:00": 13,
    "13:30": 12.75,
    "14:00": 12.5,
    "14:30": 12.25,
    "15:00": 12,
    "15:30": 11.75,
    "16:00": 11.5,
    "16:30": 11.25,
    "17:00": 11,
}
"""ORO.FTL.205(b), for one or two sectors. Each further one takes off half an hour, down to nine."""
_EASA_SECTORS = 10

_FAA_HOURS = {
    "00:00": (8, (9, 9, 9, 9, 9, 9, 9)),
    "04:00": (8, (10, 10, 10, 10, 9, 9, 9)),
    "05:00": (9, (12, 12, 12, 12, 11.5, 11, 10.5)),
    "06:00": (9, (13, 13, 12, 12, 11.5, 11, 10.5)),
    "07:00": (9, (14, 14, 13, 13, 12.5, 12, 11.5)),
    "12:00": (9, (13, 13, 13, 13, 12.5, 12, 11.5)),
    "13:00": (9, (12, 12, 12, 12, 11.5, 11, 10.5)),
    "17:00": (9, (12, 12, 11, 11, 10, 9, 9)),
    "20:00": (8, (12, 12, 11, 11, 10, 9, 9)),
    "22:00": (8, (11, 11, 10, 10, 9, 9, 9)),
    "23:00": (8, (10, 10, 10, 9, 9, 9, 9)),
}
"""Table A's flying time, and Table B's duty periods."""


def _band(start: str, hours: tuple[float, ...]) -> Band:
    minutes = tuple(round(HOUR * own) for own in hours)
    return Band(HOUR * int(start[:2]) + int(start[3:]), minutes)


def _by_sectors(hours: float) -> tuple[float, ...]:
    return tuple(max(9, hours - max(0, n - 2) / 2) for n in range(1, _EASA_SECTORS + 1))


EASA = CrewRules(
    "easa",
    tuple(_band(start, _by_sectors(hours)) for start, hours in _EASA_HOURS.items()),
    totals=(
        Total(DUTY, 7 * DAY, 60 * HOUR),
        Total(DUTY, 14 * DAY, 110 * HOUR),
        Total(DUTY, 28 * DAY, 190 * HOUR),
        Total(FLYING, 28 * DAY, 100 * HOUR),
        Total(FLYING, 365 * DAY, 1000 * HOUR),
    ),
    sectors=_EASA_SECTORS,
    rest_at_base=12 * HOUR,
    rest_matches_duty=True,
)

FAA = CrewRules(
    "faa",
    tuple(
        _band(start, hours)._replace(flying=flying * HOUR)
        for start, (flying, hours) in _FAA_HOURS.items()
    ),
    totals=(
        Total(DUTY_PERIOD, 7 * DAY, 60 * HOUR),
        Total(DUTY_PERIOD, 28 * DAY, 190 * HOUR),
        Total(FLYING, 28 * DAY, 100 * HOUR),
        Total(FLYING, 365 * DAY, 1000 * HOUR),
    ),
)

REGULATIONS = {rules.name: rules for rules in (EASA, FAA)}
