"""The aircraft. Their models are invented."""

from collections import Counter
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from domains.air.problem.entities import UNLIMITED, Aircraft

REGIONAL, NARROW, WIDE = "Regional", "Narrowbody", "Widebody"
MIX = (NARROW, NARROW, REGIONAL, REGIONAL, NARROW, NARROW, REGIONAL, WIDE, NARROW, NARROW)
"""The families, in the order in which a growing airline buys them."""


class AircraftModel(NamedTuple):
    name: str
    configurations: tuple[tuple[int, int, int], ...]
    range: int
    hourly_cost: float
    turn_round: int
    transit: int


MODELS = {
    REGIONAL: (
        AircraftModel("R50", ((0, 0, 50),), 180, 900.0, 30, 30),
        AircraftModel("R90", ((0, 0, 90), (0, 6, 78)), 200, 1300.0, 35, 30),
    ),
    NARROW: (
        AircraftModel("N140", ((0, 0, 144), (0, 12, 120)), 360, 1900.0, 40, 30),
        AircraftModel("N180", ((0, 0, 186), (0, 16, 156)), 330, 2300.0, 45, 35),
    ),
    WIDE: (
        AircraftModel("W250", ((0, 36, 214), (6, 30, 190)), 720, 5500.0, 90, 60),
        AircraftModel("W320", ((8, 48, 260),), 780, 7000.0, 90, 60),
    ),
}


def draw_fleet(rng: Random, count: int, *, overseas: bool) -> list[Aircraft]:
    """The schedule decides where each one starts."""
    fleet, bought = [], Counter[str]()
    for wished in islice(cycle(MIX), count):
        family = NARROW if wished == WIDE and not overseas else wished
        name, configurations, *_ = model = rng.choice(MODELS[family])
        bought[name] += 1
        identity = f"{name}#{bought[name]}", name, family, rng.choice(configurations)
        fleet.append(Aircraft(*identity, *model[2:], "", ()))
    return fleet


def shuttle(number: int, origin: str) -> Aircraft:
    name, seats = "TranspCom", (UNLIMITED, UNLIMITED, UNLIMITED)
    return Aircraft(
        f"{name}#{number}", name, name, seats, 60, 0.0, 10, 10, origin, (), is_surface=True
    )
