"""How each of the thesis's methods begins and ends."""

from collections.abc import Callable
from contextlib import suppress

from domains.rail.methods.right_shift import ORIGINAL_LOST, shift_all
from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.space import TooLarge
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import LOADING_SECONDS, NO_MODEL, NoPlan, Run
from recovery.text.errors import InputError


def from_right_shift(
    instance: TimetableInstance, run: Run, improve: Callable[[Planner], bool | None]
) -> None:
    """Makes the first plan and calls `improve`, which returns False if there is no plan."""
    failure = first_plan(instance, run)
    is_settled = run.is_optimal or (failure is not None and failure.proven)
    if (run.settings.write_model or not is_settled) and run.clock.remaining > LOADING_SECONDS:
        try:
            with compilation_off(run.clock), suppress(OutOfTime):
                if improve(Planner(instance, run)) is False and not is_settled:
                    failure = _no_solution()
        except TooLarge:
            raise _refusal(run) from None
    if failure and run.best is None:
        raise failure
    if run.settings.iterations == 0:
        run.stopped_by = "iterations"
    elif not (is_settled or run.iterations):
        run.stopped_by = "time_limit"
        run.note(NO_MODEL)
    if run.is_optimal:
        run.stopped_by = "optimal"


def first_plan(instance: TimetableInstance, run: Run) -> NoPlan | None:
    """Offers right-shift's plan. Returns why there is none, if so."""
    try:
        shift_all(instance, run)
    except NoPlan as failure:
        return failure
    # Right-shift's remark on a plan that departs from the original would not fit a later plan.
    run.notes[:] = [note for note in run.notes if note != ORIGINAL_LOST]
    return None


def _no_solution() -> NoPlan:
    reason = "There is no plan, and that is proven: the model has no solution."
    return NoPlan(reason, (), proven=True)


def _refusal(run: Run) -> InputError:
    memory = run.parameters["memory_gb"]
    is_whole = run.method.name in ("milp", "cp")
    others = "--method local-branching or --method auto" if is_whole else "--method auto"
    problem = f'the model of "{run.method.name}" would need more than {memory:g} GB of memory.'
    return InputError("--method", f"{problem} Use {others}, or raise --param memory_gb.")
