"""Method `iterated-greedy`."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from domains.rail.engine.fixed_trains import FixedTrains
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.greedy.construction import Constructor, GreedySolution
from domains.rail.methods.greedy.shaking import PairSampler, Rvns, Shaking, Tabu
from domains.rail.methods.greedy.sortings import first_order
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import NoPlan, Run

FOUR_SORTINGS = {
    "tabu": ("congestion", "length", "reverse-congestion", "random"),
    "rvns": ("congestion", "conflict-time", "reverse-congestion", "reverse-speed"),
}
"""The sortings that the slides choose for a limit of 2 s, by shaking."""
STALLED_ROUNDS = 200
SEARCHING_SHARE, DRAFTING_SHARE = 0.5, 0.2
"""Shares of the time kept back: to reduce conflicts if no valid plan is found, and to check."""
NO_BETTER_ORDER = "No order of the trains gave a better plan than the first plan, so this is that."


class OrderSearch:
    """The search from one sorting, by shaking its order. Searches share nothing."""

    def __init__(self, start: Start, forecast: FixedTrains, sorting: str, number: int) -> None:
        rng, is_tabu = (
            np.random.default_rng([start.run.settings.seed, number]),
            start.run.parameters["shaking"] == "tabu",
        )
        self._constructor, self._order = (
            Constructor(start),
            first_order(start.graph, forecast, sorting, rng),
        )
        self._shaking: Shaking = (Tabu if is_tabu else Rvns)(PairSampler(start, rng))
        self._last: GreedySolution | None = None
        self.best: GreedySolution | None = None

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
        start, searches = Start(instance, run), list[OrderSearch]()
        if start.offer_if_empty():
            return
        start.from_given_plan()
        with suppress(OutOfTime):
            searches = _searches(start)
            searches[0].advance()
        _offer(run, searches)
        has_draft = run.settings.allow_conflicts and _best(searches) is not None
        failure = _first_plan(start, has_draft=has_draft) if run.best is None else None
    _run_rounds(run, searches)
    best = _best(searches)
    if run.best is None and failure and best:
        run.offer_draft(best.plan, run.parameters["conflict_cost"])
        raise failure
    if not run.settings.start_from and not (best and best.schedule and best.cost <= run.estimate):
        run.note(NO_BETTER_ORDER)


def _first_plan(start: Start, *, has_draft: bool) -> NoPlan | None:
    """Offers a plan by insertion, whatever the orders give. Returns why there is none, if so."""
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


def _searches(start: Start) -> list[OrderSearch]:
    sorting, shaking = (start.run.parameters[name] for name in ("sorting", "shaking"))
    sortings = (
        FOUR_SORTINGS[shaking] if sorting == "four" else [sorting] * start.run.settings.worker_count
    )
    forecast = Constructor(start).forecast()
    return [
        OrderSearch(start, forecast, sorting, number) for number, sorting in enumerate(sortings)
    ]


def _run_rounds(run: Run, searches: list[OrderSearch]) -> None:
    """Advances all searches in rounds, so that iterations give the same plan on any threads."""
    stalled, record = 0, (True, math.inf)
    with ThreadPoolExecutor(run.settings.worker_count) as pool:
        while not (stopped_by := run.reason_to_stop(is_stalled=stalled >= STALLED_ROUNDS)):
            list(pool.map(OrderSearch.advance, searches))
            run.iterations += len(searches)
            _offer(run, searches)
            rank = _rank(best) if (best := _best(searches)) else record
            stalled, record = 0 if rank < record else stalled + 1, rank
    run.stopped_by = stopped_by


def _rank(solution: GreedySolution) -> tuple[bool, float]:
    return solution.schedule is None, solution.cost


def _best(searches: list[OrderSearch]) -> GreedySolution | None:
    """The best of the searches' solutions that give every train a path."""
    found = (search.best for search in searches if search.best and search.best.cost < math.inf)
    return min(found, key=_rank, default=None)


def _offer(run: Run, searches: list[OrderSearch]) -> None:
    if (best := _best(searches)) and best.schedule and best.cost < run.estimate:
        run.offer(plan_of(best.schedule), best.cost)
