"""What methods look up in a network or a plan, other than costs."""

import numpy as np
from numpy.typing import NDArray

from domains.air.model.network import BARRED, IMPOSED, NONE, OPEN, PAST, SHUTTLE, Network
from domains.air.model.solution import BOOKING, PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records

REACH = 6
"""The flights that may be worth changing, for each that the first plan has had to change."""


def is_optional(network: Network) -> NDArray[np.bool_]:
    """By flight: whether it is published, and it would be a plan's own choice not to fly it."""
    is_ahead = np.isin(network.flights["status"], (OPEN, IMPOSED))
    return np.asarray(is_ahead & ~network.flights["is_extra"] & ~network.flights["is_direct"])


def able_aircraft(network: Network, number: int) -> NDArray[np.bool_]:
    """By aircraft: whether its model, its range and its bans let it fly a planned flight."""
    flight, planes = network.flights[number], network.aircraft
    route = network.routes["number"][flight["origin"], flight["destination"]]
    is_able = network.type_swaps[planes["model"][flight["aircraft"]], planes["model"]] < np.inf
    is_able &= ~network.permits["is_barred"][planes["profile"], route] & ~planes["is_surface"]
    return np.asarray(is_able & ((planes["range"] >= flight["duration"]) | flight["is_direct"]))


def can_create(network: Network) -> bool:
    return bool(network.rules["allows_extra_flights"][0] or network.rules["allows_ferries"][0])


def is_as_booked(network: Network, bookings: Records) -> NDArray[np.bool_]:
    """Whether each is on the flights that its group booked."""
    booked = network.groups["flights"][bookings["group"]]
    return np.asarray((bookings["flights"] == booked).all(axis=1))


def lacking_aircraft(network: Network, end_airports: NDArray[np.int32]) -> NDArray[np.int32]:
    """By airport and class: those wanted at the end, less those that end there."""
    lacking = network.wanted.copy()
    np.subtract.at(lacking, (end_airports[:, None], network.aircraft["classes"]), 1)
    return lacking


def rotations(network: Network, plan: Solution) -> list[list[int]]:
    """For each aircraft, the flights that it has yet to fly, in order."""
    is_flown = plan.flights["aircraft"] != NONE
    is_flown[: len(network.flights)] &= ~np.isin(network.flights["status"], (PAST, SHUTTLE))
    flown = np.flatnonzero(is_flown)
    flown = flown[np.argsort(plan.flights["departure"][flown], kind="stable")]
    found: list[list[int]] = [[] for _ in network.aircraft]
    for flight, aircraft in zip(flown.tolist(), plan.flights["aircraft"][flown], strict=True):
        found[aircraft].append(flight)
    return found


def published_ends(network: Network) -> NDArray[np.int64]:
    """By aircraft: the airport where its published rotation ends."""
    ends: NDArray[np.int64] = network.aircraft["airport"].astype(np.int64)
    flights = network.flights[is_optional(network)]
    ends[flights["aircraft"]] = flights["destination"]
    return ends


def sum_by_booked_flight(network: Network, by_group: NDArray[np.float64]) -> NDArray[np.float64]:
    """By flight: the sum of the values of the groups that are booked on it."""
    legs = network.groups["flights"]
    groups, _ = places = np.nonzero(legs != NONE)
    return np.bincount(legs[places], by_group[groups], len(network.flights)).astype(np.float64)


def original_plan(network: Network) -> Solution:
    """The published plan, with the past and the incidents. The dearest passengers come first."""
    flights = np.zeros(len(network.flights), PLAN_FLIGHT)
    for name in PLAN_FLIGHT.names or ():
        flights[name] = network.flights[name]
    is_unpublished = network.flights["is_extra"] | network.flights["is_direct"]
    is_unpublished &= network.flights["status"] == OPEN
    flights["aircraft"][is_unpublished | (network.flights["status"] == BARRED)] = NONE
    order = np.argsort(-network.groups["loss"], kind="stable")
    bookings = np.zeros(len(order), BOOKING)
    bookings["group"] = order
    for name in ("passengers", "legs", "flights", "cabins"):
        bookings[name] = network.groups[name][order]
    return Solution(flights, bookings)


def flights_at_stake(network: Network, first: Solution, changed_crews: int) -> int:
    """All that are open, if one can be changed for profit; else those near the disruption."""
    planned, new = network.flights, first.flights[: len(network.flights)]
    is_open = planned["status"] == OPEN
    if not network.prices["is_operations"][0]:
        return int(is_open.sum())
    is_changed = (new["departure"] != planned["due"]) | (new["aircraft"] != planned["aircraft"])
    is_changed &= ~planned["is_direct"]
    created = first.flights["aircraft"][len(planned) :] != NONE
    changes = 2 + is_changed.sum() + created.sum() + changed_crews
    return int(min(is_open.sum(), REACH * changes))
