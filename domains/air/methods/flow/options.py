"""What a flow chooses from: where each aircraft is free, and each flight's times and costs."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from domains.air.model.airports import slots_of
from domains.air.model.costs import delay_costs, path_costs, rotations
from domains.air.model.network import NEVER, NONE, OPEN, Network
from domains.air.model.pins import limits_of
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records

STEP_MINUTES = 5
MOST_CELLS = 10**6
"""Beyond that, the steps are longer."""


class Options:
    """A *cell* is a flight at one of its times. Arrays by cell have a row for each flight."""

    def __init__(self, network: Network, plan: Solution) -> None:
        """An aircraft keeps the valid plan's flights for as long as it is not like the others."""
        self.network, limits = network, limits_of(network)
        self.kept = [
            _kept(network, plane, own, limits)
            for plane, own in zip(network.aircraft, rotations(network, plan), strict=True)
        ]
        kept = [number for own in self.kept for number in own]
        self.starts = _starts(network, plan, self.kept)
        self.slots, self.stands = network.slots.copy(), network.stands["free"].copy()
        np.subtract.at(
            self.slots, slots_of(network.airports, network.limits, plan.flights[kept])[1], 1
        )
        self.stand_airports = np.searchsorted(
            network.airports["end_stand"], np.arange(len(network.stands)), "right"
        )
        flights = network.flights
        is_open = (
            (flights["status"] == OPEN)
            & ~flights["is_extra"]
            & ~np.isin(np.arange(len(flights)), kept)
        )
        is_open &= ~np.isin(flights["rivals"], kept).any(axis=1) & ~np.isin(
            flights["leg_after"], kept
        )
        latest = np.minimum(limits["latest"], network.rules["end"] - flights["duration"])
        self.times = _times(flights, limits["earliest"], latest, is_open)
        cells = np.zeros(self.times.size, PLAN_FLIGHT)
        for name in "origin", "destination", "duration":
            cells[name] = flights[name].repeat(self.times.shape[1])
        cells["departure"] = self.times.ravel()
        places, slots = slots_of(network.airports, network.limits, cells)
        self.slot_use = csr_array(
            (np.ones(len(places)), (places, slots)), (len(cells), len(self.slots))
        )
        is_allowed = (limits["earliest"][:, None] <= self.times) & (self.times <= latest[:, None])
        is_allowed.flat[places[self.slots[slots] <= 0]] = False
        self.costs = np.where(
            is_allowed & is_open[:, None], _costs(network, plan, self.times), np.inf
        )
        """Of flying a cell, against not flying it."""
        self.model_costs = _model_costs(network)
        """By model and flight."""


def _kept(network: Network, plane: np.void, rotation: list[int], limits: Records) -> list[int]:
    if (
        plane["first_maintenance"] < plane["end_maintenance"]
        or plane["first_ban"] < plane["end_ban"]
    ):
        return rotation
    planned, before = len(network.flights), plane["last_flight"]
    last = 0
    for place, number in enumerate(rotation, 1):
        is_planned = number < planned
        is_continued = (
            is_planned and before != NONE and network.flights["leg_before"][number] == before
        )
        if (is_continued and last == place - 1) or (is_planned and limits["is_required"][number]):
            last = place
        before = number
    return rotation[:last]


def _starts(network: Network, plan: Solution, kept: list[list[int]]) -> Records:
    """The aircraft, each where its kept flights leave it. One that takes no more `landed` NEVER."""
    starts = network.aircraft.copy()
    for plane, own in zip(starts, kept, strict=True):
        if own:
            last = plan.flights[own[-1]]
            plane["airport"], plane["landed"] = (
                last["destination"],
                last["departure"] + last["duration"],
            )
            plane["last_flight"] = own[-1]
        airport = network.airports[plane["airport"]]
        stands = network.stands[airport["first_stand"] : airport["end_stand"]]
        if plane["landed"] == -NEVER and len(stands):  # it needs no stand until it has flown
            plane["landed"] = stands["end"].max() - plane["turn_round"]
    is_due = starts["first_maintenance"] < starts["end_maintenance"]
    starts["landed"][is_due | (starts["first_ban"] < starts["end_ban"]) | starts["is_surface"]] = (
        NEVER
    )
    return starts


