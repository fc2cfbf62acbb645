"""Flying a plan that may break rules, aircraft by aircraft, as far as the rules allow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domains.air.methods.ferrying import Way, way_to_appointments
from domains.air.methods.planner import Planner
from domains.air.model.costs import rotations
from domains.air.model.network import NONE, Network
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records
from recovery.kernels.rng import Rng

ATTEMPTS = 30


class StuckError(Exception):
    """No way was found for an aircraft to its appointments."""

    def __init__(self, aircraft: int, *, proven: bool) -> None:
        self.aircraft, self.proven = aircraft, proven


@dataclass(frozen=True)
class Dispatcher:
    network: Network
    rng: Rng
    change_cost: float
    may_create: bool

    def fly(self, plan: Solution) -> Planner:
        """An aircraft that others leave no way to its appointments goes first the next time."""
        order, urgent = _by_right_of_way(self.network, plan), list[int]()
        for _ in range(ATTEMPTS):
            planner = self._new_planner(plan)
            stuck = _fly_in_turn(planner, plan, order, urgent, may_create=self.may_create)
            if stuck is None:
                return planner
            alone, wished = self._new_planner(plan), rotations(self.network, plan)[stuck]
            if not way_to_appointments(alone, stuck, wished, may_create=self.may_create):
                raise StuckError(stuck, proven=self.may_create)
            urgent = [stuck, *(aircraft for aircraft in urgent if aircraft != stuck)]
        raise StuckError(urgent[0], proven=False)

    def fly_as_given(self, plan: Solution, order: Sequence[int]) -> Solution | None:
        """With delays and cancellations only. The bookings are passed on as they are."""
        planner = self._new_planner(plan)
        if planner.fly(plan.flights, rotations(self.network, plan), order) < len(order):
            return None
        return planner.plan()._replace(bookings=plan.bookings)

    def cost_of(self, plan: Solution) -> float:
        """Its flights are valid."""
        planner = Planner.of(self.network, plan, self.rng, self.change_cost)
        planner.reseat()
        return planner.cost

    def _new_planner(self, plan: Solution) -> Planner:
        return Planner(self.network, self.rng, plan, self.change_cost)


def _by_right_of_way(network: Network, plan: Solution) -> list[int]:
    """The aircraft, the undisturbed ones first, so that they keep their slots."""
    planes, flights = network.aircraft, plan.flights
    is_disturbed = planes["has_outage"].copy()
    for aircraft, rotation in enumerate(rotations(network, plan)):
        legs = flights[rotation]
        landings = np.append(planes["landed"][aircraft], legs["departure"] + legs["duration"])
        ground_times = legs["departure"] - landings[:-1]
        least = min(planes["transit"][aircraft], planes["turn_round"][aircraft])
        is_disturbed[aircraft] |= (ground_times < least).any()
    order: list[int] = np.lexsort((planes["maintenance_airport"] == NONE, is_disturbed)).tolist()
    return order


def _fly_in_turn(
    planner: Planner,
    plan: Solution,
    order: Sequence[int],
    urgent: Sequence[int],
    *,
    may_create: bool,
) -> int | None:
    """Returns an aircraft for which no rotation was found, if there is one."""
    wished = rotations(planner.network, plan)
    flights = np.zeros(len(planner.schedule.flights), PLAN_FLIGHT)
    flights[: len(plan.flights)] = plan.flights
    flights["aircraft"][len(plan.flights) :] = NONE
    waiting = [*urgent, *(aircraft for aircraft in order if aircraft not in urgent)]
    while waiting := waiting[planner.fly(flights, wished, waiting) :]:
        aircraft = waiting.pop(0)
        way = way_to_appointments(planner, aircraft, wished[aircraft], may_create=may_create)
        if way is None or not _ferry(planner, flights, wished, aircraft, way):
            return aircraft
    return None


def _ferry(
    planner: Planner, flights: Records, wished: list[list[int]], aircraft: int, way: Way
) -> bool:
    """Takes an aircraft to its appointments, and from there on as it wished."""
    planned = len(planner.network.flights)
    spare = planned + np.flatnonzero(flights["aircraft"][planned:] == NONE)
    if len(spare) < len(way.flights):
        return False
    taken = []
    for flight, row in zip(way.flights, spare.tolist(), strict=False):
        taken.append(row if flight["number"] == NONE else int(flight["number"]))
        where = flight["origin"], flight["destination"]
        flights[taken[-1]] = (*where, flight["departure"], flight["duration"], aircraft)
    for rotation in wished:
        rotation[:] = [number for number in rotation if number not in taken]
    rest = [number for number in wished[aircraft] if flights["departure"][number] > way.landed]
    for attempt in (taken + rest, taken):
        wished[aircraft] = attempt
        if planner.fly(flights, wished, [aircraft]):
            return True
    return False
