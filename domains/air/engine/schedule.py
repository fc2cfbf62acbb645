"""The plan that a search changes: flights, rotations and bookings, and how to take changes back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.model.lookups import is_optional, lacking_aircraft
from domains.air.model.network import (
    CABINS,
    IMPOSED,
    LEGS,
    NEVER,
    NONE,
    OPEN,
    PAST,
    SHUTTLE,
    Network,
)
from domains.air.model.pins import LIMITS, limits_of
from recovery.kernels.jit import Records, copy_records, record

SPARE_FLIGHTS = 64
"""Rows for created flights, beyond one for every second planned flight."""
LOG_SIZE = 1 << 16

FLIGHT = record(
    origin=np.int32,
    destination=np.int32,
    departure=np.int32,
    duration=np.int32,
    aircraft=np.int32,  # NONE if it is not flown
    earliest=np.int32,  # with its pins, as model/pins.py works them out
    latest=np.int32,  # NONE if it may not be flown
    required_aircraft=np.int32,  # by a pin, or NONE
    usual=np.int32,  # its first time that is not early
    day=np.int32,  # NONE if it is created
    model=np.int32,  # the published one, or NONE if it is created
    planned_aircraft=np.int32,  # NONE if it is created
    leg_before=np.int32,
    short_turn_after=np.int32,
    number=np.int32,
    vacancies=np.int16,  # the crews that it lacks
    crew_seats=np.int16,  # that deadheads take
    status=np.int8,
    is_transit=np.bool_,
    is_ferry=np.bool_,
    is_direct=np.bool_,
    is_through=np.bool_,  # it has a leg before or after, or a rival
    is_required=np.bool_,  # it must be flown
    is_drafted=np.bool_,  # a draft of the present move has it
    is_saved=np.bool_,
)

TAIL = record(
    length=np.int32,
    end=np.int32,  # the airport
    old_length=np.int32,
    old_end=np.int32,
    imposed=np.int32,  # how many flights it must keep
    is_parked=np.bool_,  # its stays are counted in `stands`
    was_parked=np.bool_,
    is_saved=np.bool_,
)

STAND = record(free=np.int32, landed=np.int32)
"""An airport's stands in one period. `landed` counts the aircraft that the plan brings there."""

ROUTE = record(created=np.int32, cancelled=np.int32)

SALE = record(
    free=np.dtype((np.int32, CABINS)),
    seats=np.dtype((np.int32, CABINS)),
    tolls=np.dtype((np.float32, CABINS)),  # what it may cost to free a seat in a full cabin
    on_board=np.int32,
    empty_cost=np.float64,  # what it costs more with nobody on board
    ticket=np.float64,
    leg_after=np.int32,
    first_leg=np.int32,  # of a chain of bookings' legs, each `booking * MAX_LEGS + leg`
    kind=np.int32,
    family=np.int32,  # of a created flight that takes only passengers who booked it; or NONE
    origin=np.int32,
    destination=np.int32,
    departure=np.int32,  # NONE if it is not on the boards
    arrival=np.int32,
    is_opened=np.bool_,
)

LISTING = record(time=np.int32, flight=np.int32, far_end=np.int32, far_time=np.int32)

BOOKING = record(
    group=np.int32,
    passengers=np.int32,  # 0 keeps the row until the move ends
    legs=np.int32,  # 0 if the row is spare
    next=np.int32,  # of its group, or of the spare rows
    cost=np.float64,  # for each passenger
    flights=LEGS,
    cabins=LEGS,
    next_legs=LEGS,
)

PARTY = record(first_booking=np.int32, lost=np.int32)
LOG_ENTRY = record(booking=np.int32, passengers=np.int32, cost=np.float64)

TOTALS = record(
    cost=np.float64,
    changes=np.int64,  # flights that are swapped, cancelled, created, or under `operations` delayed
    drastic_changes=np.int64,  # those of them that are cancelled or created
    old_cost=np.float64,
    old_changes=np.int64,
    old_drastic_changes=np.int64,
    saved_flights=np.int64,
    saved_aircraft=np.int64,
    logged=np.int64,
    spare_flight=np.int64,
    spare_booking=np.int64,
    booking_rows=np.int64,  # no later row has been used
    work=np.int64,
)


class Schedule(NamedTuple):
    """The flights, rotations and bookings of one plan, with the log that undoes a move."""

    totals: Records
    flights: Records
    """The planned flights, and then rows for created ones."""
    old_flights: Records
    tails: Records
    """Each aircraft's TAIL record."""
    rotations: NDArray[np.int32]
    old_rotations: NDArray[np.int32]
    saved_aircraft: NDArray[np.int32]
    slots: NDArray[np.int32]
    stands: Records
    lacking: NDArray[np.int32]
    """By airport and class: aircraft wanted at the end, less those that end there."""
    routes: Records
    """Each route's created and cancelled flights, counted only if stand-ins have a price."""
    sales: Records
    """Flights as passengers see them. They catch up with `flights` late in a move."""
    boards: Records
    """By airport and side: its flights in order of time."""
    board_lengths: NDArray[np.int32]
    bookings: Records
    parties: Records
    """Each group's first booking, and how many of its passengers are lost."""
    log: Records


