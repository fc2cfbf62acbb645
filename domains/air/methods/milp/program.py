"""One model, built and ready for HiGHS."""

from collections.abc import Callable

import numpy as np

from domains.air.methods.milp.bookings import empty_flights_cost
from domains.air.methods.milp.crews.formulation import timed_charges, timing_variables
from domains.air.methods.milp.formulation import formulate
from domains.air.methods.milp.plans import read_plan, set_start
from domains.air.methods.milp.sets import Sets
from domains.air.model.solution import Solution
from recovery.arrays import Floats
from recovery.milp.arrays import Milp
from recovery.milp.branching import Changes
from recovery.milp.translation import Translation


class Program:
    """One model as arrays, with the plan that it was made from as its start."""

    def __init__(self, sets: Sets, keep_time: Callable[[], None] = lambda: None) -> None:
        self._sets, self._model = sets, formulate(sets, keep_time)
        self.translation = Translation(self._model, keep_time)
        self.milp = self.translation.milp
        set_start(self._model, sets)
        self.start = self.translation.values()

    def cost(self, values: Floats) -> float:
        return float(self.milp.costs @ values + self.milp.offset)

    def changes(self) -> tuple[Changes, Changes]:
        """The columns that give a flight another aircraft, and those that cancel one (8.47)."""
        mask, is_unset = self.translation.mask, self.start == 0
        return mask(self._model.flies) & is_unset, self.cancellations() & is_unset

    def cancellations(self) -> Changes:
        """A column for each free flight, in their order."""
        return self.translation.mask(self._model.cancelled)

    def plan(self, values: Floats) -> Solution:
        self.translation.load(values)
        return read_plan(self._model, self._sets)

    def omitted_cost(self, plan: Solution) -> float:
        """What a plan costs beyond the objective. It is never negative, so bounds stay valid."""
        return empty_flights_cost(self._sets.network, plan)

    def earliest_times(self, values: Floats) -> Milp:
        """The same decisions with no needless delay, which is free where it hurts nobody."""
        model, milp, mask = self._model, self.milp, self.translation.mask
        may_move = mask(model.departure, model.in_period, model.after_pause)
        may_fall = mask(model.delay, model.compensated, model.shortfall, model.wait)
        if self._sets.crews:
            may_move |= mask(*timing_variables(model))
            may_fall |= mask(*timed_charges(model))
        return milp._replace(
            costs=(mask(model.departure) | may_fall).astype(np.float64),
            lower=np.where(may_move | may_fall, milp.lower, values),
            upper=np.where(may_move, milp.upper, np.ceil(values - 1e-3)),
        )
