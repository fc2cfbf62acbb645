"""One thread's share of the search."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.annealing import anneal, mark_all_stale, new_annealer
from domains.rail.engine.loading import reload
from domains.rail.engine.schedule import Schedule, copy_schedule, plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS, Inserter
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Plan
from recovery.kernels.accepted_moves import new_accepted_moves
from recovery.kernels.rng import new_rng

MOVES_PER_EVENT = 40
"""The moves in the first cooling cycle, for each event of a train that costs more than alone."""
FEWEST_MOVES = 2000
ROUND_WORK = 200_000
"""The work in one round, which takes some hundredths of a second."""
NEAR_BEST = 1.1
REACH = 100
"""In events. Routing the rest of a vehicle's day is slow, and only a cancellation needs it."""
SHUFFLED_PLACES = 4
"""How far a fresh start moves a train in the order of insertion."""


class RailWorker:
    """One thread's annealing, as `recovery.annealing` drives it."""

    def __init__(self, start: Start, number: int) -> None:
        run = start.run
        self._start, self._graph, self._heat = start, start.graph, run.parameters["heat"]
        self._router = start.new_router(start.graph, number + 1)
        if not start.instance.cancels_in_graph:
            self._router.settings["reach"] = REACH
        self.accepted = new_accepted_moves(new_rng(run.settings.seed, number + 1, 1))
        self._annealer = new_annealer(start.graph, self.accepted)
        self._random = np.random.default_rng([run.settings.seed, number])
        self._take(reload(start.graph, run.best))

    @property
    def cost(self) -> float:
        return float(self._annealer.progress["cost"][0])

    @property
    def best_cost(self) -> float:
        return float(self._annealer.progress["best_cost"][0])

    def cycle_moves(self) -> int:
        is_taken = self._schedule.events["time"] != NONE
        events = np.count_nonzero(self._costly_trains()[self._graph.operations["train"][is_taken]])
        return max(FEWEST_MOVES, MOVES_PER_EVENT * int(events))

    def advance(self, temperature: float, moves: int) -> int:
        settings = self._router.settings
        # Measured only near the best plan, or heat would raise costs and costs the heat.
        if self.cost <= NEAR_BEST * self.best_cost:
            excess = max(0.0, self.cost - float(self._start.alone.sum()))
            settings["scale"] = excess / max(1, int(np.count_nonzero(self._costly_trains())))
        if (aftermath := self._start.instance.aftermath) < NEVER:
            events = self._schedule.events
            times = events["time"][events["cost"] > self._graph.operations["fee"]] >> TICK_BITS
            if len(times):  # it never grows, or heat would spread the search over the whole day
                settings["horizon"] = min(settings["horizon"][0], times.max() + aftermath)
        return self._anneal(self._heat * temperature * float(settings["scale"][0]), moves)

    def halt(self, halted: bool) -> None:
        self._annealer.progress["halted"] = halted

    def plan(self) -> Plan:
        return plan_of(self._schedule)

    def best_plan(self) -> Plan:
        return self._annealer.best.copy()

    def adopt(self, plan: Plan) -> None:
        self._take(reload(self._graph, plan))

    def mirror(self, leader: "RailWorker") -> None:
        copy_schedule(leader._schedule, self._schedule)
        self._router.settings["scale"] = leader._router.settings["scale"]
        self._take(self._schedule)

    def start_afresh(self) -> None:
        inserter = Inserter(self._graph, self._router)
        order = np.array(inserter.by_departure())
        places = np.arange(len(order)) + self._random.normal(0, SHUFFLED_PLACES, len(order))
        shuffled = order[np.argsort(places)].tolist()
        schedule = inserter.build(shuffled, USUAL_PUSH_SECONDS, 5, self._start.has_time)
        self._take(schedule or self._schedule)

    def _take(self, schedule: Schedule) -> None:
        self._schedule = schedule
        mark_all_stale(self._annealer)
        self._anneal(0.0, 0)

    def _anneal(self, temperature: float, moves: int) -> int:
        state = self._graph, self._schedule, self._router, self._annealer
        return anneal(*state, temperature, moves, ROUND_WORK)

    def _costly_trains(self) -> NDArray[np.bool_]:
        """Whether each train costs more than it would alone."""
        is_costly: NDArray[np.bool_] = self._schedule.journeys["cost"] > self._start.alone + 1e-6
        return is_costly


def new_workers(start: Start) -> list[RailWorker]:
    """Makes the first plans, and the workers: none if a plan is optimal or the time is up."""
    run = start.run
    if start.offer_if_empty():
        return []
    start.make_first_plans()
    if run.best is None or run.is_optimal or not start.has_time():
        run.end_unsearched()
        return []
    numbers = range(run.settings.worker_count)
    return [RailWorker(start, number) for number in numbers if number == 0 or start.has_time()]
