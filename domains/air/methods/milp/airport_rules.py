"""The rules of airports. Numbers in brackets are the thesis's equations."""

from collections import defaultdict
from typing import Any

from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import Rows, grouped, slot_of


def one_hour(model: Any, sets: Sets) -> Rows:
    """A flight leaves in one clock hour and lands in one, unless cancelled (8.17, 8.18)."""
    for (j, side), hours in _hours(model).items():
        yield (j, side), model.cancelled[j] + sum(model.in_hour[j, side, h] for h in hours) == 1


def within_hour(model: Any, sets: Sets) -> Rows:
    """Its time lies within that hour (8.11, 8.12, 8.14, 8.15)."""
    for (j, side), hours in _hours(model).items():
        flight = sets.free[j]
        starts = [(60 * h - slot_of(flight, side)[1], model.in_hour[j, side, h]) for h in hours]
        later = sum(max(0, start - flight.earliest) * chosen for start, chosen in starts)
        sooner = sum(max(0, flight.latest - (start + 59)) * chosen for start, chosen in starts)
        yield (j, side, "start"), model.departure[j] >= flight.earliest + later
        yield (j, side, "end"), model.departure[j] <= flight.latest - sooner


def airport_capacity(model: Any, sets: Sets) -> Rows:
    """An airport has only so many departures and arrivals in an hour (8.13, 8.16)."""
    movements = grouped(
        ((slot_of(sets.free[j], side)[0], hour, side), chosen)
        for (j, side, hour), chosen in model.in_hour.items()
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


def _hours(model: Any) -> dict[tuple[int, int], list[int]]:
    return grouped(((j, side), hour) for j, side, hour in model.in_hour)


def _present_at_the_end(model: Any, sets: Sets) -> dict[tuple[int, int], list[Any]]:
    """By airport and class. An aircraft that does not fly stays where it is."""
    present = defaultdict(list)
    for i, flights in sets.flights_of.items():
        aircraft = sets.network.aircraft[i]
        ends = [(sets.free[j].destination, model.last[i, j]) for j in flights]
        ends.append((int(aircraft["airport"]), 1 - sum(last for _, last in ends)))
        for airport, is_there in ends:
            for number in aircraft["classes"].tolist():
                present[airport, number].append(is_there)
    return present
