"""Benders' master: routes, orders, a delay for each train, and z. Numbers are the paper's."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from domains.rail.methods.exact.program import ALWAYS, ConditionalRow, Program, total
from domains.rail.methods.exact.solvers import Values
from domains.rail.methods.recife.context import Context
from domains.rail.methods.recife.formulation import Order
from domains.rail.methods.recife.itinerary import Itinerary, Moment, RouteSet
from domains.rail.problem.junction import Train

MOST_SCALE = 10**6
"""The most units in a cost of 1. Finer weights are rounded down, so the bound stays valid."""

Choice = dict[Train, int]
"""The number of each train's route."""


class Arc(NamedTuple):
    """One train's moment comes at least `gap` after another's, if the master's `flag` is set."""

    source: Moment
    target: Moment
    gap: int = 0
    flag: int = ALWAYS


class Master:
    """The unrestricted master, (41) to (45), for plans that beat the best."""

    def __init__(self, context: Context) -> None:
        self._context, junction = context, context.junction
        self.program = program = Program(lambda: context.seconds_left)
        self.scale = _scale([train.weight for train in junction.trains])
        """The units of z in a cost of 1."""
        self.z = program.number(0, max(0, self._most_units()))
        program.objective = {self.z: 1}
        self.itineraries, self.delays = dict[Train, Itinerary](), dict[Train, int]()
        self.x = dict[Train, list[int]]()
        self.y = dict[Order, int]()
        """The flag of each order, either way round. Orders that must agree share one."""
        self._set_flags = dict[tuple[Train, bytes], int]()
        for train in junction.trains:
            context.keep_time()
            self._add_train(train)
        prices = {v: math.floor(t.weight * self.scale + 1e-9) for t, v in self.delays.items()}
        program.require({self.z: 1} | {delay: -price for delay, price in prices.items()}, 0)
        self.arcs = defaultdict[int, list[Arc]](list)
        """The subproblem's rows between two trains, by the flag that they hold under."""
        self._add_links()
        for one, other in combinations(junction.vehicles, 2):
            for pair in product(one, other):
                context.keep_time()
                self._add_orders(*pair)

    def has_one_route_each(self, values: Values) -> bool:
        return all(sum(values[x] for x in own) == 1 for own in self.x.values())

    def choice(self, values: Values) -> Choice:
        return {train: [values[x] for x in own].index(1) for train, own in self.x.items()}

    def takes(self, train: Train, routes: RouteSet) -> int:
        """The flag that the train takes one of the routes with some moment or block."""
        return self._set_flags[train, routes.tobytes()]

    def cut_off(self) -> ConditionalRow:
        """The row that leaves only the solutions that promise less than the best plan."""
        return ConditionalRow({self.z: -1}, -self._most_units(), [])

    def _most_units(self) -> int:
        return math.ceil(self._context.run.estimate * self.scale - 1e-6) - 1

    def _add_train(self, train: Train) -> None:
        context, program = self._context, self.program
        own = self.itineraries[train] = Itinerary(context.junction, train)
        latest = min(context.run.estimate / train.weight, context.horizon - train.exit)
        self.delays[train] = program.number(0, max(0, math.ceil(latest)))
        routes = self.x[train] = [program.flag() for _ in train.routes]
        program.require(total(routes), 1)  # (42)
        program.require(total([], routes), -1)
        moments = *own.starts.values(), *own.entries().values(), own.exit
        for members in *own.block_sets, *(moment.routes for moment in moments):
            self._add_route_set(train, members)

    def _add_route_set(self, train: Train, members: RouteSet) -> None:
        key, program, routes = (train, members.tobytes()), self.program, np.array(self.x[train])
        if key not in self._set_flags:
            flag = self._set_flags[key] = ALWAYS if members.all() else program.flag()
            inside, outside = routes[members].tolist(), routes[~members].tolist()
            if outside:
                program.require(total([flag], inside), 0)
                program.require(total([], [flag, *outside]), -1)

    def _add_links(self) -> None:
        """Adds the connections and the re-uses of rolling stock."""
        own, arcs = self.itineraries, self.arcs[ALWAYS]
        for feeder, from_stop, onward, to_stop, least in self._context.junction.connections:
            arcs.append(Arc(own[feeder].arrival(from_stop), own[onward].departure(to_stop), least))
        for train, formed in ((train, train.forms) for train in own if train.forms):
            arcs.append(Arc(own[train].exit, own[formed].departure(None), train.turning_time))
            entries = own[formed].entries()
            for x, route in zip(self.x[train], train.routes, strict=True):
                entry = entries.get(route.circuits[-1])
                self.program.require({self.takes(formed, entry.routes): 1} if entry else {}, 1, [x])

    def _add_orders(self, one: Train, other: Train) -> None:
        """Adds two trains' flags y, and their arcs (9) and (10)."""
        program, own = self.program, self.itineraries
        for circuits in _stretches(own[one], own[other]):
            flags = program.flag(), program.flag()
            program.require(total(flags), 1)
            program.require(total([], flags), -1)
            for flag, (ahead, behind) in zip(flags, ((one, other), (other, one)), strict=True):
                # Stock that forms another train holds its circuit until that one sets off.
                standing = own[ahead.forms].entries() if ahead.forms else {}
                for circuit in circuits:
                    self.y[ahead, behind, circuit] = flag
                    ends = own[ahead].ends[circuit], standing.get(circuit)
                    start = own[behind].starts[circuit]
                    self.arcs[flag] += [Arc(end, start, 0, flag) for end in ends if end]


def _scale(weights: list[float]) -> int:
    """The least factor that makes every weight whole, or else `MOST_SCALE`."""
    fractions = (Fraction(weight).limit_denominator(MOST_SCALE) for weight in weights)
    return min(math.lcm(*(fraction.denominator for fraction in fractions)), MOST_SCALE)


def _stretches(one: Itinerary, other: Itinerary) -> Iterator[list[str]]:
    """The circuits that two trains may share, in groups on which one order holds.

    Two circuits that both trains hold together have one order, or the trains would deadlock.
    A circuit joins its neighbour's group only if it is never shared without that neighbour.
    """

    def use(circuit: str) -> int:
        return int(one.starts[circuit].routes.sum() * other.starts[circuit].routes.sum())

    left = sorted((c for c in one.starts if c in other.starts), key=use, reverse=True)
    while left:
        group = [left.pop(0)]
        for neighbour in group:
            joining = one.held_with[neighbour] & other.held_with[neighbour]
            group += [circuit for circuit in left if circuit in joining]
            left = [circuit for circuit in left if circuit not in joining]
        yield group
