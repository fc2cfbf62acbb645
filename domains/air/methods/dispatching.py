"""Flying a plan that may break rules, aircraft by aircraft, as far as the rules allow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.ferrying import Way, way_to_appointments
from domains.air.methods.planner import Planner
from domains.air.model.lookups import can_create, published_ends, rotations
from domains.air.model.network import NONE, OPEN, Network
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
    """Makes any plan's flights valid, by delays, cancellations and ferries."""

    network: Network
    rng: Rng
    change_cost: float
    may_create: bool

    def fly(self, plan: Solution) -> Planner:
        """An aircraft that others leave no way to its appointments goes first the next time.

        If that is not enough, those at its airport keep their stands until their turn. Where the
        end positions are required, one that ends astray is sent home.
        """
        network, urgent, parked, homes = self.network, list[int](), list[int](), dict[int, int]()
        order, airports = _by_right_of_way(network, plan), network.aircraft["airport"].tolist()
        has_stands = network.airports["first_stand"] < network.airports["end_stand"]
        for _ in range(ATTEMPTS + 2 * has_stands.sum()):
            planner, turns = self._new_planner(plan), [*parked, *urgent, *order]
            for aircraft in parked:
                planner.fly(plan.flights, [[]] * len(order), [aircraft])
            stuck = _fly_in_turn(planner, plan, turns, homes, may_create=self.may_create)
            if stuck is None and not (astray := _homes_of_strays(planner)):
                return planner
            if stuck is None:
                homes |= astray
                continue
            alone, wished = self._new_planner(plan), rotations(network, plan)[stuck]
            if not way_to_appointments(alone, stuck, wished, may_create=self.may_create):
                raise StuckError(stuck, proven=self.may_create or not can_create(network))
            neighbours = [n for n in order if airports[n] == airports[stuck]]
            if has_stands[airports[stuck]] and not set(urgent).isdisjoint(neighbours):
                parked = list(dict.fromkeys([stuck, *parked, *neighbours]))
            urgent = [stuck, *(aircraft for aircraft in urgent if aircraft != stuck)]
        raise StuckError([*urgent, *homes][0], proven=False)

    def fly_as_given(self, plan: Solution, order: Sequence[int]) -> Solution | None:
        """The plan made valid by delays and cancellations alone, or None. Its bookings stay."""
        planner = self._new_planner(plan)
        if planner.fly(plan.flights, rotations(self.network, plan), order) < len(order):
            return None
        return planner.plan()._replace(bookings=plan.bookings)

    def cost_of(self, plan: Solution) -> float:
        """The cost of a plan whose flights are valid, once its passengers are re-seated."""
        planner = Planner.of(self.network, plan, self.rng, self.change_cost)
        planner.reseat()
        return planner.cost

    def _new_planner(self, plan: Solution) -> Planner:
        return Planner(self.network, self.rng, plan, self.change_cost)


def _by_right_of_way(network: Network, plan: Solution) -> list[int]:
    """The aircraft, the undisturbed ones first, so that they keep their slots."""
    planes, flights = network.aircraft, plan.flights
    is_disturbed, known = planes["has_outage"].copy(), network.flights
    is_disturbed[
        known["aircraft"][(known["status"] == OPEN) & (known["departure"] > known["due"])]
    ] = True
    for aircraft, rotation in enumerate(rotations(network, plan)):
        legs = flights[rotation]
        landings = np.append(planes["landed"][aircraft], legs["departure"] + legs["duration"])
        ground_times = legs["departure"] - landings[:-1]
        is_disturbed[aircraft] |= (
            ground_times < network.turns[planes["profile"][aircraft]].min()
        ).any()
    is_due = planes["first_maintenance"] < planes["end_maintenance"]
    order: list[int] = np.lexsort((~is_due, is_disturbed)).tolist()
    return order


