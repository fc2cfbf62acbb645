"""From a problem to the network."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from domains.air.model import network as model
from domains.air.model.airports import Airports
from domains.air.model.crew_tables import crew_tables
from domains.air.model.crews import CrewTables
from domains.air.model.fleet import Fleet
from domains.air.model.flights import flight_table, grounded_cost
from domains.air.model.network import IMPOSED, NEVER, NONE, OPEN, Network, table
from domains.air.model.numbering import Numbering
from domains.air.model.passengers import Passengers
from domains.air.problem.crews.day import CrewDay, crew_day
from domains.air.problem.entities import CABINS, KINDS
from domains.air.problem.prices import LONG_DELAY, OPERATIONS
from recovery.kernels.jit import Records

RULE_NAMES = ("allows_extra_flights", "allows_ferries", "requires_positions", "rebooks_freely")


class Compiler(Numbering):
    """Makes a problem's network and its crews' tables, each when it is first asked for."""

    @cached_property
    def passengers(self) -> Passengers:
        return Passengers(self)

    @cached_property
    def crew_day(self) -> CrewDay | None:
        """All crews in the situation. Its `standings` are in the order of the crews' numbers."""
        return crew_day(self.problem)

    @cached_property
    def crews(self) -> CrewTables:
        return crew_tables(self, self.crew_day)

    @cached_property
    def network(self) -> Network:
        flights, fleet, airports = flight_table(self), Fleet(self), Airports(self)
        groups, curves, settled_cost = self.passengers.groups()
        routes, route_flights = self._routes(flights)
        permits, (wanted, shortfall_costs) = fleet.permits(), fleet.positions()
        minutes = permits["minutes"].min(axis=0, initial=NEVER)[routes["number"]]
        np.fill_diagonal(minutes, NEVER)
        return Network(
            rules=self._rules(),
            prices=self._prices(settled_cost),
            flights=flights,
            aircraft=fleet.aircraft,
            groundings=fleet.groundings,
            maintenance=fleet.maintenance,
            stations=fleet.stations,
            turns=fleet.turns,
            permits=permits,
            type_swaps=fleet.type_swaps(),
            airports=airports.airports,
            limits=airports.limits,
            slots=airports.slots(flights, fleet.aircraft),
            stands=airports.stands,
            minutes=minutes,
            kinds=self._kinds()[routes["number"]],
            routes=routes,
            route_flights=route_flights,
            groups=groups,
            curves=curves,
            downgrades=self._downgrades(),
            wanted=wanted,
            shortfall_costs=shortfall_costs,
            pins=table(model.PIN, list(self._pins())),
        )

    def _rules(self) -> Records:
        problem = self.problem
        flying = [n for n, own in enumerate(self.aircraft) if not own.is_surface]
        rules = {name: getattr(problem, name) for name in RULE_NAMES}
        rules["keeps_seats"] = problem.objective == OPERATIONS
        rules |= {"start": problem.start - self.zero, "end": problem.end - self.zero}
        return table(model.RULES, [rules | {"fleet": 1 + max(flying, default=0)}])

    def _prices(self, settled_cost: float) -> Records:
        problem, prices = self.problem, np.zeros(1, model.PRICES)
        is_operations = prices["is_operations"] = problem.objective == OPERATIONS
        names = ["stand_in", "rebooking"] * is_operations
        names += ["reissued_flight", "reissued_seat"] * bool(problem.issued)
        for name in names:
            prices[name] = problem.prices.operations_weight * getattr(problem.prices, name)
        prices["grounded_cost"] = settled_cost + grounded_cost(self)
        prices["long_delay"] = LONG_DELAY
        return prices

    def _routes(self, flights: Records) -> tuple[Records, NDArray[np.int32]]:
        problem, count, numbers = self.problem, len(self.airports), self.airport_numbers
        routes = np.zeros((count, count), model.ROUTE)
        routes["opening"] = problem.start - self.zero
        for number, (here, there) in enumerate(problem.routes, 1):
            routes["number"][numbers[here], numbers[there]] = number
        for (here, there), time in problem.route_openings.items():
            routes["opening"][numbers[here], numbers[there]] = max(time, problem.start) - self.zero
        ahead = np.flatnonzero(np.isin(flights["status"], (OPEN, IMPOSED))).astype(np.int32)
        pairs = (flights["origin"] * count + flights["destination"])[ahead]
        ends = np.bincount(pairs, minlength=count**2).cumsum()
        routes["end_flight"] = ends.reshape(count, count)
        routes["first_flight"] = np.append(0, ends[:-1]).reshape(count, count)
        return routes, ahead[np.argsort(pairs, kind="stable")]

    def _kinds(self) -> NDArray[np.int8]:
        """By route number."""
        return np.array(
            [0, *(KINDS.index(own.kind) for own in self.problem.routes.values())], np.int8
        )

    def _downgrades(self) -> NDArray[np.float64]:
        costs, prices = np.zeros((model.CABINS, model.CABINS, len(KINDS))), self.problem.prices
        for (booked, given, kind), cost in prices.downgrade.items():
            place = CABINS.index(booked), CABINS.index(given), KINDS.index(kind)
            costs[place] = prices.passengers_weight * cost
        return costs

    def _pins(self) -> Iterator[dict[str, int]]:
        problem, known = self.problem, self.problem.known_flights
        free = {"is_flown": True, "departure": NONE, "aircraft": NONE, "feeder": NONE}
        for flag, pin in enumerate(problem.pins):
            connection = 0
            if pin.feeder:
                connection = problem.connection_minutes(known[pin.feeder], known[pin.key])
                yield free | {"flag": flag, "flight": self.flight_numbers[pin.feeder]}
            yield {
                "flag": flag,
                "flight": self.flight_numbers[pin.key],
                "is_flown": pin.is_flown,
                "departure": pin.departure - self.zero if pin.departure else NONE,
                "aircraft": self.aircraft_numbers[pin.aircraft] if pin.aircraft else NONE,
                "feeder": self.number_of(pin.feeder),
                "connection": connection,
            }
