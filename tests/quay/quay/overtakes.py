"""All that SAPI needs. An event is a pair of ships, and it is affected if they swap."""

import numpy as np

from quay.ships import Quay, keep_order
from recovery.sapi.events import NO_EVENT, Events, Milp, Subproblem


class Overtakes(Events):
    def __init__(self, quay, run):
        keep_order(quay, run)
        self.quay, self.run, self.first_plan = quay, run, run.best
        pairs = np.triu_indices(len(quay.planned), 1)
        self.first, self.second = np.argsort(quay.planned)[list(pairs)]

    def predictors(self):
        ready = self.quay.ready
        return {
            "lead": np.arcsinh((ready[self.first] - ready[self.second]) / 10),
            "knock_on": np.log1p(self.first_plan - ready)[self.second],
        }

    def affected(self, plan):
        return plan[self.second] < plan[self.first]

    def subproblem(self, scale):
        """The columns are each ship's time, and then whether each pair swaps."""
        quay, ships, pairs = self.quay, len(self.quay.ready), len(self.first)
        horizon = quay.ready.max() + quay.stay.sum()
        time, swap = np.split(np.eye(ships + pairs), [ships])
        behind = time[self.second] - time[self.first] + horizon * swap
        matrix = np.vstack([behind, -behind])
        least = np.r_[quay.stay[self.first], quay.stay[self.second] - horizon]
        rows, columns = np.nonzero(matrix)
        milp = Milp(
            costs=time.sum(axis=0),
            offset=-quay.planned.sum(),
            lower=np.r_[quay.ready, np.zeros(pairs)],
            upper=np.r_[horizon - quay.stay, np.ones(pairs)],
            is_integer=swap.any(axis=0),
            rows=rows,
            columns=columns,
            coefficients=matrix[rows, columns],
            row_lower=least.astype(float),
            row_upper=np.full(len(least), np.inf),
        )
        return Subproblem(
            milp,
            start=np.r_[self.run.best, self.affected(self.run.best)].astype(float),
            event_of=np.r_[np.full(ships, NO_EVENT), np.arange(pairs)],
            offer=lambda values, _: self.run.offer(*quay.in_order(np.argsort(values[:ships]))),
            prove=self.prove,
        )

    def prove(self, bound):
        if np.isfinite(bound):
            self.run.lower_bound = int(np.ceil(bound - 1e-3))


def with_other_delays(quay, rng):
    delays = [rng.choice([0, 0, 0, rng.randint(10, 90)]) for _ in quay.delay]
    return Quay(np.column_stack([quay.planned, quay.stay, delays]))
