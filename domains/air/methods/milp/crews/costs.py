"""What the free crews cost, and the rules that say when a charge is due."""

from collections.abc import Iterator
from typing import Any

from domains.air.methods.milp.crews.expressions import Expressions, when
from domains.air.methods.milp.crews.graph import SO_FAR
from domains.air.methods.milp.crews.variables import legs
from domains.air.methods.milp.variables import Rows
from domains.air.problem.crews.charges import duty_charges, hotel_charges, is_out_of_position


def duty_extension(model: Any, x: Expressions) -> Rows:
    """A duty is extended by the most that any of its sectors overruns. Its last leg pays."""
    extension = model.extension
    for (c, j), overrun in model.overrun.items():
        yield (c, j, "own"), extension[c, j] >= overrun
    for (c, j, then), connects in model.connects.items():
        yield (c, j, then), when(connects, extension[c, then] - extension[c, j])
    for (c, j), final in model.final_extension.items():
        yield (c, j, "final"), when(x.ends_duty(c, j), final - extension[c, j])
        yield (c, j, "any"), final <= final.ub * model.is_extended[c, j]


def crew_contact(model: Any, x: Expressions) -> Rows:
    """A crew is contacted if it misses a leg of its roster, or takes another."""
    for c, contacted in model.contacted.items():
        for j, rides in x.crews.rostered(c):
            yield (c, j, "missed"), contacted >= 1 - x.takes(c, j, is_deadhead=rides)
        yield from (((c, j, "new"), contacted >= new) for j, new in _new_legs(x, c).items())


def reserve_called_out(model: Any, x: Expressions) -> Rows:
    """A reserve is called out for any leg that is not on its roster."""
    for c, called_out in model.called_out.items():
        yield from (((c, j), called_out >= new) for j, new in _new_legs(x, c).items())


def crew_position(model: Any, x: Expressions) -> Rows:
    """A crew is out of position if it ends away from its next duty, or too late to rest for it."""
    for c, is_out in model.out_of_position.items():
        graph = x.crews.graphs[c]
        standing = graph.standing
        away = [j for j, own in graph.legs.items() if own.destination != standing.last_airport]
        ends = away + [SO_FAR] * is_out_of_position(standing, standing.begun)
        yield c, is_out >= sum(x.ends_day(c, j) for j in ends)
        if (due := standing.rested_by) is not None:
            for j in (j for j in graph.legs if j not in away):
                for n, rested in enumerate(x.rest_ends(c, j)):
                    yield (c, j, n), when(x.ends_day(c, j) - is_out, due - graph.zero - rested)


def crew_costs(model: Any, x: Expressions) -> Iterator[Any]:
    """The terms of all crews' cost, weighted."""
    yield x.crews.settled_cost
    for term in _legs, _extensions, _hotels, _crews:
        yield from (x.crews.problem.prices.operations_weight * cost for cost in term(model, x))


def _legs(_model: Any, x: Expressions) -> Iterator[Any]:
    problem = x.crews.problem
    for c, graph in x.crews.graphs.items():
        for j, rides in sorted(x.crews.offered[c].difference(x.crews.rostered(c))):
            tickets = graph.crew.persons * (problem.terms(graph.legs[j].key).ticket or 0)
            price = problem.prices.deadhead + tickets if rides else problem.prices.crew_swap
            yield price * x.takes(c, j, is_deadhead=rides)


def _extensions(model: Any, x: Expressions) -> Iterator[Any]:
    """A duty that has begun and goes on is paid for at its last leg."""
    problem, prices = x.crews.problem, x.crews.problem.prices
    for place, minutes in model.final_extension.items():
        yield prices.duty_extension * model.is_extended[place] + prices.extension_minute * minutes
    for c, graph in x.crews.graphs.items():
        standing = graph.standing
        yield from (cost for _, cost in duty_charges(problem, standing, standing.begun[:-1]))
        for _, cost in duty_charges(problem, standing, standing.begun[-1:]):
            yield cost * x.ends_duty(c, SO_FAR)


def _hotels(_model: Any, x: Expressions) -> Iterator[Any]:
    """A crew that is off for good needs none after its last duty."""
    problem = x.crews.problem

    def nights(c: int, j: int) -> Any:
        is_off = x.crews.graphs[c].standing.is_off_for_good
        return x.rests_after(c, j) if is_off else x.ends_duty(c, j)

    for c, j, graph in legs(x.crews):
        if graph.legs[j].destination not in graph.standing.lodgings:
            yield problem.prices.crew_hotel * nights(c, j)
    for c, graph in x.crews.graphs.items():
        standing = graph.standing
        yield from (cost for _, cost in hotel_charges(problem, standing, standing.begun[:-1]))
        for _, cost in hotel_charges(problem, standing, standing.begun[-1:]):
            yield cost * nights(c, SO_FAR)


def _crews(model: Any, x: Expressions) -> Iterator[Any]:
    prices = x.crews.problem.prices
    yield prices.crew_contact * sum(model.contacted.values())
    yield prices.reserve * sum(model.called_out.values())
    yield prices.crew_position * sum(model.out_of_position.values())


def _new_legs(x: Expressions, c: int) -> dict[int, Any]:
    """By flight: 1 if the crew is on it in a role that its roster does not have."""
    new: dict[int, Any] = {}
    for j, rides in sorted(x.crews.offered[c].difference(x.crews.rostered(c))):
        new[j] = new.get(j, 0) + x.takes(c, j, is_deadhead=rides)
    return new