def new_schedule(network: Network, created: int) -> Schedule:
    """A schedule in which nothing that may change is flown yet, and nobody is booked."""
    flights = _flights(network, max(created, len(network.flights) // 2 + SPARE_FLIGHTS))
    tails, airports = _tails(network), len(network.minutes)
    busiest = max(np.bincount(network.flights[end]).max(initial=0) for end in _ENDS)
    listings = busiest + len(flights) - len(network.flights)
    rotations = np.zeros((len(tails), _longest_rotation(network)), np.int32)
    lacking = lacking_aircraft(network, tails["end"])
    groups = network.groups
    totals = np.zeros(1, TOTALS)
    totals["cost"] = network.prices["grounded_cost"] + groups["loss"] @ groups["passengers"]
    totals["cost"] += np.maximum(lacking, 0).sum(axis=0) @ network.shortfall_costs
    is_ahead = np.isin(network.flights["status"], (OPEN, IMPOSED))
    totals["changes"] = (is_ahead & ~network.flights["is_direct"]).sum()
    totals["drastic_changes"] = totals["changes"]
    totals["spare_booking"] = NONE
    sales, parties = np.zeros(len(flights), SALE), np.zeros(len(groups), PARTY)
    sales["first_leg"] = sales["departure"] = sales["family"] = parties["first_booking"] = NONE
    parties["lost"] = groups["passengers"]
    sales["ticket"][: len(network.flights)] = network.flights["ticket"]
    sales["leg_after"] = np.pad(
        network.flights["leg_after"], (0, len(sales) - len(network.flights)), constant_values=NONE
    )
    stands = np.zeros(len(network.stands), STAND)
    stands["free"] = network.stands["free"]
    most_bookings = min(int(groups["passengers"].sum()), 8 * (len(groups) + len(flights)))
    return Schedule(
        totals=totals,
        flights=flights,
        old_flights=flights.copy(),
        tails=tails,
        rotations=rotations,
        old_rotations=rotations.copy(),
        saved_aircraft=np.zeros(len(tails), np.int32),
        slots=network.slots.copy(),
        stands=stands,
        lacking=lacking,
        routes=_routes(network),
        sales=sales,
        boards=np.zeros((airports, 2, listings), LISTING),
        board_lengths=np.zeros((airports, 2), np.int32),
        bookings=np.zeros(most_bookings + LOG_SIZE, BOOKING),
        parties=parties,
        log=np.zeros(3 * (most_bookings + LOG_SIZE), LOG_ENTRY),
    )


def copy_schedule(source: Schedule, target: Schedule) -> None:
    """Makes `target` equal to `source`, between moves. The target keeps its own count of work."""
    work = target.totals["work"].copy()
    rows = max(source.totals["booking_rows"][0], target.totals["booking_rows"][0])
    copy_records(source.bookings[:rows], target.bookings[:rows])
    for name in _LASTING:
        copy_records(getattr(source, name), getattr(target, name))
    target.totals["work"] = work


_LASTING = (
    *("totals", "flights", "tails", "rotations", "slots", "stands", "lacking", "routes"),
    *("sales", "boards", "board_lengths", "parties"),
)
_ENDS = ("origin", "destination")
_AS_PLANNED = (
    *(*_ENDS, "departure", "duration", "day", "status", "leg_before", "short_turn_after"),
    *("is_transit", "is_ferry", "is_direct"),
)


def created_flights(network: Network, count: int) -> Records:
    """Rows for flights that are yet to be given a route."""
    flights = np.zeros(count, FLIGHT)
    flights["earliest"] = flights["usual"] = network.rules["start"]
    flights["latest"] = NEVER
    flights[["aircraft", "day", "model", "planned_aircraft", "required_aircraft"]] = NONE
    flights[["number", "leg_before", "short_turn_after"]] = NONE
    return flights


def _flights(network: Network, spare: int) -> Records:
    planned, limits = network.flights, limits_of(network)
    flights = created_flights(network, len(planned) + spare)
    flights["number"], rows = np.arange(len(flights)), flights[: len(planned)]
    for name in _AS_PLANNED:
        rows[name] = planned[name]
    for name in LIMITS.names or ():
        rows[name] = limits[name]
    rows["usual"] = np.maximum(np.minimum(planned["departure"], rows["latest"]), rows["earliest"])
    links = planned["leg_before"], planned["leg_after"], planned["rivals"][:, 0]
    rows["is_through"] = np.max(links, axis=0) != NONE
    rows["planned_aircraft"] = planned["aircraft"]
    rows["model"] = network.aircraft["model"][planned["aircraft"]]
    is_settled = np.isin(planned["status"], (PAST, SHUTTLE))
    rows["aircraft"] = np.where(is_settled, planned["aircraft"], NONE)
    return flights


def _tails(network: Network) -> Records:
    tails = np.zeros(len(network.aircraft), TAIL)
    tails["end"] = network.aircraft["airport"]
    imposed = network.flights["aircraft"][network.flights["status"] == IMPOSED]
    tails["imposed"] = np.bincount(imposed, minlength=len(tails))
    return tails


def _routes(network: Network) -> Records:
    routes, flights = np.zeros(network.minutes.shape, ROUTE), network.flights[is_optional(network)]
    np.add.at(routes["cancelled"], (flights["origin"], flights["destination"]), 1)
    return routes


def _longest_rotation(network: Network) -> int:
    """Room for a flight every half hour, and for twice the longest planned rotation."""
    window = network.rules[0]
    planned = np.bincount(network.flights["aircraft"]).max(initial=0)
    return int(max(2 * planned, (window["end"] - window["start"]) // 30) + 8)
