"""The program of a group of trains, with only the conflicts that are known."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from domains.rail.methods.exact.problem import ExactProblem, Pair, Times, holds, link_ends
from domains.rail.methods.exact.program import ALWAYS, Program, total
from domains.rail.methods.exact.routes import OperationVariables, TrainModel, add_link
from domains.rail.model.graph import NEVER, NONE, Plan, horizon

Edge = tuple[int, int, int]
"""An earlier time, a later one, and the least gap."""
Occupancy = tuple[int, int, int, int]
"""From when to when a resource is not free, and the train and operation that hold it."""


class HandOverCircle(NamedTuple):
    """Orders that cannot all hold on these paths, even with no time between the events."""

    orders: Sequence[Pair]
    arcs: Sequence[Pair]


class GroupSolution(NamedTuple):
    """The times of a group's trains, and the orders that its program chose."""

    times: Times
    orders: Collection[Pair]
    """The pairs whose order was decided, the operation ahead first."""


@dataclass(eq=False)
class TrainGroup:
    """Trains that are solved together, and what is known of their least cost by themselves."""

    trains: list[int]
    bound: int
    others_bound: dict[int, int]
    """For each train, a bound on what the others cost."""
    parts: list[tuple[list[int], int]] = field(default_factory=list)
    """The trains and bounds of the groups that it was merged from, and of theirs."""
    pairs: set[Pair] = field(default_factory=set)
    circles: list[HandOverCircle] = field(default_factory=list)
    solution: GroupSolution | None = None
    seconds: float = 0.5
    """The time limit of the group's next solve."""


