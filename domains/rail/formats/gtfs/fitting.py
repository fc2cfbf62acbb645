"""Giving each stay a track or platform, so that the published timetable has no conflict."""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from domains.rail.formats.gtfs.assumptions import Assumption
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError


class Stay(NamedTuple):
    trip: Trip
    first: Call
    last: Call
    """On a section, those at its ends. At a station they differ if the vehicle turns round."""
    is_forward: bool
    is_run: bool

    @property
    def enters(self) -> int:
        return self.first.departure if self.is_run else self.first.arrival

    @property
    def leaves(self) -> int:
        return self.last.arrival if self.is_run else self.last.departure


class Misfit(NamedTuple):
    stay: Stay
    obstacle: Stay


def fit(stays: Sequence[Stay], wanted: Sequence[int], assumed: Assumption) -> list[int] | Misfit:
    """Each stay's track, from 0. All that can have the one that they want get it first."""
    count = assumed.tracks or 1
    tracks, places, left = [list[Stay]() for _ in range(count)], [0] * len(stays), []
    for number in sorted(range(len(stays)), key=lambda number: stays[number].enters):
        places[number] = min(wanted[number], count - 1)
        if obstacle := _book(tracks[places[number]], stays[number], assumed):
            left.append((number, obstacle))
    for number, obstacle in left:
        free = (n for n, track in enumerate(tracks) if not _book(track, stays[number], assumed))
        if (place := next(free, None)) is None:
            return Misfit(stays[number], obstacle)
        places[number] = place
    return places


def fewest_tracks(
    stays: Sequence[Stay], wanted: Sequence[int], assumed: Assumption, least: int
) -> int:
    while isinstance(fit(stays, wanted, replace(assumed, tracks=least)), Misfit):
        least += 1
    return least


def misfit_error(
    stays: Sequence[Stay], wanted: Sequence[int], assumed: Assumption, misfit: Misfit
) -> InputError:
    """Says where the timetable breaks an assumption, and what would fit."""

    def fits(**changes: int) -> bool:
        return not isinstance(fit(stays, wanted, replace(assumed, **changes)), Misfit)  # type: ignore[arg-type]

    def during(stay: Stay) -> str:
        return f"{stay.trip.name} ({format_clock(stay.enters)} to {format_clock(stay.leaves)})"

    cures = [f"{fewest_tracks(stays, wanted, assumed, assumed.tracks or 1)} {assumed.column}"]
    if gap := _greatest(assumed.headway, lambda gap: fits(headway=gap)):
        cures.append(f"a headway of {format_duration(gap)}")
    if gap := _greatest(assumed.separation, lambda gap: fits(separation=gap)):
        cures.append(f"a separation of {format_duration(gap)}")
    place = " - ".join(station.name for station in assumed.ends)
    problem = f"at {place}, the timetable has no room for {' beside '.join(map(during, misfit))}."
    assert assumed.row, "What is inferred fits."
    return assumed.row.error(assumed.column, f"{problem} It would fit with {' or '.join(cures)}.")


def _greatest(most: int | None, fits: Callable[[int], bool]) -> int:
    gap = bisect(range(1, most or 1), False, key=lambda gap: not fits(gap))
    return gap if gap and fits(gap) else 0


def _book(track: list[Stay], stay: Stay, assumed: Assumption) -> Stay | None:
    """Puts the stay on the track, or else returns one that is in its way."""
    place = bisect(track, stay.enters, key=lambda other: other.enters)
    if place and not _may_follow(track[place - 1], stay, assumed):
        return track[place - 1]
    if place < len(track) and not _may_follow(stay, track[place], assumed):
        return track[place]
    track.insert(place, stay)
    return None


def _may_follow(ahead: Stay, behind: Stay, assumed: Assumption) -> bool:
    if assumed.headway and ahead.is_forward == behind.is_forward:
        return following_gap(ahead, behind) >= assumed.headway
    return behind.enters - ahead.leaves >= (assumed.separation or 1)


def following_gap(ahead: Stay, behind: Stay) -> int:
    return min(behind.enters - ahead.enters, behind.leaves - ahead.leaves)
