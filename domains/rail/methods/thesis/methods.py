"""The thesis's methods. Pyomo and OR-Tools are imported only once there is a first plan."""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from domains.rail.features import BEYOND_THE_THESIS
from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.space import TooLarge
from domains.rail.methods.thesis.start import from_right_shift
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.milp.highs import Highs
from recovery.solving.run import Run

if TYPE_CHECKING:
    from domains.rail.methods.thesis.local_search import LocalSearch
    from domains.rail.methods.thesis.milp_search import MilpSearch

HEURISTIC_SHARE = 0.5
"""The share of the time for the first phase of `exact` and of `cp-milp`."""


def milp(instance: RailInstance, run: Run) -> None:
    """Method `milp`: section 4.2 for a timetable, and for other formats the model of the graph."""
    if not isinstance(instance, TimetableInstance) or run.parameters["formulation"] == "graph":
        from domains.rail.methods.exact.method import graph_milp

        graph_milp(instance, run)
        return
    instance.refuse_features(BEYOND_THE_THESIS, "milp", "Add --param formulation=graph.")
    path, written = run.settings.write_model, []

    def improve(milps: "MilpSearch") -> bool:
        if path:
            written.append(milps.write(path))
        return milps.solve_whole(*written)

    try:
        _with_solver(instance, run, improve)
    finally:
        if path and not written:
            run.note(f"There was no time to write {path}.")


def local_branching(instance: TimetableInstance, run: Run) -> None:
    """Method `local-branching`: section 4.3.2."""
    _with_solver(instance, run, lambda milps: _local_search(milps).search_ball())


def iterative(instance: TimetableInstance, run: Run) -> None:
    """Method `iterative`: section 4.3.3, Algorithm 1."""
    _with_solver(instance, run, lambda milps: _local_search(milps).search_regions())


def exact(instance: TimetableInstance, run: Run) -> None:
    """Method `exact`: a heuristic, then from its plan the whole model (4.4, Algorithm 2)."""

    def improve(milps: "MilpSearch") -> bool:
        with milps.planner.for_share_of_time(HEURISTIC_SHARE):
            if run.parameters["heuristic"] == "iterative":
                _local_search(milps).search_regions()
            else:
                _local_search(milps).search_ball()
        with suppress(TooLarge):
            return milps.solve_whole()
        run.note("The whole model would not fit the memory: this is the heuristic's plan.")
        return True

    _with_solver(instance, run, improve)


def cp(instance: TimetableInstance, run: Run) -> None:
    """Method `cp`: section 6.2."""

    def improve(planner: Planner) -> bool:
        from domains.rail.methods.thesis.constraint_search import solve_whole

        return solve_whole(planner)

    from_right_shift(instance, run, improve)


def cp_milp(instance: TimetableInstance, run: Run) -> None:
    """Method `cp-milp`: section 6.4, Algorithm 4."""
    _with_solver(instance, run, _cooperate)


def _cooperate(milps: "MilpSearch") -> bool:
    planner, run = milps.planner, milps.planner.run
    numbering, first_cost = planner.numbering, run.estimate
    planned = [stay.source.start.planned for stay in numbering.stays]
    begin = max(numbering.timetable.now, min(planned))
    end = begin + run.parameters["milp_share"] * (max(planned) - begin)
    later = [k for stays in numbering.stays_of if planned[stays[0]] > end for k in stays]
    with planner.for_share_of_time(HEURISTIC_SHARE):
        _local_search(milps, later).search_ball()
    if planner.seconds_left <= 0 or run.is_optimal:
        return True
    from domains.rail.methods.thesis.constraint_search import solve_filtered, solve_whole

    with suppress(TooLarge):
        if planner.best:
            solve_filtered(planner, planner.best, [k for k, t in enumerate(planned) if t <= end])
        return run.estimate < first_cost or solve_whole(planner)
    run.note("The constraint program would not fit the memory: this is the MILP's plan.")
    return True


def _local_search(milps: "MilpSearch", settled: Collection[int] = ()) -> "LocalSearch":
    from domains.rail.methods.thesis.local_search import LocalSearch

    return LocalSearch(milps, settled)


def _with_solver(
    instance: TimetableInstance, run: Run, improve: Callable[["MilpSearch"], bool | None]
) -> None:
    def with_planner(highs: Highs, planner: Planner) -> bool | None:
        from domains.rail.methods.thesis.milp_search import MilpSearch

        return improve(MilpSearch(planner, highs))

    with Highs(run.clock, solver=run.parameters["solver"]) as highs:
        from_right_shift(instance, run, partial(with_planner, highs))
