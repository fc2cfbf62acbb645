"""Methods `recife` and `benders`."""

from importlib.util import find_spec
from pathlib import Path

from domains.rail.methods.recife.context import Context, from_first_plan
from domains.rail.methods.recife.formulation import Formulation
from domains.rail.model.junction.instance import JunctionInstance
from recovery.milp.arrays import Outcome
from recovery.milp.export import write_model
from recovery.milp.highs import Highs
from recovery.solving.run import Run
from recovery.text.errors import InputError


def recife(instance: JunctionInstance, run: Run) -> None:
    path, written = run.settings.write_model, list[Path]()

    def solve(context: Context, formulation: Formulation, share: float) -> Outcome:
        context.keep_time()
        nodes = run.settings.iterations
        outcome = highs.solve(
            formulation.milp,
            formulation.values(instance.journeys_of(run.best)),
            seconds=context.seconds_left * (share if nodes is None else 1),
            seed=run.settings.seed,
            nodes=nodes,
        )
        run.iterations += 1
        if outcome.values is not None:
            context.offer(formulation.journeys(outcome.values))
        if outcome.status == "failed":
            run.note(highs.failure_note)
        return outcome

    def improve(context: Context) -> None:
        whole = context.formulation(context.all_routes)
        if path:
            write_model(whole.milp, path)
            written.append(path)
        if share := run.parameters["fixed_share"]:
            routes = {
                train: [route] for train, (route, _) in instance.journeys_of(run.best).items()
            }
            solve(context, context.formulation(routes), share)
        context.prove(solve(context, whole, 1).bound)
        run.stopped_by = "time_limit" if run.settings.is_timed else "iterations"

    with Highs(run.clock, solver=run.parameters["solver"]) as highs:
        from_first_plan(instance, run, improve)
    if path and not written:
        run.note(f"There was no time to write {path}.")


def benders(instance: JunctionInstance, run: Run) -> None:
    if run.parameters["algorithm"] == "iterative":
        from domains.rail.methods.recife.iterative import decompose
    elif find_spec("pyscipopt"):
        from domains.rail.methods.recife.integrated import decompose
    else:
        fix = 'Install recover with the extra "scip": pip install ".[scip]"'
        raise InputError("--param", f"algorithm=integrated needs SCIP, for its callback. {fix}")
    from_first_plan(instance, run, decompose)
