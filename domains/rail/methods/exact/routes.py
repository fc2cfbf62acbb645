"""One train's part of a program: its choice of path, its times and its cost.

Operations that follow one another share a variable for the moment between them. So the platforms of
a station share one arrival and one departure, and an order of two trains is decided once for all.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from domains.rail.methods.exact.problem import ExactProblem, link_ends
from domains.rail.methods.exact.program import ALWAYS, Program, total
from domains.rail.model.graph import NEVER, NONE, Arcs, arcs_on_paths

Gaps = dict[int, int]
"""The least time from or to each of some moments."""


class OperationVariables(NamedTuple):
    """An operation in a program: its variables and its time window."""

    taken: int
    start: int
    end: int
    """The variable of the end, as `taken` and `start` are variables. NONE for an exit."""
    earliest: int
    latest: int


class Transition(NamedTuple):
    """Operations that end at one moment, and those that start at it."""

    before: list[int]
    after: list[int]


class TrainModel:
    """One train's variables and rows: its path, its times and its cost."""

    def __init__(
        self, program: Program, problem: ExactProblem, train: int, budget: int, horizon: int
    ) -> None:
        """Adds the train to a program, with only what keeps its cost within the budget."""
        self._program, self._problem, self._budget = program, problem, budget
        self._windows = dict(_windows(problem, train, budget, min(horizon, NEVER - 1)))
        self._arcs = arcs_on_paths(problem.trains[train], problem.successors, self._windows)
        self.steps: dict[int, OperationVariables] = {}
        self.cost: Counter[int] = Counter()
        self.arc_flags: dict[tuple[int, int], int] = {}
        """The flag of each arc, only where a transition cannot be one moment."""
        if not self._arcs:
            program.require({}, 1)
            return
        self._paths = _count_paths(self._arcs)
        self._taken = {n: ALWAYS if self._is_sure([n]) else program.flag() for n in self._arcs}
        self._starts, self._ends = dict[int, int](), dict[int, int]()
        self._sure_moments, self._sure_choices = set[int](), {frozenset([ALWAYS])}
        self._add_moment(Transition([], [min(self._arcs)]))
        for transition, is_one_moment in _transitions(self._arcs):
            (self._add_moment if is_one_moment else self._add_arcs)(transition)
        for number, taken in self._taken.items():
            times = self._starts[number], self._ends.get(number, NONE)
            self.steps[number] = OperationVariables(taken, *times, *self._windows[number])
        self._add_time_since()
        self._add_time_until()
        self._add_durations()
        self._add_costs()

    def _is_sure(self, operations: list[int]) -> bool:
        """Whether every path has one of these operations. No path may have two of them."""
        return sum(self._paths[n] for n in operations) == self._paths[min(self._arcs)]

    def _new_time(self, starting: list[int]) -> int:
        earliest, latest = zip(*(self._windows[number] for number in starting), strict=True)
        return self._program.number(min(earliest), max(latest))

    def _add_moment(self, transition: Transition) -> None:
        (before, after), taken = transition, self._taken
        moment = self._new_time(after)
        self._ends |= dict.fromkeys(before, moment)
        self._starts |= dict.fromkeys(after, moment)
        coming, going = [taken[n] for n in before] or [ALWAYS], [taken[n] for n in after]
        if self._is_sure(after):
            self._sure_moments.add(moment)
            for flags in {frozenset(coming), frozenset(going)} - self._sure_choices:
                self._sure_choices.add(flags)
                self._require_equal(sorted(flags), [ALWAYS])
        else:
            self._require_equal(coming, going)
        for number in before:
            if len(self._arcs[number]) < len(after):
                self._program.require(
                    total(taken[n] for n in self._arcs[number]), 1, [taken[number]]
                )

    def _add_arcs(self, transition: Transition) -> None:
        program, arriving = self._program, defaultdict(list)
        self._starts |= {number: self._new_time([number]) for number in transition.after}
        for number in transition.before:
            end = self._ends[number] = self._new_time(self._arcs[number])
            for successor in self._arcs[number]:
                flag = self.arc_flags[number, successor] = program.flag()
                arriving[successor].append(flag)
                program.require_same(end, self._starts[successor], [flag])
            leaving = [self.arc_flags[number, successor] for successor in self._arcs[number]]
            self._require_equal(leaving, [self._taken[number]])
        for number, flags in arriving.items():
            self._require_equal(flags, [self._taken[number]])

    def _require_equal(self, some: list[int], others: list[int]) -> None:
        self._program.require(total(some, others), 0)
        self._program.require(total(others, some), 0)

    def _add_durations(self) -> None:
        program = self._program
        for number, (taken, start, end, earliest, latest) in self.steps.items():
            row = self._problem.operations[number]
            program.require({start: 1}, earliest, [taken])
            program.require({start: -1}, -latest, [taken])
            if end != NONE:
                program.require_next(end, start, row.min_duration, [taken])
                program.require_after(start, end, -row.max_duration, [taken])
                program.require({end: -1}, -row.latest_end, [taken])

    def _add_time_since(self) -> None:
        """Ties each moment to the last that every path has, so that delay spreads on any path.

        That holds even off the path, where a moment's time means nothing and may be late.
        """
        program, since = self._program, defaultdict[int, Gaps](dict)
        by_moment = defaultdict[int, Gaps](dict)
        for number, step in self.steps.items():
            _shorten(by_moment[step.start], since[number], 0)
            own = {step.start: 0} if step.start in self._sure_moments else since[number]
            for successor in self._arcs[number]:
                _shorten(since[successor], own, self._problem.operations[number].min_duration)
        for moment, gaps in by_moment.items():
            if len(gaps) == 1:
                sure, gap = gaps.popitem()
                if moment not in self._sure_moments:
                    program.upper[moment] = max(program.upper[moment], program.upper[sure] + gap)
                program.require_next(moment, sure, gap)

    def _add_time_until(self) -> None:
        """Makes an operation on the path delay the next moment that every path has."""
        until = defaultdict[int, Gaps](dict)
        for number, step in reversed(self.steps.items()):
            for successor in self._arcs[number]:
                start = self.steps[successor].start
                onward = {start: 0} if start in self._sure_moments else until[successor]
                _shorten(until[number], onward, self._problem.operations[number].min_duration)
            if len(until[number]) == 1 and step.end not in self._sure_moments:
                ((sure, gap),) = until[number].items()
                self._program.require_next(sure, step.start, gap, [step.taken])

    def _add_costs(self) -> None:
        priced: dict[tuple[int, Any, int], list[int]] = defaultdict(list)
        for number, step in self.steps.items():
            self.cost[step.taken] += int(self._problem.operations[number].fee)
            for place, piece in enumerate(self._problem.pieces(number)):
                if step.latest >= piece.start:
                    priced[step.start, piece, place].append(number)
        for (moment, piece, _), numbers in priced.items():
            flags = [ALWAYS] if self._is_sure(numbers) else [self._taken[n] for n in numbers]
            self._add_piece(moment, piece, flags)

    def _add_piece(self, moment: int, piece: Any, flags: list[int]) -> None:
        program, slack = self._program, self._program.upper[moment] - piece.start
        if piece.rate:
            delay = program.number(0, min(slack, self._budget // int(piece.rate)))
            self.cost[delay] += int(piece.rate)
            for flag in flags:
                program.require_after(delay, moment, -piece.start, [flag])
        if piece.step:
            is_late = program.flag()
            self.cost[is_late] += int(piece.step)
            for flag in flags:
                program.require({is_late: slack + 1, moment: -1}, 1 - piece.start, [flag])


def add_link(program: Program, link: Any, steps: Mapping[int, OperationVariables]) -> int:
    """Adds a link's rows, and returns the flag that keeps it."""
    is_kept = ALWAYS if math.isinf(link.break_cost) else program.flag()
    sources, targets = ([steps[number] for number in end] for end in link_ends(link, steps))
    for end in sources, targets:
        program.require(total(step.taken for step in end), 1, [is_kept])
    for source, is_source in _moments(sources):
        for target, is_target in _moments(targets):
            program.require_after(target, source, link.least, [is_kept, is_source, is_target])
            program.require_after(source, target, -link.most, [is_kept, is_source, is_target])
    return is_kept


def _moments(steps: list[OperationVariables]) -> list[tuple[int, int]]:
    """The starts of alternatives, of which one is taken, and the flag under which each counts."""
    is_shared = len({step.start for step in steps}) == 1
    return [(steps[0].start, ALWAYS)] if is_shared else [(s.start, s.taken) for s in steps]


def _shorten(gaps: Gaps, others: Gaps, more: int) -> None:
    for moment, gap in others.items():
        gaps[moment] = min(gaps.get(moment, NEVER), gap + more)


def _windows(
    problem: ExactProblem, train: int, budget: int, horizon: int
) -> Iterator[tuple[int, tuple[int, int]]]:
    span = problem.trains[train]
    fields = ["base", "rate", "due", "earliest", "latest"]
    rows = problem.cost_to_go[span.start : span.stop][fields].tolist()
    for number, (base, rate, due, earliest, latest) in zip(span, rows, strict=True):
        if rate > 0:
            latest = min(latest, int(due + (budget - base) / rate + 1e-3))
        if earliest <= min(latest, horizon) and base <= budget + 1e-3:
            yield number, (earliest, min(latest, horizon))


def _count_paths(arcs: Arcs) -> dict[int, int]:
    """The number of paths through each operation."""
    into, onward = Counter({min(arcs): 1}), dict[int, int]()
    for number, successors in arcs.items():
        into.update(dict.fromkeys(successors, into[number]))
    for number in reversed(arcs):
        onward[number] = sum(onward[successor] for successor in arcs[number]) or 1
    return {number: into[number] * onward[number] for number in arcs}


def _transitions(arcs: Arcs) -> Iterator[tuple[Transition, bool]]:
    """Each transition, and whether it can be one moment: not if a path goes through it twice."""
    entry, predecessors, reach = min(arcs), defaultdict(list), dict[int, int]()
    for number in reversed(arcs):
        reach[number] = 1 << number - entry
        for successor in arcs[number]:
            reach[number] |= reach[successor]
            predecessors[successor].append(number)
    waiting = {number for number, successors in arcs.items() if successors}
    for seed in sorted(waiting):
        before, after = [seed] * (seed in waiting), list[int]()
        waiting.discard(seed)
        for number in before:
            for successor in arcs[number]:
                if successor not in after:
                    after.append(successor)
                    before += [n for n in predecessors[successor] if n in waiting]
                    waiting.difference_update(predecessors[successor])
        if before:
            ending = sum(1 << number - entry for number in before)
            yield Transition(before, after), not any(reach[number] & ending for number in after)
