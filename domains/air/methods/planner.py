"""One schedule with all that the kernels need to change it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.crew_loading import crew_legs_of, load_crews
from domains.air.engine.crews.rosters import new_rosters
from domains.air.engine.drafts import new_drafts
from domains.air.engine.loading import load_bookings, load_rotations, plan_of, reseat_all
from domains.air.engine.rebooking_state import new_rebooking_state
from domains.air.engine.schedule import new_schedule
from domains.air.engine.state import State
from domains.air.model.costs import usual_loss
from domains.air.model.crews import NO_CREWS, CrewTables
from domains.air.model.lookups import rotations
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records
from recovery.kernels.rng import Rng

UNCREWED = 1e12
"""The cost of a plan, for each crew that its flights lack."""


class Planner:
    """A schedule to plan on. At first nothing is flown, nobody is booked and there are no crews."""

    def __init__(self, network: Network, rng: Rng, plan: Solution, change_cost: float = 0) -> None:
        """`plan` only sizes the schedule, so that it has room for that plan's created flights."""
        self.network, self.change_cost = network, change_cost
        self.schedule = new_schedule(network, len(plan.flights) - len(network.flights))
        self.drafts = new_drafts(self.schedule, rng)
        self.rebooking = new_rebooking_state(network, self.schedule, rng)
        self.state = State(network, self.schedule, self.drafts, self.rebooking)
        self.rosters = new_rosters(NO_CREWS, self.schedule, rng)

    @classmethod
    def of(
        cls,
        network: Network,
        plan: Solution,
        rng: Rng,
        change_cost: float = 0,
        crews: CrewTables = NO_CREWS,
    ) -> "Planner":
        """A planner that holds a plan whose flights break no rule."""
        planner = cls(network, rng, plan, change_cost)
        everyone = range(len(network.aircraft))
        flown = planner.fly(plan.flights, rotations(network, plan), everyone)
        assert flown == len(everyone), "The plan's flights are valid."
        planner.staff(crews, plan.crew_legs)
        planner.book(plan.bookings)
        return planner

    @property
    def cost(self) -> float:
        return self.cost_at(UNCREWED)

    @property
    def faults(self) -> int:
        """The crews that its flights lack and the crews' missed pins, weighted."""
        return int(self.rosters.tally["faults"][0])

    def cost_at(self, fault_price: float) -> float:
        """The plan's own cost, what the user counts for its changed flights, and its faults."""
        totals = self.schedule.totals[0]
        changes = self.change_cost * totals["changes"]
        return float(totals["cost"] + changes + fault_price * self.faults)

    def plan(self) -> Solution:
        return plan_of(self.schedule)._replace(crew_legs=crew_legs_of(self.rosters))

    def with_plan(self, plan: Solution) -> "Planner":
        """Another planner like this one."""
        return Planner.of(
            self.network, plan, self.drafts.rng, self.change_cost, self.rosters.tables
        )

    def rebooked(self, bookings: Records) -> "Planner":
        """Another planner with the same flights, and these bookings."""
        return self.with_plan(self.plan()._replace(bookings=bookings))

    def staff(self, crews: CrewTables, legs: Records, max_hold: int = 0) -> None:
        """Loads the crews, between flying and booking. A flight waits up to `max_hold` for them."""
        if len(crews.crews):
            self.rosters = new_rosters(crews, self.schedule, self.drafts.rng)
            rebooking = self.network.prices["rebooking"][0]
            self.rosters.tally["seat_price"] = rebooking + usual_loss(self.network) / 2
            load_crews(self.state, self.rosters, legs, max_hold)

    def fly(self, flights: Records, wished: Sequence[Sequence[int]], order: Sequence[int]) -> int:
        """Flies the aircraft in `order`. Returns how many had a valid rotation, up to a failure."""
        numbers = np.array([flight for rotation in wished for flight in rotation], np.int64)
        starts = np.cumsum([0, *map(len, wished)])
        return load_rotations(self.state, flights, numbers, starts, np.array(order, np.int64))

    def book(self, bookings: Records) -> None:
        load_bookings(self.network, self.schedule, self.rebooking, bookings)

    def reseat(self) -> None:
        """Gives the free seats to whom they help, those with most to lose first."""
        order: NDArray[np.int64] = np.argsort(-self.network.groups["loss"], kind="stable")
        reseat_all(self.network, self.schedule, self.rebooking, order)
