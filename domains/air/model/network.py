"""An airline's problem as arrays, with the past already taken into account.

Times are minutes from the midnight that begins day 0. Costs include the instance's weights.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery.kernels.jit import Records, record

NONE = -1
NEVER = 10**8
ANY_DAY = -NEVER
DAY = 24 * 60
CABINS = 3
"""They are numbered from the best."""
LONG_HAUL = 2
"""The last of the three kinds of route."""
MAX_LEGS = 6
"""Of a booking."""
CONNECTION_MINUTES = 30
MAX_DELAY, MAX_LONG_HAUL_DELAY = 18 * 60, 36 * 60
DEPARTURES, ARRIVALS = 0, 1

# The status of a planned flight.
OPEN = 0
PINNED = 1
"""It has yet to leave, but with its own aircraft and at the time of an imposed delay."""
SHUTTLE = 2
"""A surface trip that has yet to leave. Passengers may take it, and nothing about it changes."""
PAST = 3
BARRED = 4
"""An imposed cancellation."""

LEGS = np.dtype((np.int32, MAX_LEGS))

FLIGHT = record(
    origin=np.int32,
    destination=np.int32,
    departure=np.int32,  # when it left, or else the earliest that it can
    imposed_delay=np.int32,  # from its published time to `departure`
    duration=np.int32,
    day=np.int32,  # of its key, which a delay does not change
    aircraft=np.int32,  # that it left with, or else the published one
    status=np.int8,
    is_transit=np.bool_,  # a later leg of a multi-leg flight
    is_extra=np.bool_,  # an issued plan has created it
    issued_departure=np.int32,
    issued_aircraft=np.int32,  # NONE if no plan was issued, or that cancels it
)

AIRCRAFT = record(
    family=np.int32,
    classes=np.dtype((np.int32, 3)),  # its configuration, model and family, for end positions
    seats=np.dtype((np.int32, CABINS)),
    range=np.int32,
    hourly_cost=np.float64,
    turn_round=np.int32,
    transit=np.int32,
    is_surface=np.bool_,  # it takes no flight
    airport=np.int32,  # where the past leaves it
    landed=np.int32,  # and when; -NEVER if it has not flown
    no_transit_first=np.bool_,  # its next flight may not be `is_transit`
    longest_first_flight=np.int32,  # if it flies more than one
    maintenance_start=np.int32,  # NEVER if it has none, and so is the end
    maintenance_end=np.int32,
    maintenance_airport=np.int32,  # NONE if it has none, or the past has settled the place
    maintenance_minutes=np.int32,  # flying time left before it
    has_outage=np.bool_,
    first_ban=np.int32,
    end_ban=np.int32,
)

BAN = record(start=np.int32, end=np.int32, day=np.int32)
"""A period in which an aircraft flies no flight of that day, or of ANY_DAY."""

GROUP = record(
    party=np.int32,
    passengers=np.int32,
    origin=np.int32,  # where the past leaves them
    destination=np.int32,
    via=np.int32,  # where a round trip has yet to turn, or NONE
    ready=np.int32,  # the earliest departure they may take
    due=np.int32,
    cabin=np.int32,  # a leg in a worse one is a downgrade
    has_max_delay=np.bool_,
    loss=np.float64,  # the cost of one who is cancelled or stranded
    delay_rate=np.float64,  # per passenger and minute
    step_starts=np.dtype((np.int32, 2)),  # from this delay on, a passenger costs `steps` more
    steps=np.dtype((np.float64, 2)),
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
    departure=np.int32,  # NONE if that is free, and so are the next two
    aircraft=np.int32,
    feeder=np.int32,  # a flight that it waits for, which has a pin too
)

WINDOW = record(start=np.int32, end=np.int32)

PRICES = record(
    grounded_cost=np.float64,  # of the past, and of cancelling every flight that is still ahead
    is_operations=np.bool_,  # no refunds; a created flight takes only those who booked its family
    flight_delay=np.float64,  # per minute
    cancellation=np.float64,
    swap=np.float64,
    extra_flight=np.float64,
    stand_in=np.float64,
    rebooking=np.float64,  # per passenger and leg
    reissued_flight=np.float64,
    reissued_seat=np.float64,
)


class Network(NamedTuple):
    """The cost of a plan is the sum of:

    - `grounded_cost`;
    - `costs.flying_costs` for each flown flight that is OPEN, PINNED or created;
    - `stand_in` for each created flight on a route where the plan chooses to cancel one;
    - each passenger's `loss`, or else delay, downgrades and `rebooking`;
    - `shortfall_costs` for each aircraft of `wanted` that an airport lacks at the end.
    """

    window: Records
    """One record."""
    prices: Records
    """One record."""
    flights: Records
    """The published ones and the issued extra ones, by departure."""
    aircraft: Records
    bans: Records
    groups: Records
    """The parties that the past has not brought home, by `ready`."""
    slots: NDArray[np.int32]
    """By airport, hour and side: what the PAST and PINNED flights leave of the limit."""
    minutes: NDArray[np.int32]
    """By origin and destination: the duration of a created flight, or NEVER."""
    kinds: NDArray[np.int8]
    openings: NDArray[np.int32]
    """By origin and destination: the earliest departure of a created flight."""
    downgrades: NDArray[np.float64]
    """By the group's cabin, the cabin given and the leg's kind."""
    wanted: NDArray[np.int32]
    """By airport and class. An aircraft is of three classes, and counts in each."""
    shortfall_costs: NDArray[np.float64]
    """By class. The three of an aircraft add up to the penalty for a missing family."""
    pins: Records
