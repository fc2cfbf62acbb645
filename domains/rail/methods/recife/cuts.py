"""Cuts from chains of trains that wait for each other, lifted to every route that has the chain.

A chain of arcs that ends at a train's exit is an extreme point of the subproblem's dual, and one
that closes a circle is an extreme ray.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.rail.methods.exact.program import ConditionalRow
from domains.rail.methods.recife.itinerary import Moment, RouteSet
from domains.rail.methods.recife.master import Arc, Choice, Master
from domains.rail.problem.junction import Train
from recovery.arrays import Integers


class Cuts(NamedTuple):
    """What a subproblem answers to a solution of the master."""

    optimality: list[ConditionalRow]
    feasibility: list[ConditionalRow]


def optimality_cut(
    master: Master, train: Train, arcs: Sequence[Arc], choice: Choice
) -> ConditionalRow:
    """Cut (67): a train leaves no sooner than a chain allows. Exact on the chosen routes."""
    chain = _Chain(master, arcs, choice)
    sources = [*(arc.source for arc in arcs), master.itineraries[train].exit]
    chain.add(sources[0], sources[0].earliest)
    for arc, source in zip(arcs, sources[1:], strict=True):
        chain.run(arc.target, source)
    terms, seconds, when = chain.length()
    return ConditionalRow({master.delays[train]: 1} | terms, seconds - train.exit, when)


def feasibility_cut(master: Master, arcs: Sequence[Arc], choice: Choice) -> ConditionalRow:
    """Cut (68): no circle of waits takes any time."""
    chain = _Chain(master, arcs, choice)
    for arc, following in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
        chain.run(arc.target, following.source)
    terms, seconds, when = chain.length()
    return ConditionalRow({}, 1, when) if seconds > 0 else ConditionalRow(terms, seconds, when)


def first_cuts(master: Master) -> Iterator[ConditionalRow]:
    """The cuts of each train alone, and of each train behind one other that is unhindered."""
    for train in master.itineraries:
        yield optimality_cut(master, train, [], {})
    for arcs in master.arcs.values():
        longest = dict[tuple[Train, int, int], Arc]()
        for arc in sorted(arcs, key=lambda arc: _least_exit(master, arc)):
            source, target = arc.source, arc.target
            ahead, behind = (master.takes(end.train, end.routes) for end in (source, target))
            longest[target.train, ahead, behind] = arc
        yield from (optimality_cut(master, a.target.train, [a], {}) for a in longest.values())


def _least_exit(master: Master, arc: Arc) -> int:
    source, target = arc.source, arc.target
    to_go = master.itineraries[target.train].exit.along - target.along
    return int(source.earliest[source.routes].min() + arc.gap + to_go[target.routes].min())


class _Chain:
    """The length of a chain as a function of the routes, and the flags under which it stands."""

    def __init__(self, master: Master, arcs: Sequence[Arc], choice: Choice) -> None:
        self._master, self._choice = master, choice
        self._gaps, self._when = sum(arc.gap for arc in arcs), {arc.flag for arc in arcs}
        self._seconds, self._routes = dict[Train, Integers](), dict[Train, RouteSet]()

    def add(self, moment: Moment, seconds: Integers) -> None:
        """Adds seconds that depend on the route of a train, which must have the moment."""
        train = moment.train
        self._seconds[train] = self._seconds.get(train, 0) + seconds
        self._routes[train] = self._routes.get(train, True) & moment.routes
        self._when.add(self._master.takes(train, moment.routes))

    def run(self, start: Moment, end: Moment) -> None:
        """Adds the least time that a train takes from one moment to another."""
        self.add(start, -start.along)
        self.add(end, end.along)
        train, is_forward = start.train, start.event <= end.event
        if not is_forward[self._routes[train]].all():  # some route has them the other way round
            self._routes[train] = self._routes[train] & is_forward
            self._when.add(self._master.x[train][self._choice[train]])

    def length(self) -> tuple[dict[int, int], int, list[int]]:
        """Minus the seconds that each flag adds, the least length, and the chain's conditions."""
        master, terms, least = self._master, Counter[int](), self._gaps
        for train, seconds in self._seconds.items():
            routes = self._routes[train]
            least += int(seconds[routes].min())
            extra = seconds - seconds[routes].min()
            for members in master.itineraries[train].block_sets:
                if (both := members & routes).any() and (slower := int(extra[both].min())):
                    terms[master.takes(train, members)] -= slower
                    extra[members] -= slower
            if train in self._choice and (rest := int(extra[self._choice[train]])):
                terms[master.x[train][self._choice[train]]] -= rest
        return dict(terms), least, sorted(self._when)
