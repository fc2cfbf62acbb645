"""Crews as arrays, with the past already taken into account. Times are those of the network."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from recovery.kernels.jit import Records, record

DUTY, DUTY_PERIOD, FLYING = range(3)
BY_MEASURE = np.dtype((np.int32, 3))
SLICE = np.dtype((np.int32, 2))
"""A range of another table's rows: the first, and the end."""
UNROSTERED = 0
"""The row of `rostered` for a flight that is not on the crew's roster."""

RULES = record(
    sectors=np.int32,
    rest_at_base=np.int32,
    rest_away=np.int32,
    rest_matches_duty=np.bool_,
    extension=np.int32,
    longest_duty=np.int32,
    report=np.int32,
    debrief=np.int32,
    connection=np.int32,
    same_aircraft_connection=np.int32,
)

PRICES = record(
    crew_contact=np.float64,
    crew_swap=np.float64,
    deadhead=np.float64,
    reserve=np.float64,
    crew_hotel=np.float64,
    duty_extension=np.float64,
    extension_minute=np.float64,
    crew_position=np.float64,
    reissued_crew=np.float64,
)

CREW = record(
    number=np.int32,
    base=np.int32,
    rank=np.int32,
    persons=np.int32,
    earliest_report=np.int32,
    last_airport=np.int32,
    rested_by=np.int32,
    is_reserve=np.bool_,
    is_called=np.bool_,  # it has flown beyond its roster, or has reported with none
    has_left_roster=np.bool_,  # its past differs from its roster
    has_left_told=np.bool_,  # its past differs from what it was told
    is_off_for_good=np.bool_,
    spare=BY_MEASURE,  # so much more keeps every rolling total, whenever it is done
    rostered=SLICE,
    told=SLICE,  # rows of `legs`
    pinned=SLICE,  # rows of `legs`
    calls=SLICE,  # rows of `periods`
    absences=SLICE,  # rows of `periods`
    history=SLICE,
)

CREW_PROGRESS = record(
    airport=np.int32,
    flight=np.int32,  # its last leg, or NONE
    aircraft=np.int32,
    landed=np.int32,
    report=np.int32,  # for its last duty, or NEVER if it has had none
    band=np.int32,  # of its last duty
    sectors=np.int32,  # in its last duty
    extension=np.int32,  # of its last duty
    duty=BY_MEASURE,  # the minutes of its last duty
    rested_at=np.int32,
    earlier=BY_MEASURE,  # the minutes of its other duties that are not `history`
    cost=np.float64,  # without the last duty's extension and hotel
    parent=np.int32,  # the router's label before this one
    is_deadhead=np.bool_,  # whether the router took its last leg as a deadhead
    next=np.int32,  # the router's next label at this airport
)
"""How far a crew has come after some of its legs."""

ROSTERED = record(
    flight=np.int32,
    is_deadhead=np.bool_,
    before=np.int32,  # the flight before it on the roster, or NONE
    connection=np.int32,  # by how much the roster breaks this limit, and each one below
    rest=np.int32,
    sectors=np.int32,
    duty=BY_MEASURE,
    totals=BY_MEASURE,
)

PERIOD = record(start=np.int32, end=np.int32)
WORK = record(end=np.int32, minutes=BY_MEASURE)
TOTAL = record(measure=np.int32, period=np.int32, limit=np.int32)
CLOCK = record(offset=np.int32, change=np.int32, later_offset=np.int32)

POST = record(
    is_operated=np.bool_,  # by the airline's own crews
    is_assumed=np.bool_,
    jump_seats=np.int32,
    ticket=np.float64,
    rostered=SLICE,  # of `owners`
)


class CrewTables(NamedTuple):
    """The crews as arrays. A leg is twice its flight's number, plus 1 for a deadhead."""

    rules: Records
    """The crews' limits, as one RULES record."""
    prices: Records
    """The crews' weighted prices, as one PRICES record."""
    crews: Records
    starts: Records
    """Each crew's CREW_PROGRESS at the present."""
    rostered: Records
    """The legs of the rosters that have not left."""
    legs: NDArray[np.int32]
    periods: Records
    history: Records
    totals: Records
    clocks: Records
    """Each airport's offset from UTC."""
    bands: NDArray[np.int32]
    """The band of a report, by local minute of the day."""
    duty_periods: NDArray[np.int32]
    """The longest duty period, by band and sectors. Column 0 has the limit on flying."""
    is_qualified: NDArray[np.bool_]
    """Whether a crew may operate a model."""
    is_lodging: NDArray[np.bool_]
    """Whether a crew rests at an airport without a new hotel."""
    complements: NDArray[np.int32]
    """The crews that a flight needs, by model and rank."""
    posts: Records
    """What each planned flight asks of crews; and a last row for all created ones."""
    surpluses: NDArray[np.int32]
    """By the rows of `posts` and by rank: the crews rostered beyond the complement."""
    owners: NDArray[np.int32]
    """The crews that are rostered or pinned for each flight."""


def _none(kind: DTypeLike, dimensions: int = 1) -> NDArray[Any]:
    return np.zeros((0,) * dimensions, kind)


NO_CREWS = CrewTables(
    rules=_none(RULES),
    prices=_none(PRICES),
    crews=_none(CREW),
    starts=_none(CREW_PROGRESS),
    rostered=_none(ROSTERED),
    legs=_none(np.int32),
    periods=_none(PERIOD),
    history=_none(WORK),
    totals=_none(TOTAL),
    clocks=_none(CLOCK),
    bands=_none(np.int32),
    duty_periods=_none(np.int32, 2),
    is_qualified=_none(np.bool_, 2),
    is_lodging=_none(np.bool_, 2),
    complements=_none(np.int32, 2),
    posts=_none(POST),
    surpluses=_none(np.int32, 2),
    owners=_none(np.int32),
)
"""Empty tables of the same kinds, so that one compiled search serves schedules without crews."""