def _times(
    flights: Records,
    earliest: NDArray[np.int32],
    latest: NDArray[np.int32],
    is_open: NDArray[np.bool_],
) -> NDArray[np.int32]:
    """Steps around each flight's usual time."""
    usual = np.maximum(flights["departure"], earliest)
    before, after = (
        (one - other)[is_open].max(initial=0) for one, other in ((usual, earliest), (latest, usual))
    )
    step = STEP_MINUTES * (1 + len(flights) * (before + after) // (STEP_MINUTES * MOST_CELLS))
    steps = np.arange(-(before // step), after // step + 1)
    return np.asarray(usual[:, None] + step * steps, np.int32)


def _costs(network: Network, plan: Solution, times: NDArray[np.int32]) -> NDArray[np.float64]:
    """A trip's costs are spread over its legs, and its passengers all make their connections."""
    flights, groups = network.flights, network.groups
    delays = times - flights["due"][:, None]
    costs = np.maximum(
        flights["delay_rate"][:, None] * delays, flights["early_rate"][:, None] * -delays
    )
    minutes = np.arange(delays.max(initial=0) + 1)
    curves = np.array(
        [
            delay_costs(network, np.full(len(minutes), n), minutes)
            for n in range(len(network.curves))
        ]
    )
    directs = {
        tuple(flights["rivals"][n, :2].tolist()): n for n in np.flatnonzero(flights["is_direct"])
    }
    savings = flights["saving"].copy()
    for group, displaced in zip(groups, _displacement_costs(network, plan), strict=True):
        legs = group["flights"][: group["legs"]].tolist()
        shares = [(number, group["passengers"] / len(legs)) for number in legs]
        shares += [(directs[tuple(legs)], group["passengers"])] if tuple(legs) in directs else []
        for number, passengers in shares:
            costs[number] += passengers * curves[group["as_booked"], delays[number].clip(0)]
            savings[number] += passengers * displaced
    return np.asarray(costs - savings[:, None], np.float64)


def _displacement_costs(network: Network, plan: Solution) -> NDArray[np.float64]:
    """By group: what a passenger is likely to cost without the booked flights.

    It is as much of their loss as the plan's displaced passengers cost, on the route and in all.
    """
    groups, bookings = network.groups, plan.bookings
    is_own = (bookings["flights"] == groups["flights"][bookings["group"]]).all(axis=1)
    displaced = groups["passengers"] - np.bincount(
        bookings["group"], bookings["passengers"] * is_own, len(groups)
    )
    saved = (
        groups["loss"][bookings["group"]] - path_costs(network, plan.flights, bookings)
    ) * bookings["passengers"]
    saved = np.bincount(bookings["group"], saved * ~is_own, len(groups))
    is_movable = (groups["legs"] == 1) | network.rules["rebooks_freely"]
    routes = np.unique(
        groups["origin"] * len(network.airports) + groups["destination"], return_inverse=True
    )[1]
    at_stake, saved = (
        np.bincount(routes, own * is_movable) for own in (displaced * groups["loss"], saved)
    )
    weight = at_stake.mean() + 1
    shares = (saved + weight * saved.sum() / (at_stake.sum() + 1)) / (at_stake + weight)
    return np.asarray(groups["loss"] * (1 - shares[routes] * is_movable), np.float64)


def _model_costs(network: Network) -> NDArray[np.float64]:
    """Infinite where no aircraft of the model may fly the flight."""
    planes, flights = network.aircraft, network.flights
    published, routes = (
        planes[flights["aircraft"]],
        network.routes["number"][flights["origin"], flights["destination"]],
    )
    costs = np.full((len(network.type_swaps), len(flights)), np.inf)
    for model, profile, reach in set(
        planes[["model", "profile", "range"]][~planes["is_surface"]].tolist()
    ):
        swaps = network.type_swaps[published["model"], model]
        is_able = (
            (swaps < np.inf)
            & ~network.permits["is_barred"][profile, routes]
            & (flights["duration"] <= reach)
        )
        prices = flights["priority"][is_able] * swaps[is_able]
        costs[model, is_able] = prices + (flights["swap"] * (published["model"] != model))[is_able]
    return costs
