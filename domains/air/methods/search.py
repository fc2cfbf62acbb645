"""Method `search`: the first plan, then simulated annealing on every worker."""

from domains.air.methods.first_plan import Start
from domains.air.methods.returning import return_passengers
from domains.air.methods.worker import new_workers
from domains.air.model.instance import AirInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.improve import Cooling, improve
from recovery.solving.run import Run

COOLING = Cooling(2.0, 0.02, (1.0, 2.0))
"""In shares of what a usual move wins or loses."""


def search(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        workers = new_workers(start)
    if workers:
        improve(run, workers, COOLING)
        return_passengers(start)
    explain_savings(run)


def explain_savings(run: Run) -> None:
    if run.estimate < 0 and not run.parameters["change_cost"]:
        run.notes.append(
            "The cost is negative because a cancelled flight saves its operating cost. To keep "
            "closer to the original, price each change, as with --param change_cost=5000."
        )
