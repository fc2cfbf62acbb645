"""From a problem to the network."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model import network as model
from domains.air.model.fleet import aircraft_row, ban_rows
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.passengers import Passengers
from domains.air.problem.charges import flight_charges
from domains.air.problem.entities import CABINS, DAY, KINDS, Flight, Key
from domains.air.problem.prices import CHANGE_PRICES, OPERATIONS
from domains.air.problem.problem import Problem
from recovery.kernels.jit import Records


class Compiler:
    """It also keeps the numbering, by which plans are turned into arrays and back."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        timed = map(self._at_its_earliest, problem.known_flights)
        self.flights = sorted(timed, key=lambda flight: flight.departure)
        """Each as it has left, or else at its earliest time."""
        self.aircraft = list(problem.aircraft.values())
        self.airports = list(problem.airports)
        self.flight_numbers = {flight.key: n for n, flight in enumerate(self.flights)}
        self.aircraft_numbers = {aircraft.id: n for n, aircraft in enumerate(self.aircraft)}
        self.airport_numbers = {code: n for n, code in enumerate(self.airports)}
        self.first_day = min([problem.start // DAY, *(key.day for key in problem.known_flights)])
        self.zero = self.first_day * DAY
        """The problem's time of the network's minute 0."""
        self.passengers = Passengers(problem, self.zero, self.flight_numbers, self.airport_numbers)
        self._classes: dict[tuple[Hashable, ...], int] = {}

    @cached_property
    def network(self) -> Network:
        flights = _table(model.FLIGHT, [self._flight(flight) for flight in self.flights])
        aircraft, bans = self._fleet(flights)
        groups, settled_cost = self.passengers.groups()
        window = self.problem.start - self.zero, self.problem.end - self.zero
        return Network(
            np.array([window], model.WINDOW),
            self._prices(flights, settled_cost),
            flights,
            aircraft,
            bans,
            groups,
            self._slots(flights, aircraft),
            *self._routes(),
            self._openings(),
            self._downgrades(),
            *self._positions(),
            _table(model.PIN, list(self._pins())),
        )

    def _at_its_earliest(self, key: Key) -> Flight:
        problem, flight = self.problem, self.problem.known_flights[key]
        if problem.is_off(key):
            return flight
        return problem.past.get(key) or flight.leaving_at(problem.earliest_departure(key))

    def _prices(self, flights: Records, settled_cost: float) -> Records:
        problem, prices = self.problem, np.zeros(1, model.PRICES)
        is_operations = prices["is_operations"] = problem.objective == OPERATIONS
        names = [*CHANGE_PRICES * is_operations]
        names += ["reissued_flight", "reissued_seat"] * bool(problem.issued)
        for name in names:
            prices[name] = problem.prices.operations_weight * getattr(problem.prices, name)
        are_settled = np.isin(flights["status"], (model.PAST, model.SHUTTLE)).tolist()
        grounded = (
            flight if is_settled else flight._replace(aircraft=None)
            for flight, is_settled in zip(self.flights, are_settled, strict=True)
        )
        charges = (sum(flight_charges(problem, flight).values()) for flight in grounded)
        prices["grounded_cost"] = settled_cost + sum(charges)
        return prices

    def _flight(self, flight: Flight) -> dict[str, Any]:
        problem, key = self.problem, flight.key
        issued = problem.issued_flights.get(key)
        return {
            "origin": self.airport_numbers[flight.origin],
            "destination": self.airport_numbers[flight.destination],
            "departure": flight.departure - self.zero,
            "imposed_delay": flight.departure - problem.known_flights[key].departure,
            "duration": flight.duration,
            "day": key.day - self.first_day,
            "aircraft": self.aircraft_numbers[flight.aircraft or ""],
            "status": self._status(flight),
            "is_transit": flight.previous != 0,
            "is_extra": key in problem.extras,
            "issued_departure": issued.departure - self.zero if issued else NONE,
            "issued_aircraft": self.aircraft_numbers.get(issued.aircraft or "", NONE)
            if issued
            else NONE,
        }

    def _status(self, flight: Flight) -> int:
        if flight.key in self.problem.past:
            return model.PAST
        if self.problem.is_off(flight.key):
            return model.BARRED
        if self.problem.is_surface(flight):
            return model.SHUTTLE
        return model.PINNED if flight.key in self.problem.exact_delays else model.OPEN

    def _fleet(self, flights: Records) -> tuple[Records, Records]:
        settled = flights[np.isin(flights["status"], (model.PAST, model.SHUTTLE))]
        rows, bans = [], list[dict[str, int]]()
        for number, aircraft in enumerate(self.aircraft):
            past, first_ban = settled[settled["aircraft"] == number], len(bans)
            bans += ban_rows(self.problem, aircraft, self.zero)
            classes = self._classes_of(aircraft.family, aircraft.model, aircraft.seats)
            row = aircraft_row(self.problem, aircraft, past, self.zero, self.airport_numbers)
            row |= {"family": classes[-1], "classes": classes}
            rows.append(row | {"first_ban": first_ban, "end_ban": len(bans)})
        return _table(model.AIRCRAFT, rows), _table(model.BAN, bans)

    def _slots(self, flights: Records, aircraft: Records) -> NDArray[np.int32]:
        hours = (self.problem.end - self.zero) // 60 + 1
        usual = np.array(list(self.problem.airports.values()), np.int32).reshape(-1, 24, 2)
        slots = np.ascontiguousarray(usual[:, np.arange(hours) % 24])
        for (code, hour), limits in self.problem.reduced_limits.items():
            if 0 <= hour - self.zero // 60 < hours:
                slots[self.airport_numbers[code], hour - self.zero // 60] = limits
        is_fixed = np.isin(flights["status"], (model.PAST, model.PINNED))
        fixed = flights[is_fixed & ~aircraft["is_surface"][flights["aircraft"]]]
        for side, airports, times in (
            (model.DEPARTURES, fixed["origin"], fixed["departure"]),
            (model.ARRIVALS, fixed["destination"], fixed["departure"] + fixed["duration"]),
        ):
            inside = (times >= 0) & (times // 60 < hours)
            np.subtract.at(slots, (airports[inside], times[inside] // 60, side), 1)
        return slots

    def _routes(self) -> tuple[NDArray[np.int32], NDArray[np.int8]]:
        shape = (len(self.airports),) * 2
        minutes, kinds = np.full(shape, NEVER, np.int32), np.zeros(shape, np.int8)
        for (origin, destination), route in self.problem.routes.items():
            pair = self.airport_numbers[origin], self.airport_numbers[destination]
            minutes[pair], kinds[pair] = route.minutes, KINDS.index(route.kind)
        np.fill_diagonal(minutes, NEVER)
        return minutes, kinds

    def _openings(self) -> NDArray[np.int32]:
        openings = np.full((len(self.airports),) * 2, self.problem.start - self.zero, np.int32)
        for (here, there), time in self.problem.route_openings.items():
            pair = self.airport_numbers[here], self.airport_numbers[there]
            openings[pair] = max(time, self.problem.start) - self.zero
        return openings

    def _downgrades(self) -> NDArray[np.float64]:
        costs, prices = np.zeros((model.CABINS, model.CABINS, len(KINDS))), self.problem.prices
        for (booked, given, kind), cost in prices.downgrade.items():
            place = CABINS.index(booked), CABINS.index(given), KINDS.index(kind)
            costs[place] = prices.passengers_weight * cost
        return costs

    def _positions(self) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The classes nest, so the three passes of matching come down to three counts."""
        families = {aircraft.model: aircraft.family for aircraft in self.aircraft}
        counts = Counter[tuple[int, int]]()
        for code, entries in self.problem.positions.items():
            for entry in entries:
                for number in self._classes_of(families[entry.model], entry.model, entry.seats):
                    counts[self.airport_numbers[code], number] += entry.aircraft
        wanted = np.zeros((len(self.airports), len(self._classes)), np.int32)
        for place, count in counts.items():
            wanted[place] = count
        prices = self.problem.prices
        by_depth = {
            1: prices.wrong_family - prices.wrong_model,
            2: prices.wrong_model - prices.wrong_seats,
            3: prices.wrong_seats,
        }
        costs = [prices.positions_weight * by_depth[len(name)] for name in self._classes]
        return wanted, np.array(costs)

    def _pins(self) -> Iterator[dict[str, int]]:
        free = {"is_flown": True, "departure": NONE, "aircraft": NONE, "feeder": NONE}
        for flag, pin in enumerate(self.problem.pins):
            if pin.feeder:
                yield free | {"flag": flag, "flight": self.flight_numbers[pin.feeder]}
            yield {
                "flag": flag,
                "flight": self.flight_numbers[pin.key],
                "is_flown": pin.is_flown,
                "departure": pin.departure - self.zero if pin.departure else NONE,
                "aircraft": self.aircraft_numbers[pin.aircraft] if pin.aircraft else NONE,
                "feeder": self.flight_numbers[pin.feeder] if pin.feeder else NONE,
            }

    def _classes_of(self, family: str, model_name: str, seats: tuple[int, ...]) -> list[int]:
        names = (family, model_name, seats), (family, model_name), (family,)
        return [self._classes.setdefault(name, len(self._classes)) for name in names]


def _table(kind: np.dtype[Any], rows: Sequence[Mapping[str, Any]]) -> Records:
    """A field that a row leaves out is 0."""
    table = np.zeros(len(rows), kind)
    for name in kind.names or () if rows else ():
        table[name] = [row.get(name, 0) for row in rows]
    return table
