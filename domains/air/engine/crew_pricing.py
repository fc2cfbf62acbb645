"""The columns of the crew step: each crew's best legs at the duals, and what given legs cost."""

import math

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.crews.legality import (
    contact_cost,
    leg_price,
    missed_pins,
    roster_cost,
    rostered_row,
)
from domains.air.engine.crews.rerouting import is_pinned, seat_toll
from domains.air.engine.crews.rosters import Rosters, has_seats
from domains.air.engine.crews.router import route
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from recovery.kernels.jit import Records, entry, inline, record

COLUMN = record(
    crew=np.int32,
    length=np.int32,  # of its legs; NONE if none were found
    cost=np.float64,  # with tolls and missed pins; infinite if the legs break a rule
    value=np.float64,  # the cost less the prizes: first a cutoff, and then a lower bound
)


@entry
def price_columns(
    network: Network,
    schedule: Schedule,
    rosters: Rosters,
    flights: NDArray[np.int64],
    prizes: NDArray[np.float64],
    columns: Records,
    legs: NDArray[np.int32],
) -> None:
    """Costs the columns, and if there are `flights`, first finds their legs among those.

    They are in order of departure. A prize is by flight and rank, and -inf where no place is.
    """
    tables, router, price = rosters.tables, rosters.router, rosters.tally[0].fault_price
    for place in range(len(columns)):
        column = columns[place]
        if len(flights) > 0:
            _find(network, schedule, rosters, flights, prizes, columns, place)
            for step in range(column.length):
                legs[place, step] = router.path[step]
        if column.length != NONE:
            own, crew = legs[place, : column.length], tables.crews[column.crew]
            number, steps = crew.number, rosters.steps
            cost = roster_cost(network, schedule.flights, tables, number, own, steps)[0]
            for leg in own:
                row = rostered_row(tables, crew, leg >> 1)
                cost += (leg & 1) * seat_toll(
                    schedule, rosters, crew, schedule.flights[leg >> 1], row
                )
            column.cost = cost + price * missed_pins(tables, crew.number, own)


@inline
def _find(
    network: Network,
    schedule: Schedule,
    rosters: Rosters,
    flights: NDArray[np.int64],
    prizes: NDArray[np.float64],
    columns: Records,
    place: int,
) -> None:
    """The best legs for a crew that has to be told. Those of its roster are a column anyway."""
    tables, router, column = rosters.tables, rosters.router, columns[place]
    crew, tally, price = tables.crews[column.crew], router.tally[0], rosters.tally[0].fault_price
    tally.candidates = 0
    for number in flights:
        flight, own = schedule.flights[number], router.candidates[tally.candidates]
        own.flight, own.row = number, rostered_row(tables, crew, number)
        prize = prizes[number, crew.rank] + price * is_pinned(rosters, crew, number)
        own.costs[0] = leg_price(network, tables, crew, flight, own.row, False) - prize
        own.costs[1] = leg_price(network, tables, crew, flight, own.row, True)
        own.costs[1] += seat_toll(schedule, rosters, crew, flight, own.row)
        if not has_seats(network, rosters, flight, crew.persons - rosters.staffing[number].riders):
            own.costs[1] = math.inf
        tally.candidates += 1
    is_called = crew.is_reserve and (crew.is_called or crew.rostered[0] == crew.rostered[1])
    fixed = contact_cost(tables, crew, False, False) + tables.prices[0].reserve * is_called
    fixed += price * (crew.pinned[1] - crew.pinned[0])
    for minds_totals in (False, True):
        tally.minds_totals = minds_totals
        column.length = route(schedule.flights, tables, router, crew.number, column.value - fixed)
        if not tally.has_met_totals:
            break
    column.value = -math.inf if tally.is_cut_short else tally.cost + fixed
