"""The plan that every method begins with: the original, or the user's, made valid."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain
from operator import attrgetter

import numpy as np

from domains.air.methods import diagnosis
from domains.air.methods.crews.mending import mend
from domains.air.methods.dispatching import Dispatcher, StuckError
from domains.air.methods.pins.repair import Repair
from domains.air.methods.pins.shaking import shaken
from domains.air.methods.planner import Planner
from domains.air.methods.refunds import (
    NO_REFUNDS,
    REWARDS_CANCELLING,
    forgoes_refunds,
    priced_network,
)
from domains.air.model.costs import unavoidable_cost
from domains.air.model.instance import AirInstance
from domains.air.model.lookups import can_create, flights_at_stake, original_plan
from domains.air.model.network import BARRED, IMPOSED, NONE, OPEN, PAST, SHUTTLE, Network
from domains.air.model.solution import Solution
from recovery.kernels.rng import Rng, new_rng
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

TIE_BREAK = 1e-5
"""The least cost of a change: of two plans that cost the same, the closer one wins."""
UNDOING_SHARE = 0.1
"""The greatest share of the time left that is kept back to undo needless changes."""
UNDOING_SECONDS, UNDOING_SECONDS_PER_FLIGHT = 0.1, 0.001
"""What undoing takes: in any case, and for each flight that the search may change."""
MAX_CREW_HOLD = 4 * 60
"""How long a flight of the first plan waits for its crew, before another is looked for."""


class Start:
    """What every method begins with. It offers the first plan to the run, or raises NoPlan."""

    def __init__(self, instance: AirInstance, run: Run, max_hold: int = MAX_CREW_HOLD) -> None:
        self.instance, self.run, self.network = instance, run, priced_network(instance.network, run)
        self._max_hold = max_hold
        self.crews = instance.compiler.crews
        if run.parameters.get("bump") and instance.problem.rebooks_freely:
            self.network = self.network._replace(rules=self.network.rules.copy())
            self.network.rules["keeps_seats"] = False
        self.may_create = bool(run.parameters.get("create", True)) and can_create(self.network)
        self.change_cost = change_cost_of(run)
        run.has_own_objective = self.change_cost > TIE_BREAK or forgoes_refunds(self.network, run)
        if forgoes_refunds(self.network, run):
            run.note(NO_REFUNDS)
        elif not self.network.prices["is_operations"][0]:
            run.note(REWARDS_CANCELLING)
        self.rng = new_rng(run.settings.seed)
        source = run.settings.start_from
        self.given = self.published()
        """The plan to begin with, which may break rules."""
        if source is not None:
            self.given = _with_settled(self.network, instance.decode(source))
        planner = self.made_valid(self.given)
        self.second_plan: Solution | None = None
        """After good news: the dearer of the two made from the issued and the published plan."""
        if instance.situation.ended and source is not None:
            with suppress(NoPlan):
                planner, other = sorted(
                    [self.made_valid(self.published()), planner], key=attrgetter("cost")
                )
                self.second_plan = other.plan()
        try:
            run.offer(planner.plan(), planner.cost)
        except FirstPlanRefused as refusal:
            raise diagnosis.broken_rule(self.instance, refusal) from None
        self._prove_if_unavoidable()
        flights = flights_at_stake(self.network, run.best, 0)
        needed = UNDOING_SECONDS + UNDOING_SECONDS_PER_FLIGHT * flights
        run.clock.finishing = min(needed, UNDOING_SHARE * run.clock.remaining)

    def planner_of(self, plan: Solution, rng: Rng) -> Planner:
        return Planner.of(self.network, plan, rng, self.change_cost, self.crews)

    def reseated(self, plan: Solution) -> Planner:
        """The same flights, with their free seats given to whom they help."""
        planner = self.planner_of(plan, self.rng)
        planner.reseat()
        return planner

    def made_valid(self, plan: Solution) -> Planner:
        return self.crewed(self.loaded(plan, self._max_hold))

    def loaded(self, plan: Solution, max_hold: int) -> Planner:
        """Valid, but that flights may lack crews. A plan with no crews' legs has the rosters'."""
        if not self.may_create:
            plan.flights["aircraft"][len(self.network.flights) :] = NONE
        planner = self._fly(plan)
        legs = plan.crew_legs if len(plan.crew_legs) else self.instance.rostered_legs()
        planner.staff(self.crews, legs, max_hold)
        planner.book(plan.bookings)
        planner.book(original_plan(self.network).bookings)
        planner.reseat()
        return planner

    def crewed(self, planner: Planner, effort: int = 1) -> Planner:
        """The same planner, once no flight lacks a crew."""
        if not mend(planner, effort, may_create=self.may_create):
            raise diagnosis.no_crew(self.instance, planner)
        return planner

    def published(self) -> Solution:
        """The original plan, in which no delay takes a flight past its aircraft's next one."""
        network = self.network
        plan, is_open = original_plan(network), network.flights["status"] == OPEN
        plan.flights["departure"][is_open] = network.flights["due"][is_open]
        return plan

    def _prove_if_unavoidable(self) -> None:
        """A plan that costs only what the disruptions impose needs no search."""
        run, bound = self.run, unavoidable_cost(self.network)
        if run.checked and bound is not None and run.checked.cost <= bound + TIE_BREAK:
            run.lower_bound = run.estimate = run.checked.cost
            run.stopped_by = "optimal"

    def _fly(self, plan: Solution) -> Planner:
        """First without the pins, which are then taken in with few changes."""
        dispatcher = Dispatcher(self.network, self.rng, self.change_cost, self.may_create)
        unpinned = replace(dispatcher, network=self.network._replace(pins=self.network.pins[:0]))
        try:
            planner = unpinned.fly(plan)
        except StuckError as stuck:
            raise diagnosis.stuck_aircraft(
                self.instance, stuck.aircraft, proven=stuck.proven
            ) from None
        if not len(self.network.pins):
            return planner
        first, clock = planner.plan(), self.run.clock
        planner.book(plan.bookings)
        for valid in chain([first], shaken(planner, clock, may_create=self.may_create)):
            repair = Repair(dispatcher, valid._replace(bookings=plan.bookings), clock)
            if pinned := repair.keeping(repair.flags):
                unbooked = pinned._replace(bookings=plan.bookings[:0])
                return Planner.of(self.network, unbooked, self.rng, self.change_cost)
        flags = Repair(dispatcher, first._replace(bookings=plan.bookings), clock).clash()
        raise diagnosis.clashing_pins(self.instance, flags)


def change_cost_of(run: Run) -> float:
    """What the method counts for each changed flight, besides the plan's cost."""
    if "change_cost" not in run.parameters:
        return 0.0
    return float(run.parameters["change_cost"] + TIE_BREAK)


def _with_settled(network: Network, plan: Solution) -> Solution:
    """A plan from before the latest disruption may differ in what can no longer be chosen."""
    flights = plan.flights.copy()
    settled = np.flatnonzero(np.isin(network.flights["status"], (PAST, SHUTTLE, IMPOSED, BARRED)))
    flights[settled] = original_plan(network).flights[settled]
    is_gone = flights["departure"] < network.rules["start"]
    is_gone[: len(network.flights)] = False
    flights["aircraft"][is_gone] = NONE
    flights["aircraft"][network.aircraft["is_surface"][flights["aircraft"]]] = NONE
    return plan._replace(flights=flights)
