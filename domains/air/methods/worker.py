"""One thread's share of the search."""

import math

from domains.air.engine.annealing import anneal
from domains.air.engine.crews.rosters import copy_rosters
from domains.air.engine.schedule import copy_schedule
from domains.air.methods.annealers import annealer_for
from domains.air.methods.crews.mending import fault_price, insist
from domains.air.methods.first_plan import Start
from domains.air.methods.planner import Planner
from domains.air.model.costs import usual_cancellation, usual_loss
from domains.air.model.lookups import flights_at_stake
from domains.air.model.solution import Solution
from recovery.kernels.accepted_moves import new_accepted_moves
from recovery.kernels.rng import new_rng

MOVES_PER_FLIGHT = 6000
"""In the first cooling cycle. A small airline needs fewer: so many for each pair of flights."""
MOVES_PER_PAIR = 15
FEWEST_MOVES = 20_000
ROUND_WORK = 3_000_000
"""Some hundredths of a second."""
CLOSING_FACTOR = 1.4
"""A searched plan has more changes than the first, and takes longer to check and write."""
DRASTIC_BELOW = 0.5
"""Above this temperature, a cancellation or an extra flight is counted dearer than its price.
Nearly any improves on a first plan, and is hard to take back once others have taken its slots."""
LEAST_DISRUPTION = 0.1
"""For each flight, in lost passengers. Without it, a plan that suits them all would freeze."""
INSISTING_BELOW = 0.1
"""Below this temperature, a flight that still lacks a crew counts double after each round."""
QUICK_TO_KEEP = 20
"""With so few flights, a round ends at each best plan. With more, only its last can be kept."""
LEAST_GAIN = 1e-6


class AirWorker:
    def __init__(self, start: Start, number: int) -> None:
        self._start, self._network = start, start.network
        self._rng = new_rng(start.run.settings.seed, number + 1)
        self._cancellation = usual_cancellation(start.network)
        self._loss = max(usual_loss(start.network), self._cancellation / 10)
        self.accepted = new_accepted_moves(new_rng(start.run.settings.seed, number + 1, 1))
        self._first: Solution = start.run.best
        self._best: Solution = self._first
        self.best_cost, self.fault_price = math.inf, 0.0
        self.planner: Planner = start.planner_of(self._first, self._rng)
        changed_crews = int((self.planner.rosters.members["cost"] > 0).sum())
        self._flights = 1 + flights_at_stake(start.network, self._first, changed_crews)
        self._annealer = annealer_for(self.planner, self.accepted, may_create=start.may_create)
        self.advance(0.0, 0)  # compiles, off the clock

    @property
    def cost(self) -> float:
        return self.planner.cost_at(self.fault_price)

    @property
    def disrupted_groups(self) -> int:
        """How many cost something at the last survey."""
        return int(self.planner.rebooking.disrupted_starts[-1])

    def cycle_moves(self) -> int:
        per_flight = min(MOVES_PER_FLIGHT, MOVES_PER_PAIR * self._flights)
        return max(FEWEST_MOVES, self._flights * per_flight)

    def advance(self, temperature: float, moves: int) -> int:
        surcharge = max(0.0, temperature - DRASTIC_BELOW)
        self._annealer.progress["drastic_cost"] = surcharge * self._cancellation
        planner, stake = self.planner, self._usual_stake()
        self.fault_price = fault_price(planner, self._cancellation, temperature)
        planner.rosters.tally["fault_price"] = self.fault_price
        if planner.faults and temperature < INSISTING_BELOW:
            insist(planner)
        if len(self._network.flights) <= QUICK_TO_KEEP:
            self._annealer.progress["goal"] = self.best_cost - LEAST_GAIN
        made = anneal(
            planner.state, planner.rosters, self._annealer, temperature * stake, moves, ROUND_WORK
        )
        self._keep_if_best()
        return made

    def halt(self, halted: bool) -> None:
        self._annealer.progress["halted"] = halted

    def plan(self) -> Solution:
        return self.planner.plan()

    def best_plan(self) -> Solution:
        return self._best

    def adopt(self, plan: Solution) -> None:
        self.planner = self._start.planner_of(plan, self._rng)
        self._annealer.progress["next_survey"] = 0
        self._keep_if_best()

    def mirror(self, leader: "AirWorker") -> None:
        own, other = self.planner.schedule, leader.planner.schedule
        if len(own.flights) == len(other.flights):
            copy_schedule(other, own)
            copy_rosters(leader.planner.rosters, self.planner.rosters)
        else:
            self.adopt(leader.plan())

    def start_afresh(self) -> None:
        self.adopt(self._start.second_plan or self._first)

    def _keep_if_best(self) -> None:
        if not self.planner.faults and self.cost < self.best_cost - LEAST_GAIN:
            self._best, self.best_cost = self.plan(), self.cost

    def _usual_stake(self) -> float:
        """Between what one lost passenger costs, and what the passengers of one flight now do."""
        disruption = self._annealer.progress["disruption_cost"][0] / self._flights
        stake = math.sqrt(self._loss * (disruption + LEAST_DISRUPTION * self._loss))
        return float(self._start.run.parameters["heat"] * stake)


def new_workers(start: Start) -> list[AirWorker]:
    """None, if the first plan is optimal or has used up the time."""
    run = start.run
    run.clock.reserve *= CLOSING_FACTOR
    numbers = range(0 if run.is_optimal else run.settings.worker_count)
    workers = [AirWorker(start, number) for number in numbers if run.clock.remaining > 0]
    if not workers:
        run.end_unsearched()
    return workers
