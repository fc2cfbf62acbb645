"""Method `auto`: the search, whose workers meet over the crew step and the passenger LP."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

from domains.air.methods import flow, nearby, slot_allocation
from domains.air.methods.aircraft_first import plan_aircraft
from domains.air.methods.crews.step import CrewStep, vacancy_price
from domains.air.methods.first_plan import Start
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.methods.search import cooling_of
from domains.air.methods.sequential import offer_in_turn
from domains.air.methods.worker import AirWorker, new_workers
from domains.air.model.instance import AirInstance
from domains.air.model.solution import Solution
from recovery.annealing import Cooling, improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import NoPlan, Run

AFTER_FLOW = Cooling(0.4, 0.02, (0.3, 0.6))
"""Cool enough to keep what the flow has found."""
LP_FROM, LP_UNTIL, LAST_LP_AT = 0.3, 0.88, 0.98
"""Stages of a cooling cycle."""
LP_ROUNDS = 8
FEWEST_GROUPS = 50
"""With fewer disrupted ones, the search alone seats them well until the last LP."""
MOVES_PER_GROUP = 6
"""At least, between two LPs before the last. It leaves them about a tenth of the time."""
AIRCRAFT_SHARE, FIRST_STEP_SHARE = 0.35, 0.3
"""With crews, which make long chains of swaps hard to find, aircraft are first planned alone."""
CREW_STEPS_AT = (0.35, 0.55, 0.75, 0.93)
MOVES_PER_CREW = 200
"""At least, between two crew steps."""
CREW_ROUNDS, CREW_STEP_SHARE = 150, 0.05
"""The limits of one step. The share is of the time that the search has."""


def auto(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        if len(start.crews.crews) and not run.is_optimal:
            flights = plan_aircraft(start, AIRCRAFT_SHARE, partial(_offer_completed, start))
            offer_in_turn(start, flights, FIRST_STEP_SHARE)
        if workers := new_workers(start):
            _compile_meetings(start, workers[0].planner)
    if workers:
        meetings = Meetings(start, workers)
        if _adopt_allocation(start, workers) and instance.problem.rebooks_freely:
            meetings.rebook()
        cooling = AFTER_FLOW if _adopt_flow(start, workers) else cooling_of(start)
        if cooling is not AFTER_FLOW and nearby.suits(start):
            _adopt_nearby(start, workers)
        improve(run, workers, cooling, meetings.hold)


def _offer_completed(start: Start, plan: Solution) -> None:
    """Offers a plan of flights with crews and passengers, if crews are found for it."""
    with suppress(NoPlan):
        planner = start.made_valid(plan)
        start.run.offer(planner.plan(), planner.cost)


def _compile_meetings(start: Start, planner: Planner) -> None:
    if start.instance.problem.rebooks_freely:
        PassengerLp(planner).solve(1, lambda: True)
    if len(start.crews.crews):
        CrewStep(planner, 1.0)


def _adopt_allocation(start: Start, workers: Sequence[AirWorker]) -> bool:
    """Says whether the slot allocation has given the workers a better plan to begin with."""
    network, run = start.network, start.run
    if not slot_allocation.suits(network, run.best):
        return False
    plan = slot_allocation.allocate_slots(network, run.best, run.clock)
    return plan is not None and _adopt_cheapest(start, workers, [plan])


def _adopt_flow(start: Start, workers: Sequence[AirWorker]) -> bool:
    """Says whether the fleet flow has given the workers a better plan to begin with."""
    network, run = start.network, start.run
    if not flow.suits(network, run.best):
        return False
    from domains.air.methods.flow.method import flow_plans

    plans = flow_plans(network, run.best, run.clock, run.settings.seed)
    return _adopt_cheapest(start, workers, plans)


def _adopt_nearby(start: Start, workers: Sequence[AirWorker]) -> None:
    nearby.search_nearby(start)
    for worker in workers:
        worker.adopt(start.run.best)


def _adopt_cheapest(start: Start, workers: Sequence[AirWorker], plans: Iterable[Solution]) -> bool:
    """Completes each plan of flights, and says whether one is the best so far."""
    run, first = start.run, start.run.best
    for plan in plans:
        _offer_completed(start, plan._replace(bookings=plan.bookings[:0]))
    for worker in workers:
        worker.adopt(run.best)
    return run.best is not first


class Meetings:
    def __init__(self, start: Start, workers: Sequence[AirWorker]) -> None:
        self._start, self._run, self._workers = start, start.run, workers
        self._lp_seconds, self._lp_due = 0.0, 0
        self._has_closed = False
        """Whether the present cycle has had its last LP."""
        self._crew_steps, self._crew_step_due = list(CREW_STEPS_AT), 0
        self._crew_seconds = CREW_STEP_SHARE * start.run.clock.remaining

    def hold(self, progress: float) -> None:
        if len(self._start.crews.crews):
            self._meet_over_crews(progress)
        if self._start.instance.problem.rebooks_freely:  # or it would move those on a flown flight
            self._meet_over_passengers(progress)

    def _meet_over_crews(self, progress: float) -> None:
        is_due = any(stage <= progress for stage in self._crew_steps)
        if is_due and self._run.iterations >= self._crew_step_due:
            self._recrew()
        self._crew_steps = [own for own in CREW_STEPS_AT if own > progress or progress >= 1]

    def _recrew(self) -> None:
        """The leader's crews, if they cost something."""
        run, leader = self._run, min(self._workers, key=lambda worker: worker.cost)
        planner, clock = leader.planner, run.clock
        if clock.remaining <= 0 or not (planner.faults or planner.rosters.members["cost"].any()):
            return
        price = min(leader.fault_price, vacancy_price(planner.network))
        step = CrewStep(planner, price, run.settings.thread_count)
        kept = max(0, clock.remaining - self._crew_seconds) if run.settings.is_timed else 0
        before = step.cost
        step.solve(CREW_ROUNDS, lambda: clock.remaining - kept)
        self._crew_step_due = run.iterations + MOVES_PER_CREW * len(self._start.crews.crews)
        if step.cost < before:
            recrewed = self._start.reseated(planner.plan()._replace(crew_legs=step.legs()))
            self._adopt_if_better(leader, recrewed)

    def _meet_over_passengers(self, progress: float) -> None:
        run = self._run
        is_closing = run.settings.is_timed and run.clock.remaining < 2 * self._lp_seconds
        if (progress >= LAST_LP_AT or is_closing) and not self._has_closed:
            self._has_closed = True
            self.rebook()
        elif LP_FROM <= progress < LP_UNTIL and self._is_lp_due():
            self.rebook()
        if progress >= 1:
            self._has_closed = False

    def _is_lp_due(self) -> bool:
        disrupted = max(worker.disrupted_groups for worker in self._workers)
        return self._run.iterations >= self._lp_due and disrupted >= FEWEST_GROUPS

    def rebook(self) -> None:
        """The leader's passengers, if that saves something."""
        run, clock, began = self._run, self._run.clock, self._run.clock.elapsed
        if clock.remaining <= 0:
            return
        leader = min(self._workers, key=lambda worker: worker.cost)
        lp = PassengerLp(leader.planner, self._run.settings.thread_count)
        margin = 2 * self._lp_seconds / LP_ROUNDS
        lp.solve(LP_ROUNDS, lambda: clock.remaining > margin)
        rebooked = self._start.reseated(leader.plan()._replace(bookings=lp.bookings()))
        self._lp_seconds = clock.elapsed - began
        self._lp_due = run.iterations + MOVES_PER_GROUP * len(self._start.network.groups)
        self._adopt_if_better(leader, rebooked)

    def _adopt_if_better(self, leader: AirWorker, planner: Planner) -> None:
        if planner.cost_at(leader.fault_price) < leader.cost:
            plan = planner.plan()
            if not planner.faults:
                self._run.offer(plan, planner.cost)
            if self._run.clock.remaining > 0:
                leader.adopt(plan)
