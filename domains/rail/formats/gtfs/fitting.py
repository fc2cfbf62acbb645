"""Giving each stay a track or platform, so that the published timetable has no conflict."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from domains.rail.formats.gtfs.assumptions import SectionRow, StationRow
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError


class Stay(NamedTuple):
    """A train's time on a section or at a station, for which a track is wanted."""

    trip: Trip
    first: Call
    last: Call
    """The calls at a section's two ends. At a station they differ if the vehicle turns round."""
    is_forward: bool
    is_run: bool

    @property
    def enters(self) -> int:
        return self.first.departure if self.is_run else self.first.arrival

    @property
    def leaves(self) -> int:
        return self.last.arrival if self.is_run else self.last.departure

    def __str__(self) -> str:
        return f"{self.trip.name} ({format_clock(self.enters)} to {format_clock(self.leaves)})"


class Gaps(NamedTuple):
    separation: int
    headway: int = 0


class Misfit(NamedTuple):
    """A stay that finds no room, and one that is in its way."""

    stay: Stay
    obstacle: Stay | None


class Fitted(NamedTuple):
    places: list[int]
    """Each stay's track, from 0."""
    misfits: list[Misfit]


def fit(stays: Sequence[Stay], choices: Sequence[Sequence[int]], gaps: Gaps) -> Fitted:
    """Gives each stay a track: first all that can have their first choice, and then the rest."""
    tracks = defaultdict[int, _Track](lambda: _Track(gaps))
    places, left, misfits = [0] * len(stays), list[tuple[int, Stay | None]](), []
    for number, (stay, own) in enumerate(zip(stays, choices, strict=True)):
        if not own:
            left.append((number, None))
        elif obstacle := tracks[own[0]].book(stay):
            left.append((number, obstacle))
        else:
            places[number] = own[0]
    for number, obstacle in sorted(left, key=lambda pair: stays[pair[0]].enters):
        free = (track for track in choices[number][1:] if not tracks[track].book(stays[number]))
        if (place := next(free, None)) is None:
            misfits.append(Misfit(stays[number], obstacle))
        places[number] = place or 0
    return Fitted(places, misfits)


def crowding(stays: Sequence[Stay], capacity: int | None) -> Iterator[Misfit]:
    """The stays that begin while the place is full."""
    present = list[Stay]()
    for stay in sorted(stays, key=lambda stay: stay.enters) if capacity else ():
        present = [other for other in present if other.leaves >= stay.enters]
        if len(present) == capacity:
            yield Misfit(stay, present[0])
        else:
            present.append(stay)


def capacity_error(
    own: StationRow | SectionRow, stays: Sequence[Stay], misfit: Misfit
) -> InputError:
    enough = next(n for n in range(1, len(stays) + 1) if not any(crowding(stays, n)))
    return misfit_error(own, "capacity", misfit, [f"a capacity of {enough}"])


def misfit_error(
    own: StationRow | SectionRow, column: str, misfit: Misfit, fixes: Sequence[str]
) -> InputError:
    """Says where the timetable breaks an assumption, and what would fit."""
    trains = " beside ".join(str(stay) for stay in misfit if stay)
    problem = f"at {own.name}, the timetable has no room for {trains}."
    assert own.row, "What is inferred fits."
    return own.row.error(column, f"{problem} It would fit with {' or '.join(fixes)}.")


def shorter_gaps(gaps: Gaps, fits: Callable[[Gaps], bool]) -> Iterator[str]:
    """The longest headway, and the longest separation, with which the timetable would fit."""
    if gap := _greatest(gaps.headway, lambda gap: fits(gaps._replace(headway=gap))):
        yield f"a headway of {format_duration(gap)}"
    if gap := _greatest(gaps.separation, lambda gap: fits(gaps._replace(separation=gap))):
        yield f"a separation of {format_duration(gap)}"


def following_gap(ahead: Stay, behind: Stay) -> int:
    return min(behind.enters - ahead.enters, behind.leaves - ahead.leaves)


def _greatest(most: int, fits: Callable[[int], bool]) -> int:
    gap = bisect(range(1, most), False, key=lambda gap: not fits(gap))
    return gap if gap and fits(gap) else 0


class _Track:
    def __init__(self, gaps: Gaps) -> None:
        self._gaps, self._stays, self._entries = gaps, list[Stay](), list[int]()

    def book(self, stay: Stay) -> Stay | None:
        """Puts the stay on the track, or else returns one that is in its way."""
        place, stays = bisect(self._entries, enters := stay.enters), self._stays
        if place and not self._may_follow(stays[place - 1], stay):
            return stays[place - 1]
        if place < len(stays) and not self._may_follow(stay, stays[place]):
            return stays[place]
        stays.insert(place, stay)
        self._entries.insert(place, enters)
        return None

    def _may_follow(self, ahead: Stay, behind: Stay) -> bool:
        if self._gaps.headway and ahead.is_forward == behind.is_forward:
            return following_gap(ahead, behind) >= self._gaps.headway
        return behind.enters - ahead.leaves >= self._gaps.separation
