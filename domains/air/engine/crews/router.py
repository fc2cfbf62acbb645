"""A crew's cheapest legal legs among given flights: a shortest path with resources."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.crews.legality import (
    extension_cost,
    final_cost,
    keeps_totals,
    rested_cost,
    take_leg,
)
from domains.air.model.crews import CREW_PROGRESS, DUTY_PERIOD, FLYING, CrewTables
from domains.air.model.network import NONE
from recovery.kernels.jit import Records, inline, kernel, record

CANDIDATE = record(
    flight=np.int32,
    row=np.int32,  # of the rostered legs
    costs=np.dtype((np.float64, 2)),  # of operating it, less its prize, and of deadheading
    onward=np.float64,  # no way from its landing to the end costs less
    from_here=np.float64,  # nor any way from its origin, by it or a later flight
    next_here=np.int32,
)

TALLY = record(
    candidates=np.int64,
    labels=np.int64,
    best=np.int64,
    cost=np.float64,
    minds_totals=np.bool_,  # a label with more work so far cannot dominate
    has_met_totals=np.bool_,
    is_cut_short=np.bool_,  # there was no room for a label
)


class CrewRouter(NamedTuple):
    """The scratch space of the search for one crew's legs."""

    tally: Records
    candidates: Records
    """The flights that the crew may take, in order of departure."""
    labels: Records
    heads: NDArray[np.int32]
    """By airport: the first of a chain of candidates, and later of labels."""
    path: NDArray[np.int32]


def new_crew_router(flights: int, airports: int, legs: int, labels: int) -> CrewRouter:
    return CrewRouter(
        np.zeros(1, TALLY),
        np.zeros(flights, CANDIDATE),
        np.zeros(labels, CREW_PROGRESS),
        np.zeros(airports, np.int32),
        np.zeros(legs, np.int32),
    )


@kernel
def route(
    flights: Records, tables: CrewTables, router: CrewRouter, number: int, cutoff: float
) -> int:
    """Finds a crew's `path` and returns its length, or NONE if none costs less than the cutoff.

    The tally then has its cost, in which telling the crew is not counted.
    """
    tally, crew, labels = router.tally[0], tables.crews[number], router.labels
    _bound_backwards(flights, tables, router, crew)
    labels[0] = tables.starts[number]
    labels[0].parent = labels[0].next = NONE
    for airport in range(len(router.heads)):
        router.heads[airport] = NONE
    router.heads[labels[0].airport], tally.labels = 0, 1
    tally.best, tally.cost, tally.has_met_totals, tally.is_cut_short = NONE, cutoff, False, False
    _try_to_end(tables, crew, tally, labels[0], 0)
    for candidate in router.candidates[: tally.candidates]:
        flight = flights[candidate.flight]
        if router.heads[flight.origin] != NONE:
            _extend_by(tables, router, crew, candidate, flight)
    return _trace_back(router)


@inline
def _bound_backwards(flights: Records, tables: CrewTables, router: CrewRouter, crew: Any) -> None:
    """The cost to go of a crew that needed no rest."""
    candidates, astray = router.candidates, tables.prices[0].crew_position
    for airport in range(len(router.heads)):
        router.heads[airport] = NONE
    for place in range(router.tally[0].candidates - 1, -1, -1):
        own = candidates[place]
        flight = flights[own.flight]
        is_home = flight.destination == crew.last_airport or crew.is_off_for_good
        own.onward, later = 0.0 if is_home else astray, router.heads[flight.destination]
        arrival = flight.departure + flight.duration
        while later != NONE and flights[candidates[later].flight].departure < arrival:
            later = candidates[later].next_here
        if later != NONE:
            own.onward = min(own.onward, candidates[later].from_here)
        own.from_here = min(own.costs[0], own.costs[1]) + own.onward
        own.next_here, router.heads[flight.origin] = router.heads[flight.origin], place
        if own.next_here != NONE:
            own.from_here = min(own.from_here, candidates[own.next_here].from_here)


