"""The reduction of sets: a few aircraft near the plan's troubles, and their passengers."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.milp.bookings import booking_costs, with_lost_passengers
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.flights import owners, tidied
from domains.air.methods.milp.parties import Ways, parties_of
from domains.air.methods.milp.sets import Sets
from domains.air.model.compile import Compiler
from domains.air.model.lookups import can_create, lacking_aircraft, rotations
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records
from recovery.solving.draws import weighted_order

MEETING_MINUTES = 120
"""Aircraft that leave an airport in the same such period are likely to be of use to each other."""
OTHER_FAMILY_WEIGHT = 0.1
TROUBLES_PER_AIRCRAFT = 4

Trip = tuple[int, int, int]
"""An origin, a destination and a time of departure."""


class ReductionLimits(NamedTuple):
    """How large a reduced model is. The fields are the method's parameters of the same names."""

    aircraft: int
    delay_minutes: int
    ways: int
    parts: int
    round_trips: int

    @classmethod
    def of(cls, parameters: Mapping[str, float]) -> "ReductionLimits":
        return cls(*(int(parameters[name]) for name in cls._fields))


class Reduction:
    """One random choice of what to re-plan."""

    def __init__(
        self,
        network: Network,
        plan: Solution,
        limits: ReductionLimits,
        rng: np.random.Generator,
        fixed: Collection[int] = (),
        compiler: Compiler | None = None,
    ) -> None:
        """`fixed` planned flights keep their times, and their passengers get no other ways.

        The sets have crews only with the `compiler`, from which they are read.
        """
        self._fixed, self._compiler = fixed, compiler
        self._network, self._limits, self._rng = network, limits, rng
        self._plan = plan = with_lost_passengers(network, tidied(network, plan))
        self._owners = owners(network, plan.flights)
        self._costs = booking_costs(network, plan.flights, plan.bookings)
        self._planned_legs = network.groups["flights"][plan.bookings["group"]]
        self._is_loose = ~np.isin(np.arange(len(self._owners)), list(fixed))
        loose_owners = np.where(self._is_loose, self._owners, NONE)
        self._planned_aircraft = np.append(loose_owners, NONE)[self._planned_legs]
        """By booking and leg."""
        self._ends = network.aircraft["airport"].copy()
        for number, rotation in enumerate(rotations(network, plan)):
            if rotation:
                self._ends[number] = plan.flights["destination"][rotation[-1]]
        self._lacking = lacking_aircraft(network, self._ends)
        """The aircraft lacking at the end, by airport and class. A surplus is negative."""

    def sets(self, keep_time: Callable[[], None], seeds: Sequence[int] = ()) -> Sets:
        """The sets of one reduced model. The aircraft `seeds` are among the free ones."""
        limits, fleet = self._limits, self._choose_aircraft(seeds)
        troubles = self._choose_troubles(fleet)
        new = self._new_flights(fleet, troubles)
        delay, legs = limits.delay_minutes, self._plan.bookings["flights"]
        sets = Sets(self._network, self._plan, fleet, delay, new, keep_time, self._fixed)
        is_aboard = np.isin(legs, list(sets.free)).any(axis=1)
        is_loose = np.isin(legs, [j for j in sets.free if j not in self._fixed])
        is_trouble = np.isin(np.arange(len(self._costs)), troubles)
        is_taken = is_trouble | is_aboard
        bookings, ways = sets.take_bookings(is_taken), Ways(sets)
        for booking, n in zip(bookings, np.flatnonzero(is_taken), strict=True):
            keep_time()
            group = self._network.groups[booking["group"]]
            others = ways.flights(group, limits.ways) if is_trouble[n] or is_loose[n].any() else []
            sets.parties += parties_of(sets, booking, limits.parts if is_trouble[n] else 1, others)
        if (compiler := self._compiler) and (day := compiler.crew_day):
            sets.crews = CrewSets(compiler, day, sets.timetable, sets.free, self._plan.crew_legs)
            sets.crews.free_nearby(keep_time)
        return sets

    def trouble_by_flight(self) -> NDArray[np.float64]:
        """What its planned passengers cost. An aircraft's last flight bears its misplacement."""
        trouble = np.zeros(len(self._owners))
        rows, legs = np.nonzero(self._planned_legs != NONE)
        np.add.at(trouble, self._planned_legs[rows, legs], self._costs[rows])
        last = np.zeros(len(self._ends), np.intp)
        np.maximum.at(
            last, self._network.flights["aircraft"], np.arange(len(self._network.flights))
        )
        np.add.at(trouble, last, self._misplacement())
        return trouble.clip(0)

    def _choose_aircraft(self, seeds: Sequence[int]) -> list[int]:
        """The first is likely to be in trouble. The others meet those before them."""
        aircraft, trouble = self._network.aircraft, self._trouble_by_aircraft()
        usual = trouble.mean() + 1 if len(trouble) else 1
        is_left, fleet = ~aircraft["is_surface"], list(seeds)
        is_left[fleet] = False
        may_swap = np.minimum(self._network.type_swaps, self._network.type_swaps.T) < np.inf
        while is_left.any() and len(fleet) < self._limits.aircraft:
            weights = trouble + usual / 4
            if fleet:
                is_kin = may_swap[aircraft["model"][fleet]].any(axis=0)[aircraft["model"]]
                weights = np.sqrt(trouble + usual) * (self._meetings(fleet) + 0.1)
                weights *= np.where(is_kin, 1, OTHER_FAMILY_WEIGHT)
            fleet.append(int(self._shuffled(weights * is_left)[0]))
            is_left[fleet[-1]] = False
        return sorted(fleet)

    def _trouble_by_aircraft(self) -> NDArray[np.float64]:
        """What its passengers cost, and what it might save by ending elsewhere."""
        trouble = self._misplacement()
        rows, legs = np.nonzero(self._planned_aircraft != NONE)
        np.add.at(trouble, self._planned_aircraft[rows, legs], self._costs[rows])
        return trouble.clip(0)

    def _misplacement(self) -> NDArray[np.float64]:
        classes = self._network.aircraft["classes"]
        is_spare = self._lacking[self._ends[:, None], classes] < 0
        is_missed = self._lacking.max(axis=0, initial=0)[classes] > 0
        savings = self._network.shortfall_costs[classes] * (is_spare & is_missed)
        return np.asarray(savings.sum(axis=1), np.float64)

    def _meetings(self, fleet: list[int]) -> NDArray[np.intp]:
        """By aircraft: how many of its flights leave where and when one of the fleet's does."""
        flights, network = self._plan.flights, self._network
        is_ahead = (flights["departure"] >= network.rules["start"][0]) & (self._owners != NONE)
        is_ahead &= self._is_loose
        places = flights["departure"] // MEETING_MINUTES * len(network.minutes) + flights["origin"]
        meets = is_ahead & np.isin(places, places[is_ahead & np.isin(self._owners, fleet)])
        return np.bincount(self._owners[meets], minlength=len(network.aircraft))

    def _choose_troubles(self, fleet: list[int]) -> NDArray[np.intp]:
        """Costly bookings that were planned on the fleet's flights."""
        is_near = np.isin(self._planned_aircraft, fleet).any(axis=1)
        return self._shuffled(self._costs * is_near)[: TROUBLES_PER_AIRCRAFT * len(fleet)]

    def _new_flights(self, fleet: list[int], troubles: NDArray[np.intp]) -> Records:
        minutes, count = self._network.minutes, self._limits.round_trips * can_create(self._network)
        trips = list(islice(self._positionings(fleet), count))
        turn_round = int(self._network.aircraft["turn_round"][fleet].max(initial=0))
        for origin, destination, departure in islice(self._duplicates(troubles), count):
            # The twin either brings the aircraft back, or fetches it.
            out, back = minutes[origin, destination], minutes[destination, origin]
            twin = departure + self._rng.choice([out + turn_round, -back - turn_round])
            trips += [(origin, destination, departure), (destination, origin, twin)]
        possible = [trip for trip in trips if minutes[trip[:2]] < NEVER]
        return np.array([(*trip, minutes[trip[:2]], NONE, False) for trip in possible], PLAN_FLIGHT)

    def _duplicates(self, troubles: NDArray[np.intp]) -> Iterator[Trip]:
        """A planned leg of each troubled booking, a little later, and no route twice."""
        routes, start = set(), self._network.rules["start"][0]
        for legs in self._planned_legs[troubles]:
            flight = self._network.flights[self._rng.choice(legs[legs != NONE])]
            if (route := (flight["origin"], flight["destination"])) not in routes:
                routes.add(route)
                wait = self._rng.integers(2 * self._limits.delay_minutes + 1)
                yield *route, max(flight["departure"], start) + wait

    def _positionings(self, fleet: list[int]) -> Iterator[Trip]:
        """A last flight for each aircraft, to an airport that lacks one like it."""
        network, flights = self._network, self._plan.flights
        for number in self._rng.permutation(fleet):
            aircraft, own = network.aircraft[number], flights[flights["aircraft"] == number]
            classes = aircraft["classes"]
            savings = (self._lacking[:, classes] > 0) @ network.shortfall_costs[classes]
            landed = (own["departure"] + own["duration"]).max(initial=network.rules["start"][0])
            for airport in self._shuffled(savings)[:1]:
                yield self._ends[number], airport, landed + aircraft["turn_round"]

    def _shuffled(self, weights: NDArray[np.float64]) -> NDArray[np.intp]:
        """The places of the positive weights, in a random order that favours the heavy."""
        places = np.flatnonzero(weights > 0)
        return places[weighted_order(weights[places], self._rng)]
