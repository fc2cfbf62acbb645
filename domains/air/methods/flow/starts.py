"""Where each aircraft joins the flow. Until it is like the others, it keeps its flights."""

from typing import Any

from domains.air.model.lookups import rotations
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.pins import limits_of
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records


def kept_and_starts(network: Network, plan: Solution) -> tuple[list[int], Records]:
    """The kept flights, and the aircraft after them. One that takes no more lands NEVER."""
    kept, starts, is_required = [], network.aircraft.copy(), limits_of(network)["is_required"]
    for plane, rotation in zip(starts, rotations(network, plan), strict=True):
        own = rotation if _has_own_day(plane) else _tied(network, plane, rotation, is_required)
        kept += own
        if own:
            last, plane["last_flight"] = plan.flights[own[-1]], own[-1]
            plane["airport"] = last["destination"]
            plane["landed"] = last["departure"] + last["duration"]
        airport = network.airports[plane["airport"]]
        stands = network.stands[airport["first_stand"] : airport["end_stand"]]
        if _has_own_day(plane):
            plane["landed"] = NEVER
        elif plane["landed"] == -NEVER and len(stands):  # it needs no stand until it has flown
            plane["landed"] = stands["end"].max() - plane["turn_round"]
    return kept, starts


def _has_own_day(plane: Any) -> bool:
    is_due = plane["first_maintenance"] < plane["end_maintenance"]
    return bool(is_due or plane["first_grounding"] < plane["end_grounding"] or plane["is_surface"])


def _tied(network: Network, plane: Any, rotation: list[int], is_required: Records) -> list[int]:
    """An aircraft's flights up to the last that is pinned, or continues a through flight."""
    tied, before = 0, plane["last_flight"]
    for place, number in enumerate(rotation):
        if number < len(network.flights):
            is_continued = before != NONE and network.flights["leg_before"][number] == before
            if is_required[number] or (is_continued and tied == place):
                tied = place + 1
        before = number
    return rotation[:tied]
