"""The rules of airports. Numbers in brackets are the thesis's equations."""

from collections import defaultdict
from typing import Any

from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import Rows, grouped


def one_period(model: Any, sets: Sets) -> Rows:
    """A flight leaves in one period and lands in one, unless cancelled (8.17, 8.18)."""
    for (j, side), periods in sets.periods.items():
        chosen = (model.in_period[j, side, n] for n in range(len(periods)))
        yield (j, side), model.cancelled[j] + sum(chosen) == 1


def within_period(model: Any, sets: Sets) -> Rows:
    """A flight's time lies within its chosen period (8.11, 8.12, 8.14, 8.15)."""
    for (j, side), periods in sets.periods.items():
        flight = sets.free[j]
        choices = [(period, model.in_period[j, side, n]) for n, period in enumerate(periods)]
        later = sum((period.first - flight.earliest) * chosen for period, chosen in choices)
        sooner = sum((flight.latest - period.last) * chosen for period, chosen in choices)
        yield (j, side, "start"), model.departure[j] >= flight.earliest + later
        yield (j, side, "end"), model.departure[j] <= flight.latest - sooner


def airport_capacity(model: Any, sets: Sets) -> Rows:
    """An airport has only so many movements in a period, and none in a curfew (8.13, 8.16)."""
    movements = grouped(
        (slot, chosen)
        for (j, side, n), chosen in model.in_period.items()
        for slot in sets.periods[j, side][n].slots
    )
    for slot, flights in movements.items():
        if (left := max(0, int(sets.slots_left[slot]))) < len(flights):
            yield slot, sum(flights) <= left


def end_positions(model: Any, sets: Sets) -> Rows:
    """At the end an airport is short of the aircraft that it wants and does not have (8.28)."""
    present = _present_at_the_end(model, sets)
    for place, shortfall in model.shortfall.items():
        missing = shortfall.ub - sum(present[place])
        yield (*place, "least"), shortfall >= missing
        if place in model.is_short:  # a negative price would otherwise draw the shortfall up
            is_short = model.is_short[place]
            yield (*place, "most"), shortfall <= missing + len(sets.aircraft) * (1 - is_short)
            yield (*place, "none"), shortfall <= shortfall.ub * is_short


def _present_at_the_end(model: Any, sets: Sets) -> dict[tuple[int, int], list[Any]]:
    """By airport and class: a term for each aircraft that may end there."""
    present = defaultdict(list)
    for i, flights in sets.flights_of.items():
        aircraft = sets.network.aircraft[i]
        ends = [(sets.free[j].destination, model.last[i, j]) for j in flights]
        ends.append((int(aircraft["airport"]), 1 - sum(last for _, last in ends)))
        for airport, is_there in ends:
            for number in aircraft["classes"].tolist():
                present[airport, number].append(is_there)
    return present
