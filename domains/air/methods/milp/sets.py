"""What one model decides, and what is left to it by the settled rest of the plan."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.milp.bookings import booking_costs, seats_taken
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.flights import Flight, free_flight, least_ground_minutes, owners
from domains.air.methods.milp.periods import Period, contested_periods
from domains.air.methods.milp.steps import Step, steps_of
from domains.air.model.airports import slots_of
from domains.air.model.costs import flying_costs
from domains.air.model.lookups import is_optional, rotations
from domains.air.model.network import IMPOSED, NONE, OPEN, Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records


class Party(NamedTuple):
    """Passengers of one group who stay together."""

    group: int
    passengers: int
    way: Mapping[int, int]
    """The cabin that they now have on each of their flights, in order."""
    flights: Sequence[int]
    """The flights that they may take."""
    is_tied: bool = False
    """Whether they keep their way or are lost: it has a loop that may not be cut short."""


class Sets:
    """One model's free flights, aircraft and parties, numbered as in the plan."""

    def __init__(
        self,
        network: Network,
        plan: Solution,
        aircraft: Sequence[int],
        delay: int,
        new: Records,
        keep_time: Callable[[], None] = lambda: None,
        fixed: Collection[int] = (),
    ) -> None:
        """The flights of `aircraft` are free, as are the `new` ones, which nobody flies yet.

        `fixed` ones keep their times, or stay cancelled.
        """
        self.network, self.aircraft = network, aircraft
        self.timetable = np.concatenate([plan.flights, new], dtype=new.dtype)
        self.settled_bookings = plan.bookings
        self.parties: list[Party] = []
        self.crews: CrewSets | None = None
        is_free = np.isin(owners(network, self.timetable), [*aircraft, NONE])
        is_free &= np.isin(self.statuses, (OPEN, IMPOSED))
        self.free: dict[int, Flight] = {}
        for number in np.flatnonzero(is_free).tolist():
            keep_time()
            flight = free_flight(network, self.timetable, number, aircraft, delay)
            if number in fixed:
                time, flown_by = self.timetable[["departure", "aircraft"]][number].tolist()
                fleet = () if flown_by == NONE else flight.aircraft
                flight = flight._replace(earliest=time, latest=time, aircraft=fleet)
            if flight.aircraft:
                self.free[number] = flight
        self.is_settled = ~is_free & (self.timetable["aircraft"] != NONE)

    def take_bookings(self, is_taken: NDArray[np.bool_]) -> Records:
        """Takes these bookings out of the settled ones. The caller puts them into `parties`."""
        bookings, self.settled_bookings = self.settled_bookings, self.settled_bookings[~is_taken]
        return bookings[is_taken]

    @cached_property
    def statuses(self) -> NDArray[np.int8]:
        """A created flight is OPEN."""
        statuses = np.full(len(self.timetable), OPEN, np.int8)
        statuses[: len(self.network.flights)] = self.network.flights["status"]
        return statuses

    @cached_property
    def flights(self) -> dict[int, Flight]:
        """All that passengers can take, free or settled."""
        network, is_ferry = self.network, self.timetable["is_ferry"].copy()
        is_ferry[self.created] = not network.rules["allows_extra_flights"][0]
        is_ahead = self.timetable["departure"] >= network.rules["start"][0]
        numbers = np.flatnonzero(self.is_settled & is_ahead)
        rows = zip(numbers.tolist(), self.timetable[numbers].tolist(), strict=True)
        flights = self.free | {
            number: Flight(origin, destination, duration, departure, departure)
            for number, (origin, destination, departure, duration, *_) in rows
        }
        return {j: flight for j, flight in flights.items() if not is_ferry[j]}

    @cached_property
    def created(self) -> list[int]:
        """The free flights that are not planned ones."""
        return [j for j in self.free if j >= len(self.network.flights)]

    @cached_property
    def flights_of(self) -> dict[int, list[int]]:
        """By aircraft: the flights compatible with it."""
        return {i: [j for j, f in self.free.items() if i in f.aircraft] for i in self.aircraft}

    @cached_property
    def first_flights(self) -> dict[int, list[int]]:
        """By aircraft: the flights with which it can begin."""
        return {
            i: [j for j in flights if _can_begin(self.network.aircraft[i], self.free[j])]
            for i, flights in self.flights_of.items()
        }

    def next_flights(self, number: int) -> list[tuple[int, int]]:
        """The pairs of flights that this aircraft can fly one straight after the other."""
        leaving, aircraft = defaultdict(list), self.network.aircraft[number]
        for j in self.flights_of[number]:
            flight = self.free[j]
            ground = least_ground_minutes(self.network, aircraft, flight)
            leaving[flight.origin].append((j, flight.latest - ground))
        return [
            (j, then)
            for j in self.flights_of[number]
            for then, last_landing in leaving[self.free[j].destination]
            if self.free[j].earliest + self.free[j].duration <= last_landing and j != then
        ]

    def planned_alongside(self, created: int) -> list[int]:
        """The planned flights on a created one's route that are cancelled, or may come to be."""
        planned, own = self.network.flights, self.timetable[created]
        is_alongside = planned["origin"] == own["origin"]
        is_alongside &= planned["destination"] == own["destination"]
        is_alongside &= is_optional(self.network) & ~self.is_settled[: len(planned)]
        return list(map(int, np.flatnonzero(is_alongside)))

    def group(self, party: Party) -> Any:
        return self.network.groups[party.group]

    def booked_way(self, party: Party) -> list[int]:
        """The flights that the party has booked, or none if it can only be re-routed."""
        group = self.group(party)
        booked: list[int] = group["flights"][: group["legs"]].tolist()
        offered = set(party.flights)
        is_offered = offered == set(booked) if party.is_tied else offered.issuperset(booked)
        is_there = booked and self.timetable["origin"][booked[0]] == group["origin"]
        return booked if is_offered and is_there else []

    @cached_property
    def steps(self) -> list[list[Step]]:
        """By party. Ask only when the parties are complete."""
        curves = [
            (group["as_booked" if self.booked_way(party) else "rerouted"], group["rerouted"])
            for party, group in zip(self.parties, map(self.group, self.parties), strict=True)
        ]
        steps = {pair: steps_of(self.network, *pair) for pair in set(curves)}
        return [steps[pair] for pair in curves]

    @cached_property
    def seats_left(self) -> list[list[int]]:
        """By settled flight and cabin. Ask only when the bookings have been taken."""
        seats = self.network.aircraft["seats"][self.timetable["aircraft"]]
        left: list[list[int]] = (
            seats - seats_taken(self.timetable, self.settled_bookings)
        ).tolist()
        return left

    def most_seats(self, number: int) -> list[int]:
        """By cabin: how many the parties can hope for on this flight."""
        return self._most_seats.get(number) or self.seats_left[number]

    @cached_property
    def _most_seats(self) -> dict[int, list[int]]:
        seats = self.network.aircraft["seats"]
        return {j: seats[list(f.aircraft)].max(axis=0).tolist() for j, f in self.free.items()}

    @cached_property
    def slots_left(self) -> NDArray[np.int32]:
        """What the settled flights leave of `network.slots`."""
        network, left = self.network, self.network.slots.copy()
        flown = self.timetable[self.is_settled & (self.statuses == OPEN)]
        np.subtract.at(left, slots_of(network.airports, network.limits, flown)[1], 1)
        return left

    @cached_property
    def periods(self) -> dict[tuple[int, int], list[Period]]:
        """By free flight and side, where slots could run out."""
        return contested_periods(self.network, self.free, self.slots_left)

    @cached_property
    def rotations(self) -> list[list[int]]:
        return rotations(self.network, Solution(self.timetable, self.settled_bookings))

    @cached_property
    def wanted(self) -> NDArray[np.int32]:
        """By airport and class: how many aircraft the settled ones leave wanting at the end."""
        wanted = self.network.wanted.copy()
        for number, aircraft in enumerate(self.network.aircraft):
            if number not in self.flights_of:
                wanted[self.end_airport(number), aircraft["classes"]] -= 1
        return wanted

    def end_airport(self, number: int) -> int:
        if rotation := self.rotations[number]:
            return int(self.timetable["destination"][rotation[-1]])
        return int(self.network.aircraft["airport"][number])

    @property
    def settled_cost(self) -> float:
        network = self.network
        flown = np.flatnonzero(self.is_settled & np.isin(self.statuses, (OPEN, IMPOSED)))
        flying = flying_costs(network, flown, self.timetable[flown]).sum()
        passengers = booking_costs(network, self.timetable, self.settled_bookings).sum()
        return float(network.prices["grounded_cost"][0] + flying + passengers)


def _can_begin(aircraft: Any, flight: Flight) -> bool:
    is_barred = flight.is_transit and aircraft["no_transit_first"]
    return bool(flight.origin == aircraft["airport"] and not is_barred)
