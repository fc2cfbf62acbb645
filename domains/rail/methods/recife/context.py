"""What `recife` and `benders` share: the first plan, the horizon, and the way back to a plan."""

import math
from collections.abc import Callable
from contextlib import suppress

from domains.rail.methods.first_plan import Start
from domains.rail.methods.recife.formulation import Formulation, Routes
from domains.rail.model.graph import horizon
from domains.rail.model.junction.instance import JunctionInstance
from domains.rail.problem.junction import Journeys
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, NO_GAIN, Run

TOLERANCE = 1e-4


class Context:
    """What one run of a junction's method works with: its plans, its horizon and its clock."""

    def __init__(self, instance: JunctionInstance, start: Start) -> None:
        self.instance, self.start, self.run = instance, start, start.run
        self.junction = junction = instance.junction
        self.all_routes: Routes = {train: train.routes for train in junction.trains}
        affordable = max(train.exit + self.run.estimate / train.weight for train in junction.trains)
        self.horizon = min(math.ceil(affordable), horizon(start.graph))
        """Some optimal plan ends by then."""

    @property
    def seconds_left(self) -> float:
        return self.run.clock.remaining - CLOSING_SECONDS

    def keep_time(self) -> None:
        """Raises OutOfTime once only the time for closing is left."""
        if self.seconds_left <= 0:
            raise OutOfTime

    def formulation(self, routes: Routes) -> Formulation:
        return Formulation(self.junction, routes, self.horizon, self.keep_time)

    def offer(self, journeys: Journeys) -> None:
        """Offers the run the routes and orders of some journeys, at their earliest times."""
        self.start.offer(self.start.following(self.instance.sketch_of(journeys)))

    def prove(self, bound: float) -> None:
        """Takes a solver's lower bound, less its tolerance."""
        run = self.run
        is_met = bound >= run.estimate - TOLERANCE * min(t.weight for t in self.junction.trains)
        run.lower_bound = run.estimate if is_met else max(run.lower_bound or 0, bound - TOLERANCE)


def from_first_plan(
    instance: JunctionInstance, run: Run, improve: Callable[[Context], None]
) -> None:
    """Makes a first plan, and calls `improve` unless that is optimal."""
    with compilation_off(run.clock):
        start = Start(instance, run)
        if start.offer_if_empty():
            return
        if not start.from_given_plan():
            start.offer(start.by_insertion(start.inserter))
        first, run.stopped_by = run.estimate, "time_limit"
        if not run.is_optimal or run.settings.write_model:
            with suppress(OutOfTime):
                improve(Context(instance, start))
    if run.is_optimal:
        run.stopped_by = "optimal"
    elif run.estimate == first:
        run.note(NO_GAIN)
