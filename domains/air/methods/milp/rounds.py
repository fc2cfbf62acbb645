"""Solving model after model: the whole one if the instance is small, and then reduced ones."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from domains.air.methods.milp.bound import most_saving
from domains.air.methods.milp.program import Program
from domains.air.methods.milp.reduction import Reduction, ReductionLimits
from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.whole import whole_sets
from domains.air.methods.planner import Planner
from domains.air.model.compile import Compiler
from domains.air.model.solution import Solution
from recovery.arrays import Floats
from recovery.milp.arrays import Outcome
from recovery.milp.branching import Region, within
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, Run

HALF_CENT = 0.005
REDUCED_GAP = 1e-4
REDUCED_NODES, WHOLE_NODES = 100, 20_000
"""Node limits that replace the clock under --iterations, so that such a run can be repeated."""
WHOLE_TIME_SHARE = 0.5
MOST_CHOICES = 60_000
"""The most choices of a flight, for aircraft and parties. It holds a model to about 1 GB."""
CHOICES_PER_CREW_LINK = 10
"""About so many rows hand a duty on from one leg to the next."""
STALLED_ROUNDS = 20


class Rounds:
    """Builds and solves one model in each round, and offers the run their better plans."""

    def __init__(
        self,
        compiler: Compiler,
        run: Run,
        highs: Highs,
        post_optimise: Callable[[Solution], Planner],
        region: Region | None = None,
    ) -> None:
        """With a `region`, each model has the cuts of local branching around its start."""
        self._region = region
        self._compiler, self._network = compiler, compiler.network
        self._run, self._highs = run, highs
        self._post_optimise = post_optimise
        self._limits = ReductionLimits.of(run.parameters)
        self._rng = np.random.default_rng(run.settings.seed)
        self._keep_time = partial(run.clock.keep_time, CLOSING_SECONDS)
        self.has_built = False
        self._stalled = 0

    def solve(self) -> None:
        """Offers better plans to the run until it must stop."""
        run = self._run
        with suppress(OutOfTime):
            if sets := whole_sets(self._compiler, run.best):
                self._solve_whole(sets)
            while not (self.has_built and self._reason_to_stop()):
                self._solve_reduced()
        run.stopped_by = self._reason_to_stop() or "time_limit"

    def _solve_whole(self, sets: Sets) -> None:
        run = self._run
        outcome = self._round(sets, WHOLE_TIME_SHARE * run.clock.remaining, is_whole=True)
        bound = outcome.bound - most_saving(self._network)
        if math.isfinite(bound) and not self._region:
            run.lower_bound = run.estimate if bound > run.estimate - HALF_CENT else bound

    def _solve_reduced(self) -> None:
        """After a model that proved easy, the next has an aircraft more, and else one fewer."""
        sets = self._reduced_sets()
        seconds, began = self._run.parameters["round_seconds"], self._run.clock.elapsed
        outcome = self._round(sets, seconds, is_whole=False)
        is_quick = self._run.clock.elapsed - began < seconds / 2 or self._counts_rounds
        step = int(is_quick) if outcome.status == "optimal" else -1
        self._limits = self._limits._replace(aircraft=max(1, len(sets.aircraft) + step))

    def _reduced_sets(self) -> Sets:
        while True:
            self._keep_time()
            reduction = Reduction(
                self._network, self._run.best, self._limits, self._rng, compiler=self._compiler
            )
            sets = reduction.sets(self._keep_time)
            if len(sets.aircraft) <= 1 or fits_memory(sets):
                return sets
            self._limits = self._limits._replace(aircraft=len(sets.aircraft) // 2)

    def _round(self, sets: Sets, seconds: float, *, is_whole: bool) -> Outcome:
        gap, nodes = (0, WHOLE_NODES) if is_whole else (REDUCED_GAP, REDUCED_NODES)
        run, program = self._run, Program(sets, self._keep_time)
        if (path := run.settings.write_model) and not self.has_built:
            write_model(program.translation, path)
            if not is_whole:
                run.note(
                    f"{path} holds a reduced model of {len(sets.aircraft)} aircraft, because the "
                    "instance is too large for a whole one. Its optimum is no lower bound."
                )
        self.has_built = True
        if self._reason_to_stop():
            return Outcome("stopped")
        run.iterations += 1
        self._stalled += 1
        outcome = self._highs.solve(
            within(program.milp, program.changes(), self._region) if self._region else program.milp,
            program.start,
            seconds=min(math.inf if self._counts_rounds else seconds, self._seconds_left),
            gap=gap,
            seed=int(self._rng.integers(2**31)),
            nodes=nodes if self._counts_rounds else None,
        )
        if outcome.values is not None and outcome.objective < run.estimate - HALF_CENT:
            before = run.estimate
            offer(run, program, self._post_optimise, outcome.values, self._highs)
            if run.estimate < before:
                self._stalled = 0
        if outcome.status == "failed":
            run.note(self._highs.failure_note)
        return outcome

    @property
    def _counts_rounds(self) -> bool:
        return not self._run.settings.is_timed

    @property
    def _seconds_left(self) -> float:
        return self._run.clock.remaining - CLOSING_SECONDS

    def _reason_to_stop(self) -> str | None:
        is_stalled = self._stalled >= STALLED_ROUNDS
        return self._run.reason_to_stop(is_stalled=is_stalled, closing=CLOSING_SECONDS)


def fits_memory(sets: Sets) -> bool:
    choices = sum(len(party.flights) for party in sets.parties)
    choices += CHOICES_PER_CREW_LINK * sets.crews.links if sets.crews else 0
    for number in sets.aircraft:
        choices += len(sets.next_flights(number)) if choices <= MOST_CHOICES else 0
    return choices <= MOST_CHOICES


def offer(
    run: Run,
    program: Program,
    post_optimise: Callable[[Solution], Planner],
    values: Floats,
    highs: Highs,
) -> None:
    """A solution's plan at its earliest times, and then with its free seats given away."""
    values = values.round()
    if run.clock.remaining > 0:
        earliest = highs.solve(program.earliest_times(values), values).values
        values = values if earliest is None else earliest.round()
    plan = program.plan(values)
    run.offer(plan, program.cost(values) + program.omitted_cost(plan))
    if run.clock.remaining > 0:
        rebooked = post_optimise(plan)
        if rebooked.cost < run.estimate - HALF_CENT:
            run.offer(rebooked.plan(), rebooked.cost)
