"""RECIFE-MILP. Numbers in brackets are the paper's equations.

It is in arrays and not in Pyomo: Benders' full subproblem needs the matrix.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from domains.rail.problem.junction import Journey, Journeys, Junction, Route, Train
from recovery.arrays import Floats, Integers
from recovery.milp.building import Builder

Routes = Mapping[Train, Sequence[Route]]
Order = tuple[Train, Train, str]
"""Two trains and a circuit. Its binary is 1 if the first utilises it before the second."""


class Decisions:
    """The binaries, and the rows that hold nothing else. They are a program's first columns."""

    def __init__(self, junction: Junction, routes: Routes) -> None:
        self.junction, self.routes, self.builder = junction, routes, Builder()
        self.circuits = {
            train: list(dict.fromkeys(circuit for route in own for circuit in route.circuits))
            for train, own in routes.items()
        }
        stock = {train: vehicle[0] for vehicle in junction.vehicles for train in vehicle}
        orders = [
            (one, other, circuit)
            for one, other in combinations(routes, 2)
            if stock[one] is not stock[other]
            for circuit in sorted({*self.circuits[one]} & {*self.circuits[other]})
        ]
        keys = [route for own in routes.values() for route in own]
        self.count = len(keys) + len(orders)
        self.builder.columns(self.count, is_binary=True)
        self.x = {route: column for column, route in enumerate(keys)}
        self.y: dict[Order, int] = {order: len(keys) + n for n, order in enumerate(orders)}
        for train in routes:
            self._one_route(train)
            if train.forms:
                self._same_platform(train, train.forms)

    def chosen(self, values: Floats) -> dict[Train, Route]:
        return {t: max(own, key=lambda r: values[self.x[r]]) for t, own in self.routes.items()}

    def _one_route(self, train: Train) -> None:
        """Each train takes one route (5)."""
        self.builder.add(
            self.builder.rows(lower=1, upper=1), [self.x[r] for r in self.routes[train]]
        )

    def _same_platform(self, train: Train, formed: Train) -> None:
        """A train starts on the circuit on which the one that forms it ends."""
        for circuit in dict.fromkeys(route.circuits[-1] for route in self.routes[train]):
            row = self.builder.rows(lower=0, upper=0)
            self.builder.add(
                row, [self.x[r] for r in self.routes[train] if r.circuits[-1] == circuit]
            )
            self.builder.add(
                row, [self.x[r] for r in self.routes[formed] if r.circuits[0] == circuit], -1
            )


class RouteColumns(NamedTuple):
    """A route's columns and data, circuit by circuit."""

    occupation: Integers
    """The paper's o: the entry into each circuit, and then the exit."""
    longer_stay: Integers
    """The paper's l: the time on each circuit beyond its running time."""
    slots: Integers
    """The place of each of the route's circuits among the train's."""
    references: Integers
    running: Integers
    release_after: Integers


