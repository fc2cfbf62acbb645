"""Short searches that begin a large day, among the aircraft that meet the disruption."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from domains.air.methods.first_plan import Start
from domains.air.methods.search import COOLING
from domains.air.methods.worker import AirWorker
from domains.air.model.lookups import flights_at_stake
from domains.air.model.network import BARRED, IMPOSED, NEVER, OPEN, Network
from domains.air.model.solution import Solution
from recovery.annealing import improve
from recovery.arrays import Integers, Mask

LARGE_FLEET = 100
"""The smallest fleet for a nearby search. In a smaller one, any partner is soon tried."""
MOVES_PER_FLIGHT = (50, 200)
"""The moves of each nearby search, for each flight at stake."""
MOST_SHARE = 0.25
"""The greatest share of the time or moves left for one search. A longer one is not begun."""
USUAL_MOVE_SECONDS = 4e-6
"""What a move is taken to last in the first search. The second goes by the first."""


def suits(start: Start) -> bool:
    """Whether the day is large, has no crews, and only a part of its flights is at stake."""
    network = start.network
    if network.rules["fleet"][0] < LARGE_FLEET or len(start.crews.crews):
        return False
    open_flights = (network.flights["status"] == OPEN).sum()
    return bool(flights_at_stake(network, start.run.best, 0) < open_flights)


def search_nearby(start: Start) -> None:
    """Offers the run each search's plan. The next search is around that plan's changes."""
    run, move_seconds = start.run, USUAL_MOVE_SECONDS
    flights = flights_at_stake(start.network, run.best, 0)
    for moves in (flights * each for each in MOVES_PER_FLIGHT):
        most, began = run.settings.iterations, run.clock.elapsed
        left = run.clock.remaining / move_seconds if most is None else most - run.iterations
        if moves > MOST_SHARE * left or run.reason_to_stop():
            return
        _search(start, moves)
        move_seconds = (run.clock.elapsed - began) / moves


def _search(start: Start, moves: int) -> None:
    run, near, aircraft = start.run, copy(start), start.network.aircraft.copy()
    aircraft["is_remote"] = ~nearby_aircraft(start.network, run.best)
    near.network, near.run = start.network._replace(aircraft=aircraft), run.aside()
    near.run.settings = replace(run.settings, iterations=run.iterations + moves)
    near.run.offer(run.best, run.estimate)
    workers = [AirWorker(near, number) for number in range(run.settings.worker_count)]
    improve(near.run, workers, COOLING)
    run.iterations = near.run.iterations
    run.offer(near.run.best, near.run.estimate)


def nearby_aircraft(network: Network, plan: Solution) -> Mask:
    """The aircraft that a plan changes, and those ready where and when a changed flight is due."""
    stays, is_near = ground_stays(network), changed_aircraft(network, plan)
    for flight in network.flights[changed_flights(network, plan)]:
        is_ready = (stays.ready <= flight["due"]) & (flight["due"] <= stays.leaves)
        is_near[stays.aircraft[is_ready & (stays.airport == flight["origin"])]] = True
    return is_near


class GroundStays(NamedTuple):
    """The published stays that lie ahead: one before each flight, and one after the last."""

    aircraft: Integers
    airport: Integers
    ready: Integers
    leaves: Integers


def ground_stays(network: Network) -> GroundStays:
    planes, flights = network.aircraft, network.flights
    flights = flights[np.isin(flights["status"], (OPEN, IMPOSED)) & ~flights["is_direct"]]
    fleet = np.arange(len(planes))
    # In both lists each aircraft has one entry more than flights, so sorting pairs them off.
    owners = np.r_[fleet, flights["aircraft"]]
    begins = np.argsort(owners, kind="stable")
    ends = np.argsort(np.r_[flights["aircraft"], fleet], kind="stable")
    landed = np.r_[planes["landed"], flights["due"] + flights["duration"]]
    return GroundStays(
        owners[begins],
        np.r_[planes["airport"], flights["destination"]][begins],
        (landed + planes["turn_round"][owners])[begins],
        np.r_[flights["due"], np.full(len(planes), NEVER)][ends],
    )


def changed_flights(network: Network, plan: Solution) -> Integers:
    """The published flights that a plan delays, cancels or gives to another aircraft."""
    planned, new = network.flights, plan.flights[: len(network.flights)]
    is_changed = (new["aircraft"] != planned["aircraft"]) | (new["departure"] > planned["due"])
    is_ahead = np.isin(planned["status"], (OPEN, IMPOSED, BARRED)) & ~planned["is_direct"]
    return np.flatnonzero(is_changed & is_ahead)


def changed_aircraft(network: Network, plan: Solution) -> Mask:
    """The aircraft that lose or take a changed flight, or fly a created one."""
    changed, flown_by = changed_flights(network, plan), plan.flights["aircraft"]
    created = flown_by[len(network.flights) :]
    involved = np.r_[network.flights["aircraft"][changed], flown_by[changed], created]
    return np.isin(np.arange(len(network.aircraft)), involved)
