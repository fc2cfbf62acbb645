"""A station's platforms and crossovers: the user's where given, or what the timetable needs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count, cycle, islice
from typing import NamedTuple

from domains.rail.formats.gtfs import fitting
from domains.rail.formats.gtfs.assumptions import SEPARATION, SectionRow, StationRow
from domains.rail.formats.gtfs.fitting import Gaps, Misfit, Stay
from domains.rail.formats.gtfs.layovers import Layovers, has_time_to_shunt
from domains.rail.formats.gtfs.sides import Approach, Passage, Sides, turns_or_ends
from domains.rail.formats.gtfs.trips import Call
from domains.rail.formats.gtfs.turns import Turn


class StationLayout(NamedTuple):
    """A station's platforms, the tracks that reach them, and its turn-rounds."""

    platforms: list[str]
    reaches: Mapping[Approach, list[str]]
    """The platforms that each track reaches; empty where every track reaches all."""
    turns: list[Turn]
    """The turn-rounds for which there is room."""


class _Trial(NamedTuple):
    sides: Sequence[int] | None
    """The side of each platform, or None if there are crossovers."""
    platforms: int
    layovers: Layovers
    stays: list[Stay]
    places: list[int]
    misfits: list[Misfit]


def lay_out(
    row: StationRow,
    sections: Sequence[SectionRow],
    passages: Sequence[Passage],
    turns: Sequence[Turn],
    notes: list[str],
) -> StationLayout:
    """Completes the station's row, and gives its calls their platforms. Raises InputError."""
    return _Station(row, sections, passages, turns).lay_out(notes)


