"""First come, first served: orders for a sketch whose own may no longer fit what has happened."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from domains.rail.model.graph import Graph
from domains.rail.model.instance import Sketch, Step


@dataclass
class _Resource:
    present: list[tuple[int, int]] = field(default_factory=list)
    """The train and the convoy of each use that has begun, in order."""
    waiting: list[int] = field(default_factory=list)
    entered: int = 0
    last_use: int | None = None
    free_from: int = 0
    last_convoy: int = 0


def first_come(graph: Graph, sketch: Sketch, due: Sequence[int]) -> Sketch | None:
    """The sketch's paths, with each train going as soon as it is `due` and the way is clear.

    `due` has a time for each operation. None if the trains come to a deadlock.
    """
    return _Simulation(graph, sketch, due).run()


class _Simulation:
    def __init__(self, graph: Graph, sketch: Sketch, due: Sequence[int]) -> None:
        self._graph, self._sketch, self._due = graph, sketch, due
        fields = ["earliest", "latest", "latest_end", "min_duration", "first_use", "end_use"]
        self._rows = graph.operations[fields].tolist()
        self._uses = graph.uses[["resource", "release", "convoy", "headway"]].tolist()
        self._resources = defaultdict[int, _Resource](_Resource)
        self._made: list[Step] = list(sketch.steps)
        self._held: dict[int, range] = {}

    def run(self) -> Sketch | None:
        steps, operations = self._sketch.steps, self._graph.operations
        firsts = operations[[step.choices[0] for step in steps]]
        trains, is_instant = firsts["train"].tolist(), (firsts["max_duration"] == 0).tolist()
        queue = [(0, n) for n, train in enumerate(trains) if not n or trains[n - 1] != train]
        turn = 0
        while queue:
            time, place = heapq.heappop(queue)
            # A train cannot wait in an operation of no length, so it takes the next one with it.
            places = range(place, is_instant.index(False, place) + 1)
            taken = [self._choice(steps[own].choices, time) for own in places]
            rows, train = [self._rows[operation] for operation in taken], trains[place]
            uses = [range(first, end) for *_, first, end in rows]
            start, latest, *_ = rows[-1]
            if start < latest:
                start = max(*(row[0] for row in rows), self._due[taken[-1]])
                needed = [use for own in uses for use in own]
                if start <= time and (blocked := self._blocked(train, needed)):
                    blocked.waiting.append(place)
                    continue
                start = max(start, self._clear_from(needed))
            if start > time:
                heapq.heappush(queue, (start, place))
                continue
            for own, operation, held in zip(places, taken, uses, strict=True):
                for woken in self._move(train, held, time):
                    heapq.heappush(queue, (time, woken))
                choices, turn = steps[own].choices, turn + 1
                self._made[own] = Step(turn, choices[choices.index(operation) :])
            if trains[places.stop : places.stop + 1] == [train]:
                heapq.heappush(queue, (time + rows[-1][3], places.stop))
        return self._sketch._replace(steps=self._made) if turn == len(steps) else None

    def _choice(self, choices: Sequence[int], time: int) -> int:
        """Of the operations whose window is not over, the one that ends first."""

        def rank(operation: int) -> tuple[bool, int]:
            earliest, latest, latest_end, duration, *_ = self._rows[operation]
            start = max(time, earliest, min(latest, self._due[operation]))
            return time > latest or start + duration > latest_end, start + duration

        return choices[0] if len(choices) == 1 else min(choices, key=rank)

    def _blocked(self, train: int, uses: Sequence[int]) -> _Resource | None:
        """A resource that another train must leave first."""
        for use in self._held.get(train, ()):
            if (resource := self._resources[self._uses[use][0]]).present[0][0] != train:
                return resource
        for use in uses:
            number, _, convoy, _ = self._uses[use]
            for other, theirs in self._resources[number].present:
                if other != train and not (convoy and convoy == theirs):
                    return self._resources[number]
        return None

    def _clear_from(self, uses: Sequence[int]) -> int:
        time, table = 0, self._graph.headways
        for use in uses:
            number, _, convoy, _ = self._uses[use]
            resource = self._resources[number]
            if (
                convoy
                and convoy == resource.last_convoy
                and (last := resource.last_use) is not None
            ):
                headway = table[last, table[use, 0]] if len(table) else self._uses[last][3]
                time = max(time, resource.entered + int(headway))
            else:
                time = max(time, resource.free_from)
        return time

    def _move(self, train: int, uses: range, time: int) -> list[int]:
        """Moves a train on to these uses, and returns the steps that waited for its last ones."""
        woken = list[int]()
        for use in self._held.get(train, ()):
            number, release, convoy, _ = self._uses[use]
            resource = self._resources[number]
            resource.present.remove((train, convoy))
            resource.free_from = max(resource.free_from, time + release)
            woken += resource.waiting
            resource.waiting = []
        for use in uses:
            number, _, convoy, _ = self._uses[use]
            resource = self._resources[number]
            resource.present.append((train, convoy))
            resource.entered, resource.last_use, resource.last_convoy = time, use, convoy
        self._held[train] = uses
        return woken
