"""Method `search`: the first plan, then simulated annealing on every worker.

After good news, one first plan is made from the issued plan and one from the schedule. The search
begins with the cheaper, and every third cycle afresh with the other.
"""

from domains.air.methods.first_plan import Start
from domains.air.methods.worker import new_workers
from domains.air.model.instance import AirInstance
from recovery.annealing import Cooling, improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run

COOLING = Cooling(2.0, 0.02, (1.0, 2.0))
"""The search's temperatures, as shares of what a usual move wins or loses."""
LOCAL_PATIENCE = 3
"""The cycles without gain that end a run, where nothing is gained far from the disruption."""


def search(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        workers = new_workers(start := Start(instance, run))
    if workers:
        improve(run, workers, cooling_of(start))


def cooling_of(start: Start) -> Cooling:
    """A chain of swaps that good news has made needless is easier left behind than undone."""
    if start.second_plan is None:
        is_local = start.network.prices["is_operations"][0]
        return COOLING._replace(patience=LOCAL_PATIENCE) if is_local else COOLING
    return COOLING._replace(reheats=(None, *COOLING.reheats))
