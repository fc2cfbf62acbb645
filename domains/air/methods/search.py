"""Method `search`: the first plan, then simulated annealing on every worker."""

from domains.air.methods.first_plan import Start
from domains.air.methods.worker import AirWorker
from domains.air.model.instance import AirInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.improve import Cooling, improve
from recovery.solving.run import Run

COOLING = Cooling(2.0, 0.05, (1.0,), tuple(step / 20 for step in range(1, 20)))


def search(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        workers = [AirWorker(start, number) for number in range(run.settings.worker_count)]
    improve(run, workers, COOLING)
