"""Method `iterated-greedy`."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from domains.rail.engine.fixed_trains import FixedTrains
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.greedy.construction import Constructor, Solution
from domains.rail.methods.greedy.shaking import Pairs, Rvns, Shaking, Tabu
from domains.rail.methods.greedy.sortings import first_order
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import NoPlan, Run

FOUR_SORTINGS = {
    "tabu": ("congestion", "length", "reverse-congestion", "random"),
    "rvns": ("congestion", "conflict-time", "reverse-congestion", "reverse-speed"),
}
"""The slides' choices for 2 s."""
STALLED_ROUNDS = 200
SEARCHING_SHARE, DRAFTING_SHARE = 0.5, 0.2
"""Of the time: kept back for fewer conflicts while a valid plan is sought, and to check them."""
NOT_OURS = "No order of the trains gave a better plan than the first plan, so this is that."


class Stream:
    """One sorting and its shakes. It hears nothing of the others."""

    def __init__(self, start: Start, forecast: FixedTrains, sorting: str, number: int) -> None:
        rng, is_tabu = (
            np.random.default_rng([start.run.settings.seed, number]),
            start.run.parameters["shaking"] == "tabu",
        )
        self._constructor, self._order = (
            Constructor(start),
            first_order(start.graph, forecast, sorting, rng),
        )
        self._shaking: Shaking = (Tabu if is_tabu else Rvns)(Pairs(start, rng))
        self._last: Solution | None = None
        self.best: Solution | None = None

    def advance(self) -> None:
        with suppress(OutOfTime):
            if self._last and self.best:
                self._last = self._constructor.build(
                    *self._shaking.next_order(self._last, self.best)
                )
            else:
                self._last = self._constructor.build(self._order, None)
            if not self.best or _rank(self._last) < _rank(self.best):
                self.best = self._last


def iterated_greedy(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start, streams = Start(instance, run), list[Stream]()
        if start.is_done():
            return
        start.from_given_plan()
        with suppress(OutOfTime):
            streams = _streams(start)
            streams[0].advance()
        _offer(run, streams)
        has_draft = run.settings.allow_conflicts and _best(streams) is not None
        failure = _first_plan(start, has_draft=has_draft) if run.best is None else None
    _search(run, streams)
    best = _best(streams)
    if run.best is None and failure and best:
        run.offer_draft(best.plan, run.parameters["conflict_cost"])
        raise failure
    if not run.settings.start_from and not (best and best.schedule and best.cost <= run.estimate):
        run.note(NOT_OURS)


def _first_plan(start: Start, *, has_draft: bool) -> NoPlan | None:
    """So that an instance with a plan gets one, whatever the orders give. Otherwise, why not."""
    clock = start.run.clock
    seconds = clock.remaining
    if has_draft and seconds < math.inf:
        clock.reserve = SEARCHING_SHARE * seconds
    try:
        start.offer(start.by_insertion(start.inserter))
    except NoPlan as failure:
        if not has_draft:
            raise
        clock.reserve = DRAFTING_SHARE * min(seconds, 10)
        return failure
    return None


def _streams(start: Start) -> list[Stream]:
    sorting, shaking = (start.run.parameters[name] for name in ("sorting", "shaking"))
    sortings = (
        FOUR_SORTINGS[shaking] if sorting == "four" else [sorting] * start.run.settings.worker_count
    )
    forecast = Constructor(start).forecast()
    return [Stream(start, forecast, sorting, number) for number, sorting in enumerate(sortings)]


def _search(run: Run, streams: list[Stream]) -> None:
    """In rounds, so that a number of iterations gives the same plan whatever the threads do."""
    stalled, record = 0, (True, math.inf)
    with ThreadPoolExecutor(run.settings.worker_count) as pool:
        while not (stopped_by := run.reason_to_stop(is_stalled=stalled >= STALLED_ROUNDS)):
            list(pool.map(Stream.advance, streams))
            run.iterations += len(streams)
            _offer(run, streams)
            rank = _rank(best) if (best := _best(streams)) else record
            stalled, record = 0 if rank < record else stalled + 1, rank
    run.stopped_by = stopped_by


def _rank(solution: Solution) -> tuple[bool, float]:
    return solution.schedule is None, solution.cost


def _best(streams: list[Stream]) -> Solution | None:
    """Of those that give every train a path."""
    found = (stream.best for stream in streams if stream.best and stream.best.cost < math.inf)
    return min(found, key=_rank, default=None)


def _offer(run: Run, streams: list[Stream]) -> None:
    if (best := _best(streams)) and best.schedule and best.cost < run.estimate:
        run.offer(plan_of(best.schedule), best.cost)
