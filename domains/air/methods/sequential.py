"""Method `sequential`, the baseline that airlines use: aircraft, then crews, then passengers.

Each stage takes the one before as given. A flight that is left without a crew is delayed or
cancelled, and the crew step runs again. The first plan stays if the stages end with a dearer one.
"""

import numpy as np

from domains.air.methods.aircraft_first import plan_aircraft
from domains.air.methods.crews.step import CrewStep, vacancy_price
from domains.air.methods.first_plan import Start
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.model.instance import AirInstance
from domains.air.model.solution import Solution
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import NoPlan, Run

AIRCRAFT_SHARE, CREW_STEP_SHARE = 0.5, 0.4
"""The shares of the time left for planning aircraft, and for each crew step."""
CREW_ROUNDS, LP_ROUNDS, MENDING_EFFORT = 400, 30, 20


def sequential(instance: AirInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run, max_hold=0)
        if run.is_optimal:
            run.end_unsearched()
            return
        offer_in_turn(start, plan_aircraft(start, AIRCRAFT_SHARE), CREW_STEP_SHARE)


def offer_in_turn(start: Start, flights: Solution, step_share: float) -> None:
    """Offers these flights with crews and then passengers, unless no crews are found for them."""
    planner = start.loaded(flights, max_hold=0)
    if len(start.crews.crews):
        try:
            planner = start.crewed(_recrewed(start, planner, step_share), MENDING_EFFORT)
        except NoPlan:
            return
        planner = _recrewed(start, planner, step_share)
    if start.instance.problem.rebooks_freely:
        planner = _rebooked(start, planner)
    start.run.offer(planner.plan(), planner.cost)


def _recrewed(start: Start, planner: Planner, share: float) -> Planner:
    """The same flights with the best rosters. Some may be left without a crew."""
    clock, price = start.run.clock, vacancy_price(start.network)
    step = CrewStep(planner, price, start.run.settings.thread_count)
    kept = (1 - share) * clock.remaining if clock.remaining < np.inf else 0
    step.solve(CREW_ROUNDS, lambda: clock.remaining - kept)
    recrewed = start.reseated(planner.plan()._replace(crew_legs=step.legs()))
    return min(planner, recrewed, key=lambda own: own.cost)


def _rebooked(start: Start, planner: Planner) -> Planner:
    lp = PassengerLp(planner, start.run.settings.thread_count)
    lp.solve(LP_ROUNDS, lambda: start.run.clock.remaining > 0)
    rebooked = start.reseated(planner.plan()._replace(bookings=lp.bookings()))
    return min(planner, rebooked, key=lambda own: own.cost)
