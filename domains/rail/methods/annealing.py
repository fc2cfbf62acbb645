"""First plans, then simulated annealing on every worker."""

from domains.rail.methods.first_plan import Start
from domains.rail.methods.worker import new_workers
from domains.rail.model.instance import RailInstance
from recovery.annealing import Cooling, improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run

COOLING = Cooling(0.2, 0.01, (15.0, 5.0, None, 1.0))
"""The temperatures, as shares of what a usual conflict costs."""
BRIEF_COOLING = Cooling(0.2, 0.01, (0.2,), most_moves=500, rounds=4)
"""For a controller who waits. Nearly all that a long search gains comes in its first moves."""


def anneal(instance: RailInstance, run: Run, cooling: Cooling = COOLING) -> None:
    """Makes the first plans, and anneals from the best of them."""
    with compilation_off(run.clock):
        workers = new_workers(Start(instance, run))
    if workers:
        improve(run, workers, cooling)


def first_plans(instance: RailInstance, run: Run) -> None:
    """Makes the first plans, and searches no further."""
    with compilation_off(run.clock):
        Start(instance, run).make_first_plans()
