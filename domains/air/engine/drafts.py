"""A move's proposal: for a few aircraft, the flights that each should fly, in order.

A draft is always continuous, and holds only flights that its aircraft's model may fly. Where the
flight that a move adds is neither, the draft gains connecting flights or a created stand-in.
"""

from typing import NamedTuple

import numpy as np

from domains.air.engine.rotations import ground_rotation, save_flight
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from recovery.kernels.jit import Records, inline, kernel, record
from recovery.kernels.rng import Rng

MAX_DRAFTS = 12
WHEN_READY = NONE
"""A wished departure that means: as soon as the flight's passengers can board."""

DRAFT = record(aircraft=np.int32, length=np.int32, airport=np.int32, ready=np.int32)
WISH = record(flight=np.int32, time=np.int32)
STYLE = record(
    drafted=np.int64,
    flown=np.int64,  # the drafts from here on are waiting
    is_void=np.bool_,
    may_create=np.bool_,
    hold=np.int64,  # how many minutes more a flight may wait for connecting passengers
    steals=np.int64,  # how many slots may yet be taken from other aircraft
    haste=np.float64,  # a delay seems so many times as dear, when the flight could leave early
    is_punctual=np.bool_,  # a planned flight is not early, and waits for no re-booked passengers
    cuts_short=np.bool_,  # a rotation ends at a flight that cannot be flown
)
WALK = record(
    before=np.int64,  # the aircraft's last flight so far, or NONE
    landed=np.int64,
    minutes=np.int64,  # that it has flown in the window
    maintenance=np.int64,  # the next that is due
    last_chance=np.int64,  # the last place at which a flight could have waited for that, or NONE
    chance_ends=np.int64,  # when that flight could then have left
    full_airport=np.int64,  # where the aircraft has found no stand, or NONE
)
"""How far the launch of a draft has come."""


class Drafts(NamedTuple):
    """The rotations that one move proposes, and the style in which they are flown."""

    style: Records
    walk: Records
    heads: Records
    wishes: Records
    rng: Rng


def new_drafts(schedule: Schedule, rng: Rng) -> Drafts:
    style = np.zeros(1, STYLE)
    style["haste"] = 1
    wishes = np.zeros((MAX_DRAFTS, schedule.rotations.shape[1]), WISH)
    return Drafts(style, np.zeros(1, WALK), np.zeros(MAX_DRAFTS, DRAFT), wishes, rng)


@inline
def clear_drafts(drafts: Drafts) -> None:
    style = drafts.style[0]
    style.drafted = style.flown = 0
    style.is_void = False


@kernel
def begin(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, kept: int) -> int:
    """A draft that starts with so many of an aircraft's flights. All of them are grounded."""
    ground_rotation(network, schedule, aircraft)
    draft = int(drafts.style[0].drafted)
    drafts.style[0].drafted += 1
    head, plane = drafts.heads[draft], network.aircraft[aircraft]
    head.aircraft, head.length, head.airport = aircraft, 0, plane.airport
    head.ready = max(plane.landed + plane.turn_round, network.rules[0].start)
    for place in range(kept):
        append_flight(
            network, schedule, drafts, draft, schedule.rotations[aircraft, place], WHEN_READY
        )
    return draft


@inline
def redraft(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int) -> int:
    """Drafts an aircraft's present flights, to be timed again."""
    return begin(network, schedule, drafts, aircraft, int(schedule.tails[aircraft].length))


@inline
def append_flight(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, number: int, time: int
) -> None:
    head, flight = drafts.heads[draft], schedule.flights[number]
    if head.length == drafts.wishes.shape[1]:
        drafts.style[0].is_void = True
        return
    save_flight(schedule, number)
    flight.is_drafted = True
    wish = drafts.wishes[draft, head.length]
    wish.flight, wish.time = number, time
    head.length += 1
    head.airport = flight.destination
    turn_round = network.aircraft[head.aircraft].turn_round
    head.ready = max(head.ready, flight.departure) + flight.duration + turn_round
