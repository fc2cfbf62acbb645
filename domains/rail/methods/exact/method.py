"""Method `milp` on the operation graph.

A written model lacks the cuts of circles of more than two hand-overs. With release times of 0, it
is therefore a relaxation.
"""

from pathlib import Path

from domains.rail.methods.exact.prover import Prover
from domains.rail.methods.exact.solvers import MilpSolver
from domains.rail.methods.exact.whole import MOST_PAIRS, TooManyConflicts, WholeModel
from domains.rail.methods.first_plan import Start
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.solving.clock import OutOfTime
from recovery.solving.run import NoPlan, Run
from recovery.text.errors import InputError

BUILDING_SHARE = 0.3
"""The share of the time for building a model to write. Writing it takes longer still."""


def graph_milp(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock), Highs(run.clock, solver=run.parameters["solver"]) as highs:
        start = Start(instance, run)
        path = run.settings.write_model
        try:
            start.make_first_plans()
            if path:
                _write_whole_model(start, path)
        except OutOfTime:
            run.note(f"There was no time to write {path}.")
        except NoPlan:
            if path:
                run.note(f"{path} was not written: this model needs a first plan.")
            raise
        if run.lower_bound is not None and not run.is_optimal and start.has_time():
            solver = MilpSolver(run, highs)
            _prove(run, Prover(start.graph, run.best, run.estimate, solver, run.settings))
    if run.is_optimal or not start.has_time():
        run.stopped_by = "optimal" if run.is_optimal else "time_limit"


def _prove(run: Run, prover: Prover) -> None:
    while not prover.is_done and run.clock.remaining > 0:
        if run.iterations == run.settings.iterations:
            run.stopped_by = "iterations"
            return
        prover.advance(lambda: run.clock.remaining)
        prover.report(run)
        run.iterations += 1
    if prover.is_too_large:
        run.note("A group of trains grew too large for a MILP. Use --method auto.")


def _write_whole_model(start: Start, path: Path) -> None:
    """Writes the model of all trains and every conflict, for plans no dearer than the first."""
    run = start.run
    deadline = run.clock.elapsed + BUILDING_SHARE * run.clock.remaining
    try:
        whole = WholeModel(start.graph, run.estimate, lambda: deadline - run.clock.elapsed)
    except TooManyConflicts:
        trouble = f"the whole model has over {MOST_PAIRS:,} conflicts, too many to build."
        raise InputError(
            "--write-model", f"{trouble} Leave it out, and use --method auto."
        ) from None
    milp = whole.program.as_milp()
    write_model(milp._replace(costs=milp.costs / whole.problem.scale), path)
