"""The reduced subproblem, (46) to (53): on the chosen routes, its optimum is a longest path."""

from collections import deque
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from domains.rail.methods.exact.solvers import Values
from domains.rail.methods.recife.context import Context
from domains.rail.methods.recife.cuts import Cuts, feasibility_cut, optimality_cut
from domains.rail.methods.recife.master import Arc, Choice, Master
from domains.rail.model.graph import NONE
from domains.rail.problem.junction import Train

Event = tuple[Train, int]
Wait = tuple[int, Arc | None]
"""The least seconds from one event to another, and the arc that asks it. None is a train's run."""


class ReducedSubproblem:
    """The times of the chosen routes alone."""

    def __init__(self, context: Context, master: Master) -> None:
        self._context, self._master = context, master

    def cuts(self, values: Values) -> Cuts:
        """A cut for each deadlock and each delay of a master's solution. Its plan is offered."""
        master, context = self._master, self._context
        choice = master.choice(values)
        events = _EventGraph(master, choice, values)
        deadlocks = [feasibility_cut(master, arcs, choice) for arcs in events.break_circles()]
        events.find_times()
        delays = {train: max(0, events.times_of(train)[-1] - train.exit) for train in choice}
        if not deadlocks and sum(t.weight * s for t, s in delays.items()) < context.run.estimate:
            own = master.itineraries
            context.offer({t: own[t].journey(r, events.times_of(t)) for t, r in choice.items()})
        late = [train for train, delay in delays.items() if delay > values[master.delays[train]]]
        cuts = [optimality_cut(master, t, events.chain_to_exit(t), choice) for t in late]
        return Cuts(cuts, deadlocks)


class _EventGraph:
    """The events of the chosen routes, and what each waits for under the chosen orders."""

    def __init__(self, master: Master, choice: Choice, values: Values) -> None:
        self._waits = dict[Event, dict[Event, Wait]]()
        self._times, self._causes = dict[Event, int](), dict[Event, Event]()
        self._exits = {train: len(train.routes[route].blocks) for train, route in choice.items()}
        for train, route in choice.items():
            own, count = master.itineraries[train], self._exits[train] + 1
            self._times |= {
                (train, k): t for k, t in enumerate(own.earliest[route, :count].tolist())
            }
            self._waits[train, 0] = {}
            for k, (start, end) in enumerate(pairwise(own.along[route, :count].tolist())):
                self._waits[train, k + 1] = {(train, k): (end - start, None)}
        for arc in (arc for flag, arcs in master.arcs.items() if values[flag] for arc in arcs):
            self._add(arc, choice[arc.source.train], choice[arc.target.train])

    def break_circles(self) -> Iterator[list[Arc]]:
        """Yields short circles of waits, and drops an order of each, until there is none."""
        while True:
            try:
                TopologicalSorter(self._waits).prepare()
                return
            except CycleError as error:
                steps = [(a, b, self._waits[b][a][1]) for a, b in pairwise(error.args[1])]
            circle = min(
                ([arc, *self._shortest_chain(b, a)] for a, b, arc in steps if arc), key=len
            )
            yield circle
            dropped = max(arc.flag for arc in circle)
            for waits in self._waits.values():
                for event in [e for e, (_, arc) in waits.items() if arc and arc.flag == dropped]:
                    del waits[event]

    def find_times(self) -> None:
        times = self._times
        for event in TopologicalSorter(self._waits).static_order():
            for earlier, (seconds, _) in self._waits[event].items():
                if times[earlier] + seconds > times[event]:
                    times[event], self._causes[event] = times[earlier] + seconds, earlier

    def times_of(self, train: Train) -> list[int]:
        return [self._times[train, k] for k in range(self._exits[train] + 1)]

    def chain_to_exit(self, train: Train) -> list[Arc]:
        """The arcs of the longest path to a train's exit, from an event that nothing delays."""
        event, arcs = (train, self._exits[train]), []
        while cause := self._causes.get(event):
            arcs.append(self._waits[event][cause][1])
            event = cause
        return [arc for arc in reversed(arcs) if arc]

    def _add(self, arc: Arc, source_route: int, target_route: int) -> None:
        source, target = arc.source, arc.target
        earlier = source.train, source.event.item(source_route)
        later = target.train, target.event.item(target_route)
        if earlier[1] != NONE and later[1] != NONE:
            seconds = source.offset.item(source_route) + arc.gap - target.offset.item(target_route)
            if seconds > self._waits[later].get(earlier, (-1,))[0]:
                self._waits[later][earlier] = seconds, arc

    def _shortest_chain(self, first: Event, last: Event) -> list[Arc]:
        """The fewest arcs by which one event waits for another. There must be some such chain."""
        queue, seen = deque([(last, list[Arc]())]), set[Event]()
        while True:
            event, arcs = queue.popleft()
            if event == first:
                return arcs
            if event not in seen:
                seen.add(event)
                for before, (_, arc) in self._waits[event].items():
                    if arc:
                        queue.append((before, [arc, *arcs]))
                    else:
                        queue.appendleft((before, arcs))
