"""How far each event of a schedule can be put off before it moves another."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from domains.rail.engine.schedule import Schedule
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph
from recovery.arrays import Floats, Integers

SOURCES_AT_ONCE = 32


class Slacks:
    """A schedule's rules as arcs between its events. An arc's length is the time it has to spare.

    Events are numbered by their place in `operations`. Links are left out.
    """

    def __init__(self, graph: Graph, schedule: Schedule) -> None:
        self.operations = np.flatnonzero(schedule.events["time"] != NONE)
        self.times = schedule.events["time"][self.operations] >> TICK_BITS
        self.event_of = np.full(len(graph.operations) + 1, NONE)
        self.event_of[self.operations] = np.arange(len(self.operations))
        self.following = self.event_of[schedule.events["next"][self.operations]]
        arcs = [*self._of_paths(graph), *self._of_resources(graph, schedule)]
        tails, heads, lags = (np.concatenate(part) for part in zip(*arcs, strict=True))
        slacks = np.maximum(0, self.times[heads] - self.times[tails] - lags)
        # A sparse matrix would add up the lengths of parallel arcs.
        order = np.argsort(slacks, kind="stable")
        _, firsts = np.unique((tails * len(self.times) + heads)[order], return_index=True)
        kept = order[firsts]
        self._tails, self._heads, self._slacks = tails[kept], heads[kept], slacks[kept]

    def leeway(self, allowed: Floats) -> Floats:
        """By how much each event can be put off, if none may be by more than it is `allowed`."""
        count, bound = len(self.times), np.flatnonzero(np.isfinite(allowed))
        tails = np.concatenate([self._heads, np.full(len(bound), count)])
        heads = np.concatenate([self._tails, bound])
        arcs = _matrix(tails, heads, np.concatenate([self._slacks, allowed[bound]]), count + 1)
        found: Floats = dijkstra(arcs, indices=count)[:count]
        return found

    def pushes(
        self, sources: Integers, targets: Integers, holds: Floats
    ) -> tuple[Integers, Integers, Floats]:
        """The pairs in which a source's hold can move a target, by their places; and their slack.

        A way by another source is left to that one.
        """
        count = len(self.times)
        starts = np.arange(count)
        starts[sources] = count + np.arange(len(sources))
        arcs = _matrix(starts[self._tails], self._heads, self._slacks, count + len(sources))
        found = []
        by_hold = np.argsort(holds, kind="stable")
        for own in np.array_split(by_hold, -(-len(sources) // SOURCES_AT_ONCE)):
            slacks = dijkstra(arcs, indices=count + own, limit=holds[own].max())[:, targets]
            rows, columns = np.nonzero(slacks < holds[own, None])
            found.append((own[rows], columns, slacks[rows, columns]))
        first, second, slack = (np.concatenate(part) for part in zip(*found, strict=True))
        return first, second, slack

    def _of_paths(self, graph: Graph) -> list[tuple[Integers, Integers, Integers]]:
        events = np.flatnonzero(self.following != NONE)
        rows, ends = graph.operations[self.operations[events]], self.following[events]
        is_bounded = rows["max_duration"] < NEVER
        pulls = ends[is_bounded], events[is_bounded], -rows["max_duration"][is_bounded]
        return [(events, ends, rows["min_duration"]), pulls]

    def _of_resources(
        self, graph: Graph, schedule: Schedule
    ) -> list[tuple[Integers, Integers, Integers]]:
        booked = np.flatnonzero(self.event_of[graph.uses["operation"]] != NONE)
        booked = booked[np.argsort(schedule.slots[booked])]
        resources, trains = graph.uses["resource"][booked], graph.uses["train"][booked]
        pairs = np.flatnonzero((resources[:-1] == resources[1:]) & (trains[:-1] != trains[1:]))
        fronts, backs = booked[pairs], booked[pairs + 1]
        front, back, table = graph.uses[fronts], graph.uses[backs], graph.headways
        first, second = self.event_of[front["operation"]], self.event_of[back["operation"]]
        headways = table[fronts, table[backs, 0]] if len(table) else front["headway"]
        shares = (front["convoy"] != 0) & (front["convoy"] == back["convoy"])
        left, leaves = self.following[first], self.following[second]
        return [
            (left[~shares], second[~shares], front["release"][~shares]),
            (first[shares], second[shares], headways[shares]),
            (left[shares], leaves[shares], front["headway"][shares]),
        ]


def _matrix(tails: Integers, heads: Integers, lengths: Integers | Floats, size: int) -> csr_array:
    return csr_array((lengths.astype(np.float64), (tails, heads)), shape=(size, size))
