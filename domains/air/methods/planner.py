"""One schedule with all that the kernels need to change it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.drafts import new_drafts
from domains.air.engine.loading import load_bookings, load_rotations, plan_of, reseat_all
from domains.air.engine.rebooking_state import new_rebooking_state
from domains.air.engine.schedule import new_schedule
from domains.air.engine.state import State
from domains.air.model.costs import rotations
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records
from recovery.kernels.rng import Rng


class Planner:
    """At first, nothing is flown and nobody is booked."""

    def __init__(self, network: Network, rng: Rng, plan: Solution, change_cost: float = 0) -> None:
        """It has room for the plan's created flights."""
        self.network, self.change_cost = network, change_cost
        self.schedule = new_schedule(network, len(plan.flights) - len(network.flights))
        self.drafts = new_drafts(self.schedule, rng)
        self.rebooking = new_rebooking_state(network, self.schedule, rng)
        self.state = State(network, self.schedule, self.drafts, self.rebooking)

    @classmethod
    def of(cls, network: Network, plan: Solution, rng: Rng, change_cost: float = 0) -> "Planner":
        """From a plan whose flights break no rule."""
        planner = cls(network, rng, plan, change_cost)
        everyone = range(len(network.aircraft))
        flown = planner.fly(plan.flights, rotations(network, plan), everyone)
        assert flown == len(everyone), "The plan's flights are valid."
        planner.book(plan.bookings)
        return planner

    @property
    def cost(self) -> float:
        """The plan's own, and what the user counts for its changed flights."""
        totals = self.schedule.totals[0]
        return float(totals["cost"] + self.change_cost * totals["changes"])

    def plan(self) -> Solution:
        return plan_of(self.schedule)

    def rebooked(self, bookings: Records) -> "Planner":
        """Another planner with the same flights, and these bookings."""
        plan = self.plan()._replace(bookings=bookings)
        return Planner.of(self.network, plan, self.drafts.rng, self.change_cost)

    def fly(self, flights: Records, wished: Sequence[Sequence[int]], order: Sequence[int]) -> int:
        """Says how many aircraft of `order` got a valid rotation before one did not."""
        numbers = np.array([flight for rotation in wished for flight in rotation], np.int64)
        starts = np.cumsum([0, *map(len, wished)])
        return load_rotations(self.state, flights, numbers, starts, np.array(order, np.int64))

    def book(self, bookings: Records) -> None:
        load_bookings(self.network, self.schedule, self.rebooking, bookings)

    def reseat(self) -> None:
        """Gives the free seats to whom they help, those with most to lose first."""
        order: NDArray[np.int64] = np.argsort(-self.network.groups["loss"], kind="stable")
        reseat_all(self.network, self.schedule, self.rebooking, order)
