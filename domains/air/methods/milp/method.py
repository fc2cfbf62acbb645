"""Methods `milp` and `local-branching`: the first plan, and then the integrated model."""

from domains.air.methods.first_plan import Start
from domains.air.model.instance import AirInstance
from recovery.kernels.compiling import compilation_off
from recovery.milp.branching import Region, ball
from recovery.milp.highs import Highs
from recovery.solving.run import LOADING_SECONDS, NO_MODEL, Run


def local_branching(instance: AirInstance, run: Run) -> None:
    milp(instance, run, ball([run.parameters["aircraft_changes"], run.parameters["cancellations"]]))


def milp(instance: AirInstance, run: Run, region: Region | None = None) -> None:
    has_model = False
    with compilation_off(run.clock), Highs(run.clock, solver=run.parameters["solver"]) as highs:
        start = Start(instance, run)
        run.stopped_by = "time_limit"
        if run.clock.remaining > LOADING_SECONDS:
            from domains.air.methods.milp.rounds import Rounds

            rounds = Rounds(instance.compiler, run, highs, start.reseated, region)
            rounds.solve()
            has_model = rounds.has_built
    if not has_model:
        unwritten = f" {path} was not written." if (path := run.settings.write_model) else ""
        run.note(NO_MODEL + unwritten)
