"""The events of section 8.5: whether a planned flight is cancelled."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domains.air.formats.instance import RoadefInstance
from domains.air.methods.first_plan import Start
from domains.air.methods.milp.reduction import Limits, Reduction
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.model.network import NONE, OPEN
from domains.air.model.plan import Plan
from domains.air.sapi.predictors import first_plan_predictors, thesis_predictors
from recovery.sapi.events import NO_EVENT, Events, Mask, Scale, Subproblem
from recovery.solving.clock import OutOfTime
from recovery.solving.run import Run

PRICING_ROUNDS = 2
PARTNERS = 1
"""For each aircraft with a free flight: how many others the model has, to swap with."""


class Cancellations(Events):
    def __init__(self, instance: RoadefInstance, run: Run) -> None:
        self._instance, self._run, self._network = instance, run, instance.network
        self._start, self._first = Start(instance, run), run.best
        self._flights = np.flatnonzero(self._network.flights["status"] == OPEN)
        self._rng = np.random.default_rng([run.settings.seed, 2])

    def predictors(self) -> dict[str, ArrayLike]:
        lp = PassengerLp(self._start.reseated(self._first))
        lp.solve(PRICING_ROUNDS, lambda: self._run.clock.remaining > 0)
        problem, names = self._instance.problem, self._instance.aircraft_names
        delayed = {problem.flights[key].aircraft for key in problem.delays}
        found = thesis_predictors(
            self._network, [n for n, name in enumerate(names) if name in delayed]
        )
        found |= first_plan_predictors(self._network, self._first, lp.tolls)
        return {name: values[self._flights] for name, values in found.items()}

    def affected(self, plan: Plan) -> Mask:
        return np.asarray(plan.flights["aircraft"][self._flights] == NONE)

    def subproblem(self, scale: Scale) -> Subproblem | None:
        from domains.air.methods.milp.program import Program
        from domains.air.methods.milp.rounds import fits_memory, offer

        run, owners = self._run, self._owners()
        seeds = np.unique(owners[scale.is_free]).tolist()
        sizes = (int(run.parameters[name]) for name in Limits._fields[1:])
        limits = Limits(max(len(seeds), 1) * (1 + PARTNERS), *sizes)
        sets = Reduction(self._network, run.best, limits, self._rng).sets(self._keep_time, seeds)
        if len(seeds) > 1 and not fits_memory(sets):
            return None
        program = Program(sets, self._keep_time)
        event_of = np.full(len(program.start), NO_EVENT)
        by_flight = dict(zip(self._flights.tolist(), _led(owners, scale.is_free), strict=True))
        event_of[program.cancellations()] = [by_flight.get(j, NO_EVENT) for j in sets.free]
        hand_in = partial(offer, run, program, self._start.reseated)
        return Subproblem(program.milp, program.start, event_of, hand_in)

    def _owners(self) -> NDArray[np.int32]:
        """Who flies each event's flight in the best plan, or was to."""
        flown = self._run.best.flights["aircraft"][self._flights]
        return np.where(flown == NONE, self._network.flights["aircraft"][self._flights], flown)

    def _keep_time(self) -> None:
        if self._run.clock.remaining <= 0:
            raise OutOfTime


def _led(owners: NDArray[np.int32], is_free: Mask) -> list[int]:
    """No flight can be cancelled by itself, so a free one frees the rest of its rotation."""
    leaders = dict(zip(owners[is_free].tolist(), np.flatnonzero(is_free).tolist(), strict=True))
    return [leaders.get(owner, event) for event, owner in enumerate(owners.tolist())]