class Relaxation:
    """The program of one group of trains, with only the conflicts that the group has met."""

    def __init__(
        self, problem: ExactProblem, group: TrainGroup, most: int, seconds_left: Callable[[], float]
    ) -> None:
        """Models the group's plans that cost at most `most`."""
        self._problem, self.program = problem, Program(seconds_left)
        last = horizon(problem.graph, group.trains)
        self._routes = {
            train: TrainModel(self.program, problem, train, most - group.others_bound[train], last)
            for train in group.trains
        }
        self.steps = {n: step for route in self._routes.values() for n, step in route.steps.items()}
        self._flags: dict[tuple[Edge, ...], int] = {}
        self.orders: dict[Pair, int] = {}
        """The flag that puts one operation ahead of another."""
        self.links = {
            link: add_link(self.program, link, self.steps)
            for link in set(problem.links_within(group.trains))
        }
        for pair in sorted(group.pairs):
            self._add_pair(*pair)
        for circle in group.circles:
            self.forbid(circle)
        for trains, bound in [*group.parts, (group.trains, group.bound)]:
            self.program.require(self._cost_of(trains), bound)
        self.program.objective = cost = self._cost_of(group.trains)
        self.program.require({variable: -price for variable, price in cost.items()}, -most)

    def add_all_pairs(self, most: int) -> bool:
        """Adds every conflict that the windows allow; or none, and returns False, if too many."""
        by_resource = defaultdict(list)
        for number, step in self.steps.items():
            end = NEVER if step.end == NONE else self.program.upper[step.end]
            for use in self._problem.uses_of(number):
                clear = end + max(use.release, use.headway)
                by_resource[use.resource].append((step.earliest, clear, use.train, number))
        pairs = overlapping(by_resource.values(), most)
        for pair in sorted(pairs) if len(pairs) <= most else ():
            self._add_pair(*pair)
        return len(pairs) <= most

    def values(self, plan: Plan, others: Mapping[int, int] = {}) -> list[int]:
        """The variables of a plan that lies within the windows, given any that were added since."""
        problem, steps = self._problem, self.steps
        times = problem.times_of(plan, self._routes)
        ends = problem.ends(times)
        known = {step.taken: int(number in times) for number, step in steps.items()}
        known |= {steps[number].start: time for number, time in times.items()}
        known |= {steps[number].end: times[end] for number, end in ends.items()}
        for route in self._routes.values():
            known |= {flag: int(ends.get(n) == then) for (n, then), flag in route.arc_flags.items()}
        known |= {is_kept: int(holds(link, times)) for link, is_kept in self.links.items()}
        known |= dict.fromkeys(self.orders.values(), 0)
        for (ahead, behind), flag in self.orders.items():
            known[flag] |= int(NONE < plan[ahead] < plan[behind])
        return self.program.completed({**known, **others, ALWAYS: 1})

    def solution(self, values: Sequence[int]) -> GroupSolution:
        """The solution with every event as early as the chosen paths, orders and links allow."""
        problem, steps = self._problem, self.steps
        times = {number: step.earliest for number, step in steps.items() if values[step.taken]}
        ends, orders, edges = problem.ends(times), set[Pair](), list[Edge]()
        for number, end in ends.items():
            row = problem.operations[number]
            edges += (number, end, row.min_duration), (end, number, -row.max_duration)
        for (ahead, behind), flag in self.orders.items():
            if (
                values[flag]
                and ahead in times
                and behind in times
                and (behind, ahead) not in orders
            ):
                orders.add((ahead, behind))
                for follows_end, binds_end, gap in problem.precedences(ahead, behind):
                    earlier = ends[ahead] if follows_end else ahead
                    edges.append((earlier, ends[behind] if binds_end else behind, gap))
        for link, is_kept in self.links.items():
            if values[is_kept]:
                (source,), (target,) = link_ends(link, times)
                edges += (source, target, link.least), (target, source, -link.most)
        edges.sort(key=lambda edge: (values[steps[edge[0]].start], edge[0]))
        _propagate(times, [edge for edge in edges if edge[2] > -NEVER])
        return GroupSolution(times, orders)

    def _cost_of(self, trains: list[int]) -> dict[int, int]:
        cost = Counter[int]()
        for train in trains:
            cost.update(self._routes[train].cost)
        for link in self._problem.links_within(trains):
            if self.links[link] != ALWAYS:
                cost.update({ALWAYS: int(link.break_cost), self.links[link]: -int(link.break_cost)})
        return {variable: price for variable, price in cost.items() if price}

    def _add_pair(self, one: int, other: int) -> None:
        if one in self.steps and other in self.steps:
            for pair in (one, other), (other, one):
                if (flag := self._order(*pair)) is not None:
                    self.orders[pair] = flag
            flags = [self.orders[p] for p in ((one, other), (other, one)) if p in self.orders]
            self.program.require(total(flags), 1, [self.steps[one].taken, self.steps[other].taken])

    def _order(self, ahead: int, behind: int) -> int | None:
        """The flag that puts one operation ahead of another; None if the windows do not let it."""
        first, second, program = self.steps[ahead], self.steps[behind], self.program
        edges = tuple(
            (_moment(first, follows_end), _moment(second, binds_end), gap)
            for follows_end, binds_end, gap in self._problem.precedences(ahead, behind)
        )
        if any(NONE in (u, v) or program.lower[u] + gap > program.upper[v] for u, v, gap in edges):
            return None
        if all(program.upper[u] + max(gap, 1) <= program.lower[v] for u, v, gap in edges):
            return ALWAYS
        if edges not in self._flags:
            flag = self._flags[edges] = program.flag()
            for earlier, later, gap in edges:
                program.require_after(later, earlier, gap, [flag])
            # Two trains cannot swap places within a second.
            if (reverse := self._flags.get(tuple((v, u, gap) for u, v, gap in edges))) is not None:
                program.require(total([], [flag, reverse]), -1)
        return self._flags[edges]

    def forbid(self, circle: HandOverCircle) -> None:
        """Adds the cut that rules out a circle of hand-overs."""
        numbers = {number for pair in [*circle.orders, *circle.arcs] for number in pair}
        if numbers <= self.steps.keys() and set(circle.orders) <= self.orders.keys():
            flags = {self.steps[number].taken for number in numbers}
            flags.update(self.orders[pair] for pair in circle.orders)
            for arc in circle.arcs:
                route = self._routes[self._problem.operations[arc[0]].train]
                flags.add(route.arc_flags.get(arc, ALWAYS))
            self.program.require({}, 1, sorted(flags))


def overlapping(resources: Iterable[list[Occupancy]], most: float = np.inf) -> set[Pair]:
    """The pairs of two trains' operations that may overlap. The list ends soon after `most`."""
    pairs = set[Pair]()
    for occupancies in resources:
        present: list[Occupancy] = []
        for occupancy in sorted(occupancies):
            present = [earlier for earlier in present if earlier[1] >= occupancy[0]]
            pairs.update(
                (min(other, occupancy[3]), max(other, occupancy[3]))
                for _, _, train, other in present
                if train != occupancy[2]
            )
            present.append(occupancy)
            if len(pairs) > most:
                return pairs
    return pairs


def _moment(step: OperationVariables, is_end: bool) -> int:
    return step.end if is_end else step.start


def _propagate(times: Times, edges: list[Edge]) -> None:
    """Raises times until all edges hold. It gives up on a circle that a solver's tolerance hid."""
    for _ in range(100 + len(times) // 10):
        has_moved = False
        for earlier, later, gap in edges:
            if times[later] < times[earlier] + gap:
                times[later], has_moved = times[earlier] + gap, True
        if not has_moved:
            return
