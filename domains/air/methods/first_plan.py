"""The plan that every method begins with: the original, or the user's, made valid."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, compress

import numpy as np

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
from domains.air.model.costs import can_create, unavoidable_cost
from domains.air.model.instance import AirInstance
from domains.air.model.network import BARRED, NONE, OPEN, PAST, PINNED, SHUTTLE, Network
from domains.air.model.solution import BOOKING, PLAN_FLIGHT, Solution
from domains.air.problem.maintenance import deferral_text
from domains.air.problem.problem import Problem
from recovery.kernels.rng import Rng, new_rng
from recovery.solving.run import FirstPlanRefused, NoPlan, Run
from recovery.verdict import Violation

TIE_BREAK = 1e-5
"""The least cost of a change: of two plans that cost the same, the closer one wins."""
ROTATION_RULES = ("initial_position", "continuity", "turn_round", "transit")
"""The past breaks these when one flight's disruption is reported, but not its knock-on."""
UNDOING_SHARE = 0.1
"""Of the time left: the most that is kept back to undo needless changes."""
UNDOING_SECONDS, UNDOING_SECONDS_PER_FLIGHT = 0.1, 0.001
CREW_PATIENCE = 4 * 60
"""How long a flight of the first plan waits for its crew, before another is looked for."""


class Start:
    """Offers the first plan to the run, or raises NoPlan."""

    def __init__(self, instance: AirInstance, run: Run, patience: int = CREW_PATIENCE) -> None:
        self.instance, self.run, self.network = instance, run, priced_network(instance.network, run)
        self._patience = patience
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
                planner, other = sorted([self.made_valid(self.published()), planner], key=_cost)
                self.second_plan = other.plan()
        try:
            run.offer(planner.plan(), planner.cost)
        except FirstPlanRefused as refusal:
            raise self._diagnosis(refusal) from None
        self._prove_if_unavoidable()
        needed = UNDOING_SECONDS + UNDOING_SECONDS_PER_FLIGHT * len(self.network.flights)
        run.clock.finishing = min(needed, UNDOING_SHARE * run.clock.remaining)

    def planner_of(self, plan: Solution, rng: Rng) -> Planner:
        return Planner.of(self.network, plan, rng, self.change_cost, self.crews)

    def reseated(self, plan: Solution) -> Planner:
        """The same flights, with their free seats given to whom they help."""
        planner = self.planner_of(plan, self.rng)
        planner.reseat()
        return planner

    def made_valid(self, plan: Solution) -> Planner:
        return self.crewed(self.loaded(plan, self._patience))

    def loaded(self, plan: Solution, patience: int) -> Planner:
        """Valid, but that flights may lack crews. A plan with no crews' legs has the rosters'."""
        if not self.may_create:
            plan.flights["aircraft"][len(self.network.flights) :] = NONE
        planner = self._fly(plan)
        legs = plan.crew_legs if len(plan.crew_legs) else self.instance.rostered_legs()
        planner.staff(self.crews, legs, patience)
        planner.book(plan.bookings)
        planner.book(original_plan(self.network).bookings)
        planner.reseat()
        return planner

    def crewed(self, planner: Planner, effort: int = 1) -> Planner:
        """The same planner, once no flight lacks a crew."""
        if not mend(planner, effort, may_create=self.may_create):
            raise self._no_crew(planner)
        return planner

    def published(self) -> Solution:
        """The original plan, in which no delay takes a flight past its aircraft's next one."""
        network = self.network
        plan, is_open = original_plan(network), network.flights["status"] == OPEN
        plan.flights["departure"][is_open] = network.flights["due"][is_open]
        return plan

    def _no_crew(self, planner: Planner) -> NoPlan:
        problem, flights = self.instance.problem, self.instance.compiler.flights
        names = problem.crewing.crews if problem.crewing else {}
        astray = set(compress(names, planner.rosters.members["missed"]))
        vacant = [own.key for own in compress(flights, planner.schedule.flights["vacancies"])]
        pins = [n for n, pin in enumerate(problem.pins) if pin.crew in astray or pin.key in vacant]
        if pins:
            return self._clash(pins)
        flight = problem.names.flight(vacant[0]) if vacant else "a ferry"
        reason = f"No legal crew was found for {flight}, which an aircraft cannot do without."
        return NoPlan(
            f"{reason} Add a reserve, or defer that aircraft's maintenance.", (), proven=False
        )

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
            raise self._no_plan(stuck.aircraft, proven=stuck.proven) from None
        if not len(self.network.pins):
            return planner
        first, clock = planner.plan(), self.run.clock
        planner.book(plan.bookings)
        for valid in chain([first], shaken(planner, clock, may_create=self.may_create)):
            repair = Repair(dispatcher, valid._replace(bookings=plan.bookings), clock)
            if pinned := repair.keeping(repair.flags):
                unbooked = pinned._replace(bookings=plan.bookings[:0])
                return Planner.of(self.network, unbooked, self.rng, self.change_cost)
        raise self._clash(Repair(dispatcher, first._replace(bookings=plan.bookings), clock).clash())

    def _clash(self, flags: Sequence[int]) -> NoPlan:
        names = tuple(self.instance.problem.pins[flag].text for flag in flags)
        fix = "Drop or change one." if names[1:] else "Drop or change it."
        reason = f"No plan was found that keeps {' together with '.join(names)}. {fix}"
        return NoPlan(reason, names, proven=False)

    def _diagnosis(self, refusal: FirstPlanRefused) -> NoPlan:
        """A rule that is broken in the same way when nothing more is flown cannot be kept."""
        flights, bookings, _ = original_plan(self.network)
        flights["aircraft"][self.network.flights["status"] == OPEN] = NONE
        settled = self.instance.check(
            self.instance.encode(Solution(flights, bookings[:0]))
        ).violations
        for violation in refusal.verdict.violations:
            if violation in settled:
                return NoPlan(self._unmendable(violation), violation.who, proven=True)
        return refusal

    def _unmendable(self, violation: Violation) -> str:
        shuttles = compress(self.instance.problem.aircraft, self.network.aircraft["is_surface"])
        if shuttle := next((name for name in shuttles if name in violation.who), None):
            return (
                f"{shuttle} is a surface shuttle. No plan may move or cancel its trips, and the "
                f"disruptions leave it no way to make them all. {violation.message} "
                "Drop the shuttle's disruption, or also delay or cancel the trips that it upsets."
            )
        fix = "If a flight that has left was late or did not fly, say so with --delay or --cancel."
        reason = f"What can no longer be changed breaks a rule. {violation.message}"
        return f"{reason} {fix}" if violation.rule in ROTATION_RULES else reason

    def _no_plan(self, aircraft: int, *, proven: bool) -> NoPlan:
        instance, plane = self.instance, self.network.aircraft[aircraft]
        name, flights, duties = instance.compiler.aircraft[aircraft].id, self.network.flights, []
        if (flights["status"][flights["aircraft"] == aircraft] == PINNED).any():
            duties.append("fly its flights with imposed delays at exactly their new times")
        hangar = instance.problem.hangars.get(name)
        for due in hangar.due.values() if hangar else ():
            time = instance.problem.names.moment(due.last_start)
            duties.append(f"reach its maintenance at {' or '.join(due.airports)} by {time}")
        if len(self.network.stands) and not proven:
            duties.append("keep within the parking stands")
        if self.network.rules["requires_positions"][0] and not proven:
            duties.append("end where its model is wanted")
        where = f"{name}, which is at {instance.compiler.airports[plane['airport']]},"
        task = f"{' and '.join(duties)}.{_how_to_defer(instance.problem, name)}"
        if proven:
            return NoPlan(f"Aircraft {where} cannot {task}", (name,), proven=True)
        return NoPlan(f"No way was found for aircraft {where} to {task}", (name,), proven=False)


