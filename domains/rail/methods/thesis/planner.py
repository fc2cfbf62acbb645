"""What the thesis's methods share: the best plan, the clock, and the search spaces."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from domains.rail.engine.loading import cost_of
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.following import follow
from domains.rail.methods.thesis.limits import earliest_times, latest_times
from domains.rail.methods.thesis.numbering import Numbering
from domains.rail.methods.thesis.solution import Solution, journeys_of, solution_of
from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.model.graph import prices
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, CLOSING_SHARE, Run

PAIR_BYTES, STAY_BYTES = 20_000, 10_000
"""The memory for a pair and for a stay, in the model and its solver together."""
BOUND_NOISE = 1e-4
FINEST_PRICE = 10 * BOUND_NOISE
"""The least price with which bounds are claimed. A solver's tolerances could hide less."""


class Planner:
    """Keeps a run's best plan in the models' terms, and the time left for the next model."""

    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        self.instance, self.run = instance, run
        self.numbering = Numbering(instance.timetable)
        self.earliest = earliest_times(self.numbering)
        self.best: Solution | None = None
        self.latest: list[int] = []
        """No better plan need be later. They draw in as the cost falls."""
        self._kept_back = 0.0
        self._building_since: float | None = None
        self._building_seconds = 0.0
        self._follow_run()

    @property
    def counts_work(self) -> bool:
        """Whether limits on work stand in for the clock, as under --iterations."""
        return not self.run.settings.is_timed

    @property
    def seconds_left(self) -> float:
        clock = self.run.clock
        if self._building_since is not None:
            self._building_seconds = clock.elapsed - self._building_since
        closing = CLOSING_SECONDS + CLOSING_SHARE * self._building_seconds
        return clock.remaining - self._kept_back - closing

    def keep_time(self) -> None:
        """Raises OutOfTime if no time is left for a model."""
        if self.seconds_left <= 0:
            self.run.stopped_by = "time_limit"
            raise OutOfTime

    def count_model(self, *, is_solved: bool) -> None:
        """Counts a model, and notes why the run stops in case it was the last."""
        self.run.iterations += 1
        limit = "iterations" if self.counts_work and self.seconds_left > 0 else "time_limit"
        self.run.stopped_by = "finished" if is_solved else limit

    @contextmanager
    def building(self) -> Iterator[None]:
        self._building_since = self.run.clock.elapsed
        try:
            yield
            self.keep_time()
        finally:
            self._building_since = None

    @contextmanager
    def for_share_of_time(self, share: float) -> Iterator[None]:
        """A block that ends once it has used this share of the time left."""
        self._kept_back = 0 if self.counts_work else (1 - share) * self.run.clock.remaining
        with suppress(OutOfTime):
            yield
        self._kept_back = 0

    def space(self, latest: list[int], settled: Collection[int] = ()) -> SearchSpace:
        """The search space up to these times. Raises TooLarge if it would not fit the memory."""
        room = self.run.parameters["memory_gb"] * 1e9 - STAY_BYTES * len(self.numbering.stays)
        space = SearchSpace(self.numbering, self.earliest, latest, self.best, settled)
        space.find_pairs(int(room // PAIR_BYTES), self.keep_time)
        return space

    def offer(self, solution: Solution) -> None:
        """Offers the run a solution's tracks and orders, at their earliest times."""
        graph, before = self.instance.graph, self.run.estimate
        sketch = self.instance.sketch_of(journeys_of(self.numbering, solution))
        if schedule := sketch and follow(graph, sketch, lambda: True):
            self.run.offer(plan_of(schedule), cost_of(graph, schedule))
        if self.run.estimate < before:
            self._follow_run()

    def prove(self, bound: float) -> None:
        """Takes a solver's bound for a model that left out no better plan."""
        run = self.run
        if any(((p > 0) & (p < FINEST_PRICE)).any() for p in prices(self.instance.graph)):
            return
        if bound >= run.estimate - BOUND_NOISE:
            bound = run.estimate
        elif math.isfinite(bound):
            bound -= BOUND_NOISE + 1e-9 * abs(bound)
            bound = math.ceil(bound) if self.numbering.has_whole_prices else round(bound, 4)
        if math.isfinite(bound):
            run.lower_bound = max(run.lower_bound or 0, bound)

    def _follow_run(self) -> None:
        if self.run.best is not None:
            journeys = self.instance.journeys_of(self.run.best)
            self.best = solution_of(self.numbering, journeys, self.earliest)
        self.latest = latest_times(self.numbering, self.earliest, self.best, self.run.estimate)
