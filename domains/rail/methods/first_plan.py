"""The plans that every method begins with."""

from collections.abc import Iterable, Sequence

from domains.rail.engine.cost_to_go import new_cost_to_go
from domains.rail.engine.labels import Router, new_router
from domains.rail.engine.loading import cost_of
from domains.rail.engine.schedule import Schedule, new_schedule, plan_of
from domains.rail.features import PINS
from domains.rail.methods.first_come import first_come
from domains.rail.methods.following import follow
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS, Inserter
from domains.rail.model.graph import Graph, has_corrections
from domains.rail.model.instance import RailInstance, Sketch
from recovery.kernels.rng import new_rng
from recovery.solving.run import Run

ATTEMPTS = 30
EXACT_SUMS = 2.0**52
"""Costs below this add up in floating point with no error that matters."""


class Start:
    """Makes first plans, and offers each to the run."""

    def __init__(self, instance: RailInstance, run: Run) -> None:
        self.instance, self.run, self.graph = instance, run, instance.graph
        self.cost_to_go = new_cost_to_go(self.graph)
        self.inserter = Inserter(self.graph, self.new_router(self.graph, 0))
        self.alone = self.cost_to_go["base"][self.graph.trains["entry"]]
        """The least that each train costs."""
        alone = float(self.alone.sum())
        if instance.has_bound and alone < EXACT_SUMS and not has_corrections(self.graph):
            run.lower_bound = int(alone) if alone.is_integer() else round(alone, 6)

    def new_router(self, graph: Graph, worker: int) -> Router:
        cost_to_go = self.cost_to_go if graph is self.graph else new_cost_to_go(graph)
        return new_router(graph, cost_to_go, new_rng(self.run.settings.seed, worker))

    def has_time(self) -> bool:
        return self.run.clock.remaining > 0

    def offer(self, schedule: Schedule | None) -> bool:
        """Offers the run a schedule, and returns whether there was one."""
        if schedule is not None:
            self.run.offer(plan_of(schedule), cost_of(self.graph, schedule))
        return schedule is not None

    def offer_if_empty(self) -> bool:
        """Offers the empty plan if the graph has no trains, and returns whether it did."""
        return not len(self.graph.trains) and self.offer(new_schedule(self.graph))

    def make_first_plans(self) -> None:
        """Offers the given, the original and the inserted plans, as far as there is time.

        A part of a day tries insertion first: its original order may delay so many trains that
        the part would be widened for nothing.
        """
        if self.offer_if_empty():
            return
        inserter, instance = self.inserter, self.instance
        if instance.due_times and self.from_given_plan() | self.from_original():
            if self.has_time():
                self.offer(self.following(self._first_come(instance.guess())))
            return
        orders = [inserter.by_arrival(), *[inserter.by_departure()] * instance.has_original]
        if self.offer(self.following(instance.carried())):
            return
        if instance.is_part:
            self._offer_insertions([orders.pop()])
        if self.run.best is None or self.has_time():
            self.offer(self.following(instance.forecast()))
        if not self.from_given_plan() | self.from_original() and self.run.best is None:
            self.offer(self.by_insertion(inserter))
        self._offer_insertions(orders)

    def _offer_insertions(self, orders: Iterable[Sequence[int]]) -> None:
        for order in orders:
            if self.has_time() and not self.run.is_optimal:
                self.offer(self.inserter.build(order, USUAL_PUSH_SECONDS, 3, self.has_time))

    def from_given_plan(self) -> bool:
        """Offers the plan of `--start-from`, and returns whether it could be used."""
        return self.offer(self.given_schedule())

    def given_schedule(self) -> Schedule | None:
        """The plan of `--start-from` with new times, since it may predate an incident."""
        source = self.run.settings.start_from
        if source is None:
            return None
        sketch = self.instance.sketch(source)
        found = self.following(sketch)
        if not found and PINS not in self.instance.features:  # a pin is there to overrule it
            misfit = "its trains or routes are not this instance's"
            why = "no times fit its routes and orders" if sketch else misfit
            self.run.note(f"The starting plan was not used: {why}.")
        return found

    def from_original(self) -> bool:
        """Offers the original routes and orders, and returns whether any times fit them."""
        return self.offer(self.following(self._first_come(self.instance.original())))

    def _first_come(self, sketch: Sketch | None) -> Sketch | None:
        due = self.instance.due_times
        return first_come(self.graph, sketch, due) if sketch and due else sketch

    def by_insertion(self, inserter: Inserter) -> Schedule:
        """A schedule from inserting the trains, or else an exact one. Raises NoPlan."""
        order = inserter.by_departure()
        schedule = inserter.build(
            order, USUAL_PUSH_SECONDS, ATTEMPTS, self.has_time, is_needed=True
        )
        if schedule:
            return schedule
        from domains.rail.methods.deadlock import plan_exactly

        return plan_exactly(self.instance, inserter, self.run.clock)

    def following(self, sketch: Sketch | None) -> Schedule | None:
        """The earliest schedule of a sketch, with its open trains inserted; or None."""
        schedule = sketch and follow(self.graph, sketch, self.has_time)
        if not sketch or not schedule:
            return None
        stuck = self.inserter.complete(schedule, sketch.open_trains, 0)
        return schedule if stuck is None else None
