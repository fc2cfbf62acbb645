"""The MILP of the thesis's section 4.2 in Pyomo: its rulebook and its objective (4.1)."""

from collections.abc import Callable, Iterator
from typing import Any

import pyomo.core as pyo

from domains.rail.methods.thesis import link_rules, order_rules, train_rules, variables
from domains.rail.methods.thesis.space import SearchSpace
from recovery.milp.translation import add_rules

VARIABLES = (
    variables.add_time_variables,
    variables.add_train_variables,
    variables.add_order_variables,
)
RULES = (
    train_rules.one_track,
    train_rules.route,
    train_rules.least_duration,
    train_rules.greatest_duration,
    train_rules.forced_stop,
    train_rules.one_period,
    train_rules.within_period,
    train_rules.delay,
    train_rules.delay_step,
    link_rules.connection_time,
    link_rules.connection_needs_trains,
    link_rules.turn_round_time,
    link_rules.turn_round_platform,
    link_rules.turn_round_vehicle,
    order_rules.some_order,
    order_rules.one_order,
    order_rules.separation,
    order_rules.headway,
    order_rules.least_wait,
)


def formulate(space: SearchSpace, keep_time: Callable[[], None]) -> Any:
    """The Pyomo model of a search space. `keep_time` raises when the time is up."""
    model = pyo.ConcreteModel("rail_recovery")
    for add_variables in VARIABLES:
        keep_time()
        add_variables(model, space)
    add_rules(model, RULES, space, keep_time)
    terms = delays, changes, unplanned_stops, broken_connections, cancellations
    model.cost = pyo.Objective(expr=pyo.quicksum(c for term in terms for c in term(model, space)))
    return model


def delays(model: Any, space: SearchSpace) -> Iterator[Any]:
    """The cost of delay at each planned stop, and once more at the last."""
    for n, (start, rate, step) in variables.pieces(space):
        if (n, start) in model.lateness:
            yield rate * model.lateness[n, start]
        if (n, start) in model.overdue:
            yield step * model.overdue[n, start]


def changes(model: Any, space: SearchSpace) -> Iterator[Any]:
    """The cost of each track or platform other than the planned one."""
    for (k, t), is_taken in model.uses.items():
        if space.tracks[k][t] is not (stay := space.numbering.stays[k]).source.track:
            yield stay.change_cost * is_taken


def unplanned_stops(model: Any, space: SearchSpace) -> Iterator[Any]:
    for stops in model.stops.values():
        yield space.numbering.timetable.prices.unplanned_stop * stops


def broken_connections(model: Any, space: SearchSpace) -> Iterator[Any]:
    for c, is_broken in model.broken.items():
        yield space.numbering.links[c].break_cost * is_broken


def cancellations(model: Any, space: SearchSpace) -> Iterator[Any]:
    """The cost of cancelling, less that of the earliest times which a cancelled train keeps."""
    for train, price in space.numbering.cancel_costs.items():
        curves = space.numbering.curves[train].items()
        refund = sum(curve(space.earliest[n]) for n, curve in curves)
        yield (price - refund) * model.cancelled[train]
