"""The improvement loop: workers anneal side by side, in cycles from hot to cold.

They meet after each short round. Only there do they share plans, so that a run of a fixed number
of iterations does not depend on the timing of its threads.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any, Protocol

from recovery.solving.run import Run

SHARING_POINTS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
"""When in a cycle the workers that lag take the leader's plan."""
CYCLE_GROWTH = 1.25
STALLED_CYCLES = 4
"""An open-ended run stops after so many cycles in a row without a better plan."""


class Worker(Protocol):
    @property
    def cost(self) -> float: ...

    @property
    def best_cost(self) -> float: ...

    def advance(self, progress: float, moves: int) -> int:
        """Makes a round of at most `moves`, at a cycle's progress from 0 to 1; says how many."""

    def halt(self, halted: bool) -> None:
        """Called from another thread, to end a round early."""

    def plan(self) -> Any: ...

    def best_plan(self) -> Any: ...

    def adopt(self, plan: Any) -> None: ...

    def start_afresh(self) -> None: ...


def improve(run: Run, workers: Sequence[Worker], cycle_moves: int) -> None:
    """Offers better plans to the run until it must stop. A cycle has `cycle_moves` per worker."""
    cycle = stalled = 0
    with ThreadPoolExecutor(len(workers)) as pool:
        while not _reason_to_stop(run, stalled):
            before = run.estimate
            if cycle:
                _reheat(workers, cycle)
            _cool(run, pool, workers, len(workers) * cycle_moves * CYCLE_GROWTH ** min(cycle, 50))
            stalled = 0 if run.estimate < before else stalled + 1
            cycle += 1
    run.stopped_by = _reason_to_stop(run, stalled) or "finished"


def _reason_to_stop(run: Run, stalled: int = 0) -> str | None:
    if run.is_optimal:
        return "optimal"
    if _moves_left(run) <= 0:
        return "iterations"
    if run.clock.remaining <= 0:
        return "time_limit"
    return "stalled" if run.settings.open_ended and stalled >= STALLED_CYCLES else None


def _moves_left(run: Run) -> int:
    limit = run.settings.iterations
    return (10**18 if limit is None else limit) - run.iterations


def _reheat(workers: Sequence[Worker], cycle: int) -> None:
    """Cycles take turns: one goes on from the best plan, the next looks somewhere else."""
    best = min(workers, key=lambda worker: worker.best_cost).best_plan()
    for worker in workers:
        if cycle % 2:
            worker.adopt(best)
        else:
            worker.start_afresh()


def _cool(run: Run, pool: ThreadPoolExecutor, workers: Sequence[Worker], moves: float) -> None:
    """One cycle. It cools faster if it must, to be cold when the time or the moves run out."""
    first_move, moves = run.iterations, min(moves, _moves_left(run))
    # With a number of iterations, the clock may end the run but must not steer it.
    seconds = run.clock.remaining if run.settings.iterations is None else math.inf
    began, progress, sharing = run.clock.elapsed, 0.0, list(SHARING_POINTS)
    while progress < 1 and not _reason_to_stop(run):
        _round(run, pool, workers, progress, int(moves) - (run.iterations - first_move))
        best = min(workers, key=lambda worker: worker.best_cost)
        if best.best_cost < run.estimate:
            run.offer(best.best_plan(), best.best_cost)
        by_time = (run.clock.elapsed - began) / max(seconds, 1e-9)
        progress = max((run.iterations - first_move) / int(moves), by_time)
        if sharing and progress >= sharing[0]:
            sharing = [point for point in sharing if point > progress]
            _follow_leader(run, workers)


def _round(
    run: Run, pool: ThreadPoolExecutor, workers: Sequence[Worker], progress: float, moves: int
) -> None:
    # Twenty rounds at least, so that even a short cycle cools by steps.
    moves = min(moves, max(moves // 20, 50 * len(workers)))
    shares = [(moves + index) // len(workers) for index in range(len(workers))]
    for worker in workers:
        worker.halt(False)
    rounds = [pool.submit(w.advance, progress, n) for w, n in zip(workers, shares, strict=True)]
    timed = run.settings.iterations is None
    timeout = min(run.clock.remaining, 3600)
    wait(rounds, timeout, return_when=FIRST_COMPLETED if timed else ALL_COMPLETED)
    for worker in workers:
        worker.halt(True)
    run.iterations += sum(finished.result() for finished in rounds)


def _follow_leader(run: Run, workers: Sequence[Worker]) -> None:
    leader = min(workers, key=lambda worker: worker.cost)
    for worker in workers:
        if worker.cost > leader.cost and run.clock.remaining > 0:
            worker.adopt(leader.plan())