def _how_to_defer(problem: Problem, name: str) -> str:
    """Nothing under the challenge's rules, which alone do not replay the past."""
    hangar, aircraft = problem.hangars.get(name), problem.aircraft[name]
    if not (hangar and hangar.due and problem.replays_past):
        return ""
    flags = [f'--defer "{deferral_text(problem.names, aircraft, place)}"' for place in hangar.due]
    return (
        f" If the engineers put {'one' if flags[1:] else 'it'} off, --ground with a period books "
        f"another time. To plan without it, add {' or '.join(flags)}"
    )


def _cost(planner: Planner) -> float:
    return planner.cost


def change_cost_of(run: Run) -> float:
    """What the method counts for each changed flight, besides the plan's cost."""
    if "change_cost" not in run.parameters:
        return 0.0
    return float(run.parameters["change_cost"] + TIE_BREAK)


def original_plan(network: Network) -> Solution:
    """The published plan, with the past and the incidents. The dearest passengers come first."""
    flights = np.zeros(len(network.flights), PLAN_FLIGHT)
    for name in PLAN_FLIGHT.names or ():
        flights[name] = network.flights[name]
    is_unpublished = network.flights["is_extra"] | network.flights["is_direct"]
    is_unpublished &= network.flights["status"] == OPEN
    flights["aircraft"][is_unpublished | (network.flights["status"] == BARRED)] = NONE
    order = np.argsort(-network.groups["loss"], kind="stable")
    bookings = np.zeros(len(order), BOOKING)
    bookings["group"] = order
    for name in ("passengers", "legs", "flights", "cabins"):
        bookings[name] = network.groups[name][order]
    return Solution(flights, bookings)


def _with_settled(network: Network, plan: Solution) -> Solution:
    """A plan from before the latest disruption may differ in what can no longer be chosen."""
    flights = plan.flights.copy()
    settled = np.flatnonzero(np.isin(network.flights["status"], (PAST, SHUTTLE, PINNED, BARRED)))
    flights[settled] = original_plan(network).flights[settled]
    is_gone = flights["departure"] < network.rules["start"]
    is_gone[: len(network.flights)] = False
    flights["aircraft"][is_gone] = NONE
    flights["aircraft"][network.aircraft["is_surface"][flights["aircraft"]]] = NONE
    return plan._replace(flights=flights)
