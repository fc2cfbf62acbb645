"""When the bound and the neighbourhoods get their turn, and on which thread."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from domains.rail.engine.loading import cost_of, reload
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.proving.bound import CoreProver
from domains.rail.methods.proving.descent import Descent
from domains.rail.methods.proving.encoding import Encoding
from domains.rail.methods.proving.improver import Guide, Improver
from domains.rail.methods.proving.incumbent import Incumbent
from domains.rail.model.graph import Plan
from recovery.kernels.compiling import compilation_off

HEADROOM = 1.15
"""The model holds plans up to this times the best cost: a descent may begin with a worse one."""
FIRST_PROVING_SECONDS = 0.5
LEAST_SHARE, MOST_SHARE = 0.05, 0.9
"""The bound's share of one thread. It is large only once the bound has closed most of the gap."""
MOVES_PER_STEP = 1000
"""Under --iterations, so many moves earn a step of the bound and one of the descent."""
MOVES_PER_SECOND = 20_000
"""About what the search makes. Exact steps displace those, where patience is counted in moves."""


class ExactSteps:
    """A run's bound and descent. Only the run's own thread hands it their results."""

    def __init__(self, start: Start) -> None:
        """Builds the model, from the run's best plan. Raises OutOfTime."""
        self._start, self._run = start, (run := start.run)
        self._encoding = Encoding(start.graph, HEADROOM * run.estimate, lambda: run.clock.remaining)
        first = self._encoding.solution(run.best)
        assert first, "The plan's own times fit its paths and orders."
        self._incumbent, self._reported = Incumbent(first), first
        self._adopted: Plan = run.best
        """The run's best plan, when the incumbent last took it in."""
        self._prover = CoreProver(self._encoding, self._incumbent)
        self._descent = Descent(self._encoding, self._incumbent)
        threads = run.settings.thread_count if run.settings.is_timed else 1
        rngs = np.random.default_rng(run.settings.seed).spawn(threads)
        self._improvers = [Improver(self._descent, rng, self._guide()) for rng in rngs]
        self._proving_seconds, self._moves = 0.0, 0

    @property
    def is_settled(self) -> bool:
        """Whether the best plan is optimal, at prices that are rounded down to whole units."""
        return self._prover.bound == self._incumbent.best.cost

    def take_turn(self, plan: Plan) -> None:
        """Descends from a plan until that stalls, and gives the bound its share of the time."""
        self._adopt(plan)
        with compilation_off(self._run.clock):
            self._prove()
        if self._run.settings.is_timed:
            self._take_timed_turn()
        else:
            self._take_counted_turn()

    def _take_counted_turn(self) -> None:
        """Takes a turn on one thread and by a count of steps, so that a run repeats."""
        run = self._run
        count, self._moves = (run.iterations - self._moves) // MOVES_PER_STEP, run.iterations
        for step in [self._prove] * count + [self._improve] * count:
            if run.clock.remaining > 0 and not self.is_settled:
                step()

    def _take_timed_turn(self) -> None:
        is_over = threading.Event()
        with ThreadPoolExecutor(len(self._improvers)) as pool:
            helpers = [pool.submit(_improve_until, own, is_over) for own in self._improvers[1:]]
            try:
                self._share_time()
            finally:
                is_over.set()
        for helper in helpers:
            helper.result()
        self._report()

    def _adopt(self, plan: Plan) -> None:
        """Takes in the run's best plan, and starts the descent from `plan`."""
        if self._run.best is not self._adopted:
            self._adopted = self._run.best
            if best := self._encoding.solution(self._adopted):
                self._incumbent.offer(best)
        solution = self._encoding.solution(plan)
        is_held = solution is not None and solution.cost <= self._encoding.most
        self._descent.start_from(solution if solution and is_held else self._incumbent.best)

    def _share_time(self) -> None:
        run = self._run
        while not run.reason_to_stop():
            began = run.clock.elapsed
            if self._proving_seconds < self._allowance() and not self._prover.is_done:
                self._prove()
            elif self._descent.is_stalled or self.is_settled:
                return
            else:
                self._improve()
            run.displaced_moves += int(MOVES_PER_SECOND * (run.clock.elapsed - began))

    def _allowance(self) -> float:
        """The seconds that the bound may have taken so far."""
        closed = self._prover.bound / max(self._incumbent.best.cost, 1)
        share = LEAST_SHARE + (MOST_SHARE - LEAST_SHARE) * closed**8
        threads = len(self._improvers)
        return max(FIRST_PROVING_SECONDS, self._run.clock.elapsed * share * min(1, 0.7 * threads))

    def _prove(self) -> None:
        began = self._run.clock.elapsed
        self._prover.step()
        self._proving_seconds += self._run.clock.elapsed - began
        self._report()

    def _improve(self) -> None:
        self._improvers[0].step()
        self._report()

    def _report(self) -> None:
        run, problem, graph = self._run, self._encoding.problem, self._start.graph
        units, best = self._prover.bound, self._incumbent.best
        if best is not self._reported:
            self._reported, schedule = best, reload(graph, best.plan)
            run.offer(plan_of(schedule), cost_of(graph, schedule))
        run.lower_bound = max(run.lower_bound or 0, problem.bound(units, run.estimate))

    def _guide(self) -> Guide | None:
        if not self._run.parameters["guided"]:
            return None
        from domains.rail.sapi.guide import likely_to_swap

        return lambda rng: likely_to_swap(self._start, rng)


def _improve_until(improver: Improver, is_over: threading.Event) -> None:
    while not is_over.is_set():
        improver.step()
