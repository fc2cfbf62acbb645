"""The MIP-based local search (4.3.2) and its iterative version (4.3.3, Algorithm 1)."""

import math
from collections.abc import Collection

from domains.rail.methods.thesis.milp_search import MilpSearch
from domains.rail.methods.thesis.program import ThesisMilp
from domains.rail.methods.thesis.solution import Solution
from domains.rail.methods.thesis.space import TooLarge
from recovery.milp import branching
from recovery.milp.branching import Region

STALLED_REGIONS = 6


class LocalSearch:
    """Searches regions, each by a series of models whose windows widen from the best plan."""

    def __init__(self, milps: MilpSearch, settled: Collection[int]) -> None:
        self._milps, self._settled = milps, settled
        self._planner, self._run = milps.planner, milps.planner.run
        self._margin: int = self._run.parameters["margin_seconds"]
        self._built: tuple[Solution | None, ThesisMilp] | None = None
        self._is_exhaustive = not settled
        """No region so far holds a better plan."""
        self._widest: list[int] = []
        """How many changes of each kind the latest model without narrowed windows could make."""

    def search_ball(self) -> None:
        """Searches the plans with few changes of track and order (4.3.2)."""
        if self._may_go_on():
            self._search(ball := branching.ball(self._radii()), math.inf)
            self._prove_if_covered(ball)

    def search_regions(self) -> None:
        """Searches region after region, each with more changes (Algorithm 1)."""
        run, stalled = self._run, 0
        if not self._may_go_on():
            return
        steps = run.parameters["track_step"], run.parameters["order_step"]
        for region in branching.regions(self._radii(), steps):
            before = run.estimate
            self._search(region, run.parameters["model_seconds"])
            stalled = 0 if run.estimate < before else stalled + 1
            if self._prove_if_covered(region) or not self._may_go_on():
                return
            if run.settings.open_ended and stalled >= STALLED_REGIONS:
                run.stopped_by = "stalled"
                return

    def _radii(self) -> list[int]:
        """The changes allowed: the parameters', on top of those that the first plan made."""
        program, best, parameters = self._program(), self._planner.best, self._run.parameters
        made = branching.distances(program.values(best), program.changes()) if best else [0, 0]
        return [made[0] + parameters["track_changes"], made[1] + parameters["order_changes"]]

    def _search(self, region: Region, seconds: float) -> None:
        """Searches a region until it is exhausted, or a model is unsolved and no use."""
        while self._may_go_on():
            try:
                program, before = self._program(), self._run.estimate
            except TooLarge:
                if not self._margin:
                    raise
                break
            is_whole = program.space.latest == self._planner.latest
            is_solved = self._solve(program, region, seconds)
            if is_solved and is_whole:
                self._widest = [int(columns.sum()) for columns in program.changes()]
                return
            if self._run.estimate == before:
                if not is_solved:
                    break
                self._margin = 2 * self._margin or 1
        self._is_exhaustive, self._margin = False, self._margin // 2

    def _program(self) -> ThesisMilp:
        planner, best = self._planner, self._planner.best
        latest = planner.latest
        if best:
            latest = [
                min(last, t + self._margin) for last, t in zip(latest, best.times, strict=True)
            ]
        if not (self._built and self._built[0] is best and self._built[1].space.latest == latest):
            self._built = None  # so that two models are not in memory at once
            self._built = best, self._milps.build(planner.space(latest, self._settled))
        return self._built[1]

    def _solve(self, program: ThesisMilp, region: Region, seconds: float) -> bool:
        """Whether the model was solved. The best plan is its start if it can be, or its cut-off."""
        planner, changes = self._planner, program.changes()
        milp = branching.within(program.milp, changes, region)
        start = planner.best and program.values(planner.best)
        if start is not None and not branching.contains(region, start, changes):
            least_gain = 0.5 if planner.numbering.has_whole_prices else 0
            milp, start = branching.cheaper_than(milp, self._run.estimate - least_gain), None
        outcome = self._milps.solve(program, milp, start, seconds=seconds)
        if outcome.objective < self._run.estimate - 1e-3:  # its plan could not be given times
            self._is_exhaustive = False
        return outcome.status in ("optimal", "infeasible", "unbounded")

    def _prove_if_covered(self, region: Region) -> bool:
        """Whether the regions up to this one hold every plan that could be better."""
        sizes = zip(self._widest, region, strict=False)
        is_covered = bool(self._widest) and all(size < allowed.stop for size, allowed in sizes)
        if is_covered and self._is_exhaustive:
            self._planner.prove(self._run.estimate)
        return is_covered

    def _may_go_on(self) -> bool:
        run = self._run
        if run.is_optimal:
            return False
        if run.iterations == run.settings.iterations:
            run.stopped_by = "iterations"
            return False
        self._planner.keep_time()
        return True
