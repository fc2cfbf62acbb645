"""What the pins ask of each flight."""

import numpy as np

from domains.air.model.network import IMPOSED, NONE, OPEN, Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records, record

LIMITS = record(
    earliest=np.int32,
    latest=np.int32,  # NONE if it may not be flown
    required_aircraft=np.int32,  # or NONE
    is_required=np.bool_,  # it must be flown
)


def limits_of(network: Network) -> Records:
    """By planned flight."""
    flights, pins = network.flights, network.pins
    limits = np.zeros(len(flights), LIMITS)
    limits["earliest"], limits["required_aircraft"] = flights["earliest"], NONE
    limits["latest"] = np.where(flights["status"] == OPEN, flights["latest"], flights["departure"])
    limits["is_required"] = flights["status"] == IMPOSED
    limits["is_required"][pins["flight"][pins["is_flown"]]] = True
    limits["latest"][pins["flight"][~pins["is_flown"]]] = NONE
    timed, assigned = pins[pins["departure"] != NONE], pins[pins["aircraft"] != NONE]
    np.maximum.at(limits["earliest"], timed["flight"], timed["departure"])
    np.minimum.at(limits["latest"], timed["flight"], timed["departure"])
    limits["required_aircraft"][assigned["flight"]] = assigned["aircraft"]
    _tighten_connections(network, limits)
    return limits


def keeps_pins(network: Network, plan: Solution) -> bool:
    pins = network.pins
    flights, feeders = plan.flights[pins["flight"]], plan.flights[pins["feeder"]]
    ready = feeders["departure"] + feeders["duration"] + pins["connection"]
    is_kept = (flights["aircraft"] != NONE) == pins["is_flown"]
    is_kept &= (pins["feeder"] == NONE) | (flights["departure"] >= ready)
    for name in ("departure", "aircraft"):
        is_kept &= (pins[name] == NONE) | (pins[name] == flights[name])
    return bool(is_kept.all())


def _tighten_connections(network: Network, limits: Records) -> None:
    """A feeder leaves in time for the latest departure of its onward flight."""
    links, durations = network.pins[network.pins["feeder"] != NONE], network.flights["duration"]
    for _ in links:  # as often as the longest chain needs
        last_landings = network.rules["end"] - durations[links["flight"]]
        onward = np.minimum(limits["latest"][links["flight"]], last_landings)
        latest = onward - links["connection"] - durations[links["feeder"]]
        np.minimum.at(limits["latest"], links["feeder"], latest)
