"""The flights that a model knows: when each may leave, and which aircraft may fly it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from domains.air.model.network import ANY_DAY, DAY, NEVER, NONE, OPEN, PINNED, Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records


class Flight(NamedTuple):
    origin: int
    destination: int
    duration: int
    earliest: int
    latest: int
    """Both are times of departure."""
    aircraft: tuple[int, ...] = ()
    """Those compatible with it. A flight with none is settled: the model only fills its seats."""
    day: int | None = None
    """Of its key. None for a created flight, whose departure decides it."""
    is_transit: bool = False
    is_pinned: bool = False


class Pause(NamedTuple):
    """What a maintenance or an outage leaves of one flight's times of departure."""

    last_before: int
    first_after: int


def free_flight(
    network: Network, flights: Records, number: int, fleet: Sequence[int], delay: int
) -> Flight:
    """It may leave up to `delay` minutes later than it does in `flights`."""
    origin, destination, departure, duration, _ = flights[number].tolist()
    start, end = int(network.openings[origin, destination]), int(network.window[0]["end"])
    latest = min(departure + delay, end - duration)
    flight = Flight(origin, destination, duration, max(start, departure - delay), latest)
    if number < len(network.flights):
        planned = network.flights[number]
        earliest, owner = int(planned["departure"]), int(planned["aircraft"])
        flight = flight._replace(
            earliest=earliest, day=int(planned["day"]), is_transit=bool(planned["is_transit"])
        )
        if planned["status"] == PINNED:
            return flight._replace(latest=earliest, aircraft=(owner,), is_pinned=True)
        families = network.aircraft["family"]
        fleet = [i for i in fleet if families[i] == families[owner] and planned["status"] == OPEN]
    return flight._replace(aircraft=tuple(i for i in fleet if _can_fly(network, i, flight)))


def ground_minutes(aircraft: Any, flight: Flight) -> int:
    """How long the aircraft stands before this flight."""
    return int(aircraft["transit" if flight.is_transit else "turn_round"])


def maintenance(aircraft: Any, flight: Flight) -> Pause | None:
    if aircraft["maintenance_start"] == NEVER:
        return None
    start, end = int(aircraft["maintenance_start"]), int(aircraft["maintenance_end"])
    return Pause(start - flight.duration, end)


def bans(network: Network, aircraft: Any, flight: Flight) -> Iterator[Pause]:
    """A created flight is of the day on which it leaves."""
    for start, end, day in network.bans[aircraft["first_ban"] : aircraft["end_ban"]].tolist():
        pause = Pause(start - flight.duration, end)
        if day != ANY_DAY and flight.day is None:
            pause = Pause(max(pause.last_before, day * DAY - 1), min(end, (day + 1) * DAY))
        if (
            flight.day is None or day in (ANY_DAY, flight.day)
        ) and pause.last_before + 1 < pause.first_after:
            yield pause


def pauses(network: Network, number: int, flight: Flight) -> list[Pause]:
    """The aircraft's maintenance, if it has one, comes first."""
    aircraft = network.aircraft[number]
    return [*filter(None, [maintenance(aircraft, flight)]), *bans(network, aircraft, flight)]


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
    legs[is_leg] = (np.cumsum(is_kept) - 1)[legs[is_leg]]
    return Solution(flights[is_kept], bookings)


def _can_fly(network: Network, number: int, flight: Flight) -> bool:
    aircraft = network.aircraft[number]
    earliest = max(flight.earliest, aircraft["landed"] + ground_minutes(aircraft, flight))
    return (
        flight.duration <= aircraft["range"]
        and earliest <= flight.latest
        and all(
            earliest <= pause.last_before or pause.first_after <= flight.latest
            for pause in pauses(network, number, flight)
        )
    )
