"""A station's sides: the tracks that lead into each other where there is no crossover."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.rail.formats.gtfs.assumptions import SectionRow
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip

Approach = tuple[SectionRow, int]
"""A track of a section that ends at the station."""


class Passage(NamedTuple):
    """A call, with the tracks by which the train comes and goes. It has one or both."""

    train: Trip
    call: Call
    comes: Approach | None
    goes: Approach | None

    @property
    def approach(self) -> Approach:
        own = self.comes or self.goes
        assert own, "A train has two calls or more."
        return own

    @property
    def runs_through(self) -> bool:
        return bool(self.comes and self.goes and self.comes[0] is not self.goes[0])

    @property
    def code(self) -> str:
        """The platform that the feed names."""
        return self.call.stop.platform if self.call.stop else ""


class Sides:
    """The side of each track at a station. Tracks that trains join are on one side."""

    def __init__(
        self,
        station: Station,
        sections: Sequence[SectionRow],
        passages: Sequence[Passage],
        moves: Sequence[tuple[Approach, Approach]],
    ) -> None:
        """`moves` are those of vehicles that stay at their platform to form another train."""
        self._sections, self._passages = sections, passages
        self._station = station
        # On a plain line, the sections may have been written towards each other.
        self._is_flipped = len(sections) == 2 and (
            (sections[0].end is station) == (sections[1].end is station)
        )
        sides = {(own, n): (own, n) for own in sections for n in range(own.tracks or 1)}
        made = {(own.comes, own.goes) for own in passages if own.comes and own.goes}
        for one, other in (*made, *moves, *self._straight()):
            if (kept := sides[one]) != (dropped := sides[other]):
                sides = {track: kept if side == dropped else side for track, side in sides.items()}
        numbers = {side: number for number, side in enumerate(dict.fromkeys(sides.values()))}
        self.of = {track: numbers[side] for track, side in sides.items()}
        self.count = len(numbers)

    def are_mixed(self) -> bool:
        """Whether the published trains lead from one of a section's tracks to another."""
        return len({(section, side) for (section, _), side in self.of.items()}) < len(self.of)

    def show_crossovers(self) -> bool:
        """Whether the timetable is evidence that trains can change track here."""
        counts, used = [section.tracks for section in self._sections], defaultdict(set)
        for passage in self._passages:
            used[passage.code].add(self.of[passage.approach])
        return (
            len(counts) != 2
            or counts[0] != counts[1]
            or self.are_mixed()
            or any(len(sides) > 1 for code, sides in used.items() if code)
            or any(map(turns_or_ends, self._passages))
        )

    def is_forward(self, passage: Passage) -> bool:
        """Whether a train goes forward along the line."""
        section, _ = passage.approach
        is_forward = (section.end is self._station) == bool(passage.comes)
        return is_forward != (self._is_flipped and section is self._sections[1])

    def _straight(self) -> Iterator[tuple[Approach, Approach]]:
        if len(self._sections) == 2:
            one, other = self._sections
            for track in range(count := min(one.tracks or 1, other.tracks or 1)):
                is_swapped = self._is_flipped and track ^ 1 < count
                yield (one, track), (other, track ^ 1 if is_swapped else track)


def turns_or_ends(passage: Passage) -> bool:
    """Whether a train starts, ends or reverses. One under way at midnight does not start."""
    return not passage.runs_through and bool(passage.comes or not passage.train.is_under_way)
