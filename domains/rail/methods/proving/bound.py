"""The least cost of a graph, from below, by cores.

Each train begins as a group of its own, with a bound on its cost. The solver is asked for a plan in
which every group costs just its bound. If there is none, it names a *core*: a few groups that
cannot all do so. They merge, and the new group's bound rises to what it costs with the line to
itself. The bounds add up, and a plan that keeps them all is optimal.

Only plans that beat the incumbent are looked at, so a bound holds unless the incumbent is optimal.
"""

from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from domains.rail.methods.proving.encoding import Encoding
from domains.rail.methods.proving.incumbent import Incumbent
from domains.rail.proof.constraints import at_least, at_most, limits_of
from domains.rail.proof.solver import Outcome

STEP_WORK = 10_000_000
"""The solver's work in one step, which takes some hundredths of a second."""
FIRST_STEPS = 8
"""The steps that one group gets before the others have their turn. It doubles after all have."""
RESTART_STEPS = 32
"""The steps of one group after which a better incumbent has the groups formed anew.

A proof's first merges decide how hard it is, and are better with less cost to spare.
"""
FEW_STEPS = 2
"""The steps for a search of nearly all trains, which may not be needed."""
SHRINKING_WORK = 2_000_000
"""The work for each try to leave a group out of a core."""
NEAR = 0.95
"""From this share of the incumbent's cost on, the bounds show in which groups it can gain."""
FIRST_RISE = 1 / 64
"""The share of the way to the incumbent's cost by which a bound is first tested."""


Result = TypeVar("Result")
Steps = Generator[None, None, Result]
"""Work that pauses after each search, and ends with a result."""


@dataclass(eq=False)
class Group:
    """Trains whose costs are bounded together."""

    trains: list[int]
    variable: int
    bound: int
    is_tight: bool = True
    """Whether the trains can run at their bound if no others do."""


