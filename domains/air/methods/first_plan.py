"""The plan that every method begins with: the original, or the user's, made valid."""

from collections.abc import Sequence

import numpy as np

from domains.air.methods.ferrying import Way, way_to_appointments
from domains.air.methods.planner import Planner
from domains.air.model.costs import rotations
from domains.air.model.instance import AirInstance
from domains.air.model.network import BARRED, NONE, OPEN, PAST, PINNED, SHUTTLE, Network
from domains.air.model.plan import BOOKING, PLAN_FLIGHT, Plan
from recovery.kernels.chance import Dice, new_dice
from recovery.kernels.jit import Records
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

ATTEMPTS = 30
TIE_BREAK = 1e-5
"""The least cost of a change: of two plans that cost the same, the closer one wins."""


class Start:
    """Offers the first plan to the run, or raises NoPlan."""

    def __init__(self, instance: AirInstance, run: Run) -> None:
        self.instance, self.run, self.network = instance, run, instance.network
        self.may_create = bool(run.parameters.get("create", True))
        self.change_cost = run.parameters.get("change_cost", 0.0)
        run.has_own_objective = self.change_cost > 0
        if "change_cost" in run.parameters:
            self.change_cost += TIE_BREAK
        self._dice = new_dice(run.settings.seed)
        source = run.settings.start_from
        original = original_plan(self.network)
        given = original if source is None else _with_settled(self.network, instance.decode(source))
        if not self.may_create:
            given.flights["aircraft"][len(original.flights) :] = NONE
        planner = self._fly(given)
        planner.book(given.bookings)
        planner.book(original.bookings)
        planner.reseat()
        try:
            run.offer(planner.plan(), planner.cost)
        except FirstPlanRefused as refusal:
            raise self._blame_the_past(refusal) from None

    def planner_of(self, plan: Plan, dice: Dice) -> Planner:
        return Planner.of(self.network, plan, dice, self.change_cost)

    def reseated(self, plan: Plan) -> Planner:
        """The same flights, with their free seats given to whom they help."""
        planner = self.planner_of(plan, self._dice)
        planner.reseat()
        return planner

    def _fly(self, plan: Plan) -> Planner:
        """An aircraft that others leave no way to its appointments goes first the next time."""
        order, urgent = _by_right_of_way(self.network, plan), list[int]()
        for _ in range(ATTEMPTS):
            planner = self._new_planner(plan)
            stuck = _fly_in_turn(planner, plan, order, urgent, may_create=self.may_create)
            if stuck is None:
                return planner
            if not way_to_appointments(self._new_planner(plan), stuck, may_create=self.may_create):
                raise self._no_plan(stuck, proven=self.may_create)
            urgent = [stuck, *(aircraft for aircraft in urgent if aircraft != stuck)]
        raise self._no_plan(urgent[0], proven=False)

    def _new_planner(self, plan: Plan) -> Planner:
        return Planner(self.network, self._dice, plan, self.change_cost)

    def _blame_the_past(self, refusal: FirstPlanRefused) -> NoPlan:
        """A rule that is broken in the same way when nothing more is flown cannot be kept."""
        flights, bookings = original_plan(self.network)
        flights["aircraft"][self.network.flights["status"] == OPEN] = NONE
        settled = self.instance.check(self.instance.encode(Plan(flights, bookings[:0]))).violations
        for violation in refusal.verdict.violations:
            if violation in settled:
                reason = f"What can no longer be changed breaks a rule. {violation.message}"
                return NoPlan(reason, violation.who, proven=True)
        return refusal

    def _no_plan(self, aircraft: int, *, proven: bool) -> NoPlan:
        instance, plane = self.instance, self.network.aircraft[aircraft]
        name, flights, duties = instance.aircraft_names[aircraft], self.network.flights, []
        if (flights["status"][flights["aircraft"] == aircraft] == PINNED).any():
            duties.append("fly its flights with imposed delays at exactly their new times")
        if plane["maintenance_airport"] != NONE:
            airport = instance.airport_names[plane["maintenance_airport"]]
            time = instance.time_text(int(plane["maintenance_start"]))
            duties.append(f"reach its maintenance at {airport} by {time}")
        where = f"{name}, which is at {instance.airport_names[plane['airport']]},"
        task = " and ".join(duties)
        if proven:
            return NoPlan(f"Aircraft {where} cannot {task}.", (name,), proven=True)
        return NoPlan(f"No way was found for aircraft {where} to {task}.", (name,), proven=False)


def original_plan(network: Network) -> Plan:
    """With the imposed delays and cancellations. Where seats are short, the dearest come first."""
    flights = np.zeros(len(network.flights), PLAN_FLIGHT)
    for name in PLAN_FLIGHT.names or ():
        flights[name] = network.flights[name]
    flights["aircraft"][network.flights["status"] == BARRED] = NONE
    order = np.argsort(-network.groups["loss"], kind="stable")
    bookings = np.zeros(len(order), BOOKING)
    bookings["group"] = order
    for name in ("passengers", "legs", "flights", "cabins"):
        bookings[name] = network.groups[name][order]
    return Plan(flights, bookings)


def _with_settled(network: Network, plan: Plan) -> Plan:
    """A plan from before the latest disruption may differ in what can no longer be chosen."""
    flights = plan.flights.copy()
    settled = np.flatnonzero(np.isin(network.flights["status"], (PAST, SHUTTLE, PINNED, BARRED)))
    flights[settled] = original_plan(network).flights[settled]
    is_gone = flights["departure"] < network.window["start"]
    is_gone[: len(network.flights)] = False
    flights["aircraft"][is_gone] = NONE
    flights["aircraft"][network.aircraft["is_surface"][flights["aircraft"]]] = NONE
    return Plan(flights, plan.bookings)


def _by_right_of_way(network: Network, plan: Plan) -> list[int]:
    """The aircraft, the undisturbed ones first, so that they keep their slots."""
    planes, flights = network.aircraft, plan.flights
    is_disturbed = planes["end_outage"] > planes["first_outage"]
    for aircraft, rotation in enumerate(rotations(network, plan)):
        legs = flights[rotation]
        landings = np.append(planes["landed"][aircraft], legs["departure"] + legs["duration"])
        ground_times = legs["departure"] - landings[:-1]
        least = min(planes["transit"][aircraft], planes["turn_round"][aircraft])
        is_disturbed[aircraft] |= (ground_times < least).any()
    order: list[int] = np.lexsort((planes["maintenance_airport"] == NONE, is_disturbed)).tolist()
    return order


def _fly_in_turn(
    planner: Planner, plan: Plan, order: Sequence[int], urgent: Sequence[int], *, may_create: bool
) -> int | None:
    """Returns an aircraft for which no rotation was found, if there is one."""
    wished = rotations(planner.network, plan)
    flights = np.zeros(len(planner.schedule.flights), PLAN_FLIGHT)
    flights[: len(plan.flights)] = plan.flights
    flights["aircraft"][len(plan.flights) :] = NONE
    waiting = [*urgent, *(aircraft for aircraft in order if aircraft not in urgent)]
    while waiting := waiting[planner.fly(flights, wished, waiting) :]:
        aircraft = waiting.pop(0)
        way = way_to_appointments(planner, aircraft, may_create=may_create)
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
