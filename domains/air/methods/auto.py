"""Method `auto`: the search, whose workers meet over the passenger LP."""

from collections.abc import Sequence
from contextlib import suppress

from domains.air.methods import flow
from domains.air.methods.first_plan import Start
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.methods.search import cooling_of
from domains.air.methods.worker import AirWorker, new_workers
from domains.air.model.instance import AirInstance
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


def auto(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        has_lp = instance.problem.rebooks_freely  # or it would move those whose flight is flown
        if (workers := new_workers(start)) and has_lp:
            PassengerLp(workers[0].planner).solve(1, lambda: True)  # compiles, off the clock
    if workers:
        cooling = AFTER_FLOW if _adopt_flow(start, workers) else cooling_of(start)
        improve(run, workers, cooling, Meetings(start, workers).hold if has_lp else lambda _: None)


def _adopt_flow(start: Start, workers: Sequence[AirWorker]) -> bool:
    """Says whether the fleet flow has given the workers a better plan to begin with."""
    network, run = start.network, start.run
    if not flow.suits(network, run.best):
        return False
    from domains.air.methods.flow.method import flow_plans

    first = run.best
    for plan in flow_plans(network, first, run.clock, run.settings.seed):
        with suppress(NoPlan):
            planner = start.made_valid(plan._replace(bookings=plan.bookings[:0]))
            run.offer(planner.plan(), planner.cost)
    for worker in workers:
        worker.adopt(run.best)
    return run.best is not first


class Meetings:
    def __init__(self, start: Start, workers: Sequence[AirWorker]) -> None:
        self._start, self._run, self._workers = start, start.run, workers
        self._lp_seconds, self._lp_due = 0.0, 0
        self._has_closed = False
        """Whether the present cycle has had its last LP."""

    def hold(self, progress: float) -> None:
        run = self._run
        is_closing = run.settings.is_timed and run.clock.remaining < 2 * self._lp_seconds
        if (progress >= LAST_LP_AT or is_closing) and not self._has_closed:
            self._has_closed = True
            self._rebook()
        elif LP_FROM <= progress < LP_UNTIL and self._is_lp_due():
            self._rebook()
        if progress >= 1:
            self._has_closed = False

    def _is_lp_due(self) -> bool:
        disrupted = max(worker.disrupted_groups for worker in self._workers)
        return self._run.iterations >= self._lp_due and disrupted >= FEWEST_GROUPS

    def _rebook(self) -> None:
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
