"""The sections' tracks and gaps: the user's where given, and otherwise what the timetable needs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise

from domains.rail.formats.gtfs import fitting
from domains.rail.formats.gtfs.assumptions import SEPARATION, Assumed, SectionRow
from domains.rail.formats.gtfs.fitting import Fitted, Gaps, Stay, following_gap
from domains.rail.formats.gtfs.groups import groups
from domains.rail.formats.gtfs.trips import Trip
from recovery.text.faults import Faults

HEADWAY, LEAST_HEADWAY = 120, 30
SLACK_PERCENT = 5
SINGLE_TRACK_SECONDS = 600
"""The shortest stretch taken for single track. On less, trains miss each other by chance."""


def lay_tracks(trains: Sequence[Trip], assumed: Assumed) -> None:
    """Completes each section's row, and gives the trains' calls their tracks."""
    runs, faults = defaultdict[SectionRow, list[Stay]](list), Faults()
    for train in trains:
        for one, other in pairwise(train.calls):
            section = assumed.section(one.station, other.station)
            runs[section].append(Stay(train, one, other, section.start is one.station, True))
    for stays in runs.values():
        stays.sort(key=lambda stay: (stay.enters, stay.leaves))
    single = set(_single_stretches(runs))
    for section in assumed.sections.values():
        with faults.caught():
            _lay(section, runs[section], is_single=section in single)
    faults.raise_any()


def _single_stretches(runs: Mapping[SectionRow, list[Stay]]) -> Iterator[SectionRow]:
    """The sections of long stretches, used both ways, where trains meet only at stations."""
    calm = {own: (own.start, own.end) for own, stays in runs.items() if _could_be_single(stays)}
    for stretch in groups(calm):
        seconds = sum(min(stay.leaves - stay.enters for stay in runs[own]) for own in stretch)
        yield from stretch if seconds >= SINGLE_TRACK_SECONDS else ()


def _could_be_single(stays: Sequence[Stay]) -> bool:
    return len({stay.is_forward for stay in stays}) == 2 and all(
        following_gap(a, b) >= LEAST_HEADWAY
        if a.is_forward == b.is_forward
        else b.enters >= a.leaves
        for a, b in pairwise(stays)
    )


def _lay(section: SectionRow, stays: Sequence[Stay], *, is_single: bool) -> None:
    section.direction = section.direction or "both"
    least = section.tracks or (1 if is_single and section.direction == "both" else 2)
    gaps = _gaps(section, stays, is_single=least == 1)
    section.separation, section.headway = gaps
    if section.slack_percent is None:
        section.slack_percent = SLACK_PERCENT
    _require_direction(section, stays)
    section.tracks = section.tracks or _fewest(section, stays, gaps, least)
    places, misfits = _fit(section, stays, gaps)
    if misfits:
        fixes = [f"{_fewest(section, stays, gaps, least)} tracks"]
        fixes += fitting.shorter_gaps(gaps, lambda own: not _fit(section, stays, own).misfits)
        raise fitting.misfit_error(section, "tracks", misfits[0], fixes)
    if misfit := next(fitting.crowding(stays, section.capacity), None):
        raise fitting.capacity_error(section, stays, misfit)
    for stay, track in zip(stays, places, strict=True):
        stay.last.track = track


def _gaps(section: SectionRow, stays: Sequence[Stay], *, is_single: bool) -> Gaps:
    crossings = [(a, b) for a, b in pairwise(stays) if is_single and a.is_forward != b.is_forward]
    for ahead, behind in crossings:
        # Times in whole minutes often have one train leave as the other arrives.
        if ahead.enters < ahead.leaves == behind.enters and (call := ahead.last).stop:
            call.stop_times = call.published()
            call.arrival -= 1
            call.departure -= call is ahead.trip.calls[-1]
    ways = ([stay for stay in stays if stay.is_forward == way] for way in (True, False))
    following = (following_gap(*pair) for way in ways for pair in pairwise(way))
    crossing = (behind.enters - ahead.leaves for ahead, behind in crossings)
    return Gaps(
        section.separation or min([SEPARATION, *(gap for gap in crossing if gap > 0)]),
        section.headway or min([HEADWAY, *(gap for gap in following if gap >= LEAST_HEADWAY - 1)]),
    )


def _require_direction(section: SectionRow, stays: Sequence[Stay]) -> None:
    if section.row and section.direction == "one_way" and section.tracks == 1:
        problem = "a single track has no other for the way back. Write both, forward or backward."
        raise section.row.error("direction", problem)
    for stay in stays:
        if section.direction == ("backward" if stay.is_forward else "forward"):
            fixes = ["both", "one_way on two tracks"]
            raise fitting.misfit_error(section, "direction", fitting.Misfit(stay, None), fixes)


def _fewest(section: SectionRow, stays: Sequence[Stay], gaps: Gaps, least: int) -> int:
    """The fewest tracks with which no train is planned on the wrong line."""
    trials = (replace(section, tracks=tracks) for tracks in count(least))
    fitting_ones = (own for own in trials if not _fit(own, stays, gaps, is_strict=True).misfits)
    return next(fitting_ones).tracks or least


def _fit(
    section: SectionRow, stays: Sequence[Stay], gaps: Gaps, *, is_strict: bool = False
) -> Fitted:
    """Gives each run its usual track, or else a further one, or as a last resort the opposite."""
    choices = {}
    for is_forward, origin in (True, section.start), (False, section.end):
        usable, side = section.usable(origin), int(not is_forward)
        has_sides = len(usable) > 1 and section.direction == "both"
        opposite = [1 - side] * has_sides
        own = sorted(set(usable) - set(opposite), key=lambda track: (track % 2 != side, track))
        choices[is_forward] = own, own + opposite
    strict = fitting.fit(stays, [choices[stay.is_forward][0] for stay in stays], gaps)
    if is_strict or not strict.misfits:
        return strict
    return fitting.fit(stays, [choices[stay.is_forward][1] for stay in stays], gaps)
