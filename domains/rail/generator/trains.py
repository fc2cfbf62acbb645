"""The classes of train, and a train with its planned times."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from domains.rail.generator.track_layout import Section, Station


class TrainClass(NamedTuple):
    prefix: str
    speed: float
    """The class's speed, as a share of the line speed."""
    reach: float
    """The length of the class's routes, against the mean."""
    main_stops: float
    minor_stops: float
    """The shares of the main and of the minor stations at which the class stops."""
    dwell_s: int
    longest_wait_s: int
    """The longest planned wait beyond the dwell, to be crossed or overtaken."""
    braking_s: int
    acceleration_s: int
    priority: int


EXPRESS = TrainClass("IC", 1.0, 1.35, 0.5, 0.0, 120, 300, 40, 60, 2)
REGIONAL = TrainClass("R", 0.7, 0.7, 1.0, 0.6, 60, 600, 20, 30, 1)
FREIGHT = TrainClass("F", 0.5, 1.2, 0.0, 0.0, 60, 1200, 50, 90, 1)
CLASSES = (EXPRESS, REGIONAL, FREIGHT)
"""The classes, in the order in which they are given their paths."""


@dataclass(eq=False)
class Call:
    station: Station
    stops: bool
    arrival: int = 0
    departure: int = 0
    """Equal to the arrival on a pass, and at both ends of the train."""
    platform: int = 0


@dataclass(eq=False)
class Train:
    kind: TrainClass
    speed_kmh: float
    forward: bool
    calls: list[Call]
    sections: list[Section]
    """Section `n` follows call `n`."""
    name: str = field(default="", init=False)

    def min_run_s(self, number: int) -> int:
        """The least time over a section, with what planned stops at its ends cost."""
        cruising = math.ceil(3600 * self.sections[number].length_km / self.speed_kmh)
        starting = self.kind.acceleration_s if self.calls[number].stops else 0
        return cruising + starting + (self.kind.braking_s if self.calls[number + 1].stops else 0)

    def min_dwell_s(self, number: int) -> int:
        is_on_the_way = 0 < number < len(self.sections)
        return self.kind.dwell_s if is_on_the_way and self.calls[number].stops else 0