@inline
def _extend_by(
    tables: CrewTables, router: CrewRouter, crew: Any, candidate: Any, flight: Any
) -> None:
    """Takes every label at the origin on by a flight, and unchains those that lead nowhere."""
    tally, labels = router.tally[0], router.labels
    report, first = flight.departure - tables.rules[0].report, tally.labels
    rested = _cheapest_rested(tables, router, crew, flight.origin, report)
    number, kept = router.heads[flight.origin], NONE
    while number != NONE:
        label = labels[number]
        so_far = label.cost + extension_cost(tables, label)
        is_useless = so_far + candidate.from_here >= tally.cost
        if number not in (0, rested) and label.rested_at <= report:
            is_useless |= not tally.minds_totals or _has_worked_less(labels[rested], label)
        if not is_useless:
            kept = number
            for role in range(2):
                if so_far + candidate.costs[role] + candidate.onward < tally.cost:
                    _add_label(tables, router, crew, number, candidate, flight, role, first)
        elif kept == NONE:
            router.heads[flight.origin] = label.next
        else:
            labels[kept].next = label.next
        number = label.next
    for new in range(first, tally.labels):
        labels[new].next, router.heads[flight.destination] = router.heads[flight.destination], new
        _try_to_end(tables, crew, tally, labels[new], new)


@inline
def _cheapest_rested(
    tables: CrewTables, router: CrewRouter, crew: Any, airport: int, report: int
) -> int:
    """The first label is left out, since a crew's first duty has a rule of its own."""
    number, found, least = router.heads[airport], NONE, math.inf
    while number != NONE:
        label = router.labels[number]
        if number > 0 and label.rested_at <= report and rested_cost(tables, crew, label) < least:
            found, least = number, rested_cost(tables, crew, label)
        number = label.next
    return found


@inline
def _add_label(
    tables: CrewTables,
    router: CrewRouter,
    crew: Any,
    parent: int,
    candidate: Any,
    flight: Any,
    role: int,
    first: int,
) -> None:
    """The flight's labels begin at `first`. None of them dominates another."""
    tally, labels, is_deadhead = router.tally[0], router.labels, role == 1
    if tally.labels == len(labels):
        tally.is_cut_short = True
        return
    new, row = labels[tally.labels], candidate.row
    new.flight = NONE
    time = take_leg(tables, crew, labels[parent], new, flight, row, is_deadhead, flight.departure)
    if time != flight.departure:
        if new.flight != NONE and not tally.has_met_totals:
            forgiven = tables.rostered[row]
            tally.has_met_totals = not keeps_totals(tables, crew, new, forgiven, is_deadhead)
        return
    new.cost += candidate.costs[role]
    new.parent, new.is_deadhead = parent, is_deadhead
    for other in range(first, tally.labels):
        if _dominates(tally, labels[other], new):
            return
    end = first
    for other in range(first, tally.labels + 1):
        if other == tally.labels or not _dominates(tally, new, labels[other]):
            labels[end] = labels[other]
            end += 1
    tally.labels = end


@inline
def _dominates(tally: Any, one: Any, other: Any) -> bool:
    lead = other.earlier[DUTY_PERIOD] - one.earlier[DUTY_PERIOD] + one.report - other.report
    return bool(
        one.cost <= other.cost
        and one.report >= other.report
        and one.band == other.band
        and one.sectors <= other.sectors
        and one.extension <= other.extension
        and one.duty[FLYING] <= other.duty[FLYING]
        and (not tally.minds_totals or (_has_worked_less(one, other) and lead >= 0))
    )


@inline
def _has_worked_less(one: Any, other: Any) -> bool:
    """Whether one label has used no more than another of every rolling total."""
    is_less = True
    for measure in range(len(one.duty)):
        lead = other.earlier[measure] - one.earlier[measure]
        is_less &= one.duty[measure] <= other.duty[measure] + lead
    return is_less


@inline
def _try_to_end(tables: CrewTables, crew: Any, tally: Any, label: Any, number: int) -> None:
    cost = final_cost(tables, crew, label)
    if cost < tally.cost:
        tally.best, tally.cost = number, cost


@inline
def _trace_back(router: CrewRouter) -> int:
    labels, number, length = router.labels, router.tally[0].best, 0
    while number > 0:
        number, length = labels[number].parent, length + 1
    if number == NONE or length > len(router.path):
        return NONE
    number = router.tally[0].best
    for place in range(length - 1, -1, -1):
        router.path[place] = 2 * labels[number].flight + labels[number].is_deadhead
        number = labels[number].parent
    return length
