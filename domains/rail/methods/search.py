"""Method `search`: first plans, then simulated annealing on every worker."""

from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS
from domains.rail.methods.worker import RailWorker
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.improve import Cooling, improve
from recovery.solving.run import Run

COOLING = Cooling(0.2, 0.01, (15.0, 5.0, None, 1.0), (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9))
"""In shares of what a usual conflict costs."""


def search(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        if start.is_done():
            return
        _make_first_plans(start)
        if run.best is None or run.is_optimal or not start.has_time():
            run.stopped_by = "optimal" if run.is_optimal else "time_limit"
            return
        numbers = range(run.settings.worker_count)
        workers = [RailWorker(start, n) for n in numbers if n == 0 or start.has_time()]
    improve(run, workers, COOLING)


def _make_first_plans(start: Start) -> None:
    inserter, run = start.inserter, start.run
    if not start.from_given_plan() | start.from_original():
        start.offer(start.by_insertion(inserter))
    orders = [inserter.by_arrival(), *[inserter.by_departure()] * start.instance.has_original]
    for order in orders:
        if start.has_time() and not run.is_optimal:
            start.offer(inserter.build(order, USUAL_PUSH_SECONDS, 3, start.has_time))
