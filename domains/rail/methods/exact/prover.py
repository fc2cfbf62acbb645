"""The least cost of a graph, from below, by solving groups of trains as MILPs.

Each train begins as a group of its own. A group is solved as if no other train ran, so the sum of
the groups' costs is a lower bound. Where solutions clash, their groups merge and learn the
conflict. When nothing clashes, the solutions together are a plan.

A group only looks for solutions that beat the incumbent. If it has none, it takes the incumbent's
times, which clash with no other group that does the same.
"""

import math
from collections.abc import Callable, Iterable

from domains.rail.engine.loading import cost_of, load
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.exact.clashes import ConflictPairs, Inspection
from domains.rail.methods.exact.problem import ExactProblem, Pair
from domains.rail.methods.exact.relaxation import GroupSolution, Relaxation, TrainGroup
from domains.rail.methods.exact.solvers import ProgramSolver, SolveOptions
from domains.rail.model.graph import NONE, Graph, Plan
from recovery.solving.clock import OutOfTime
from recovery.solving.run import Run
from recovery.solving.settings import Settings

NEAR_PAIRS = 40
"""How many conflicts of two trains are learnt from one clash."""
MOST_PAIRS, MOST_OPERATIONS = 60_000, 20_000
"""The most conflicts and operations in one group. A larger one would not be solved."""
NODES_PER_SECOND = 100
"""The branch-and-bound nodes that stand in for a second under --iterations."""
TOLERANCE = 1e-3


class Prover:
    """Raises a graph's lower bound by solving and merging groups, and may find better plans."""

    def __init__(
        self, graph: Graph, plan: Plan, cost: float, solver: ProgramSolver, settings: Settings
    ) -> None:
        """Starts from an incumbent plan."""
        self._graph, self._solver, self._settings = graph, solver, settings
        self.plan, self.cost = plan, cost
        """The incumbent."""
        self._problem = problem = ExactProblem(graph, cost)
        self._conflict_pairs = ConflictPairs(problem)
        self._groups = [TrainGroup([n], alone, {n: 0}) for n, alone in enumerate(problem.alone)]
        """The group of each train."""
        self.is_too_large = False
        self._is_stuck = self._gained_nothing = False

    @property
    def bound(self) -> float:
        return self._problem.bound(sum(group.bound for group in set(self._groups)), self.cost)

    @property
    def is_done(self) -> bool:
        return self._is_stuck or self.is_too_large or self.bound >= self.cost

    def report(self, run: Run) -> None:
        """Hands the incumbent and the bound to a run."""
        run.offer(self.plan, self.cost)
        run.lower_bound = max(run.lower_bound or 0, self.bound)

    def advance(self, seconds_left: Callable[[], float]) -> None:
        """Solves the open groups and merges those that clash, as far as there is time."""
        groups = sorted(dict.fromkeys(self._groups), key=lambda group: len(group.trains))
        for group in groups:
            if seconds_left() > 0 and not self.is_too_large:
                self._update(group, seconds_left)
        if all(group.solution for group in groups) and not self.is_done and seconds_left() > 0:
            self._inspect(groups)

    def _update(self, group: TrainGroup, seconds_left: Callable[[], float]) -> None:
        problem = self._problem
        incumbent = GroupSolution(problem.times_of(self.plan, group.trains), ())
        to_beat = problem.cost(incumbent.times, group.trains)
        if group.solution is None and group.bound < to_beat:
            self._solve(group, to_beat, seconds_left)
        if group.bound >= to_beat:
            group.solution = incumbent

    def _solve(self, group: TrainGroup, to_beat: int, seconds_left: Callable[[], float]) -> None:
        operations = sum(len(self._problem.trains[train]) for train in group.trains)
        if len(group.pairs) > MOST_PAIRS or operations > MOST_OPERATIONS:
            self.is_too_large = True
            return
        try:
            relaxation = Relaxation(self._problem, group, to_beat - 1, seconds_left)
            solutions, bound, _ = self._solver.solve(relaxation.program, self._options(group))
        except OutOfTime:
            return
        group.bound = math.ceil(min(max(bound, group.bound), to_beat) * (1 - 1e-9) - TOLERANCE)
        group.bound = to_beat if bound == math.inf else group.bound
        if not solutions:
            group.seconds *= 2
        else:
            group.solution = relaxation.solution(solutions[-1])

    def _options(self, group: TrainGroup) -> SolveOptions:
        seed = self._settings.seed
        if self._settings.is_timed:
            return SolveOptions(group.seconds, seed)
        return SolveOptions(math.inf, seed, nodes=math.ceil(NODES_PER_SECOND * group.seconds))

    def _inspect(self, groups: list[TrainGroup]) -> None:
        solutions = [group.solution for group in groups if group.solution]
        times = {number: time for found in solutions for number, time in found.times.items()}
        orders = {pair for found in solutions for pair in found.orders}
        inspection = Inspection(self._problem, times, orders, self.plan)
        cost = self.cost
        schedule = load(self._graph, inspection.plan)
        if schedule and (found := cost_of(self._graph, schedule)) < cost - 1e-9:
            self.plan, self.cost = plan_of(schedule), found
        for clash in self._first_clash_of_each_two_trains(inspection.clashes, times):
            self._merge(self._trains_of(clash)).pairs.update(
                self._conflict_pairs.take_near(clash, NEAR_PAIRS)
            )
        for circle in inspection.circles:
            group = self._merge(train for pair in circle.orders for train in self._trains_of(pair))
            group.circles.append(circle)
            for pair in circle.orders:
                group.pairs.update(self._conflict_pairs.take_near(pair, NEAR_PAIRS))
        for trains in inspection.broken_links:
            if NONE not in trains and self._groups[trains[0]] is not self._groups[trains[1]]:
                self._merge(trains)
        if all(group.solution for group in self._groups):
            # The solutions were a plan. Those that were not proven best must now beat it.
            self._is_stuck = self.cost == cost and self._gained_nothing
            self._gained_nothing = self.cost == cost
            for group in groups:
                group.solution = None

    def _first_clash_of_each_two_trains(
        self, clashes: list[Pair], times: dict[int, int]
    ) -> list[Pair]:
        latest_first = sorted(clashes, key=lambda clash: -times[clash[0]])
        return list({frozenset(self._trains_of(clash)): clash for clash in latest_first}.values())

    def _trains_of(self, pair: Pair) -> list[int]:
        return [self._problem.operations[number].train for number in pair]

    def _merge(self, trains: Iterable[int]) -> TrainGroup:
        """The group of all these trains, which is to be solved again."""
        group, *others = dict.fromkeys(self._groups[train] for train in trains)
        for other in others:
            group = _merged(group, other)
        group.solution = None
        for train in group.trains:
            self._groups[train] = group
        return group


def _merged(one: TrainGroup, other: TrainGroup) -> TrainGroup:
    others_bound = {train: bound + other.bound for train, bound in one.others_bound.items()}
    others_bound |= {train: bound + one.bound for train, bound in other.others_bound.items()}
    solved = [(part.trains, part.bound) for part in (one, other) if part.solution]
    return TrainGroup(
        trains=sorted(one.trains + other.trains),
        bound=one.bound + other.bound,
        others_bound=others_bound,
        parts=one.parts + other.parts + solved,
        pairs=one.pairs | other.pairs,
        circles=one.circles + other.circles,
        seconds=max(one.seconds, other.seconds),
    )
