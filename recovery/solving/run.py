"""What a method works with: its settings, the clock, and a place to hand in plans."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, NamedTuple

from recovery.plan.changes import Change, Counts
from recovery.plugins import Instance, PlanData
from recovery.solving.clock import Clock
from recovery.solving.draft import Draft
from recovery.solving.settings import Settings
from recovery.verdict import Verdict

RESERVE_FACTOR = 1.5
SHORT_REHEARSAL = 0.4
"""Seconds. Most of so short a one may be the loading of modules, so it is repeated."""
LOADING_SECONDS = 1.0
"""What a modelling library may take to import, which cannot be cut short."""
CLOSING_SECONDS = 0.2
"""Kept back from a solver, to turn its last solution into a plan."""
CLOSING_SHARE = 0.15
"""Of the time that a model took to build: what it takes to read it back and free it."""
NO_MODEL = "There was no time to build a model: this is the first plan."
NO_SEARCH = "There was no time to search: this is a first plan. Allow more time."
NO_GAIN = "No better plan was found in the time: this is the first plan."
REFUSAL = "The checker refused a plan, which is a fault in recover. Please report it: "


class CheckedPlan(NamedTuple):
    data: PlanData
    cost: float
    verdict: Verdict
    changes: list[Change]
    counts: Counts


class Encoded(NamedTuple):
    """A plan on offer that is already in the user's format."""

    data: PlanData


class NoPlan(Exception):
    """Raised by a method that ends without a plan."""

    def __init__(self, reason: str, clash: tuple[str, ...], *, proven: bool) -> None:
        super().__init__(reason)
        self.clash = clash
        self.proven = proven


class FirstPlanRefused(NoPlan):
    def __init__(self, verdict: Verdict) -> None:
        super().__init__(REFUSAL + verdict.violations[0].message, (), proven=False)
        self.verdict = verdict