class Formulation(Decisions):
    """RECIFE-MILP on some of the trains' routes, with the ways to and from journeys."""

    def __init__(
        self, junction: Junction, routes: Routes, horizon: int, keep_time: Callable[[], None]
    ) -> None:
        """Builds the model, in which no train leaves after `horizon`. `keep_time` may raise."""
        super().__init__(junction, routes)
        self._origin = min(train.entry for train in routes) - junction.formation
        self._big_m = horizon - self._origin
        self._slots = {t: {c: n for n, c in enumerate(own)} for t, own in self.circuits.items()}
        self._columns: dict[Route, RouteColumns] = {}
        self._starts, self._ends = dict[Train, Integers](), dict[Train, Integers]()
        self._delays: dict[Train, int] = {}
        for train in routes:
            keep_time()
            self._add_train(train)
        self._add_disjunctions()
        self._add_connections()
        self._add_reuses()
        self.milp = self.builder.build()

    def journeys(self, values: Floats) -> Journeys:
        times = np.round(values).astype(np.int64) + self._origin
        chosen = self.chosen(values).items()
        return {t: Journey(r, times[self._columns[r].occupation].tolist()) for t, r in chosen}

    def values(self, journeys: Journeys) -> Floats:
        values = np.zeros(len(self.milp.costs))
        for train, (route, clock) in journeys.items():
            own, times = self._columns[route], np.array(clock) - self._origin
            values[self.x[route]], values[own.occupation] = 1, times
            values[own.longer_stay] = np.diff(times) - own.running
            values[self._delays[train]] = max(0, clock[-1] - train.exit)
            values[self._starts[train][own.slots]] = times[own.references] - self.junction.formation
            ends = times[1:] + own.release_after
            if train.forms:
                ends[-1] = max(ends[-1], journeys[train.forms].times[0] - self._origin)
            values[self._ends[train][own.slots]] = ends
        columns, first_end, _, _, second_start = self._order_columns().T
        values[columns] = values[first_end] <= values[second_start]
        return values

    def _add_train(self, train: Train) -> None:
        builder, each = self.builder, np.zeros(len(self.circuits[train]))
        delay = self._delays[train] = int(builder.columns(cost=train.weight))  # (1)
        self._starts[train], self._ends[train] = (builder.columns(len(each)) for _ in range(2))
        lateness = builder.rows(lower=self._origin - train.exit)  # (6)
        reserving, releasing = builder.rows(upper=each), builder.rows(lower=each)  # (7), (8)
        builder.add(lateness, delay)
        builder.add(reserving, self._starts[train])
        builder.add(releasing, self._ends[train])
        for route in self.routes[train]:
            own, x = self._add_route(train, route), self.x[route]
            builder.add(lateness, own.occupation[-1], -1)
            builder.add(reserving[own.slots], own.occupation[own.references], -1)
            builder.add(reserving[own.slots], x, self.junction.formation)
            builder.add(releasing[own.slots], own.occupation[1:], -1)
            builder.add(releasing[own.slots], x, -own.release_after)

    def _add_route(self, train: Train, route: Route) -> RouteColumns:
        builder, x, each = self.builder, self.x[route], np.zeros(len(route.circuits))
        firsts = np.array(route.firsts)
        reserving = (np.arange(len(route.blocks)) - self.junction.lookahead).clip(0)
        own = self._columns[route] = RouteColumns(
            builder.columns(len(each) + 1),
            builder.columns(len(each)),
            np.array([self._slots[train][circuit] for circuit in route.circuits]),
            np.repeat(firsts[reserving], np.diff(firsts)),
            np.concatenate([block.running for block in route.blocks]),
            np.concatenate([block.release_after for block in route.blocks]),
        )
        onward = firsts[np.array(route.stops, np.int64) + 1]
        # (2), and the stops: each column is at least its bound, if the route is taken.
        columns = [own.occupation[0], *own.occupation[onward], *own.longer_stay[onward - 1]]
        times = [train.entry, *(stop.departure for stop in train.stops)]
        bounds = [*(time - self._origin for time in times), *(stop.dwell for stop in train.stops)]
        rows = builder.rows(lower=np.zeros(len(columns)))
        builder.add(rows, columns)
        builder.add(rows, x, -np.array(bounds))
        rows = builder.rows(upper=np.zeros(len(own.occupation)))  # (3)
        builder.add(rows, own.occupation)
        builder.add(rows, x, -self._big_m)
        rows = builder.rows(lower=each, upper=each)  # (4)
        builder.add(rows, own.occupation[1:])
        builder.add(rows, [own.occupation[:-1], own.longer_stay], -1)
        builder.add(rows, x, -own.running)
        return own

    def _order_columns(self) -> Integers:
        """For each y: itself, the first train's end and start, and the second's."""
        rows = [
            (
                y,
                *(
                    by[t][self._slots[t][circuit]]
                    for t in trains
                    for by in (self._ends, self._starts)
                ),
            )
            for (*trains, circuit), y in self.y.items()
        ]
        return np.array(rows, np.int64).reshape(-1, 5)

    def _add_disjunctions(self) -> None:
        """Two trains do not hold one circuit at once (9, 10)."""
        y, first_end, first_start, second_end, second_start = self._order_columns().T
        big_m = self._big_m + max(own.release_after.max() for own in self._columns.values())
        for end, start, sign in (first_end, second_start, 1), (second_end, first_start, -1):
            rows = self.builder.rows(upper=np.full(len(y), max(0, sign * big_m)))
            self.builder.add(rows, [end, start, y], [[1], [-1], [sign * big_m]])

    def _add_connections(self) -> None:
        for feeder, from_stop, onward, to_stop, least in self.junction.connections:
            row = self.builder.rows(lower=least)
            for route in self.routes[onward]:
                place = 0 if to_stop is None else route.firsts[route.stops[to_stop] + 1]
                self.builder.add(row, self._columns[route].occupation[place])
            for route in self.routes[feeder]:
                own = self._columns[route]
                place = -1 if from_stop is None else route.firsts[route.stops[from_stop] + 1]
                self.builder.add(row, own.occupation[place], -1)
                if from_stop is not None:  # it arrives before its longer stay
                    self.builder.add(row, own.longer_stay[place - 1])

    def _add_reuses(self) -> None:
        for train, formed in ((train, train.forms) for train in self.routes if train.forms):
            row, starts = self.builder.rows(lower=train.turning_time), defaultdict(list)
            self.builder.add(row, [self._columns[r].occupation[-1] for r in self.routes[train]], -1)
            for route in self.routes[formed]:
                starts[route.circuits[0]].append(self._columns[route].occupation[0])
            for circuit, columns in starts.items():
                self.builder.add(row, columns)
                if circuit in self._slots[train]:  # the stock holds it until it leaves again
                    standing = self.builder.rows(lower=0)
                    self.builder.add(standing, self._ends[train][self._slots[train][circuit]])
                    self.builder.add(standing, columns, -1)
