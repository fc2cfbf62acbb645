"""An import's prices. Their unit is one second of lateness at one stop."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip

COSTS = {"track_change": 300, "platform_change": 60, "unplanned_stop": 120, "line_wait": 100}
"""The prices by which a train leaves its track, or stops out of course, only to save minutes."""
BREAK_COST = 600
LOST_STOP, DEAREST_STOP, STEP = 1800, 3 * 3600, 900
SERVICE_COSTS = {
    "lost_stop": LOST_STOP,
    "cut": 18_000,  # more than ten minutes cost a train of 30 stops
    "vehicle_change": 900,
    "empty_run": 2,
    "imbalance": 3600,
}


def lost_stops(trains: Sequence[Trip]) -> dict[Call, int]:
    """What each stop is worth: its passengers' wait for the next train that stops there that way.

    As with lateness, that is for leaving an origin, and for reaching any other stop.
    """
    served = defaultdict[tuple[Station, Station, str], list[tuple[int, Call]]](list)
    for train in trains:
        for one, other in pairwise(train.calls):
            if one.stop:
                served[one.station, other.station, "departure"].append((one.departure, one))
            if other.stop:
                served[one.station, other.station, "arrival"].append((other.arrival, other))
    origins, prices = {train.calls[0] for train in trains}, dict[Call, int]()
    for (_, _, event), calls in served.items():
        calls.sort(key=lambda own: own[0])
        waits = [later - time for (time, _), (later, _) in pairwise(calls)]
        for (_, call), wait in zip(calls, [*waits, DEAREST_STOP], strict=True):
            if event == "arrival" or call in origins:
                prices[call] = min(max(LOST_STOP, STEP * round(wait / STEP)), DEAREST_STOP)
    return prices
