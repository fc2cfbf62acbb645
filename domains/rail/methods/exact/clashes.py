"""What is wrong when the groups' solutions are put together."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.rail.methods.exact.problem import ExactProblem, Pair, Times, holds
from domains.rail.methods.exact.relaxation import HandOverCircle, overlapping
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Plan


class Inspection:
    """The clashes, circles and broken links of some times, and those times as a plan."""

    def __init__(
        self, problem: ExactProblem, times: Times, orders: Collection[Pair], ties: Plan
    ) -> None:
        """Inspects times. Where either of two could be ahead, `orders` decides, or else `ties`."""
        self._problem, self._times, self._ends = problem, times, problem.ends(times)
        self.clashes: list[Pair] = []
        self.circles: list[HandOverCircle] = []
        self._hand_overs: dict[Pair, Pair] = {}
        """For two events of one second that must keep their order, the pair that asks it."""
        for one, other in self._neighbours():
            if (one, other) not in orders and ((other, one) in orders or ties[other] < ties[one]):
                one, other = other, one
            if not (self._fits(one, other) or self._fits(other, one)):
                self.clashes.append((one, other))
        pairs = zip(problem.links, problem.link_trains, strict=True)
        self.broken_links = [
            ends for link, ends in pairs if link.break_cost and not holds(link, times)
        ]
        """The two trains of each link that the times break."""
        self.plan = self._stamp()

    def _neighbours(self) -> list[Pair]:
        """Pairs that are near enough in time on a resource to matter."""
        by_resource, times = defaultdict(list), self._times
        for number, start in times.items():
            end = self._times[self._ends[number]] if number in self._ends else NEVER
            for use in self._problem.uses_of(number):
                clear = end + max(use.release, use.headway)
                by_resource[use.resource].append((start, clear, use.train, number))
        in_turn = (
            (one, other) if (times[one], one) < (times[other], other) else (other, one)
            for one, other in overlapping(by_resource.values())
        )
        return sorted(in_turn)

    def _fits(self, ahead: int, behind: int) -> bool:
        """Whether one operation fits ahead of another. It also notes a hand-over in no time."""
        times, touching = self._times, []
        for follows_end, binds_end, gap in self._problem.precedences(ahead, behind):
            earlier = self._ends.get(ahead) if follows_end else ahead
            later = self._ends.get(behind) if binds_end else behind
            if earlier is None or later is None or times[earlier] + gap > times[later]:
                return False
            if times[earlier] == times[later]:
                touching.append((earlier, later))
        self._hand_overs |= dict.fromkeys(touching, (ahead, behind))
        return True

    def _stamp(self) -> Plan:
        """The times as a plan, with ticks. A circle is noted, and loses a hand-over."""
        times = self._times
        arcs = [(number, end) for number, end in self._ends.items() if times[number] == times[end]]
        by_second = defaultdict[int, dict[int, list[int]]](lambda: defaultdict(list))
        for earlier, later in [*arcs, *self._hand_overs]:
            by_second[times[earlier]][later].append(earlier)
        plan = np.full(len(self._problem.operations), NONE)
        plan[list(times)] = np.array(list(times.values()), np.int64) << TICK_BITS
        for predecessors in by_second.values():
            for tick, number in enumerate(self._in_order(predecessors)):
                plan[number] += tick
        return plan

    def _in_order(self, predecessors: dict[int, list[int]]) -> list[int]:
        while True:
            try:
                return list(TopologicalSorter(predecessors).static_order())
            except CycleError as error:
                edges = list(pairwise(error.args[1]))
            hand_overs = [edge for edge in edges if edge in self._hand_overs]
            orders = [self._hand_overs[edge] for edge in hand_overs]
            arcs = [edge for edge in edges if edge not in self._hand_overs]
            arcs += [(n, self._ends[n]) for pair in orders for n in pair if n in self._ends]
            self.circles.append(HandOverCircle(orders, arcs))
            predecessors[hand_overs[0][1]].remove(hand_overs[0][0])


class ConflictPairs:
    """The pairs of operations in which two trains need the same resource."""

    def __init__(self, problem: ExactProblem) -> None:
        self._problem = problem
        self._left: dict[Pair, NDArray[np.int64]] = {}
        """The pairs of operations not yet handed out, for each two trains."""

    def take_near(self, clash: Pair, count: int) -> list[Pair]:
        """A clash, and the pairs to which it is most likely to move."""
        one, other = sorted(clash)
        trains = self._problem.operations[one].train, self._problem.operations[other].train
        if trains not in self._left:
            self._left[trains] = np.array(sorted(self._between(*trains)), np.int64)
        left, earliest = self._left[trains], self._problem.cost_to_go["earliest"]
        distances = np.abs(earliest[left] - earliest[[one, other]]).sum(axis=1)
        order = np.argsort(distances, kind="stable")
        self._left[trains] = left[order[count:]]
        return [(one, other), *map(tuple, left[order[:count]].tolist())]

    def _between(self, train: int, other: int) -> set[Pair]:
        users = defaultdict(list)
        for use in self._uses(train):
            users[use.resource].append(use.operation)
        return {(n, use.operation) for use in self._uses(other) for n in users[use.resource]}

    def _uses(self, train: int) -> Iterator[Any]:
        for number in self._problem.trains[train]:
            yield from self._problem.uses_of(number)
