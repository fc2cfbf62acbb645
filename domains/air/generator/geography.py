"""Airports on a plane, where distance is flying time."""

import cmath
import math
from dataclasses import dataclass
from itertools import permutations
from random import Random

from domains.air.problem.entities import Route

TAXI_MINUTES = 25
HUB_RADII, SPOKE_RADII, FAR_RADII = (0, 25), (35, 95), (330, 440)
DOMESTIC_RADIUS = 70
AIRPORTS_PER_HUB, AIRPORTS_PER_FAR = 40, 8
SHUTTLE_MINUTES = 30


@dataclass(frozen=True)
class Geography:
    """A generated airline's airports, and the routes between them."""

    hubs: list[str]
    spokes: list[str]
    far: list[str]
    """Overseas."""
    twins: tuple[str, str] | None
    """Two hubs of one city, joined by a shuttle."""
    routes: dict[tuple[str, str], Route]

    @property
    def airports(self) -> list[str]:
        return self.hubs + self.spokes + self.far

    def is_one_city(self, airport: str, other: str) -> bool:
        return airport == other or {airport, other} == set(self.twins or ())

    def minutes(self, origin: str, destination: str) -> int:
        return self.routes[origin, destination].minutes or 0

    def nearest_spoke(self, airport: str) -> str | None:
        others = (spoke for spoke in self.spokes if spoke != airport)
        return min(others, key=lambda spoke: self.minutes(airport, spoke), default=None)


def draw_geography(rng: Random, airports: int, *, shuttles: bool, overseas: bool) -> Geography:
    hubs = _scatter(rng, "H", 1 + airports // AIRPORTS_PER_HUB + shuttles, HUB_RADII)
    far = _scatter(rng, "F", airports // AIRPORTS_PER_FAR * overseas, FAR_RADII)
    spokes = _scatter(rng, "S", airports - len(hubs) - len(far), SPOKE_RADII)
    twins = ("H01", "H02") if shuttles else None
    if twins:
        hubs[twins[1]] = hubs[twins[0]] + SHUTTLE_MINUTES - TAXI_MINUTES
    places = hubs | spokes | far
    routes = {(a, b): _route(places[a], places[b]) for a, b in permutations(places, 2)}
    return Geography(list(hubs), list(spokes), list(far), twins, routes)


def _scatter(rng: Random, letter: str, count: int, radii: tuple[int, int]) -> dict[str, complex]:
    return {
        f"{letter}{number:02}": cmath.rect(rng.uniform(*radii), rng.uniform(0, math.tau))
        for number in range(1, count + 1)
    }


def _route(origin: complex, destination: complex) -> Route:
    radius = max(abs(origin), abs(destination))
    kind = "D" if radius < DOMESTIC_RADIUS else "C" if radius < FAR_RADII[0] else "I"
    return Route(TAXI_MINUTES + 5 * round(abs(origin - destination) / 5), kind)
