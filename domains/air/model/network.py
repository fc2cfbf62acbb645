"""An airline's problem as arrays, with the past already taken into account.

Times are minutes from the midnight that begins day 0. Costs include the instance's weights.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery.kernels.jit import Records, record

NONE = -1
NEVER = 10**8
ANY_DAY = -NEVER
CABINS = 3
"""The number of cabins, which are numbered from the best."""
LONG_HAUL = 2
"""The last of the three kinds of route."""
MAX_LEGS = 6
"""The most legs of a booking."""
MAX_RIVALS = 4
"""A direct flight excludes two legs, and the direct flights before and after it."""
MAX_DELAY, MAX_LONG_HAUL_DELAY = 18 * 60, 36 * 60
DEPARTURES, ARRIVALS = 0, 1

# The status of a planned flight.
OPEN = 0
IMPOSED = 1
"""A flight that has yet to leave, with its own aircraft and exactly its imposed delay."""
SHUTTLE = 2
"""A surface trip or a partner's flight that has yet to leave. Nothing about it changes."""
PAST = 3
BARRED = 4
"""An imposed cancellation."""

LEGS = np.dtype((np.int32, MAX_LEGS))

FLIGHT = record(
    origin=np.int32,
    destination=np.int32,
    departure=np.int32,  # when it left, or else the earliest that is not before it is `due`
    due=np.int32,  # its published time
    earliest=np.int32,
    latest=np.int32,
    duration=np.int32,
    day=np.int32,  # of its key, which a delay does not change
    aircraft=np.int32,  # that it left with, or else the published one
    status=np.int8,
    is_transit=np.bool_,  # a later leg of a multi-leg flight
    is_extra=np.bool_,  # an issued plan has created it
    is_ferry=np.bool_,  # it takes no passengers
    is_direct=np.bool_,  # it skips the stop between its first two `rivals`
    issued_departure=np.int32,
    issued_aircraft=np.int32,  # NONE if no plan was issued, or that cancels it
    leg_before=np.int32,  # of a through flight, or NONE
    leg_after=np.int32,  # of a through flight, or NONE
    rivals=np.dtype((np.int32, MAX_RIVALS)),  # flights that are not flown if this one is; or NONE
    short_turn_after=np.int32,  # a flight after which `short_turn` minutes are enough, or NONE
    short_turn=np.int32,
    saving=np.float64,  # of flying it when it is due, against not flying it
    delay_rate=np.float64,
    early_rate=np.float64,
    swap=np.float64,
    priority=np.float64,  # it multiplies `type_swaps`
    empty_cost=np.float64,  # the least that it costs if it flies empty with a long delay
    ticket=np.float64,  # for each passenger
)

AIRCRAFT = record(
    family=np.int32,
    model=np.int32,
    profile=np.int32,  # the same for those with one model, ground times and bans
    classes=np.dtype((np.int32, 3)),  # its configuration, model and family, for end positions
    seats=np.dtype((np.int32, CABINS)),
    range=np.int32,
    hourly_cost=np.float64,
    extra_flight=np.float64,  # the price of an extra flight that it flies
    ferry=np.float64,  # the price of a ferry that it flies
    turn_round=np.int32,  # its shortest anywhere, for estimates
    is_surface=np.bool_,  # it takes no flight
    is_remote=np.bool_,  # from the disruption, so that a move seldom takes it as a partner
    airport=np.int32,  # where the past leaves it
    landed=np.int32,  # when it landed there; -NEVER if it has not flown
    last_flight=np.int32,  # the flight that brought it there, or NONE
    bound_for=np.int32,  # where that flight was to land, if it was diverted; or NONE
    no_transit_first=np.bool_,  # its next flight may not be `is_transit`
    longest_first_flight=np.int32,  # if it flies more than one
    first_maintenance=np.int32,
    end_maintenance=np.int32,
    has_outage=np.bool_,
    first_grounding=np.int32,
    end_grounding=np.int32,
)

GROUNDING = record(start=np.int32, end=np.int32, day=np.int32)
"""A period in which an aircraft flies no flight of that day, or of ANY_DAY."""

MAINTENANCE = record(
    start=np.int32,  # the earliest
    last_start=np.int32,
    duration=np.int32,
    flying_minutes=np.int32,  # what the past leaves of the flying time before it
    is_movable=np.bool_,
)

AIRPORT = record(
    connection=np.int32,
    first_limit=np.dtype((np.int32, 2)),  # by side
    end_limit=np.dtype((np.int32, 2)),
    first_stand=np.int32,
    end_stand=np.int32,
)

LIMIT = record(start=np.int32, end=np.int32, minutes=np.int32, first_slot=np.int32)
"""Periods of so many minutes in a row. Each has a count in `slots`, which two sides may share."""

STAND = record(
    start=np.int32,
    end=np.int32,
    free=np.int32,  # for aircraft that are on the ground for all of this time
    is_for_whole_stays=np.bool_,  # if not, too many are no fault as long as none has come anew
)

ROUTE = record(
    number=np.int32,  # 0 if there is no such route
    opening=np.int32,  # the earliest departure of a created flight
    first_flight=np.int32,  # in `route_flights`
    end_flight=np.int32,
)

