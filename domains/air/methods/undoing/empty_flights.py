"""Flights that nobody takes: a late one is cancelled, and an extra one becomes a ferry."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.drafts import WISH
from domains.air.engine.undoing import drop_if_no_dearer
from domains.air.methods.planner import Planner
from domains.air.model.lookups import rotations
from domains.air.model.network import NONE, OPEN


def without_empty_flights(planner: Planner, has_time: Callable[[], bool]) -> Planner:
    """Each change is made only if the plan then costs no more."""
    while has_time() and any(
        drop_if_no_dearer(planner.state, planner.rosters, *own) for own in _shorter(planner)
    ):
        pass
    network, plan = planner.network, planner.plan()
    planes = network.aircraft[plan.flights["aircraft"]]
    is_ferry = _is_empty(planner) & (planes["ferry"] < planes["extra_flight"])
    is_ferry[: len(network.flights)] = False
    if not (network.rules["allows_ferries"][0] and (is_ferry & ~plan.flights["is_ferry"]).any()):
        return planner
    plan.flights["is_ferry"] |= is_ferry
    return planner.with_plan(plan)


def _shorter(planner: Planner) -> Iterator[tuple[int, NDArray[np.void]]]:
    """Rotations without a loop, or an end, of empty flights of which one is long delayed."""
    network, plan, is_empty = planner.network, planner.plan(), _is_empty(planner)
    flights, due = plan.flights, network.flights["due"]
    is_idle = np.zeros_like(is_empty)
    is_idle[: len(due)] = flights["departure"][: len(due)] - due >= network.prices["long_delay"]
    is_idle &= is_empty
    all_rotations = rotations(network, plan) if is_idle.any() else []
    for aircraft in np.unique(flights["aircraft"][is_idle]).tolist():
        own = all_rotations[aircraft]
        for first in range(len(own)):
            for end in range(len(own), first, -1):
                dropped, kept = own[first:end], own[:first] + own[end:]
                is_loop = flights["origin"][dropped[0]] == flights["destination"][dropped[-1]]
                is_useless = is_empty[dropped].all() and is_idle[dropped].any()
                if is_useless and (is_loop or end == len(own)):
                    yield aircraft, np.array([(n, flights["departure"][n]) for n in kept], WISH)


def _is_empty(planner: Planner) -> NDArray[np.bool_]:
    """By flight: whether it is flown with nobody on board, and has yet to leave."""
    flights, sales = planner.schedule.flights, planner.schedule.sales
    is_ahead = (sales["departure"] != NONE) & (flights["status"] == OPEN)
    return np.asarray(is_ahead & (sales["on_board"] == 0))
