"""The vehicles of the flow: from each arrival or depot, through a pool, to a departure."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from domains.rail.methods.service.columns import Column
from domains.rail.methods.service.congestion import Congestion
from domains.rail.methods.service.pools import Pool
from domains.rail.methods.service.program import Program
from domains.rail.methods.service.trouble import Trouble
from domains.rail.problem.facts import FormedPin
from domains.rail.problem.links import Vehicle
from domains.rail.problem.service.workings import OWN_VEHICLE, End, Formation, Working
from domains.rail.problem.trains import Call, Train

LEAVING = 100
"""In cuts: the flow leaves a vehicle at a platform for good only if it cannot be taken away."""
KEEPING = 0.9
"""Of the price of a change of vehicle, for one that the base service has: it wins a tie."""


@dataclass(eq=False)
class Node:
    """The columns that arrive, or leave, at one call and time with one type of vehicle."""

    train: Train
    call: Call
    time: int
    type: str | None
    columns: dict[Column, int] = field(default_factory=dict)
    """Each with its variable."""

    @property
    def end(self) -> End:
        return End(self.train.name, self.call.number)


class Handover(NamedTuple):
    source: Column | Vehicle
    target: Column
    is_shunted: bool


class Circulation:
    """A formation that is published, issued or pinned has a pool of its own, with its own price."""

    def __init__(
        self,
        trouble: Trouble,
        program: Program,
        columns: Mapping[Column, int],
        congestion: Congestion,
    ) -> None:
        self._trouble, self._rules, self._program = trouble, trouble.rules, program
        self._congestion = congestion
        self._pools: dict[Hashable, Pool[Node | Vehicle, Node]] = {}
        self._day_ends = defaultdict[tuple[str, str | None], list[int]](list)
        self._drawn = defaultdict[tuple[End, Formation], list[int]](list)
        arrivals, departures = _nodes(columns, is_arrival=True), _nodes(columns, is_arrival=False)
        self._known = {node.end: self._formations(node, arrivals) for node in departures}
        self._offers = defaultdict[End | str, list[tuple[End, Formation]]](list)
        for start, formations in self._known.items():
            for own in formations:
                self._offers[own.feeder or own.vehicle or ""].append((start, own))
        taken = {self._rules.fixed_formations[start].vehicle for start in self._rules.started}
        for node in arrivals:
            self._arrive(node)
        for vehicle in (
            own for own in self._rules.fleet.vehicles.values() if own.name not in taken
        ):
            self._begin(vehicle)
        for node in (own for own in departures if own.end not in self._rules.started):
            self._leave(node)
        for pool in self._pools.values():
            pool.add_rows(program)
        self._balance_the_day()
        self._keep_pins()

    def _formations(self, node: Node, arrivals: Sequence[Node]) -> list[Formation]:
        rules, start = self._rules, node.end
        if start in rules.started or not start.train:
            return []
        if start in rules.fixed_formations:
            return [rules.fixed_formations[start]]
        usual, parts = rules.usual(start), self._trouble.base.by_train.get(start.train, ())
        found = [*(own.formation for own in parts if own.start == start), *filter(None, [usual])]
        for pin in (own for own in rules.day.of(FormedPin) if own.train.name == start.train):
            ends = (own.end for own in arrivals if own.train.name == pin.by)
            found += (Formation(end, is_shunted) for end in ends for is_shunted in (False, True))
            found += [Formation(vehicle=pin.by)] * (pin.by not in rules.whole.published.named)
        return [own for own in dict.fromkeys(found) if own != OWN_VEHICLE]

    def _pool(self, key: Hashable, *, is_shunted: bool) -> Pool[Node | Vehicle, Node]:
        return self._pools.setdefault(key, Pool(is_shunted))

    def _arrive(self, node: Node) -> None:
        rules, train, end, place = self._rules, node.train, node.end, node.call.place
        if rules.claimed.get(end) in rules.started:
            return
        going, is_free = [], rules.may_form(train, end)
        is_put_away, mended = rules.is_put_away(train, end), rules.ready(None, Formation(end))

        def go(key: Hashable, turning: int, *, is_shunted: bool) -> None:
            going.append(variable := self._program.choice())
            self._pool(key, is_shunted=is_shunted).take(
                node, max(mended, node.time + turning), variable
            )
            self._congestion.stand(place, variable, node.time, 1, is_shunted=is_shunted)

        for start, own in self._offers[end]:
            onward = rules.whole.named[start.train]
            is_possible = rules.may_shunt(train, end, start) if own.is_shunted else not is_put_away
            is_here = onward.call(start.call).place is place
            if is_here and is_possible and (is_free or rules.claimed.get(end) == start):
                turning = rules.turning_time(node.call, end, onward, start)
                go((start, own, node.type), turning, is_shunted=own.is_shunted)
        if is_free and self._is_open(node):
            turning, may_shunt = (
                place.turn_time + rules.standing_time(node.call, end),
                rules.may_shunt(train, end),
            )
            if may_shunt:
                go((place.name, node.type, "siding"), turning, is_shunted=True)
            if not is_put_away and (not may_shunt or place.sidings):
                go((place.name, node.type, "platform"), turning, is_shunted=False)
        parts = (Working(train.name, own.first, own.last) for own in node.columns)
        if end not in rules.claimed and all(rules.may_end_day(train, own) for own in parts):
            is_left = rules.is_left(train, end)
            going.append(variable := self._program.choice(LEAVING * rules.prices.cut * is_left))
            self._day_ends[place.name, node.type].append(variable)
            if is_left or rules.fleet.takes_siding(place):
                self._congestion.stand(place, variable, node.time, 1, is_shunted=not is_left)
        self._program.balance(node.columns.values(), going)

    def _is_open(self, node: Node) -> bool:
        """Whether an arrival may form any departure, and not only its own."""
        trouble = self._trouble
        if not node.train.name or node.train.name in trouble.near:
            return True
        following = trouble.base.following.get(node.end)
        return node.time < trouble.ends and (not following or self._is_changeable(following.train))

    def _is_changeable(self, name: str) -> bool:
        return name in self._trouble.near or name in self._trouble.base.empty_runs

    def _begin(self, vehicle: Vehicle) -> None:
        rules, program = self._rules, self._program
        going, offers = [program.choice()], self._offers[vehicle.name]
        self._day_ends[vehicle.station, vehicle.type].append(going[0])
        for start, own in offers:
            if rules.whole.named[start.train].call(start.call).place.name == vehicle.station:
                going.append(program.choice(vehicle.cost))
                pool = self._pool((start, own, vehicle.type), is_shunted=False)
                pool.take(vehicle, rules.ready(start, own), going[-1])
        is_free = all(start.train in self._trouble.near for start, _ in offers)
        if is_free and vehicle.ready < self._trouble.ends:
            going.append(program.choice(vehicle.cost))
            pool = self._pool((vehicle.station, vehicle.type, "depot"), is_shunted=False)
            pool.take(vehicle, rules.ready(None, Formation(vehicle=vehicle.name)), going[-1])
        program.row(((own, 1) for own in going), 1, 1)

    def _leave(self, node: Node) -> None:
        rules, train, start, place = self._rules, node.train, node.end, node.call.place
        coming, price = [], 0 if train.like else rules.prices.vehicle_change

        def come(key: Hashable, cost: float, *, is_standing: bool) -> int | None:
            if not (pool := self._pools.get(key)):
                return None
            coming.append(variable := self._program.choice(cost))
            pool.give(node, node.time, variable)
            if is_standing:
                self._congestion.stand(place, variable, node.time, -1, is_shunted=pool.is_shunted)
            return variable

        for own in self._known[start]:
            cost = KEEPING * price * (own != rules.usual(start))
            if (
                drawn := come((start, own, node.type), cost, is_standing=not own.vehicle)
            ) is not None:
                self._drawn[start, own].append(drawn)
        is_fixed = start in rules.fixed_formations or rules.is_fixed_to_usual(train, start)
        feeders = (own.feeder.train for own in self._known[start] if own.feeder)
        if not is_fixed and (
            not start.train or any(map(self._is_changeable, (start.train, *feeders)))
        ):
            for kind in "platform", "siding", "depot":
                come((place.name, node.type, kind), price, is_standing=kind != "depot")
        if start.train and node.type == rules.fleet.type_of(train) and self._has_own(node):
            coming.append(self._program.choice())
        self._program.balance(coming, node.columns.values())

    def _has_own(self, node: Node) -> bool:
        fixed = self._rules.fixed_formations.get(node.end)
        return fixed in (None, OWN_VEHICLE) and self._rules.may_have_own_vehicle(
            node.train, node.end
        )

    def _balance_the_day(self) -> None:
        for key, planned in self._rules.fleet.planned_ends.items():
            missing = self._program.amount(self._rules.prices.imbalance)
            self._program.row(((own, 1) for own in (*self._day_ends[key], missing)), planned)

    def _keep_pins(self) -> None:
        for pin in self._rules.day.of(FormedPin):
            terms = (
                (variable, 1)
                for (start, own), variables in self._drawn.items()
                if (start.train, own.feeder.train if own.feeder else own.vehicle)
                == (pin.train.name, pin.by)
                for variable in variables
            )
            self._program.row(terms, 1)

    def handovers(self, chosen: Collection[int]) -> Iterator[Handover]:
        def column(node: Node) -> Column:
            return next(own for own, variable in node.columns.items() if variable in chosen)

        for pool in self._pools.values():
            for source, target in pool.pairs(chosen):
                own = column(source) if isinstance(source, Node) else source
                yield Handover(own, column(target), pool.is_shunted)


def _nodes(columns: Mapping[Column, int], *, is_arrival: bool) -> list[Node]:
    """Each empty run has nodes of its own, since several may be chosen at once."""
    nodes: dict[Hashable, Node] = {}
    for column, variable in columns.items():
        number, time = (
            (column.last, column.arrival) if is_arrival else (column.first, column.departure)
        )
        key = column.train.name or column, number, time, column.type, is_arrival and column.first
        if key not in nodes:
            nodes[key] = Node(column.train, column.train.call(number), time, column.type)
        nodes[key].columns[column] = variable
    return list(nodes.values())