class Run:
    def __init__(self, instance: Instance, settings: Settings, clock: Clock) -> None:
        self.instance = instance
        self.settings = settings
        self.clock = clock
        self.method = instance.domain.method(settings.method)
        self.parameters = settings.parameters_of(self.method)
        self.notes = list(instance.notes)
        self._lower_bound: float | None = None
        self.bounds: list[tuple[float, float]] = []
        """The second at which each lower bound came, and its value."""
        self.stopped_by = "finished"
        self.iterations = 0
        self.displaced_moves = 0
        """The moves that there would have been time for, during a method's other steps."""
        self.best: Any = None
        """In the method's own form."""
        self.estimate = math.inf
        """The method's own cost for `best`. Reports show it only as progress."""
        self.progress: list[tuple[float, float]] = []
        """The second at which each better plan came, and its estimate."""
        self.has_own_objective = False
        """The estimate counts more than the cost, so a dearer plan may be the better one."""
        self.checked: CheckedPlan | None = None
        self.draft: Draft | None = None
        """Only where the settings allow conflicts."""
        self.first_verdict: Verdict | None = None
        self.first_plan_seconds: float | None = None
        self.on_better_plan: Callable[[Run], None] | None = None
        """Is called on the method's thread, with each new `best` from the first checked one on."""
        self._is_checked, self._is_aside, self._checks_first_plan = True, False, True

    @property
    def lower_bound(self) -> float | None:
        """The least that any plan can cost. It must hold for the whole instance."""
        return self._lower_bound

    @lower_bound.setter
    def lower_bound(self, bound: float | None) -> None:
        if bound is None:
            self.bounds.clear()
        elif bound != self._lower_bound:
            self.bounds.append((round(self.clock.elapsed, 3), float(bound)))
        self._lower_bound = bound

    def offer(self, plan: Any, estimate: float) -> None:
        """Hands in a plan. The first is checked at once, so there is always one to write."""
        if estimate >= self.estimate:
            return
        self.best, self.estimate, self._is_checked = plan, estimate, self._is_aside
        self.progress.append((round(self.clock.elapsed, 3), float(estimate)))
        if self.checked is None and self._checks_first_plan:
            self._check_first_plan()
        self._announce()

    def prefer(self, plan: Any, estimate: float) -> None:
        """Hands in a plan that is wanted for more than its cost, so it may be the dearer one."""
        self.progress = [own for own in self.progress if own[1] > estimate]
        self.estimate, self.has_own_objective = math.inf, True
        self.offer(plan, estimate)

    @contextmanager
    def checking_last(self) -> Iterator[None]:
        """Checks no plan before the block ends. If that one is refused, it is withdrawn."""
        self._checks_first_plan = False
        try:
            yield
            self.check_best()
            self._announce()
        except FirstPlanRefused:
            self.withdraw()
        finally:
            self._checks_first_plan = True

    def withdraw(self) -> None:
        """Forgets a first plan that the checker has refused."""
        self.best, self.estimate, self.progress = None, math.inf, []

    def aside(self) -> "Run":
        """A run on the same clock for a part of the problem, whose plans are never checked."""
        part = copy(self)
        part.best, part.estimate, part._lower_bound = None, math.inf, None
        part.progress, part.bounds, part.notes = [], [], []
        part._is_checked, part._is_aside, part._checks_first_plan = True, True, False
        return part

    def offer_draft(self, plan: Any, price: float) -> None:
        """Hands in a plan with conflicts, each at this price. The checker says what they are."""
        data = self.instance.encode(plan)
        if violations := self.instance.check(data).violations:
            self.draft = Draft.of(data, violations, price)

    def note(self, note: str) -> None:
        """Tells the user, once."""
        if note not in self.notes:
            self.notes.append(note)

    def end_unsearched(self) -> None:
        """The first plans are optimal, or have used up the time."""
        self.stopped_by = "optimal" if self.is_optimal else "time_limit"
        if self.best is not None and not (self.is_done or self.clock.interrupted):
            self.note(NO_SEARCH)

    @property
    def is_optimal(self) -> bool:
        return self.lower_bound is not None and self.estimate <= self.lower_bound + 1e-6

    @property
    def is_done(self) -> bool:
        """Whether no more search is wanted. A run that serves another may be done sooner."""
        return self.is_optimal

    def reason_to_stop(self, *, is_stalled: bool = False, closing: float = 0.0) -> str | None:
        """Why the method must stop, with `closing` seconds kept back. None while it may go on."""
        if self.is_done:
            return "optimal" if self.is_optimal else "finished"
        if self.settings.iterations is not None and self.iterations >= self.settings.iterations:
            return "iterations"
        if self.clock.remaining <= closing:
            return "time_limit"
        return "stalled" if is_stalled and self.settings.stops_when_stalled else None

    def check_best(self) -> None:
        if self._is_checked:
            return
        best, self._is_checked = self.best, True
        data = best.data if isinstance(best, Encoded) else self.instance.encode(best)
        verdict = self.instance.check(data)
        if verdict.cost is None:
            if self.checked is None:
                raise FirstPlanRefused(verdict)
            self.notes.append(REFUSAL + verdict.violations[0].message)
        elif self.checked is None or self.has_own_objective or verdict.cost <= self.checked.cost:
            data, changes, counts = self.instance.annotate(data, verdict)
            self.checked = CheckedPlan(data, verdict.cost, verdict, changes, counts)
            if self.first_verdict is None:
                self.first_verdict, self.first_plan_seconds = verdict, self.clock.elapsed

    def _announce(self) -> None:
        if self.on_better_plan and self.checked and not self._is_aside:
            self.on_better_plan(self)

    def _check_first_plan(self) -> None:
        """Checks the first plan, which also shows how much time the end of the run needs."""
        began = self.clock.elapsed
        self.check_best()
        assert self.checked, "A refusal was raised."
        if self.is_optimal or self.clock.remaining <= 0:
            return
        if not self.clock.writes_files:
            self.clock.reserve = RESERVE_FACTOR * (self.clock.elapsed - began)
            return
        self.instance.contents(self.checked.data)
        seconds = self.clock.elapsed - began
        if seconds < SHORT_REHEARSAL and self.clock.reserve == 0 and self.settings.is_timed:
            self._is_checked = False
            self.check_best()
            self.instance.contents(self.checked.data)
            seconds = self.clock.elapsed - began - seconds
        self.clock.reserve = RESERVE_FACTOR * seconds
