"""Building the MILP of a search space and solving it: whole, or within the cuts of a region."""

import math
from pathlib import Path

from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.program import ThesisMilp
from domains.rail.methods.thesis.space import SearchSpace
from recovery.arrays import Floats
from recovery.milp.arrays import Milp, Outcome
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.solving.clock import OutOfTime

NODES = 100
"""The branch-and-bound nodes that one of --iterations stands for."""


class MilpSearch:
    """Builds and solves a run's MILPs, and offers their plans."""

    def __init__(self, planner: Planner, highs: Highs) -> None:
        self.planner, self._highs = planner, highs

    def build(self, space: SearchSpace) -> ThesisMilp:
        with self.planner.building():
            return ThesisMilp(space, self.planner.keep_time)

    def write(self, path: Path) -> ThesisMilp:
        """Writes the whole model. That cannot be cut short, and takes as long as building it."""
        planner, began = self.planner, self.planner.run.clock.elapsed
        program = self.build(planner.space(planner.latest))
        if planner.seconds_left < planner.run.clock.elapsed - began:
            raise OutOfTime
        write_model(program.translation, path)
        return program

    def solve_whole(self, program: ThesisMilp | None = None) -> bool:
        """Solves from the best plan, with no cuts. False if it proves that there is none."""
        planner, iterations = self.planner, self.planner.run.settings.iterations
        if planner.run.is_optimal or iterations == 0:
            return True
        program = program or self.build(planner.space(planner.latest))
        start = planner.best and program.values(planner.best)
        outcome = self.solve(program, program.milp, start, iterations=iterations or 1)
        planner.prove(outcome.bound)
        # Every variable has bounds, so "unbounded" can only stand for "unbounded or infeasible".
        return outcome.status not in ("infeasible", "unbounded")

    def solve(
        self,
        program: ThesisMilp,
        milp: Milp,
        start: Floats | None,
        *,
        seconds: float = math.inf,
        iterations: int = 1,
    ) -> Outcome:
        """Solves `milp`, the program's own with any cuts, and offers its best plan."""
        planner, run = self.planner, self.planner.run
        outcome = self._highs.solve(
            milp,
            start,
            seconds=min(math.inf if planner.counts_work else seconds, planner.seconds_left),
            seed=run.settings.seed,
            nodes=min(NODES * iterations, 2**31 - 1) if planner.counts_work else None,
        )
        planner.count_model(is_solved=outcome.status != "stopped")
        if outcome.values is not None and outcome.objective < run.estimate:
            planner.offer(program.solution(outcome.values))
        if outcome.status == "failed":
            run.note(self._highs.failure_note)
        return outcome
