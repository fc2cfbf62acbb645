"""Method `sequential`, the baseline that airlines use: aircraft, then crews, then passengers."""

from copy import copy

import numpy as np

from domains.air.methods.crews.step import CrewStep, vacancy_price
from domains.air.methods.first_plan import Start
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.methods.search import cooling_of
from domains.air.methods.worker import new_workers
from domains.air.model.costs import delay_costs
from domains.air.model.crews import NO_CREWS
from domains.air.model.instance import AirInstance
from domains.air.model.network import NONE, Network
from domains.air.model.solution import Solution
from recovery.annealing import improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import Run

AIRCRAFT_SHARE, CREW_STEP_SHARE = 0.5, 0.4
"""Of the time that is left."""
USUAL_DELAY, WAIT_AFTER_CANCELLATION = 120, 240
"""The minutes at which a flight's passengers are priced while the aircraft are planned."""
CREW_ROUNDS, LP_ROUNDS, MENDING_EFFORT = 400, 30, 20


def sequential(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run, patience=0)
        if run.is_optimal:
            run.end_unsearched()
            return
        flights = _plan_aircraft(start).flights
        planner = start.loaded(start.given._replace(flights=flights), patience=0)
        if len(start.crews.crews):
            planner = _recrewed(start, start.crewed(_recrewed(start, planner), MENDING_EFFORT))
        if instance.problem.rebooks_freely:
            planner = _rebooked(start, planner)
    run.offer(planner.plan(), planner.cost)


def _plan_aircraft(start: Start) -> Solution:
    """The search, on the same flights with no crews, and with passengers only as their prices."""
    run, clock, alone = start.run, start.run.clock, copy(start)
    alone.network, alone.crews = _without_passengers(start.network), NO_CREWS
    alone.run, alone.second_plan = run.aside(), None
    first = alone.made_valid(start.given._replace(bookings=start.given.bookings[:0]))
    alone.run.offer(first.plan(), first.cost)
    limit, kept = clock.limit, (1 - AIRCRAFT_SHARE) * clock.remaining
    clock.limit = min(limit, clock.deadline) - kept if kept < np.inf else limit
    try:
        if workers := new_workers(alone):
            improve(alone.run, workers, cooling_of(alone))
    finally:
        clock.limit = limit
    run.iterations = alone.run.iterations
    best: Solution = alone.run.best
    return best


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


def _recrewed(start: Start, planner: Planner) -> Planner:
    """The same flights with the best rosters. Some may be left without a crew."""
    clock, price = start.run.clock, vacancy_price(start.network)
    step = CrewStep(planner, price, start.run.settings.thread_count)
    kept = (1 - CREW_STEP_SHARE) * clock.remaining if clock.remaining < np.inf else 0
    step.solve(CREW_ROUNDS, lambda: clock.remaining - kept)
    recrewed = start.reseated(planner.plan()._replace(crew_legs=step.legs()))
    return min(planner, recrewed, key=lambda own: own.cost)


def _rebooked(start: Start, planner: Planner) -> Planner:
    lp = PassengerLp(planner, start.run.settings.thread_count)
    lp.solve(LP_ROUNDS, lambda: start.run.clock.remaining > 0)
    rebooked = start.reseated(planner.plan()._replace(bookings=lp.bookings()))
    return min(planner, rebooked, key=lambda own: own.cost)
