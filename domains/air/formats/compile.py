"""From a ROADEF problem to the network."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checkers.roadef import problem as files
from checkers.roadef.airline.costs import CHANGE_COSTS
from checkers.roadef.problem import ChallengeRule, Problem
from domains.air.formats.passengers import Passengers
from domains.air.model import network as model
from domains.air.model.network import DAY, NEVER, NONE, Network
from recovery.kernels.jit import Records

UNLIMITED_SEATS = 10**8


class Compiler:
    """Also keeps the numbering, by which plans are written and read."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.flights = sorted(problem.flights.values(), key=self._departure)
        self.aircraft = list(problem.aircraft.values())
        self.airports = list(problem.airports)
        self.flight_numbers = {flight.key: n for n, flight in enumerate(self.flights)}
        self.aircraft_numbers = {aircraft.id: n for n, aircraft in enumerate(self.aircraft)}
        self.airport_numbers = {code: n for n, code in enumerate(self.airports)}
        self.first_day = min([problem.start // DAY, *(key.day for key in problem.flights)])
        self.zero = self.first_day * DAY
        """The problem's time of the network's minute 0."""
        self.passengers = Passengers(problem, self.zero, self.flight_numbers, self.airport_numbers)
        self._classes: dict[tuple[Hashable, ...], int] = {}

    @cached_property
    def network(self) -> Network:
        flights = _table(model.FLIGHT, [self._flight(flight) for flight in self.flights])
        aircraft, outages = self._fleet(flights)
        groups, arrived_cost = self.passengers.groups()
        window = self.problem.start - self.zero, self.problem.end - self.zero
        return Network(
            np.array([window], model.WINDOW),
            self._prices(flights, aircraft, arrived_cost),
            flights,
            aircraft,
            outages,
            groups,
            self._slots(flights, aircraft),
            *self._routes(),
            self._openings(),
            self._downgrades(),
            *self._positions(),
            _table(model.PIN, list(self._pins())),
        )

    def _prices(self, flights: Records, aircraft: Records, arrived_cost: float) -> Records:
        problem, prices = self.problem, np.zeros(1, model.PRICES)
        is_operations = problem.objective == files.OPERATIONS
        for name in CHANGE_COSTS if is_operations else ():
            prices[name] = problem.prices.alpha * getattr(problem.prices, name)
        prices["is_prepaid"] = is_operations or problem.issued is not None
        prices["keeps_families"] = is_operations
        is_settled = np.isin(flights["status"], (model.PAST, model.SHUTTLE))
        was_withdrawn = np.array([f.key in problem.withdrawn for f in self.flights], np.bool_)
        is_reinstated = was_withdrawn & (flights["status"] != model.BARRED)
        operating = aircraft["hourly_cost"][flights["aircraft"]] * -(-flights["duration"] // 60)
        refunds = 0 if prices["is_prepaid"][0] else operating[~is_settled].sum()
        prices["grounded_cost"] = (
            arrived_cost
            + prices["flight_delay"] * flights["imposed_delay"][is_settled].sum()
            + prices["cancellation"] * np.sum(~is_settled & (is_reinstated | ~was_withdrawn))
            + operating[is_reinstated].sum()
            - refunds
        )
        return prices

    def _departure(self, flight: files.Flight) -> int:
        return flight.departure + self.problem.delays.get(flight.key, 0)

    def _flight(self, flight: files.Flight) -> dict[str, Any]:
        problem, key = self.problem, flight.key
        return {
            "origin": self.airport_numbers[flight.origin],
            "destination": self.airport_numbers[flight.destination],
            "departure": self._departure(flight) - self.zero,
            "imposed_delay": problem.delays.get(key, 0),
            "duration": flight.arrival - flight.departure,
            "day": key.day - self.first_day,
            "aircraft": self.aircraft_numbers[flight.aircraft or ""],
            "status": self._status(flight),
            "is_transit": flight.previous != 0,
            "is_withdrawn": problem.is_off(key) and key not in problem.cancellations,
        }

    def _status(self, flight: files.Flight) -> int:
        if self.problem.is_off(flight.key):
            return model.BARRED
        if self._departure(flight) < self.problem.start:
            return model.PAST
        if self.problem.aircraft[flight.aircraft or ""].family == files.SURFACE_FAMILY:
            return model.SHUTTLE
        is_pinned = flight.key in self.problem.delays and self._has(ChallengeRule.EXACT_DELAY)
        return model.PINNED if is_pinned else model.OPEN

    def _fleet(self, flights: Records) -> tuple[Records, Records]:
        settled = flights[np.isin(flights["status"], (model.PAST, model.SHUTTLE))]
        rows, outages = [], list[dict[str, int]]()
        for number, aircraft in enumerate(self.aircraft):
            past, first_outage = settled[settled["aircraft"] == number], len(outages)
            outages += map(self._outage, self.problem.outages.get(aircraft.id, ()))
            row = self._type_of(aircraft) | self._after(aircraft, past)
            row |= self._maintenance(aircraft.maintenance, past)
            rows.append(row | {"first_outage": first_outage, "end_outage": len(outages)})
        return _table(model.AIRCRAFT, rows), _table(model.OUTAGE, outages)

    def _type_of(self, aircraft: files.Aircraft) -> dict[str, Any]:
        classes = self._classes_of(aircraft.family, aircraft.model, aircraft.seats)
        return {
            "family": classes[-1],
            "classes": classes,
            "seats": [UNLIMITED_SEATS if n == files.UNLIMITED else n for n in aircraft.seats],
            "range": aircraft.range,
            "hourly_cost": self.problem.prices.alpha * aircraft.hourly_cost,
            "turn_round": aircraft.turn_round,
            "transit": aircraft.transit,
            "is_surface": aircraft.family == files.SURFACE_FAMILY,
        }

    def _after(self, aircraft: files.Aircraft, past: Records) -> dict[str, Any]:
        if len(past):
            last = past[-1]
            return {"airport": last["destination"], "landed": last["departure"] + last["duration"]}
        return {
            "airport": self.airport_numbers[aircraft.origin],
            "landed": -NEVER,
            "no_transit_first": self._has(ChallengeRule.NO_TRANSIT_FIRST),
        }

    def _maintenance(self, due: files.Maintenance | None, past: Records) -> dict[str, Any]:
        start, end, airport, minutes, day = NEVER, NEVER, NONE, NEVER, -NEVER
        if due:
            start, end = due.start - self.zero, due.end - self.zero
            minutes = due.minutes - past["duration"][past["departure"] < start].sum()
            if due.start > self.problem.start:
                airport = self.airport_numbers[due.airport]
            if self._has(ChallengeRule.MAINTENANCE_BY_DATE):
                day = start // DAY
        return {
            "maintenance_start": start,
            "maintenance_end": end,
            "maintenance_airport": airport,
            "maintenance_minutes": minutes,
            "maintenance_day": day,
            "next_flight_counts": self._has(ChallengeRule.MINUTES_OF_NEXT_FLIGHT) and not len(past),
        }

    def _outage(self, outage: files.Outage) -> dict[str, int]:
        start, end = outage.start - self.zero, outage.end - self.zero
        by_date = self._has(ChallengeRule.OUTAGE_BY_DATE)
        first_day, last_day = (start // DAY, end // DAY) if by_date else (-NEVER, -NEVER)
        return {"start": start, "end": end, "first_day": first_day, "last_day": last_day}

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
            inside = times // 60 < hours
            np.subtract.at(slots, (airports[inside], times[inside] // 60, side), 1)
        return slots

    def _routes(self) -> tuple[NDArray[np.int32], NDArray[np.int8]]:
        shape = (len(self.airports),) * 2
        minutes, kinds = np.full(shape, NEVER, np.int32), np.zeros(shape, np.int8)
        for (origin, destination), route in self.problem.routes.items():
            pair = self.airport_numbers[origin], self.airport_numbers[destination]
            minutes[pair], kinds[pair] = route.minutes, files.KINDS.index(route.kind)
        np.fill_diagonal(minutes, NEVER)
        return minutes, kinds

    def _openings(self) -> NDArray[np.int32]:
        openings = np.full((len(self.airports),) * 2, self.problem.start - self.zero, np.int32)
        for (here, there), time in self.problem.route_openings.items():
            openings[self.airport_numbers[here], self.airport_numbers[there]] = time - self.zero
        return openings

    def _downgrades(self) -> NDArray[np.float64]:
        costs = np.zeros((model.CABINS, model.CABINS, len(files.KINDS)))
        for (booked, given, kind), cost in self.problem.prices.downgrade.items():
            place = files.CABINS.index(booked), files.CABINS.index(given), files.KINDS.index(kind)
            costs[place] = self.problem.prices.beta * cost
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
            2: prices.wrong_model - prices.wrong_configuration,
            3: prices.wrong_configuration,
        }
        return wanted, np.array([prices.gamma * by_depth[len(name)] for name in self._classes])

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

    def _has(self, rule: ChallengeRule) -> bool:
        return rule in self.problem.challenge_rules


def _table(kind: np.dtype[Any], rows: Sequence[Mapping[str, Any]]) -> Records:
    """A field that a row leaves out is 0."""
    table = np.zeros(len(rows), kind)
    for name in kind.names or () if rows else ():
        table[name] = [row.get(name, 0) for row in rows]
    return table
