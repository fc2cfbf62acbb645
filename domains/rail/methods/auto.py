"""Method `auto`: the search, and between its cycles exact neighbourhoods and a lower bound."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.loading import cost_of, load, reload
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.annealing import COOLING
from domains.rail.methods.exact.neighbourhoods import costly_train_and_blockers, neighbourhood
from domains.rail.methods.exact.prover import Prover
from domains.rail.methods.first_plan import Start
from domains.rail.methods.passengers.rounds import weighing_passengers
from domains.rail.methods.worker import RailWorker, new_workers
from domains.rail.model.instance import RailInstance
from recovery.annealing import improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run

if TYPE_CHECKING:
    from domains.rail.methods.exact.sat import CpSat

SAT_LOADING_SECONDS = 1.5
"""What OR-Tools may take to import, which cannot be cut short."""
SHORT_CYCLE = 0.1
"""The share of the time limit from which a cycle that finds better plans is left to go on."""
LEAST_SHARE, MOST_SHARE = 0.15, 3.0
"""The exact steps' time over the search's. It grows with the part of the gap that they close."""
FIRST_SECONDS = 0.5
NEIGHBOURHOOD_SHARE = 0.15
"""The neighbourhoods' share of the exact steps' time."""
NEIGHBOURHOOD_ROUNDS = 8
UNTIMED_ROUNDS, UNTIMED_SECONDS = 10, 2.0
"""Under --iterations: the rounds after each cycle, and the most work for one solve."""


def auto(instance: RailInstance, run: Run) -> None:
    weighing_passengers(_auto, instance, run)


def _auto(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        workers = new_workers(start)
    if workers:
        improve(run, workers, COOLING, ExactSteps(start, workers).between_cycles)


class ExactSteps:
    """The lower bound and the exact neighbourhoods, which run between the search's cycles."""

    def __init__(self, start: Start, workers: Sequence[RailWorker]) -> None:
        self._start, self._graph, self._run, self._workers = start, start.graph, start.run, workers
        self._rng = np.random.default_rng(self._run.settings.seed)
        self._is_timed = self._run.settings.is_timed
        self._last_cost, self._cycle_began = math.inf, self._run.clock.elapsed
        self._proving_seconds = self._neighbourhood_seconds = 0.0

    def between_cycles(self, progress: float) -> None:
        run = self._run
        if progress < 1:
            return
        is_stalled, cost = run.estimate >= self._last_cost, run.estimate
        is_short = (
            self._is_timed and run.clock.elapsed - self._cycle_began < SHORT_CYCLE * run.clock.limit
        )
        can_prove = run.lower_bound is not None and not run.is_optimal
        if can_prove and (is_stalled or is_short) and run.clock.remaining > SAT_LOADING_SECONDS:
            self._prove()
            if is_stalled:
                self._search_neighbourhoods()
            if run.estimate < cost:
                self._workers[0].adopt(run.best)
        self._last_cost, self._cycle_began = run.estimate, run.clock.elapsed

    @cached_property
    def _solver(self) -> "CpSat":
        from domains.rail.methods.exact.sat import CpSat

        return CpSat(self._run)

    @cached_property
    def _prover(self) -> Prover:
        most_seconds = math.inf if self._is_timed else UNTIMED_SECONDS
        return Prover(self._graph, self._run.best, self._run.estimate, self._solver, most_seconds)

    def _allowance(self) -> float:
        """The seconds that all exact steps so far may have taken."""
        run, alone = self._run, float(self._start.alone.sum())
        closed = ((run.lower_bound or 0) - alone) / max(run.estimate - alone, 1e-9)
        searched = run.clock.elapsed - self._proving_seconds - self._neighbourhood_seconds
        return max(FIRST_SECONDS, searched * (LEAST_SHARE + (MOST_SHARE - LEAST_SHARE) * closed**2))

    def _seconds_left(self, deadline: float) -> Callable[[], float]:
        """A clock for solves. One that begins before `deadline` may finish, or its work is lost."""
        clock = self._run.clock
        return lambda: clock.remaining if clock.elapsed < deadline or not self._is_timed else 0

    def _prove(self) -> None:
        run, prover, rounds = self._run, self._prover, 0
        prover.learn(run.best, run.estimate)
        while not prover.is_done and (self._is_timed or rounds < UNTIMED_ROUNDS):
            began = run.clock.elapsed
            seconds_left = self._seconds_left(began + self._allowance() - self._proving_seconds)
            if seconds_left() <= 0:
                return
            prover.advance(seconds_left)
            prover.report(run)
            self._proving_seconds += run.clock.elapsed - began
            rounds += 1

    def _search_neighbourhoods(self) -> None:
        run, began = self._run, self._run.clock.elapsed
        allowed = NEIGHBOURHOOD_SHARE * self._allowance() - self._neighbourhood_seconds
        seconds_left = self._seconds_left(began + allowed)
        while seconds_left() > 0 and not run.is_optimal:
            self._solve_neighbourhood(seconds_left)
            if not self._is_timed:
                break
        self._neighbourhood_seconds += run.clock.elapsed - began

    def _solve_neighbourhood(self, seconds_left: Callable[[], float]) -> None:
        run, graph = self._run, self._graph
        part = neighbourhood(graph, run.best, self._free_trains())
        prover = Prover(part, run.best, run.estimate, self._solver, FIRST_SECONDS)
        for _ in range(NEIGHBOURHOOD_ROUNDS):
            if not prover.is_done:
                prover.advance(seconds_left)
        if prover.cost < run.estimate and (schedule := load(graph, prover.plan)):
            run.offer(plan_of(schedule), cost_of(graph, schedule))

    def _free_trains(self) -> NDArray[np.int64]:
        if self._run.parameters["guided"]:
            from domains.rail.sapi.guide import likely_to_swap

            return likely_to_swap(self._start, self._rng)
        incumbent = reload(self._graph, self._run.best)
        excess = incumbent.journeys["cost"] - self._start.alone
        return costly_train_and_blockers(self._graph, self._run.best, excess, self._rng)
