"""Method `auto`: the search, whose workers meet over the passenger LP and MILP neighbourhoods."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from domains.air.formats.base import ProblemInstance
from domains.air.methods.first_plan import Start
from domains.air.methods.neighbourhood.choice import related_aircraft
from domains.air.methods.neighbourhood.program import Neighbourhood
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.methods.returning import return_passengers
from domains.air.methods.search import COOLING, explain_savings
from domains.air.methods.worker import AirWorker, new_workers
from domains.air.model.pins import keeps_pins
from domains.air.model.plan import Plan
from recovery.kernels.compiling import compilation_off
from recovery.milp.arrays import Floats
from recovery.milp.highs import Highs
from recovery.solving.draws import weighted_order
from recovery.solving.improve import follow_leader, improve
from recovery.solving.run import Run

# Stages of a cooling cycle. The workers drift apart so that there is something to recombine.
LP_FROM, APART_FROM, RECOMBINE_AT, LAST_LP_AT = 0.3, 0.75, 0.88, 0.98
MEETINGS = (*(point for point in COOLING.sharing_points if point <= APART_FROM), RECOMBINE_AT)
LP_ROUNDS = 8
MOVES_PER_GROUP = 6
"""At least, between two LPs before the last. It leaves them about a tenth of the time."""
MILP_SHARE = 0.1
"""Of the time so far."""
LEAST_MILP_SECONDS = 1.0
MILP_NODES = 20
"""They stand in for the clock under --iterations."""
FREE_FLIGHTS = 500
EARLIER_PLANS = 2
LEAST_CHANGE_COST = 0.01
"""Less would be lost in HiGHS's tolerances."""


def auto(instance: ProblemInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        if not (workers := new_workers(start)):
            return
        weights = np.ones(len(instance.network.aircraft))
        if run.parameters["guided"]:
            from domains.air.sapi.guide import expected_changes

            weights = expected_changes(instance, workers[0].planner, run.clock)
        meetings = Meetings(start, workers, weights)
    points = (*MEETINGS, *np.arange(RECOMBINE_AT + 0.02, 1, 0.02))
    improve(run, workers, COOLING._replace(sharing_points=points), meetings.hold)
    return_passengers(start)
    explain_savings(run)


class Meetings:
    def __init__(self, start: Start, workers: Sequence[AirWorker], weights: Floats) -> None:
        """`weights` say how likely each aircraft is to be in a neighbourhood."""
        self._weights = weights
        self._start, self._run, self._workers = start, start.run, workers
        self._rng = np.random.default_rng(self._run.settings.seed)
        self._is_timed = self._run.settings.iterations is None
        self._earlier = deque[Plan](maxlen=EARLIER_PLANS)
        """The results of the last cycles."""
        self._lp_seconds, self._lp_due, self._milp_seconds = 0.0, 0, 0.0
        self._result: Plan = self._run.best
        self._progress, self._has_closed = 0.0, False
        """Of the present cycle."""
        if self._run.parameters["passenger_lp"]:
            PassengerLp(workers[0].planner).solve(1, lambda: True)  # compiles, off the clock

    def hold(self, progress: float) -> None:
        if progress < self._progress:
            self._earlier.append(self._result)
            self._progress, self._has_closed = 0.0, False
        is_closing = self._is_timed and self._run.clock.remaining < 2 * self._lp_seconds
        if self._progress < RECOMBINE_AT <= progress and not is_closing:
            self._share(self._recombine())
        elif (progress >= LAST_LP_AT or is_closing) and not self._has_closed:
            self._has_closed = True
            self._share(self._rebook(self._leader))
        elif LP_FROM <= progress < RECOMBINE_AT and self._run.iterations >= self._lp_due:
            self._share(self._rebook(self._leader))
        elif progress < RECOMBINE_AT:
            follow_leader(self._run, self._workers)
        self._progress, self._result = progress, self._leader.plan()

    @property
    def _leader(self) -> Planner:
        return min(self._workers, key=lambda worker: worker.cost).planner

    def _share(self, planner: Planner) -> None:
        plan = planner.plan()
        self._run.offer(plan, planner.cost)
        for worker in self._workers:
            if worker.planner is not planner and self._run.clock.remaining > 0:
                worker.adopt(plan)

    def _rebook(self, planner: Planner) -> Planner:
        """By the LP, if that saves something."""
        clock, began = self._run.clock, self._run.clock.elapsed
        if not self._run.parameters["passenger_lp"] or clock.remaining <= 0:
            return planner
        lp, margin = PassengerLp(planner), 2 * self._lp_seconds / LP_ROUNDS
        lp.solve(LP_ROUNDS, lambda: clock.remaining > margin)
        rebooked = self._start.reseated(planner.plan()._replace(bookings=lp.bookings()))
        self._lp_seconds = clock.elapsed - began
        self._lp_due = self._run.iterations + MOVES_PER_GROUP * len(planner.network.groups)
        return min(planner, rebooked, key=lambda candidate: candidate.cost)

    def _recombine(self) -> Planner:
        """The leader's plan, with whatever parts of the others' make it cheaper."""
        clock, network, best = self._run.clock, self._start.network, self._leader
        others = [worker.plan() for worker in self._workers if worker.planner is not best]
        others += self._earlier
        began = clock.elapsed
        seconds = MILP_SHARE * began - self._milp_seconds if self._is_timed else math.inf
        if not (self._run.parameters["neighbourhoods"] and others and seconds > LEAST_MILP_SECONDS):
            return best
        deadline = began + min(seconds, clock.remaining - 2 * self._lp_seconds)
        with Highs(clock) as highs:
            for _ in range(1 + len(network.flights) // FREE_FLIGHTS):
                if deadline - clock.elapsed > LEAST_MILP_SECONDS:
                    best = self._solve_neighbourhood(highs, best, others, deadline)
        self._milp_seconds += clock.elapsed - began
        return best

    def _solve_neighbourhood(
        self, highs: Highs, best: Planner, others: Sequence[Plan], deadline: float
    ) -> Planner:
        network, plans = best.network, [best.plan(), *others]
        seeds = weighted_order(self._weights, self._rng)
        free = related_aircraft(network, plans, FREE_FLIGHTS, seeds.tolist())
        model = Neighbourhood(network, plans, free, max(self._start.change_cost, LEAST_CHANGE_COST))
        seconds, nodes = deadline - self._run.clock.elapsed, None if self._is_timed else MILP_NODES
        values = highs.solve(model.milp, model.start, seconds=seconds, nodes=nodes).values
        if values is None or self._run.clock.remaining <= 0:
            return best
        if not keeps_pins(network, plan := model.plan(values)):  # the model knows no connections
            return best
        found = self._start.reseated(plan)
        return min(best, found, key=lambda candidate: candidate.cost)