PERMIT = record(minutes=np.int32, is_barred=np.bool_)
"""Whether an aircraft may fly a route, and the minutes of a created flight there, or NEVER."""

PIECE = record(start=np.int32, cost=np.float64, rate=np.float64)
"""From a delay of `start` until the next piece: `cost`, and `rate` for each further minute."""

GROUP = record(
    party=np.int32,
    passengers=np.int32,
    origin=np.int32,  # where the past leaves them
    destination=np.int32,
    via=np.int32,  # where a round trip has yet to turn, or NONE
    ready=np.int32,  # the earliest departure they may take
    ready_for_own=np.int32,  # the earliest departure of their own first flight that they make
    due=np.int32,
    cabin=np.int32,  # a leg in a worse one is a downgrade
    has_max_delay=np.bool_,
    diverted_family=np.int32,  # of a diverted flight that they took, or NONE
    loss=np.float64,  # the cost of one who is cancelled or stranded
    as_booked=np.int32,  # the curve of their delay on `flights`
    rerouted=np.int32,  # the curve of their delay on any other flights
    legs=np.int32,  # how many of the planned legs are left; 0 if more than MAX_LEGS
    flights=LEGS,
    cabins=LEGS,
    exempt_cabins=LEGS,  # on that leg this cabin is no downgrade; or NONE
    issued_flights=LEGS,  # those that they have been told to take
)

PIN = record(
    flag=np.int32,  # the user's pin that it comes from
    flight=np.int32,
    is_flown=np.bool_,
    departure=np.int32,  # NONE if that is free
    aircraft=np.int32,  # NONE if that is free
    feeder=np.int32,  # a flight that it waits for, which has a pin too; or NONE
    connection=np.int32,  # the minutes after that one has landed
)

RULES = record(
    start=np.int32,  # of the window
    end=np.int32,
    fleet=np.int32,  # no aircraft from this number on takes a flight
    allows_extra_flights=np.bool_,
    allows_ferries=np.bool_,
    requires_positions=np.bool_,
    rebooks_freely=np.bool_,
    keeps_seats=np.bool_,  # the search takes nobody off their booked flights to seat others
)

PRICES = record(
    grounded_cost=np.float64,  # of the past, and of cancelling every flight that is still ahead
    is_operations=np.bool_,  # no refunds; a created flight takes only those who booked its family
    long_delay=np.int32,  # from which `empty_cost` holds
    stand_in=np.float64,
    rebooking=np.float64,  # per passenger and leg
    reissued_flight=np.float64,
    reissued_seat=np.float64,
)


class Network(NamedTuple):
    """A problem as arrays. The cost of a plan is the sum of:

    - `grounded_cost`;
    - `costs.flying_costs` for each flown flight that is OPEN, IMPOSED or created;
    - what a flight that is empty and long delayed lacks of its `empty_cost`;
    - `stand_in` for each created flight on a route where the plan chooses to cancel one;
    - each passenger's `loss`, or else delay, downgrades, `rebooking` and tickets;
    - `shortfall_costs` for each aircraft of `wanted` that an airport lacks at the end.
    """

    rules: Records
    """The window and what is allowed, as one RULES record."""
    prices: Records
    """The prices that hold for every flight, as one PRICES record."""
    flights: Records
    """The published, the direct and the issued extra flights, by departure."""
    aircraft: Records
    groundings: Records
    maintenance: Records
    stations: NDArray[np.bool_]
    """Whether a maintenance can be done at an airport."""
    turns: NDArray[np.int32]
    """By profile, airport and `is_transit`: the least time on the ground."""
    permits: Records
    """The PERMIT records, by profile and route number."""
    type_swaps: NDArray[np.float64]
    """The price of a swap, by the published model and another. Infinite if it is not allowed."""
    airports: Records
    limits: Records
    slots: NDArray[np.int32]
    """What the PAST and IMPOSED flights leave of each period of the limits."""
    stands: Records
    """The STAND records, in order of airport and start."""
    minutes: NDArray[np.int32]
    """By origin and destination: the shortest duration of a created flight, or NEVER."""
    kinds: NDArray[np.int8]
    routes: Records
    """The ROUTE records, by origin and destination."""
    route_flights: NDArray[np.int32]
    """The OPEN and IMPOSED flights, by origin, destination and departure."""
    groups: Records
    """The parties that the past has not brought home, by `ready`."""
    curves: Records
    """Each row is a passenger's cost by delay. It ends with a piece that starts at NEVER."""
    downgrades: NDArray[np.float64]
    """A downgrade's price, by the group's cabin, the cabin given and the leg's kind."""
    wanted: NDArray[np.int32]
    """The aircraft wanted at the end, by airport and class. Each counts in its three classes."""
    shortfall_costs: NDArray[np.float64]
    """The price of a lacking aircraft, by class. Its three add up to that of a missing family."""
    pins: Records


def table(kind: np.dtype[Any], rows: Sequence[Mapping[str, Any]]) -> Records:
    """A field that a row leaves out is 0."""
    records = np.zeros(len(rows), kind)
    for name in set[str]().union(*rows):
        records[name] = [row.get(name, 0) for row in rows]
    return records
