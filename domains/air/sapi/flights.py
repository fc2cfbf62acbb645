"""An airline's events: whether a planned flight is cancelled, late or given another aircraft."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domains.air.methods.first_plan import Start
from domains.air.methods.milp.flights import owners
from domains.air.methods.milp.reduction import Reduction, ReductionLimits
from domains.air.model.instance import AirInstance
from domains.air.model.network import OPEN
from domains.air.model.solution import Solution
from domains.air.sapi import FLIGHTS
from domains.air.sapi.predictors import predictors_of
from recovery.arrays import Floats, Mask
from recovery.sapi.events import NO_EVENT, Events, Scale, Site, Subproblem
from recovery.solving.run import Run

REACH_MINUTES = (120, 900)
"""How far around a free flight others are free. Short reaches are quick, and long ones do more."""


class Flights(Events):
    """The open flights as events, and the reduced models that free some of them."""

    def __init__(self, instance: AirInstance, run: Run) -> None:
        self._instance, self._run, self._network = instance, run, instance.network
        self._start, self._first = Start(instance, run), run.best
        self._flights = np.flatnonzero(self._network.flights["status"] == OPEN)
        self._limits = ReductionLimits.of(run.parameters)
        self._is_drawn = FLIGHTS.strategy_of(run.parameters) == "draw"
        self._rng = np.random.default_rng([run.settings.seed, 2])

    def predictors(self) -> dict[str, Floats]:
        return predictors_of(self._instance, self._start.reseated(self._first), self._run.clock)

    def affected(self, plan: Solution) -> Mask:
        new, planned = plan.flights[self._flights], self._network.flights[self._flights]
        is_late = new["departure"] > planned["departure"]
        return np.asarray(is_late | (new["aircraft"] != planned["aircraft"]))

    def site(self, event: int) -> Site:
        key = self._instance.compiler.flights[self._flights[event]].key
        name = self._instance.problem.names.flight(key)
        return Site(f"{name} is delayed, swapped or cancelled", [name])

    def stakes(self) -> ArrayLike:
        """Each flight's weight in a draw. A root, so as not to dwell on what cannot be mended."""
        reduction = Reduction(self._network, self._run.best, self._limits, self._rng)
        trouble = reduction.trouble_by_flight()[self._flights]
        return np.sqrt(trouble + float(trouble.sum() + 1) / max(len(trouble), 1))

    def subproblem(self, scale: Scale) -> Subproblem | None:
        """The aircraft of the free flights, and some that meet them."""
        from domains.air.methods.milp.program import Program
        from domains.air.methods.milp.rounds import fits_memory, offer

        run, network, leaders = self._run, self._network, self._leaders(scale.is_free)
        seeds, partners = self._fleet(scale)
        limits = self._limits._replace(aircraft=len(seeds) + partners)
        fixed = set(self._flights[~scale.is_free[leaders]].tolist())
        reduction = Reduction(network, run.best, limits, self._rng, fixed, self._instance.compiler)
        sets = reduction.sets(run.clock.keep_time, seeds)
        if len(sets.aircraft) > 2 and not fits_memory(sets):
            return None
        program = Program(sets, run.clock.keep_time)
        event_of = np.full(len(program.start), NO_EVENT)
        by_flight = dict(zip(self._flights.tolist(), leaders.tolist(), strict=True))
        event_of[program.cancellations()] = [by_flight.get(j, NO_EVENT) for j in sets.free]
        hand_in = partial(offer, run, program, self._start.reseated)
        return Subproblem(program.milp, program.start, event_of, hand_in)

    def _fleet(self, scale: Scale) -> tuple[list[int], int]:
        """Aircraft with free flights, and how many partners they get.

        Thresholds leave too many free for one model, so they get only one such aircraft.
        """
        flown_by = owners(self._network, self._run.best.flights)[self._flights]
        seeds, breadth = np.unique(flown_by[scale.is_free]), scale.breadth
        if not self._is_drawn:
            seeds, breadth = self._rng.permutation(seeds)[:1], math.log2(1 + breadth)
        return seeds.tolist(), math.ceil(self._limits.aircraft * breadth)

    def _leaders(self, is_free: Mask) -> NDArray[np.int64]:
        """A drawn flight cannot change alone. So each goes with one near it in time, if any."""
        times = self._run.best.flights["departure"][self._flights]
        leaders, reach = np.arange(len(times)), np.exp(self._rng.uniform(*np.log(REACH_MINUTES)))
        for free in np.flatnonzero(is_free & self._is_drawn):
            leaders[~is_free & (abs(times - times[free]) <= reach)] = free
        return leaders