class CoreProver:
    """Raises the lower bound step by step, and ends with an optimal plan."""

    def __init__(self, encoding: Encoding, incumbent: Incumbent) -> None:
        self._encoding, self._incumbent = encoding, incumbent
        self._has_ended, self._earlier_bound = False, 0
        self._begin()
        self._steps = self._prove()

    @property
    def bound(self) -> int:
        """The lower bound so far, in the problem's whole units."""
        cost, bound = self._incumbent.best.cost, max(self._earlier_bound, self._total_bound)
        return cost if self._solver.is_refuted else min(cost, bound)

    @property
    def is_done(self) -> bool:
        return self._has_ended or self._solver.is_full or self.bound >= self._incumbent.best.cost

    def step(self) -> None:
        """Works for some hundredths of a second, unless it is done sooner."""
        solver, last_work = self._solver, self._solver.work + STEP_WORK
        while solver is self._solver and solver.work < last_work and not self.is_done:
            next(self._steps)

    @property
    def _total_bound(self) -> int:
        return sum(group.bound for group in self._groups.values())

    def _is_near(self, bound: int) -> bool:
        return bound > NEAR * self._incumbent.best.cost

    def _begin(self) -> None:
        """Makes each train a group, with a solver that has learnt nothing."""
        encoding, self._first = self._encoding, self._incumbent.best
        self._solver = encoding.new_solver()
        self._solver.follow(self._first.stamps)
        bounds = zip(encoding.costs.tolist(), encoding.problem.alone, strict=True)
        self._groups = {own: Group([n], own, alone) for n, (own, alone) in enumerate(bounds)}
        self._most_steps = FIRST_STEPS

    def _prove(self) -> Steps[None]:
        while True:
            if self._is_near(self._total_bound):
                yield from self._improve_groups()
            self._require_better()
            if (yield from self._merge_cores()):
                continue
            is_outdated = self._is_near(self.bound) and self._incumbent.best is not self._first
            if is_outdated and self._most_steps >= RESTART_STEPS:
                self._earlier_bound = self.bound
                self._begin()
            else:
                self._most_steps *= 2
                for group in [group for group in self._groups.values() if not group.is_tight]:
                    group.is_tight = yield from self._raise(group, group.trains, self._most_steps)

    def _improve_groups(self) -> Steps[None]:
        """Looks for a plan in which some groups cost their bounds, and none more than now."""
        groups, costs = list(self._groups.values()), self._incumbent.best.costs
        limits = {group.variable: int(costs[group.trains].sum()) for group in groups}
        aims = _bounds(g for g in groups if g.is_tight and g.bound < limits[g.variable])
        while aims:
            outcome = yield from self._solve(limits | aims, _trains(groups), FEW_STEPS)
            if outcome.is_solved:
                self._take_plan()
            if not (failed := aims.keys() & (outcome.core or ())):
                return
            del aims[min(failed, key=lambda variable: limits[variable] - aims[variable])]

    def _require_better(self) -> None:
        spare = self._incumbent.best.cost - 1 - self._total_bound
        self._solver.require(at_most(g.variable, g.bound + spare) for g in self._groups.values())

    def _merge_cores(self) -> Steps[bool]:
        """Merges cores with no group in common, so groups grow evenly. False if it finds none."""
        left = tight = [group for group in self._groups.values() if group.is_tight]
        while left:
            outcome = yield from self._solve(_bounds(left), _trains(left), self._most_steps)
            if outcome.is_solved and len(tight) == len(self._groups) and left is tight:
                self._take_plan()
                self._has_ended = True
                yield
            if not outcome.core:
                break
            core = yield from self._shrunk(outcome.core)
            company, left = _trains(left), [g for g in left if g.variable not in core]
            if len(core) == 1:  # the trains in its way could not wait, whatever that cost
                ((variable, limit),) = core.items()
                self._set_bound(self._groups[variable], limit + 1)
                yield from self._raise(self._groups[variable], company, FEW_STEPS)
            else:
                group = self._merged(core)
                group.is_tight = yield from self._raise(group, group.trains, self._most_steps)
        return left is not tight

    def _shrunk(self, core: Mapping[int, int]) -> Steps[Mapping[int, int]]:
        """A core without the groups that it can quickly be shown not to need, the largest first."""
        for variable in sorted(core, key=lambda own: -len(self._groups[own].trains)):
            if variable in core and len(core) > 2:
                rest = [self._groups[other] for other in core if other != variable]
                outcome = self._solver.solve(
                    limits_of(_bounds(rest)), _trains(rest), SHRINKING_WORK
                )
                core = outcome.core or core
                yield
        return core

    def _merged(self, core: Mapping[int, int]) -> Group:
        parts = [self._groups.pop(variable) for variable in core]
        rise = min(core[part.variable] + 1 - part.bound for part in parts)
        bound = sum(part.bound for part in parts) + rise
        self._solver.add_clause([at_least(variable, limit + 1) for variable, limit in core.items()])
        variable = self._solver.add_total(list(core), bound, max(bound, self._encoding.most))
        group = self._groups[variable] = Group(_trains(parts), variable, bound)
        return group

    def _raise(self, group: Group, company: Sequence[int], steps: int) -> Steps[bool]:
        """Raises a group's bound to its least cost while the trains of `company` run.

        Returns False if the steps run out first.
        """
        most = int(self._incumbent.best.costs[group.trains].sum())
        rise = 1 + int(FIRST_RISE * (most - group.bound))
        last_work = self._solver.work + steps * STEP_WORK
        while group.bound < most:
            if self._solver.work >= last_work:
                return False
            limit = min(group.bound + rise, (group.bound + most) // 2)
            outcome = self._solver.solve(limits_of({group.variable: limit}), company, STEP_WORK)
            if outcome.is_solved:
                most = self._solver.value(group.variable)
            elif outcome.core:
                self._set_bound(group, outcome.core[group.variable] + 1)
                rise *= 2
            else:
                rise -= rise // 4
            yield
        return True

    def _solve(
        self, limits: Mapping[int, int], trains: Sequence[int], steps: int
    ) -> Steps[Outcome]:
        for _ in range(steps):
            outcome = self._solver.solve(limits_of(limits), trains, STEP_WORK)
            if outcome.is_solved:
                return outcome
            yield
            if outcome.core:
                break
        return outcome

    def _set_bound(self, group: Group, bound: int) -> None:
        group.bound = bound
        self._solver.require([at_least(group.variable, bound)])

    def _take_plan(self) -> None:
        if solution := self._encoding.solution(self._encoding.plan(self._solver)):
            self._incumbent.offer(solution)


def _bounds(groups: Iterable[Group]) -> dict[int, int]:
    return {group.variable: group.bound for group in groups}


def _trains(groups: Iterable[Group]) -> list[int]:
    return [train for group in groups for train in group.trains]
