"""Method `portfolio`: Fischetti and Monaci's independent runs of a MILP with bounded delays."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count

import numpy as np

from domains.rail.engine.loading import cost_of, load
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.exact.solvers import ProgramSolver, SolveOptions, Values, chosen_solver
from domains.rail.methods.exact.whole import TooManyConflicts, WholeModel
from domains.rail.methods.first_plan import Start
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import RailInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, Run
from recovery.text.bulk import rare_collections

LADDER = (600, 900, 1200, 2000, 2500, 3000, 4000, 5000)
"""The bounds on the greatest delay, in seconds."""
HAND_OVER_SHARE = 1.0
"""The time kept for handing a model to the solver, as a share of the time to build it."""
STEP_SHARE = 0.02
"""The least gain under bounded delays, as a share of what the trains cost each other."""
RUNS = 8
NOMINAL_RUN, RANDOM_RUNS = 2, range(3, 8)
TOO_LARGE = "Some models had too many conflicts to build. Use --method auto."


def portfolio(instance: RailInstance, run: Run) -> None:
    with ExitStack() as stack:
        solvers = [
            stack.enter_context(chosen_solver(run)) for _ in range(run.settings.worker_count)
        ]
        with compilation_off(run.clock):
            start = Start(instance, run)
            start.make_first_plans()
        if not run.is_optimal:
            with rare_collections():
                _run_side_by_side([PortfolioWorker(start, solver) for solver in solvers], run)
    if run.is_optimal:
        run.stopped_by = "optimal"
    elif TOO_LARGE in run.notes and run.clock.remaining > CLOSING_SECONDS:
        run.stopped_by = "finished"
    else:
        run.stopped_by = "time_limit" if run.settings.is_timed else "iterations"


def _run_side_by_side(workers: list["PortfolioWorker"], run: Run) -> None:
    """Runs the workers and takes their plans. Several begin with the paper's runs 1, 2 and so on.

    For a lone worker the seed picks the run, so that a cluster's workers each make another.
    """
    step = len(workers)
    first = run.settings.seed * (RUNS if step > 1 else 1) + 1
    with ThreadPoolExecutor(step) as pool:
        list(pool.map(lambda n: workers[n].work(first + n, step), range(step)))
    for worker in workers:
        run.offer(worker.plan, worker.cost)
        run.iterations += worker.models
        run.lower_bound = max(run.lower_bound or 0, worker.bound)
    if any(worker.has_skipped for worker in workers):
        run.note(TOO_LARGE)


class PortfolioWorker:
    """One of the paper's computers. It shares no plan with the others."""

    def __init__(self, start: Start, solver: ProgramSolver) -> None:
        self._start, self._run, self._solver = start, start.run, solver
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
        try:
            if self._run.parameters["tighten"]:
                self._solve_bounded(routed, seed)
            model = self._model(routed)
        except TooManyConflicts:
            self.has_skipped = True
            return
        if self._solve(model, seed) and routed is self._start.graph and model.problem.is_exact:
            self.bound = self.cost

    def _solve_bounded(self, routed: Graph, seed: int) -> None:
        """Solves a model for each bound, until the best plan's cost is the tighter limit."""
        latest: list[int] = []
        for most in LADDER:
            model = self._model(self._bounded(routed, most))
            before, latest = latest, [step.latest for step in model.steps.values()]
            if latest and latest == before:
                return
            model.count_in_steps(STEP_SHARE)
            self._solve(model, seed)

    def _model(self, graph: Graph) -> WholeModel:
        clock = self._run.clock
        began = clock.elapsed
        return WholeModel(
            graph,
            self.cost,
            lambda: self._seconds_left() - HAND_OVER_SHARE * (clock.elapsed - began),
        )

    def _solve(self, model: WholeModel, seed: int) -> bool:
        """Solves a model, and returns whether it holds no plan better than this worker's."""
        nodes = self._run.settings.iterations
        while self._seconds_left() > 0:
            rows, taken = model.problem.graph.operations, self.plan != NONE
            is_inside = (self.plan[taken] >> TICK_BITS <= rows["latest"][taken]).all()
            start = model.values(self.plan) if is_inside else None
            options = SolveOptions(self._seconds_left(), seed, nodes, start, model.delays)
            answer = self._solver.solve(model.program, options)
            self.models += 1
            if not answer.solutions:
                return answer.is_solved
            if self._take_best(model, answer.solutions):
                is_met = self.cost * model.problem.scale < answer.bound + 0.5
                return answer.is_solved and is_met
        raise OutOfTime

    def _take_best(self, model: WholeModel, solutions: list[Values]) -> bool:
        """Takes the best solution that is a plan, and returns whether that is the best of all."""
        graph = self._start.graph
        for values in reversed(solutions):
            plan = model.plan(model.solution(values), self.plan)
            if plan is not None:
                schedule = load(graph, plan)
                if schedule and (cost := cost_of(graph, schedule)) < self.cost:
                    self.plan, self.cost = plan_of(schedule), cost
                return values is solutions[-1]
        return False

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
