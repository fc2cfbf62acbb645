"""The infrastructure: a trunk line from station 0, and branches off it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from random import Random

HEADWAY_S, SEPARATION_S, OPPOSITE_SEPARATION_S = 150, 30, 60
BRANCH_SHARE = 0.4
"""The share of the stations that lie on branches."""
LOOP_SHARE = 0.35
"""The share of the minor stations on double track that have loops."""
MOST_SECTIONS_BETWEEN_MAINS = 6


@dataclass(eq=False)
class Station:
    name: str
    inward: "Section | None" = None
    """The section towards the start of the trunk."""
    is_main: bool = False
    """Trains start, end and connect only at main stations."""
    platforms: int = 2

    def side(self, forward: bool) -> list[int]:
        """The platforms of a direction: odd ones for forward trains, and even ones for backward."""
        return list(range(1 if forward else 2, self.platforms + 1, 2))


@dataclass(eq=False)
class Section:
    """The line between two stations. Forward is from `inner` to `outer`, away from station 0."""

    inner: Station
    outer: Station
    length_km: float
    is_double: bool = False
    is_two_way: bool = True

    def track(self, forward: bool) -> int:
        return 2 if self.is_double and not forward else 1


@dataclass(frozen=True)
class TrackLayout:
    stations: list[Station]
    sections: list[Section]


def draw_layout(rng: Random, size: Mapping[str, float]) -> TrackLayout:
    count = int(size["stations"])
    stations = [Station(f"S{number + 1:0{len(str(count))}}") for number in range(count)]
    # Main stations must be close enough for the shortest routes that are asked for.
    stride = max(1, min(MOST_SECTIONS_BETWEEN_MAINS, round(size["calls"] / 2)))
    trunk, *branches = _lines(stations, int(size["branches"]))
    sections = _lay(rng, trunk, stride, size["spacing_km"])
    forks = [station for station in trunk[1:-1] if station.is_main] or trunk[1:-1]
    rng.shuffle(forks)
    for number, branch in enumerate(branches):
        sections += _lay(rng, [forks[number % len(forks)], *branch], stride, size["spacing_km"])
    # Double track runs out from the start of the trunk, as from a capital.
    doubled = sections[: round(size["double_track"] * len(sections))]
    for section in doubled:
        section.is_double, section.is_two_way = True, False
        if rng.random() < LOOP_SHARE:
            section.inner.platforms = 4
    for section in rng.sample(doubled, round(size["two_way"] * len(doubled))):
        section.is_two_way = True
    return TrackLayout(stations, sections)


def _lines(stations: list[Station], branches: int) -> list[list[Station]]:
    """The trunk's stations, and then each branch's."""
    off_trunk = int(BRANCH_SHARE * len(stations)) if branches and len(stations) > 3 else 0
    branches, trunk = min(branches, off_trunk), len(stations) - off_trunk
    ends = [trunk + off_trunk * number // branches for number in range(1, branches + 1)]
    return [stations[a:b] for a, b in pairwise([0, trunk, *ends])]


def _lay(rng: Random, line: list[Station], stride: int, spacing_km: float) -> list[Section]:
    sections = []
    for inner, outer in pairwise(line):
        outer.inward = Section(inner, outer, round(spacing_km * rng.uniform(0.6, 1.4), 1))
        sections.append(outer.inward)
    spans = max(1, round(len(sections) / stride))
    for number in range(spans + 1):
        main = line[round(number * len(sections) / spans)]
        main.is_main, main.platforms = True, 4
    return sections
