"""The improvement loop: workers anneal one plan together, in cycles from hot to cold.

They meet after each short round. The one with the cheapest plan leads: it repeats the moves that
the others have made, while they go on from a copy of its plan. Nothing is shared between meetings,
so a run of a fixed number of iterations does not depend on the timing of its threads.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any, NamedTuple, Protocol, Self

from recovery.kernels.accepted_moves import AcceptedMoves, pass_on
from recovery.solving.clock import Clock
from recovery.solving.run import Run

CYCLE_GROWTH = 1.25
QUICK_GAIN = 0.005
"""A quick run stops after the first cycle that saves no more than this share of the cost."""
SLOW_CHECK_SECONDS, CHECK_SPACING = 0.5, 10
"""A slower check is made along the way, if the clock asks for that, once in so many of its time."""


class Cooling(NamedTuple):
    """Temperatures are in the workers' own unit."""

    hot: float
    cold: float
    reheats: Sequence[float | None]
    """How later cycles begin, in turn: from the best plan at this temperature, or afresh."""
    patience: int = 4
    """An open-ended run stops after so many cycles in a row without a better plan."""
    most_moves: float = math.inf
    """In one cycle, for all workers together."""
    rounds: int = 20
    """The fewest in one cycle, so that even a short one cools by steps."""


class Worker(Protocol):
    accepted: AcceptedMoves

    @property
    def cost(self) -> float: ...

    @property
    def best_cost(self) -> float: ...

    def cycle_moves(self) -> int:
        """How many moves it takes to cool from its present plan."""

    def advance(self, temperature: float, moves: int) -> int:
        """Makes a short round of at most `moves`, and says how many."""

    def halt(self, halted: bool) -> None:
        """Called from another thread, to end a round early."""

    def plan(self) -> Any: ...

    def best_plan(self) -> Any: ...

    def adopt(self, plan: Any) -> None: ...

    def mirror(self, leader: Self) -> None:
        """Like adopting its plan, but far quicker."""

    def start_afresh(self) -> None: ...


Meeting = Callable[[float], None]
"""What happens after each round, given how far the cycle has come."""


def improve(
    run: Run,
    workers: Sequence[Worker],
    cooling: Cooling,
    meet: Meeting = lambda _: None,
    share: Callable[[], float] = lambda: 1.0,
) -> None:
    """Offers better plans until the run must stop. A cycle takes up to `share` of the time left."""
    cycle = stalled = 0
    patience = 1 if run.settings.is_quick else cooling.patience
    least_gain = QUICK_GAIN * run.settings.is_quick
    checked_at = run.clock.elapsed
    with ThreadPoolExecutor(run.settings.thread_count) as pool:
        while not (stopped_by := run.reason_to_stop(is_stalled=stalled >= patience)):
            before = run.estimate
            hot = _reheat(pool, workers, cooling, cycle) if cycle else cooling.hot
            growth = CYCLE_GROWTH ** min(stalled, 50)
            usual = min(sum(worker.cycle_moves() for worker in workers), cooling.most_moves)
            moves = min(growth * usual, _moves_left(run))
            seconds = share() * run.clock.remaining if run.settings.is_timed else math.inf
            heat = cooling._replace(hot=hot)
            for progress in _cool(run, pool, workers, heat, int(moves), seconds):
                meet(progress)
                if _is_check_due(run.clock, checked_at):
                    run.check_best()
                    checked_at = run.clock.elapsed
            is_better = run.estimate < before - least_gain * abs(run.estimate)
            stalled = 0 if is_better else stalled + 1
            cycle += 1
    run.stopped_by = stopped_by
    if run.stopped_by == "time_limit" and not run.iterations:
        run.end_unsearched()


def _is_check_due(clock: Clock, last: float) -> bool:
    is_slow = clock.checks_along and clock.reserve > SLOW_CHECK_SECONDS
    return is_slow and clock.elapsed - last > CHECK_SPACING * clock.reserve and clock.remaining > 0


def _moves_left(run: Run) -> int:
    limit = run.settings.iterations
    return (10**18 if limit is None else limit) - run.iterations


def _reheat(
    pool: ThreadPoolExecutor, workers: Sequence[Worker], cooling: Cooling, cycle: int
) -> float:
    hot = cooling.reheats[(cycle - 1) % len(cooling.reheats)]
    best = min(workers, key=lambda worker: worker.best_cost).best_plan()
    list(pool.map(lambda worker: worker.adopt(best) if hot else worker.start_afresh(), workers))
    return hot or cooling.hot


def _cool(
    run: Run,
    pool: ThreadPoolExecutor,
    workers: Sequence[Worker],
    cooling: Cooling,
    moves: int,
    seconds: float,
) -> Iterator[float]:
    """One cycle, which yields after each round.

    It cools faster if it must, to be cold when the time or the moves run out.
    """
    first_move, hot, cold = run.iterations, cooling.hot, cooling.cold
    began, progress = run.clock.elapsed, 0.0
    while progress < 1 and not run.reason_to_stop():
        step = min(
            max(moves // cooling.rounds, len(workers)), moves - (run.iterations - first_move)
        )
        _round(run, pool, workers, hot * (cold / hot) ** progress, step)
        best = min(workers, key=lambda worker: worker.best_cost)
        if best.best_cost < run.estimate:
            run.offer(best.best_plan(), best.best_cost)
        by_time = (run.clock.elapsed - began) / max(seconds, 1e-9)
        progress = max((run.iterations - first_move) / moves, by_time)
        yield progress


def _round(
    run: Run, pool: ThreadPoolExecutor, workers: Sequence[Worker], temperature: float, moves: int
) -> None:
    leader, *others = sorted(workers, key=lambda worker: worker.cost)
    pass_on([other.accepted for other in others], leader.accepted)
    for other in others:
        other.mirror(leader)
    shares = [(moves + index) // len(workers) for index in range(len(workers))]
    for worker in workers:
        worker.halt(False)
    rounds = [pool.submit(w.advance, temperature, n) for w, n in zip(workers, shares, strict=True)]
    until = FIRST_COMPLETED if run.settings.is_timed else ALL_COMPLETED
    wait(rounds, min(run.clock.remaining, 3600), until)
    for worker in workers:
        worker.halt(True)
    run.iterations += sum(finished.result() for finished in rounds)
