"""Each aircraft as the past leaves it: when and where it may fly, and its maintenance."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model import network as model
from domains.air.model.network import ANY_DAY, NEVER, NONE, table
from domains.air.model.numbering import Numbering
from domains.air.problem.entities import DAY, UNLIMITED, Aircraft, Maintenance
from domains.air.problem.prices import OPERATIONS
from recovery.kernels.jit import Records

UNLIMITED_SEATS = 10**8


class Fleet:
    """The network's tables of aircraft, groundings, maintenance and turn-rounds."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering, self._problem = numbering, numbering.problem
        self._classes: dict[tuple[Hashable, ...], int] = {}
        self._models = {plane.model: plane for plane in numbering.aircraft}
        profiles = {_profile(plane): plane for plane in numbering.aircraft}
        self._examples = list(profiles.values())
        """An aircraft of each profile."""
        model_numbers = {name: number for number, name in enumerate(self._models)}
        profile_numbers = {profile: number for number, profile in enumerate(profiles)}
        rows, groundings, due = [], list[dict[str, int]](), list[tuple[Aircraft, Maintenance]]()
        for plane in numbering.aircraft:
            row = {"model": model_numbers[plane.model], "profile": profile_numbers[_profile(plane)]}
            row |= {"first_grounding": len(groundings), "first_maintenance": len(due)}
            groundings += self._groundings(plane)
            if hangar := self._problem.hangars.get(plane.id):
                due += [(plane, slot) for slot in hangar.due.values()]
            row |= {"end_grounding": len(groundings), "end_maintenance": len(due)}
            rows.append(row | self._abilities(plane) | self._whereabouts(plane))
        self.aircraft = table(model.AIRCRAFT, rows)
        self.groundings = table(model.GROUNDING, groundings)
        self.turns = self._turns()
        self.aircraft["turn_round"] = self.turns[:, :, 0].min(axis=1)[self.aircraft["profile"]]
        self.maintenance = table(model.MAINTENANCE, [self._maintenance(*own) for own in due])
        stations = [[code in slot.airports for code in numbering.airports] for _, slot in due]
        self.stations = np.array(stations, np.bool_).reshape(len(due), len(numbering.airports))

    def permits(self) -> Records:
        """The PERMIT records by profile and route. The problem's routes are numbered from 1."""
        problem, routes = self._problem, self._problem.routes
        permits = np.zeros((len(self._examples), 1 + len(routes)), model.PERMIT)
        minutes = {
            name: [NEVER, *(problem.flying_minutes(name, *pair) or NEVER for pair in routes)]
            for name in self._models
        }
        for row, plane in zip(permits, self._examples, strict=True):
            row["minutes"] = minutes[plane.model]
            if plane.bans:
                row["is_barred"][1:] = [plane.is_barred(*pair) for pair in routes]
        return permits

    def type_swaps(self) -> NDArray[np.float64]:
        planes = self._models.values()
        prices = [[self._problem.type_swap(one, other) for other in planes] for one in planes]
        return np.nan_to_num(
            np.array(prices, np.float64).reshape(len(planes), -1), nan=np.inf, posinf=np.inf
        )

    def positions(self) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The aircraft wanted, and the price of a lack. Classes nest, so counts suffice."""
        counts, prices = Counter[tuple[int, int]](), self._problem.prices
        for code, entries in self._problem.positions.items():
            for name, seats, count in entries:
                for number in self._classes_of(self._models[name]._replace(seats=seats)):
                    counts[self._numbering.airport_numbers[code], number] += count
        wanted = np.zeros((len(self._numbering.airports), len(self._classes)), np.int32)
        for place, count in counts.items():
            wanted[place] = count
        by_depth = {
            1: prices.wrong_family - prices.wrong_model,
            2: prices.wrong_model - prices.wrong_seats,
            3: prices.wrong_seats,
        }
        costs = [prices.positions_weight * by_depth[len(name)] for name in self._classes]
        return wanted, np.array(costs)

    def _abilities(self, plane: Aircraft) -> dict[str, Any]:
        prices = self._problem.prices
        weight = prices.operations_weight * (self._problem.objective == OPERATIONS)
        return {
            "family": self._numbering.family_numbers[plane.family],
            "classes": self._classes_of(plane),
            "seats": [UNLIMITED_SEATS if n == UNLIMITED else n for n in plane.seats],
            "range": plane.range,
            "hourly_cost": prices.operations_weight * plane.hourly_cost,
            "extra_flight": weight * prices.of("extra_flight", plane.model),
            "ferry": weight * prices.of("ferry", plane.model),
            "is_surface": plane.is_surface,
            "has_outage": plane.id in self._problem.outages,
        }

    def _whereabouts(self, plane: Aircraft) -> dict[str, Any]:
        """Where the past leaves an aircraft. A shuttle's trips are all as good as past."""
        problem, airports = self._problem, self._numbering.airport_numbers
        row = {"airport": airports[plane.origin], "landed": -NEVER, "last_flight": NONE}
        row |= {"bound_for": NONE, "longest_first_flight": NEVER}
        past = problem.flown_by.get(plane.id, ())
        if plane.is_surface:
            past = [
                own for own in problem.rotations.get(plane.id, ()) if not problem.is_off(own.key)
            ]
        if not past:
            row["no_transit_first"] = not plane.may_start_in_transit
            if plane.longest_first_flight is not None:
                row["longest_first_flight"] = plane.longest_first_flight
            return row
        last = past[-1]
        if last.key in problem.diversions:
            row["bound_for"] = airports[problem.known_flights[last.key].destination]
        return row | {
            "airport": airports[last.destination],
            "landed": last.arrival - self._numbering.zero,
            "last_flight": self._numbering.flight_numbers[last.key],
        }

    def _groundings(self, plane: Aircraft) -> Iterator[dict[str, int]]:
        zero, hangar = self._numbering.zero, self._problem.hangars.get(plane.id)
        for start, end in (
            *self._problem.outages.get(plane.id, ()),
            *(hangar.periods if hangar else ()),
        ):
            yield {"start": start - zero, "end": end - zero, "day": ANY_DAY}
        for day, since, until in plane.date_bans:
            start = -NEVER if since is None else since - zero
            end = NEVER if until is None else until - zero
            yield {"start": start, "end": end, "day": day - zero // DAY}

    def _maintenance(self, plane: Aircraft, slot: Maintenance) -> dict[str, int]:
        flown = sum(flight.duration for flight in self._problem.flown_by.get(plane.id, ()))
        return {
            "start": slot.start - self._numbering.zero,
            "last_start": slot.last_start - self._numbering.zero,
            "duration": slot.duration,
            "flying_minutes": max(0, slot.flying_minutes - flown),
            "is_movable": not slot.is_fixed,
        }

    def _turns(self) -> NDArray[np.int32]:
        airports, times = self._numbering.airports, self._problem.ground_times
        turns = [[times(plane, code) for code in airports] for plane in self._examples]
        return np.array(turns, np.int32).reshape(len(turns), len(airports), 2)

    def _classes_of(self, plane: Aircraft) -> list[int]:
        names = (
            (plane.family, plane.model, plane.seats),
            (plane.family, plane.model),
            (plane.family,),
        )
        return [self._classes.setdefault(name, len(self._classes)) for name in names]


def _profile(plane: Aircraft) -> Hashable:
    return plane.model, plane.turn_round, plane.transit, plane.bans
