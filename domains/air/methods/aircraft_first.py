"""The search on aircraft alone: with no crews, and with passengers only as prices of flights."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from domains.air.methods.first_plan import Start
from domains.air.methods.search import cooling_of
from domains.air.methods.worker import new_workers
from domains.air.model.costs import delay_costs
from domains.air.model.crews import NO_CREWS
from domains.air.model.network import NONE, Network
from domains.air.model.solution import Solution
from recovery.annealing import improve

USUAL_DELAY, WAIT_AFTER_CANCELLATION = 120, 240
"""The minutes at which a flight's passengers are priced."""


def plan_aircraft(
    start: Start, share: float, take: Callable[[Solution], None] = lambda _: None
) -> Solution:
    """The best flights within a share of what is left. `take` gets those of each cycle."""
    run, clock, alone = start.run, start.run.clock, copy(start)
    alone.network, alone.crews = _without_passengers(start.network), NO_CREWS
    alone.run, alone.second_plan = run.aside(), None
    if run.settings.iterations:
        alone.run.settings = replace(run.settings, iterations=int(share * run.settings.iterations))
    first = alone.made_valid(start.given._replace(bookings=start.given.bookings[:0]))
    alone.run.offer(first.plan(), first.cost)
    if start.network.prices["is_operations"][0] and not first.schedule.totals["changes"][0]:
        alone.run.lower_bound = first.cost

    def with_flights(plan: Solution) -> Solution:
        return start.given._replace(flights=plan.flights.copy())

    def after_round(progress: float) -> None:
        if progress >= 1:
            take(with_flights(min(workers, key=lambda worker: worker.cost).plan()))

    reserve = clock.reserve
    try:
        with clock.within(share * clock.remaining):
            if workers := new_workers(alone):
                improve(alone.run, workers, cooling_of(alone), after_round)
    finally:
        clock.reserve = reserve
    run.iterations = alone.run.iterations
    return with_flights(alone.run.best)


def _without_passengers(network: Network) -> Network:
    groups, flights = network.groups, network.flights.copy()
    late = delay_costs(network, groups["as_booked"], np.full(len(groups), USUAL_DELAY))
    moved = delay_costs(network, groups["rerouted"], np.full(len(groups), WAIT_AFTER_CANCELLATION))
    moved = np.minimum(moved + network.prices["rebooking"], groups["loss"])
    rows, legs = np.nonzero(groups["flights"] != NONE)
    for name, each in (("delay_rate", late / USUAL_DELAY), ("saving", moved)):
        np.add.at(flights[name], groups["flights"][rows, legs], (each * groups["passengers"])[rows])
    flights["empty_cost"] = 0
    return network._replace(flights=flights, groups=groups[:0])
