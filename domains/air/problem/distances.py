"""How far apart two airports are, and how long a flight between them may take."""

from math import asin, cos, radians, sin, sqrt

EARTH_RADIUS_KM = 6371.0
KM_A_MINUTE, TAXI_MINUTES = 12.5, 30
"""Roughly, for a jet: its speed, and the part of its block time that covers no distance."""
FASTEST_KM_A_MINUTE, SLOWEST_KM_A_MINUTE, LONGEST_TAXI_MINUTES = 20, 4, 90
"""A jet with a storm behind it, and a small propeller aircraft at a crowded airport."""

Position = tuple[float, float]


def great_circle_km(one: Position, other: Position) -> float:
    north, east, other_north, other_east = map(radians, (*one, *other))
    across = cos(north) * cos(other_north) * sin((other_east - east) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(sqrt(min(1, sin((other_north - north) / 2) ** 2 + across)))


def likely_km(minutes: int) -> float:
    return KM_A_MINUTE * max(0, minutes - TAXI_MINUTES)


def likely_minutes(kilometres: float) -> int:
    """What a jet takes for a distance, in whole five minutes."""
    return TAXI_MINUTES + 5 * round(kilometres / KM_A_MINUTE / 5)


def is_flyable(kilometres: float, minutes: int) -> bool:
    """Whether any airliner could be scheduled to take so long for the distance."""
    longest = LONGEST_TAXI_MINUTES + kilometres / SLOWEST_KM_A_MINUTE
    return kilometres / FASTEST_KM_A_MINUTE <= minutes <= longest
