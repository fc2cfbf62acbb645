"""Method `reopt`."""

from contextlib import suppress

import numpy as np

from domains.rail.engine.loading import cost_of
from domains.rail.engine.schedule import Schedule, plan_of
from domains.rail.methods.exact.whole import TooManyConflicts
from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS
from domains.rail.methods.reopt import reference
from domains.rail.methods.reopt.model import FILE_PRICES, Reoptimisation
from domains.rail.methods.reopt.routes import best_routes, route_in
from domains.rail.model.benchmarks.instance import TerritoryInstance
from domains.rail.model.benchmarks.requests import Request
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.arrays import Floats
from recovery.kernels.compiling import compilation_off
from recovery.milp.arrays import Milp
from recovery.milp.highs import Highs
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, NO_GAIN, NO_MODEL, Run

POLISHING_SHARE = 0.1
"""The share of the time that is kept for setting the times of the last solution anew."""


def reopt(instance: TimetableInstance | TerritoryInstance, run: Run) -> None:
    with compilation_off(run.clock), Highs(run.clock, solver=run.parameters["solver"]) as highs:
        start = Start(instance, run)
        if start.offer_if_empty():
            return
        requests, kept = _reference(instance, start)
        if run.parameters["objective"] == "paper":
            run.has_own_objective, run.lower_bound = True, None
        _offer(start, requests, kept or start.by_insertion(start.inserter))
        if kept and not run.has_own_objective and start.has_time():
            order = start.inserter.by_departure()
            _offer(
                start, requests, start.inserter.build(order, USUAL_PUSH_SECONDS, 3, start.has_time)
            )
        first, run.stopped_by = run.estimate, "optimal" if run.is_optimal else "time_limit"
        try:
            with suppress(OutOfTime):
                if not run.is_optimal:
                    _solve(_model(start, requests, run.best), run, highs)
        except TooManyConflicts:
            run.note("The model has too many conflicts. Lower --param window_minutes or routes.")
    if not run.iterations and not run.is_optimal:
        run.note(NO_MODEL)
    elif run.estimate > first - 1e-6 and run.stopped_by == "time_limit":
        run.note(NO_GAIN)


def _offer(start: Start, requests: list[Request], schedule: Schedule | None) -> None:
    if schedule and start.run.has_own_objective:
        plan, broken = (
            plan_of(schedule),
            cost_of(start.graph, schedule) - schedule.totals["cost"][0],
        )
        start.run.offer(plan, _deviation(start, requests, plan) + FILE_PRICES * broken)
    else:
        start.offer(schedule)


def _reference(
    instance: TimetableInstance | TerritoryInstance, start: Start
) -> tuple[list[Request], Schedule | None]:
    """The reference plan, and the schedule that keeps its routes and orders, if any does.

    A territory has no timetable: the given plan stands in, or a first one with no closures.
    """
    given = start.given_schedule()
    if isinstance(instance, TimetableInstance):
        requests, schedule = reference.of_timetable(instance), given
        schedule = schedule or start.following(instance.original())
    elif given:
        requests, schedule = instance.requests(instance, plan_of(given)), given
    else:
        undisturbed = instance.without_closures()
        undisturbed_start = Start(undisturbed, start.run)
        plan = plan_of(undisturbed_start.by_insertion(undisturbed_start.inserter))
        requests = instance.requests(undisturbed, plan)
        schedule = start.following(instance.sketch(undisturbed.encode(plan)))
    return requests, schedule


def _deviation(start: Start, requests: list[Request], plan: Plan) -> float:
    """The paper's objective, but for broken links."""
    prices, times, cost = start.run.parameters, (plan >> TICK_BITS).tolist(), 0.0
    for request in requests:
        route = route_in(plan, request)
        cost += len(route.difference(request.planned)) if route else prices["cancel_cost"]
        cost += FILE_PRICES * sum(fee for n, fee in request.crowding.items() if times[n] != NONE)
        for operations, planned in request.stops:
            for delay in (times[n] - planned for n in operations if times[n] != NONE):
                price = prices["late_cost"] if delay > 0 else prices["early_cost"]
                cost += price * abs(delay) / (60 * start.graph.per_second)
    return cost


def _model(start: Start, requests: list[Request], first: Plan) -> Reoptimisation:
    run, routes = start.run, []
    for request in requests:
        if run.clock.remaining <= 0:
            raise OutOfTime
        own = [
            *best_routes(start.graph, request, run.parameters["routes"]),
            route_in(first, request),
        ]
        routes.append((request, [route for route in dict.fromkeys(own) if route]))
    model = Reoptimisation(_windows(start, first), routes, lambda: run.clock.remaining)
    if run.parameters["objective"] == "paper":
        model.price_deviations(run.parameters)
    else:
        model.price_as_the_checker_does()
    return model


def _windows(start: Start, first: Plan) -> Graph:
    """The graph with the windows (10) on all events. A train may be as late as in `first`."""
    graph, earliest = start.graph, start.cost_to_go["earliest"]
    delays = np.where(first == NONE, 0, (first >> TICK_BITS) - earliest)
    window = 60 * graph.per_second * start.run.parameters["window_minutes"]
    slack = np.maximum.reduceat(delays, graph.trains["entry"]).clip(window)
    operations = graph.operations.copy()
    latest = earliest + slack[operations["train"]]
    latest[graph.trains["exit"]] = operations["latest"][graph.trains["exit"]]
    operations["latest"] = np.minimum(operations["latest"], latest)
    return graph._replace(operations=operations)


def _solve(model: Reoptimisation, run: Run, highs: Highs) -> None:
    milp, nodes = model.milp(), run.settings.iterations
    start = model.start_values(run.best)
    seconds = (1 - POLISHING_SHARE) * run.clock.remaining - CLOSING_SECONDS
    outcome = highs.solve(milp, start, seconds=seconds, seed=run.settings.seed, nodes=nodes)
    run.iterations += 1
    if outcome.status == "failed":
        run.note(highs.failure_note)
    if outcome.values is None:
        return
    # Within its tolerances the solver may have missed a headway. So the times are set anew.
    polished = highs.solve(_with_flags_fixed(milp, outcome.values))
    found = outcome if polished.values is None else polished
    if found.values is not None and (plan := model.plan_at(found.values, run.best)) is not None:
        run.offer(plan, found.objective)
    run.stopped_by = "time_limit" if nodes is None else "iterations"
    if outcome.status == "optimal":
        run.stopped_by = "finished"
        run.note("No plan on these routes and within these windows does better on the objective.")


def _with_flags_fixed(milp: Milp, values: Floats) -> Milp:
    lower, upper = (np.where(milp.is_integer, values, bound) for bound in (milp.lower, milp.upper))
    return milp._replace(lower=lower, upper=upper, is_integer=np.zeros_like(milp.is_integer))
