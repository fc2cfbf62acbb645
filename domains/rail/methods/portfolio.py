"""Method `portfolio`: Fischetti and Monaci's independent runs of a MILP with bounded delays."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import numpy as np

from domains.rail.engine.loading import cost_of, load
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.exact.whole import TooManyConflicts, WholeModel
from domains.rail.methods.first_plan import Start
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.milp.highs import Highs
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, Run

LADDER = (600, 900, 1200, 2000, 2500, 3000, 4000, 5000, NEVER)
"""The bounds on the greatest delay, in seconds."""
HAND_OVER_SHARE = 1.0
"""The time that handing a model to the solver may take, over the time to build it."""
RUNS = 8
NOMINAL_RUN, RANDOM_RUNS = 2, range(3, 8)


def portfolio(instance: RailInstance, run: Run) -> None:
    threads = run.settings.worker_count
    solvers = [Highs(run.clock, solver=run.parameters["solver"]) for _ in range(threads)]
    try:
        with compilation_off(run.clock):
            start = Start(instance, run)
            if not start.is_done():
                start.make_first_plans()
        if not run.is_optimal:
            _run_side_by_side([PortfolioWorker(start, highs) for highs in solvers], run)
    finally:
        for highs in solvers:
            highs.stop()
    is_timed = run.settings.is_timed
    run.stopped_by = "optimal" if run.is_optimal else "time_limit" if is_timed else "iterations"


def _run_side_by_side(workers: list["PortfolioWorker"], run: Run) -> None:
    """Runs the workers and takes their plans. The seed picks the first of the paper's runs.

    So a cluster's workers each make another.
    """
    first, step = run.settings.seed + 1, len(workers)
    with ThreadPoolExecutor(step) as pool:
        list(pool.map(lambda n: workers[n].work(first + n, step), range(step)))
    for worker in workers:
        run.offer(worker.plan, worker.cost)
        run.iterations += worker.models
        run.lower_bound = max(run.lower_bound or 0, worker.bound)
    if any(worker.has_skipped for worker in workers):
        run.note("Some models had too many conflicts to build. Use --method auto.")


class PortfolioWorker:
    """One of the paper's computers, which hears nothing of the others."""

    def __init__(self, start: Start, highs: Highs) -> None:
        self._start, self._run, self._highs = start, start.run, highs
        self._nominal: Plan = start.run.best
        self.plan, self.cost = self._nominal, start.run.estimate
        self.models, self.bound, self.has_skipped = 0, 0.0, False

    def work(self, first: int, step: int) -> None:
        """Makes the paper's run `first`, and while time remains every `step`th after it."""
        with suppress(OutOfTime):
            for seed in count(first, step):
                self._climb_ladder(seed)
                if not self._run.settings.is_timed or self.bound >= self.cost:
                    return
                if self.has_skipped and seed >= first + RUNS * step:
                    return

    def _seconds_left(self) -> float:
        return self._run.clock.remaining - CLOSING_SECONDS

    def _climb_ladder(self, seed: int) -> None:
        routed = self._with_routes(seed)
        for most in LADDER if self._run.parameters["tighten"] else [NEVER]:
            try:
                model = self._model(self._bounded(routed, most))
            except TooManyConflicts:
                self.has_skipped = True
                return
            if not self._solve(model, seed):
                return
        if routed is self._start.graph and model.problem.is_exact:
            self.bound = self.cost

    def _model(self, graph: Graph) -> WholeModel:
        clock = self._run.clock
        began = clock.elapsed
        return WholeModel(
            graph,
            self.cost,
            lambda: self._seconds_left() - HAND_OVER_SHARE * (clock.elapsed - began),
        )

    def _solve(self, model: WholeModel, seed: int) -> bool:
        """Solves a model, and returns whether it holds no better plan than ours now is."""
        graph, nodes = self._start.graph, self._run.settings.iterations
        while self._seconds_left() > 0:
            rows, taken = model.problem.graph.operations, self.plan != NONE
            is_inside = (self.plan[taken] >> TICK_BITS <= rows["latest"][taken]).all()
            start = np.array(model.values(self.plan), np.float64) if is_inside else None
            milp, seconds = model.program.as_milp(), self._seconds_left()
            outcome = self._highs.solve(milp, start, seconds=seconds, seed=seed, nodes=nodes)
            self.models += 1
            if outcome.values is None:
                return outcome.status in ("infeasible", "unbounded")
            plan = model.plan(
                model.solution(outcome.values.round().astype(int).tolist()), self.plan
            )
            if plan is not None:
                schedule = load(graph, plan)
                cost = cost_of(graph, schedule) if schedule else np.inf
                if schedule and cost < self.cost:
                    self.plan, self.cost = plan_of(schedule), cost
                is_met = self.cost * model.problem.scale < outcome.bound + 0.5
                return outcome.status == "optimal" and (is_met or not model.problem.is_exact)
        raise OutOfTime

    def _with_routes(self, seed: int) -> Graph:
        """The graph with this run's routes fixed (section 3.2): other operations get no window."""
        graph, number = self._start.graph, (seed - 1) % RUNS + 1
        if not self._run.parameters["fix_routes"] or number not in (NOMINAL_RUN, *RANDOM_RUNS):
            return graph
        is_open = self._nominal != NONE if number == NOMINAL_RUN else self._random_routes(seed)
        operations = graph.operations.copy()
        operations["latest"][~is_open] = NONE
        return graph._replace(operations=operations)

    def _random_routes(self, seed: int) -> np.ndarray:
        graph, cost_to_go = self._start.graph, self._start.cost_to_go
        rng = np.random.default_rng(seed)
        is_open = np.zeros(len(graph.operations), bool)
        is_usable = cost_to_go["earliest"] <= cost_to_go["latest"]
        draws = np.where(is_usable, rng.random(len(is_open)), -1)
        firsts, ends = (graph.operations[f"{end}_successor"].tolist() for end in ("first", "end"))
        for operation in graph.trains["entry"].tolist():
            is_open[operation] = True
            while len(onward := graph.successors[firsts[operation] : ends[operation]]):
                is_open[operation := onward[draws[onward].argmax()]] = True
        return is_open

    def _bounded(self, graph: Graph, most: int) -> Graph:
        """The graph with no delay over `most` (section 3.1).

        A delay counts from when a train would be there alone, or is due.
        """
        operations, due = graph.operations.copy(), self._start.cost_to_go["earliest"].copy()
        is_priced = operations["end_piece"] > operations["first_piece"]
        starts = graph.pieces["start"][operations["first_piece"][is_priced]]
        due[is_priced] = np.maximum(due[is_priced], starts)
        is_free = ~np.logical_or.reduceat(is_priced, graph.trains["entry"])
        is_priced[graph.trains["exit"][is_free]] = True
        operations["latest"][is_priced] = np.minimum(operations["latest"], due + most)[is_priced]
        return graph._replace(operations=operations)