class _Station:
    def __init__(
        self,
        row: StationRow,
        sections: Sequence[SectionRow],
        passages: Sequence[Passage],
        turns: Sequence[Turn],
    ) -> None:
        self._row, self._turns, self._gaps = row, turns, Gaps(row.separation or SEPARATION)
        self._passages = {own.call: own for own in sorted(passages, key=lambda p: p.call.arrival)}
        staying = [turn for turn in turns if turn.is_coupling or row.sidings == 0]
        moves = [
            (self._approach(first.calls[-1]), self._approach(second.calls[0]))
            for turn in staying
            for first in turn.arriving
            for second in turn.leaving
        ]
        self._sides = Sides(row.station, sections, passages, moves)
        self._tracks = max(section.tracks or 1 for section in sections)
        self._is_terminus = not any(passage.runs_through for passage in passages)
        self._way = {own.call: int(not self._sides.is_forward(own)) for own in passages}
        self._shuntable = {
            turn.first.calls[-1]
            for turn in turns
            if row.sidings is None and has_time_to_shunt(turn)
        }
        self._codes = sorted({own.code for own in passages} - {""}, key=lambda c: (len(c), c))

    def lay_out(self, notes: list[str]) -> StationLayout:
        row, sides, trial = self._row, self._sides, None
        wanted = sides.show_crossovers() if row.crossovers is None else row.crossovers
        if not wanted and sides.count > 1:
            trial = self._by_sides()
        is_kept = (not trial and sides.count > 1) or (sides.are_mixed() and self._tracks > 1)
        if row.crossovers is False and is_kept:
            notes.append(
                f"At {row.name} trains can still change track: the published ones must, to reach "
                "their next track or a free platform."
            )
        trial = trial or self._with_crossovers()
        self._require_room(trial)
        row.platforms, row.separation = trial.platforms, self._gaps.separation
        row.crossovers = wanted or is_kept
        if row.can_turn is None and any(map(turns_or_ends, self._passages.values())):
            row.can_turn = True
        return self._settle(trial)

    def _approach(self, call: Call) -> Approach:
        return self._passages[call].approach

    def _side(self, call: Call) -> int:
        return self._sides.of[self._approach(call)]

    def _by_sides(self) -> _Trial | None:
        """A layout in which each side has its own platforms; None if the user's are too few."""
        used = Counter((own.code, self._side(call)) for call, own in self._passages.items())
        every, given = range(self._sides.count), self._row.platforms
        sides = [max(every, key=lambda side: used[code, side]) for code in self._codes]
        sides += [side for side in every if side not in sides]
        while len(sides) <= (given or len(sides)):
            trial = self._try(sides, len(sides), is_strict=len(sides) != given)
            if not trial.misfits:
                sides += islice(cycle(every), (given or len(sides)) - len(sides))
                return trial._replace(platforms=len(sides))
            sides.append(self._side(trial.misfits[0].stay.first))
        return None

    def _with_crossovers(self) -> _Trial:
        if not (given := self._row.platforms):
            return self._fewest()
        trial = self._try(None, given, is_strict=True)
        return self._try(None, given, is_strict=False) if trial.misfits else trial

    def _fewest(self, least: int = 1) -> _Trial:
        least = max(
            least, len(self._codes), self._tracks if self._is_terminus else min(2, self._tracks)
        )
        trials = (self._try(None, platforms, is_strict=True) for platforms in count(least))
        return next(trial for trial in trials if not trial.misfits)

    def _try(
        self,
        sides: Sequence[int] | None,
        platforms: int,
        *,
        is_strict: bool,
        gaps: Gaps | None = None,
    ) -> _Trial:
        """Fits the stays. If `is_strict`, none has the opposite platform or shunts in a hurry."""
        moving = {
            turn
            for turn in self._turns
            if turn.changes_platform
            or (sides and self._side(turn.first.calls[-1]) != self._side(turn.second.calls[0]))
        }
        layovers = Layovers(self._turns, self._row.sidings, moving, is_terminus=self._is_terminus)
        gaps, usual = gaps or self._gaps, self._usual_platforms(platforms)
        while True:
            stays = self._stays(layovers)
            choices = [
                self._on_side(stay, sides)
                if sides
                else self._anywhere(stay, platforms, usual, is_strict=is_strict)
                for stay in stays
            ]
            places, misfits = fitting.fit(stays, choices, gaps)
            crowded = list(fitting.crowding(stays, self._row.capacity))
            if not layovers.make_room(misfits, gaps.separation, is_strict=is_strict) and (
                misfits or not layovers.make_room(crowded, 1, is_strict=False)
            ):
                return _Trial(sides, platforms, layovers, stays, places, misfits)

    def _stays(self, layovers: Layovers) -> list[Stay]:
        """The stays to fit. Vehicles that turn round come last, so that they displace no train."""
        covered = {call for turn in layovers.standing for call in turn.calls()}
        stays = [
            Stay(own.train, call, call, True, False)
            for call, own in self._passages.items()
            if call not in covered
        ]
        return stays + [
            Stay(turn.first, turn.first.calls[-1], turn.second.calls[0], True, False)
            for turn in layovers.standing
        ]

    def _named(self, stay: Stay, platforms: int) -> list[int]:
        code = self._passages[stay.first].code or self._passages[stay.last].code
        return [self._codes.index(code)] if code in self._codes[:platforms] else []

    def _usual_platforms(self, platforms: int) -> tuple[int, int]:
        """The usual platforms of forward and of backward trains."""
        used = Counter((self._way[call], own.code) for call, own in self._passages.items())
        found = dict[int, int]()
        for (way, code), _ in used.most_common():
            if code in self._codes[:platforms]:
                found.setdefault(way, self._codes.index(code))
        for way in 0, 1:
            found.setdefault(way, min(way if found.get(1 - way) != way else 1 - way, platforms - 1))
        return found[0], found[1]

    def _on_side(self, stay: Stay, sides: Sequence[int]) -> list[int]:
        own = self._side(stay.first)
        order = dict.fromkeys([*self._named(stay, len(sides)), *range(len(sides))])
        return [platform for platform in order if sides[platform] == own]

    def _anywhere(
        self, stay: Stay, platforms: int, usual: tuple[int, int], *, is_strict: bool
    ) -> list[int]:
        """A stay's platforms, best first. A vehicle turns back clear of through platforms."""
        way, named = self._way[stay.first], self._named(stay, platforms)
        further = [platform for platform in range(platforms) if platform not in usual]
        good, poor = [usual[way], *further], [usual[1 - way]]
        if self._is_terminus or self._tracks == 1:
            good, poor = good + poor, []
        elif stay.first is not stay.last and self._way[stay.last] != way:
            good, poor = further, [usual[way], *poor]
        if named and stay.first is not stay.last and is_strict and stay.first in self._shuntable:
            return named  # rather in a siding than at another platform than the feed's
        return list(dict.fromkeys([*named, *good, *([] if is_strict else poor)]))

    def _require_room(self, trial: _Trial) -> None:
        row = self._row
        if trial.misfits:
            fixes = [f"{self._fewest(trial.platforms).platforms} platforms"]
            fixes += fitting.shorter_gaps(
                self._gaps,
                lambda gaps: (
                    not self._try(None, trial.platforms, is_strict=False, gaps=gaps).misfits
                ),
            )
            raise fitting.misfit_error(row, "platforms", trial.misfits[0], fixes)
        if misfit := next(fitting.crowding(trial.stays, row.capacity), None):
            raise fitting.capacity_error(row, trial.stays, misfit)
        for turn in trial.layovers.stuck:
            assert row.row, "Only the user limits the sidings."
            problem = (
                f"the vehicle of {turn.first.name} changes platform to form {turn.second.name}"
            )
            raise row.row.error("sidings", f"{problem}, and finds no siding free. Raise it.")

    def _settle(self, trial: _Trial) -> StationLayout:
        numbers = (str(number) for number in count(1) if str(number) not in self._codes)
        names = [*self._codes, *islice(numbers, trial.platforms)][: trial.platforms]
        for stay, place in zip(trial.stays, trial.places, strict=True):
            stay.first.platform = names[place]
        for turn in trial.layovers.standing:
            for call in turn.calls():
                call.platform = turn.first.calls[-1].platform
        for turn in trial.layovers.shunted:
            turn.is_shunted = True
        reaches = dict[Approach, list[str]]()
        if sides := trial.sides:
            for approach, side in self._sides.of.items():
                reaches[approach] = [names[n] for n, own in enumerate(sides) if own == side]
        return StationLayout(names, reaches, [*trial.layovers.standing, *trial.layovers.shunted])
