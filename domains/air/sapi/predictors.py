"""What tells whether a flight will change: section 8.6, and what the first plan shows."""

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.milp.bookings import booking_costs, with_lost_passengers
from domains.air.methods.passenger_lp import PassengerLp
from domains.air.methods.planner import Planner
from domains.air.model.airports import slots_of
from domains.air.model.costs import block_hours, usual_loss
from domains.air.model.instance import AirInstance
from domains.air.model.lookups import sum_by_booked_flight
from domains.air.model.network import BARRED, NONE, OPEN, Network
from domains.air.model.solution import Solution
from recovery.arrays import Floats, Mask
from recovery.sapi.scales import signed_log
from recovery.solving.clock import Clock

PRICING_ROUNDS = 2
LONG_STAY = 240
"""Minutes on the ground that absorb any usual delay."""


def predictors_of(instance: AirInstance, first: Planner, clock: Clock) -> dict[str, Floats]:
    """Each predictor's values for the open flights."""
    network, lp = instance.network, PassengerLp(first)
    lp.solve(PRICING_ROUNDS, lambda: clock.remaining > 0)
    found = _of_thesis(instance) | _of_first_plan(network, first.plan(), lp.tolls)
    return {name: values[network.flights["status"] == OPEN] for name, values in found.items()}


def _of_thesis(instance: AirInstance) -> dict[str, Floats]:
    network, problem = instance.network, instance.problem
    names = {problem.known_flights[key].aircraft for key in problem.delays}
    delayed = [number for number, name in enumerate(problem.aircraft) if name in names]
    flights, (start, end, *_) = network.flights, network.rules[0].tolist()
    owners = flights["aircraft"]
    return {
        "aircraft_cancelled": np.isin(owners, owners[flights["status"] == BARRED]) * 1.0,
        "aircraft_delayed": np.isin(owners, delayed) * 1.0,
        "relative_time": ((flights["departure"] - start) / max(end - start, 1)).clip(0, 1),
    }


def _of_first_plan(network: Network, plan: Solution, tolls: Floats) -> dict[str, Floats]:
    """`tolls` are the passenger LP's, by flight and cabin."""
    flights, first = network.flights, plan.flights[: len(network.flights)]
    owners, planes = flights["aircraft"], network.aircraft[flights["aircraft"]]
    is_open, is_cancelled = flights["status"] == OPEN, first["aircraft"] == NONE
    delays = ~is_cancelled * (first["departure"] - flights["departure"])
    routes = flights["origin"] * len(network.minutes) + flights["destination"]
    bookings = with_lost_passengers(network, plan).bookings
    costs = booking_costs(network, plan.flights, bookings)
    costs = np.bincount(bookings["group"], costs, len(network.groups)).astype(np.float64)
    groups, seats = network.groups, planes["seats"].clip(0)
    loss = sum_by_booked_flight(network, groups["passengers"] * groups["loss"]) + usual_loss(
        network
    )
    flying = planes["hourly_cost"] * block_hours(flights) + usual_loss(network)
    before, after = _neighbours(network)
    round_trips = [(loss + loss[other]) / (flying + flying[other]) for other in (before, after)]
    turn_rounds = network.turns[planes["profile"], flights["origin"], 0]
    ready = (flights["departure"] + flights["duration"])[before] + turn_rounds
    slack = np.where(before == np.arange(len(flights)), LONG_STAY, flights["departure"] - ready)
    seat_price = (tolls[: len(flights)] * seats).sum(axis=1) / seats.sum(axis=1).clip(1)
    load = sum_by_booked_flight(network, groups["passengers"]) / seats.sum(axis=1).clip(1)
    return {
        "cancelled_first": is_cancelled * 1.0,
        "rotation_cancelled": _share(is_cancelled, owners, is_open),
        "late_first": (delays > 0) * 1.0,
        "knock_on": signed_log(delays / 10),
        "family_hit": _share(is_cancelled | (delays > 0), planes["family"], is_open),
        "route_hit": _share(is_cancelled | (delays > 0), routes, is_open),
        "grievance": signed_log(sum_by_booked_flight(network, costs).clip(0) / usual_loss(network)),
        "slack": signed_log(slack.clip(max=LONG_STAY) / 10),
        "load": load.clip(0, 1),
        "seat_price": signed_log(~is_cancelled * seat_price / usual_loss(network)),
        "worth": np.log(loss / flying),
        "round_trip_worth": np.log(np.minimum(*round_trips)),
        "slot_shortage": _slot_shortage(network),
        "outage": planes["has_outage"] * 1.0,
    }


def _share(is_hit: Mask, kinds: NDArray[np.int32], is_open: Mask) -> Floats:
    """For each flight, the share of the open flights of its kind that are hit."""
    shares = np.bincount(kinds, is_open & is_hit) / np.bincount(kinds, is_open).clip(1)
    return np.asarray(shares[kinds], np.float64)


def _neighbours(network: Network) -> NDArray[np.int64]:
    """The flights before and after each in its planned rotation. At an end, it stands in itself."""
    owners = network.flights["aircraft"]
    order = np.argsort(owners, kind="stable")
    is_same = owners[order[:-1]] == owners[order[1:]]
    before, after = neighbours = np.tile(np.arange(len(owners)), (2, 1))
    earlier, later = order[:-1][is_same], order[1:][is_same]
    before[later], after[earlier] = earlier, later
    return neighbours


def _slot_shortage(network: Network) -> Floats:
    """A movement after the window's end counts as one at its end."""
    flights, end = network.flights.copy(), network.rules["end"][0]
    flights["departure"] = flights["departure"].clip(max=end)
    flights["duration"] = flights["duration"].clip(max=end - flights["departure"])
    places, slots = slots_of(network.airports, network.limits, flights)
    wanted = np.bincount(slots, flights["status"][places] == OPEN)
    shortages = np.zeros(len(flights))
    np.maximum.at(shortages, places, 1 - network.slots[slots] / wanted[slots].clip(1))
    return shortages.clip(max=1)
