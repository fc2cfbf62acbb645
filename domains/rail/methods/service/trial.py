"""A trial: the engine's search for the times and tracks of one service."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from domains.rail.methods.scoping import Method, ScopedSearch
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.journeys import Journeys
from recovery.solving.run import NO_SEARCH, FirstPlanRefused, NoPlan, Run


class Trial(Run):
    """Hands the main run each better plan. Its own costs and bounds leave out the `fee`."""

    def __init__(
        self,
        main: Run,
        instance: TimetableInstance,
        suspects: set[str],
        start: Journeys | None = None,
        *,
        is_given: bool,
    ) -> None:
        """`is_given` if the run's plan to start from is for this service. A `start` goes first."""
        settings = main.settings if is_given else replace(main.settings, start_from=None)
        super().__init__(instance, settings, main.clock)
        self._main, self._search = main, ScopedSearch(instance, self, suspects, start)
        assert instance.timetable.service, "The timetable is worked."
        self.service = instance.timetable.service
        self.fee = sum(change.cost for change in instance.timetable.service_changes)
        """What the service costs in itself."""
        self.failure: NoPlan | None = None

    @property
    def cost(self) -> float:
        return self.estimate + self.fee

    @property
    def is_optimal(self) -> bool:
        """Whether more search could not give the main run a better plan."""
        least = -math.inf if self.lower_bound is None else self.lower_bound + self.fee
        return min(self.cost, self._main.estimate) <= least + 1e-6 or self._main.is_optimal

    @property
    def is_done(self) -> bool:
        return self.is_optimal or self._main.is_done

    def search(self, method: Method, seconds: float = math.inf, moves: float = math.inf) -> None:
        """Goes on for so many seconds; or so many moves, if the run counts those."""
        with self._within(seconds, moves):
            try:
                self._search.search(method)
            except FirstPlanRefused:
                raise
            except NoPlan as failure:
                self.failure = failure

    def sample(self, method: Method, moves: int) -> None:
        """Goes on for so many moves, whatever the run counts. Few are not worth a second worker."""
        settings = self.settings
        self.settings = replace(
            settings,
            workers=1 if moves < 1000 else settings.workers,
            iterations=self.iterations + moves,
        )
        self.search(method, self.clock.remaining / 2, moves)
        self.settings = settings

    def finish(self, method: Method) -> None:
        """Goes on to the end of the run. Raises NoPlan if the service has none."""
        with self._within(math.inf, math.inf):
            self.notes = []
            self._search.search_or_say_why(method)
        main = self._main
        is_proven = self.stopped_by == "optimal" and not main.is_optimal
        main.stopped_by = "finished" if is_proven else self.stopped_by
        for note in self.notes:
            if note != NO_SEARCH or not main.iterations:
                main.note(note)

    @contextmanager
    def _within(self, seconds: float, moves: float) -> Iterator[None]:
        main, made = self._main, self.iterations
        if (most := main.settings.iterations) is not None:
            moves = max(0, min(moves, most - main.iterations))
            self.settings = replace(self.settings, iterations=made + int(moves))
        try:
            with self.clock.within(seconds if most is None else math.inf):
                yield
        finally:
            main.iterations += self.iterations - made

    def offer(self, plan: Any, estimate: float) -> None:
        if estimate < self.estimate:
            self.best, self.estimate = plan, estimate
            self._main.offer(plan, estimate + self.fee)

    def withdraw(self) -> None:
        super().withdraw()
        self._main.withdraw()

    def check_best(self) -> None:
        self._main.check_best()
