"""Method `auto`: the search, whose workers meet over the passenger LP."""

from collections.abc import Sequence

from domains.air.methods.first_plan import Start
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.search import cooling_of, search
from domains.air.methods.worker import AirWorker, new_workers
from domains.air.model.instance import AirInstance
from recovery.annealing import improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run

LP_FROM, LP_UNTIL, LAST_LP_AT = 0.3, 0.88, 0.98
"""Stages of a cooling cycle."""
LP_ROUNDS = 8
MOVES_PER_GROUP = 6
"""At least, between two LPs before the last. It leaves them about a tenth of the time."""


def auto(instance: AirInstance, run: Run) -> None:
    if not instance.problem.rebooks_freely:  # the LP would move passengers whose flight is flown
        search(instance, run)
        return
    with compilation_off(run.clock):
        start = Start(instance, run)
        if workers := new_workers(start):
            PassengerLp(workers[0].planner).solve(1, lambda: True)  # compiles, off the clock
    if workers:
        improve(run, workers, cooling_of(start), Meetings(start, workers).hold)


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
        elif LP_FROM <= progress < LP_UNTIL and run.iterations >= self._lp_due:
            self._rebook()
        if progress >= 1:
            self._has_closed = False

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
        if rebooked.cost < leader.cost:
            run.offer(plan := rebooked.plan(), rebooked.cost)
            if clock.remaining > 0:
                leader.adopt(plan)