def _homes_of_strays(planner: Planner) -> dict[int, int]:
    """For each aircraft too many at an airport, one that lacks its model; if that is a rule."""
    network, lacking, homes = planner.network, planner.schedule.lacking.copy(), {}
    ends, models = planner.schedule.tails["end"].tolist(), network.aircraft["classes"][:, 1]
    planned_ends = published_ends(network)
    for aircraft in np.argsort(planned_ends == ends, kind="stable").tolist():
        model, home = models[aircraft], planned_ends[aircraft]
        if network.rules["requires_positions"][0] and lacking[ends[aircraft], model] < 0:
            homes[aircraft] = int(home if lacking[home, model] > 0 else lacking[:, model].argmax())
            lacking[[ends[aircraft], homes[aircraft]], model] += 1, -1
    return homes


def _fly_in_turn(
    planner: Planner,
    plan: Solution,
    order: Sequence[int],
    homes: Mapping[int, int],
    *,
    may_create: bool,
) -> int | None:
    """Returns an aircraft for which no rotation was found, if there is one."""
    wished = rotations(planner.network, plan)
    flights = np.zeros(len(planner.schedule.flights), PLAN_FLIGHT)
    flights[: len(plan.flights)] = plan.flights
    flights["aircraft"][len(plan.flights) :] = NONE
    if may_create:
        _fly_on_from_diversions(planner.network, flights, wished)
    waiting = list(dict.fromkeys(order))
    while waiting:
        homebound = (place for place, aircraft in enumerate(waiting) if aircraft in homes)
        if waiting := waiting[planner.fly(flights, wished, waiting[: next(homebound, None)]) :]:
            aircraft = waiting.pop(0)
            home = homes.get(aircraft, NONE)
            way = way_to_appointments(
                planner, aircraft, wished[aircraft], may_create=may_create, home=home
            )
            if home != NONE:
                wished[aircraft] = []
            if way is None or not _ferry(planner, flights, wished, aircraft, way):
                return aircraft
    return None


def _fly_on_from_diversions(network: Network, flights: Records, wished: list[list[int]]) -> None:
    """Adds a flight on from each diversion, unless the plan has the aircraft leave from there.

    The flight on waits for the passengers, and so does the aircraft's next if they booked it.
    """
    connections, groups = network.airports["connection"], network.groups
    booked_next = groups["flights"][groups["diverted_family"] != NONE, 0]
    for aircraft in np.flatnonzero(network.aircraft["bound_for"] != NONE).tolist():
        plane, rotation = network.aircraft[aircraft], wished[aircraft]
        here, there = plane["airport"], plane["bound_for"]
        is_leaving = rotation and flights["origin"][rotation[0]] == here
        if is_leaving or not len(spare := _spare_rows(network, flights)):
            continue
        stay = max(connections[here], network.turns[plane["profile"], here, 0])
        leaves = max(plane["landed"] + stay, network.routes["opening"][here, there])
        minutes = network.minutes[here, there]
        is_ferry = not network.rules["allows_extra_flights"][0]
        flights[spare[0]] = here, there, leaves, minutes, aircraft, is_ferry
        if rotation and rotation[0] in booked_next:
            onward = flights[rotation[0]]
            onward["departure"] = max(onward["departure"], leaves + minutes + connections[there])
        rotation.insert(0, int(spare[0]))


def _spare_rows(network: Network, flights: Records) -> NDArray[np.int64]:
    planned = len(network.flights)
    return planned + np.flatnonzero(flights["aircraft"][planned:] == NONE)


def _ferry(
    planner: Planner, flights: Records, wished: list[list[int]], aircraft: int, way: Way
) -> bool:
    """Takes an aircraft to its appointments, and from there on as it wished."""
    spare = _spare_rows(planner.network, flights)
    if len(spare) < len(way.flights):
        return False
    taken = []
    for flight, row in zip(way.flights, spare.tolist(), strict=False):
        taken.append(row if flight["number"] == NONE else int(flight["number"]))
        trip = flight[["origin", "destination", "departure", "duration"]].tolist()
        flights[taken[-1]] = *trip, aircraft, flight["is_ferry"]
    for rotation in wished:
        rotation[:] = [number for number in rotation if number not in taken]
    rest = [number for number in wished[aircraft] if flights["departure"][number] > way.landed]
    for attempt in (taken + rest, taken):
        wished[aircraft] = attempt
        if planner.fly(flights, wished, [aircraft]):
            return True
    return False
