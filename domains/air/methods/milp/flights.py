"""The flights that a model knows: when each may leave, and which aircraft may fly it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from domains.air.model.network import ANY_DAY, IMPOSED, NONE, Network
from domains.air.model.solution import Solution
from domains.air.problem.entities import DAY
from recovery.kernels.jit import Records


class Flight(NamedTuple):
    """A flight as one model sees it."""

    origin: int
    destination: int
    duration: int
    earliest: int
    latest: int
    """Its earliest and latest time of departure."""
    aircraft: tuple[int, ...] = ()
    """The aircraft that may fly it. With none it is settled: the model only fills its seats."""
    day: int | None = None
    """The day of its key. None for a created flight, whose departure decides it."""
    is_transit: bool = False
    is_imposed: bool = False
    short_turn_after: int = NONE
    """The flight after which `short_turn` minutes on the ground are enough."""
    short_turn: int = 0


class Pause(NamedTuple):
    """What a maintenance or an outage leaves of one flight's times of departure."""

    last_before: int
    first_after: int


def free_flight(
    network: Network, flights: Records, number: int, fleet: Sequence[int], delay: int
) -> Flight:
    """A flight that may leave up to `delay` minutes later than it does in `flights`."""
    origin, destination, departure, duration, *_ = flights[number].tolist()
    start, end = int(network.routes["opening"][origin, destination]), int(network.rules["end"][0])
    latest = min(departure + delay, end - duration)
    flight = Flight(origin, destination, duration, max(start, departure - delay), latest)
    if number < len(network.flights):
        planned = network.flights[number]
        flight = flight._replace(
            earliest=int(planned["departure"]),
            latest=min(latest, int(planned["latest"])),
            day=int(planned["day"]),
            is_transit=bool(planned["is_transit"]),
            short_turn_after=int(planned["short_turn_after"]),
            short_turn=int(planned["short_turn"]),
        )
        owner, models = int(planned["aircraft"]), network.aircraft["model"]
        if planned["status"] == IMPOSED:
            return flight._replace(latest=flight.earliest, aircraft=(owner,), is_imposed=True)
        fleet = [i for i in fleet if network.type_swaps[models[owner], models[i]] < np.inf]
    return flight._replace(aircraft=tuple(i for i in fleet if _can_fly(network, i, flight)))


def ground_minutes(network: Network, aircraft: Any, flight: Flight, before: int) -> int:
    """How long the aircraft stands between the flight `before`, which may be NONE, and this one."""
    usual = int(network.turns[aircraft["profile"], flight.origin, int(flight.is_transit)])
    return min(usual, flight.short_turn) if flight.short_turn_after == before != NONE else usual


def least_ground_minutes(network: Network, aircraft: Any, flight: Flight) -> int:
    """How long the aircraft stands before this flight, whichever it has flown before."""
    return ground_minutes(network, aircraft, flight, flight.short_turn_after)


def maintenance(network: Network, aircraft: Any) -> Records:
    """The aircraft's that have yet to begin, in order."""
    return network.maintenance[aircraft["first_maintenance"] : aircraft["end_maintenance"]]


def groundings(network: Network, aircraft: Any, flight: Flight) -> Iterator[Pause]:
    """A created flight is of the day on which it leaves."""
    for start, end, day in network.groundings[
        aircraft["first_grounding"] : aircraft["end_grounding"]
    ].tolist():
        pause = Pause(start - flight.duration, end)
        if day != ANY_DAY and flight.day is None:
            pause = Pause(max(pause.last_before, day * DAY - 1), min(end, (day + 1) * DAY))
        if (
            flight.day is None or day in (ANY_DAY, flight.day)
        ) and pause.last_before + 1 < pause.first_after:
            yield pause


def pauses(network: Network, number: int, flight: Flight) -> list[Pause]:
    """The aircraft's maintenance comes first."""
    aircraft = network.aircraft[number]
    visits = maintenance(network, aircraft)[["start", "duration"]].tolist()
    own = [Pause(start - flight.duration, start + duration) for start, duration in visits]
    return [*own, *groundings(network, aircraft, flight)]


def owners(network: Network, flights: Records) -> Records:
    """Who flies each flight, or for a cancelled one, who was to."""
    found = flights["aircraft"].copy()
    is_cancelled = found[: len(network.flights)] == NONE
    found[: len(network.flights)][is_cancelled] = network.flights["aircraft"][is_cancelled]
    return found


def tidied(network: Network, plan: Solution) -> Solution:
    """A cancelled flight goes back to its planned time. A created one that nobody flies goes."""
    flights, bookings = plan.flights.copy(), plan.bookings.copy()
    planned, is_kept = network.flights, flights["aircraft"] != NONE
    cancelled = np.flatnonzero(~is_kept[: len(planned)])
    flights["departure"][cancelled] = planned["departure"][cancelled]
    is_kept[: len(planned)] = True
    legs = bookings["flights"]
    is_leg = np.arange(legs.shape[1]) < bookings["legs"][:, None]
    numbers, crew_legs = np.cumsum(is_kept) - 1, plan.crew_legs.copy()
    legs[is_leg], crew_legs["flight"] = numbers[legs[is_leg]], numbers[crew_legs["flight"]]
    return Solution(flights[is_kept], bookings, crew_legs)


def _can_fly(network: Network, number: int, flight: Flight) -> bool:
    aircraft = network.aircraft[number]
    ready = aircraft["landed"] + least_ground_minutes(network, aircraft, flight)
    earliest = max(flight.earliest, ready)
    route = network.routes["number"][flight.origin, flight.destination]
    return (
        flight.duration <= aircraft["range"]
        and not network.permits["is_barred"][aircraft["profile"], route]
        and earliest <= flight.latest
        and all(
            earliest <= pause.last_before or pause.first_after <= flight.latest
            for pause in pauses(network, number, flight)
        )
    )
