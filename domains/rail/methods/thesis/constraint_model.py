"""The constraint program of the thesis's section 6.2, for CP-SAT. Numbers are its equations."""

from collections.abc import Callable, Iterator
from typing import Any

from ortools.sat.python import cp_model

from domains.rail.methods.thesis.solution import Solution
from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.model.graph import NEVER
from domains.rail.problem.line import Track


class ConstraintModel:
    """The constraint program of a search space.

    The domains of the times keep the timetable, the incidents and the past (6.4, 6.9).
    """

    def __init__(self, space: SearchSpace, keep_time: Callable[[], None]) -> None:
        self.space, self.numbering, self._keep_time = space, space.numbering, keep_time
        self.model = cp_model.CpModel()
        self._costs: list[tuple[Any, float]] = []
        self.delays: list[Any] = []
        bounds = zip(space.earliest, space.latest, strict=True)
        self.time = [self.model.new_int_var(low, high, "") for low, high in bounds]
        best, numbering = space.best, self.numbering
        for time, value in zip(self.time, best.times if best else (), strict=False):
            self.model.add_hint(time, value)
        self.runs = [
            self._flag(best and best.runs(numbering, i)) for i in range(len(numbering.trains))
        ]
        self.stops = {k: self._flag(best and best.stops(numbering, k)) for k in numbering.stops}
        self.track = [
            {track: self._flag(best and best.tracks[k] is track) for track in tracks}
            for k, tracks in enumerate(space.tracks)
        ]
        for rule in (
            self._cancellations,
            self._tracks,
            self._unplanned_stops,
            self._durations,
            self._connections,
            self._turn_rounds,
            self._spacing,
            self._delays,
        ):
            keep_time()
            rule()
        terms, prices = [term for term, _ in self._costs], [float(p) for _, p in self._costs]
        self.model.minimize(cp_model.LinearExpr.weighted_sum(terms, prices))

    def solution(self, solver: cp_model.CpSolver) -> Solution:
        tracks: list[Track | None] = [
            next((track for track, is_taken in choices.items() if solver.value(is_taken)), None)
            for choices in self.track
        ]
        return Solution([solver.value(time) for time in self.time], tracks)

    def _flag(self, hint: bool | None) -> Any:
        """A new flag with its hint. CP-SAT starts from a plan only if all have one."""
        flag = self.model.new_bool_var("")
        if hint is not None:
            self.model.add_hint(flag, hint)
        return flag

    def _after(self, earlier: int, later: int, gap: int, *conditions: Any) -> None:
        if self.space.overlap(earlier, later, gap) > 0:
            self.model.add(self.time[later] >= self.time[earlier] + gap).only_enforce_if(conditions)

    def _cancellations(self) -> None:
        """Only a train with a price for it may be cancelled."""
        for train, runs in enumerate(self.runs):
            if train in self.numbering.cancel_costs:
                self._costs.append((~runs, self.numbering.cancel_costs[train]))
            else:
                self.model.add_bool_or([runs])

    def _tracks(self) -> None:
        """A train takes one track of each place, and one that its last leads to (6.15)."""
        for stay, choices in zip(self.numbering.stays, self.track, strict=True):
            self.model.add_exactly_one([*choices.values(), ~self.runs[stay.train]])
            others = (flag for track, flag in choices.items() if track is not stay.source.track)
            self._costs += [(is_taken, stay.change_cost) for is_taken in others]
        for k, track, reached in self.numbering.routes():
            if track in self.track[k]:
                onward = (flag for other, flag in self.track[k + 1].items() if other in reached)
                self.model.add_bool_or([~self.track[k][track], *onward])

    def _unplanned_stops(self) -> None:
        """A train stands at a pass only if it pays for a stop (6.1-6.3, 6.16)."""
        for k, stop in self.numbering.stops.items():
            stay, stops = self.numbering.stays[k], self.stops[k]
            self._after(stay.begin, stay.end, stop.least, stops)
            self._after(stay.end, stay.begin, 0, ~stops, self.runs[stay.train])
            self._costs.append((stops, self.numbering.timetable.prices.unplanned_stop))
            if stop.is_forced:
                self.model.add_implication(self.runs[stay.train], stops)

    def _durations(self) -> None:
        """Runs and stops are neither too short nor too long (6.1, 6.2)."""
        for k, stay in enumerate(self.numbering.stays):
            self._keep_time()
            lost = sum(s * self.stops[n] for n, s in self.numbering.time_lost_to_stops(k))
            took = self.time[stay.end] - self.time[stay.begin] - lost
            for condition, least, most in self._regimes(k):
                if stay.has_duration:
                    self.model.add(took >= least).only_enforce_if(condition)
                if stay.has_duration and most < NEVER:
                    self.model.add(took <= most).only_enforce_if(condition)
            if stay.has_duration:
                self.model.add(took >= stay.least)

    def _regimes(self, k: int) -> Iterator[tuple[Any, int, int]]:
        """Picks a period in which the track is open. Each has its least and greatest time."""
        stay, best = self.numbering.stays[k], self.space.best
        if k not in self.space.periods:
            yield self.runs[stay.train], stay.least, stay.most
            return
        chosen: dict[Track, list[Any]] = {track: [] for track in self.track[k]}
        for track, window in self.space.periods[k]:
            first, last = window.earliest, window.latest
            is_in = self._flag(
                best and best.tracks[k] is track and first <= best.times[stay.begin] <= last
            )
            self.model.add_linear_constraint(self.time[stay.begin], first, last).only_enforce_if(
                is_in
            )
            self.model.add(self.time[stay.leaves] <= window.latest_end).only_enforce_if(is_in)
            chosen[track].append(is_in)
            yield is_in, stay.least + stay.slowed_by(window), stay.most + stay.excused_by(window)
        for track, periods in chosen.items():
            self.model.add_exactly_one([*periods, ~self.track[k][track]])

    def _connections(self) -> None:
        """Passengers have time to change and do not wait too long, or it is broken (6.10, 6.11)."""
        best = self.space.best
        for link in self.numbering.links:
            is_kept = self._flag(best and best.keeps(self.numbering, link))
            self._after(link.arrival, link.departure, link.least, is_kept)
            self._after(link.departure, link.arrival, -link.most, is_kept)
            self.model.add_bool_and([self.runs[i] for i in link.trains]).only_enforce_if(is_kept)
            if link.break_cost is None:
                self.model.add_bool_or([is_kept])
            else:
                self._costs.append((~is_kept, link.break_cost))

    def _turn_rounds(self) -> None:
        """A train has its vehicle in time, and unless that is shunted at the same platform."""
        for turn in self.numbering.turns:
            last, first = self.numbering.stays[turn.last], self.numbering.stays[turn.first]
            runs = self.runs[first.train]
            self.model.add_implication(runs, self.runs[last.train])
            self._after(last.end, first.end, turn.least, runs)
            if turn.has_own_time:
                self._after(last.end, last.leaves, 0)
                self._after(first.end, last.leaves, 0, runs)
            for platform, leaves_from in () if turn.is_shunted else self.track[turn.first].items():
                self.model.add_bool_or([~leaves_from, self.track[turn.last].get(platform, False)])

    def _spacing(self) -> None:
        """If two trains take one track, then one is far enough ahead of the other (6.5-6.7)."""
        best = self.space.best
        for one, other, tracks, may_keep, may_swap in self.space.pairs:
            self._keep_time()
            orders = []
            for ahead, behind in [(one, other)] * may_keep + [(other, one)] * may_swap:
                orders.append(self._flag(best and best.is_ahead(self.numbering, ahead, behind)))
                for gap in self.numbering.gaps(ahead, behind):
                    self._after(*gap, orders[-1])
            for track in tracks:
                self.model.add_bool_or(
                    [~self.track[one][track], ~self.track[other][track], *orders]
                )

    def _delays(self) -> None:
        """A train that runs pays each piece of a curve from its start on (6.8, 6.14)."""
        best = self.space.best
        for train, curves in enumerate(self.numbering.curves):
            runs = self.runs[train]
            for n, (start, rate, step) in ((n, p) for n, c in curves.items() for p in c.pieces):
                if start > self.space.latest[n]:
                    continue
                late_by = best.times[n] - start if best and best.runs(self.numbering, train) else -1
                if rate:
                    delay = self.model.new_int_var(0, self.space.latest[n] - start, "")
                    self.model.add(delay >= self.time[n] - start).only_enforce_if(runs)
                    self._costs.append((delay, rate))
                    self.delays.append(delay)
                    if best:
                        self.model.add_hint(delay, max(0, late_by))
                if step:
                    is_due = self._flag(best and late_by >= 0)
                    self.model.add(self.time[n] < start).only_enforce_if([runs, ~is_due])
                    self._costs.append((is_due, step))
