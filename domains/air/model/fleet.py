"""Each aircraft as the past leaves it, and the periods in which it may not fly."""

from collections.abc import Iterator, Mapping
from typing import Any

from domains.air.model.network import ANY_DAY, NEVER, NONE
from domains.air.problem.entities import DAY, UNLIMITED, Aircraft
from domains.air.problem.problem import Problem
from recovery.kernels.jit import Records

UNLIMITED_SEATS = 10**8


def aircraft_row(
    problem: Problem, aircraft: Aircraft, past: Records, zero: int, airports: Mapping[str, int]
) -> dict[str, Any]:
    """The fields of AIRCRAFT that do not depend on other aircraft. `past` has its flights."""
    row = {
        "seats": [UNLIMITED_SEATS if n == UNLIMITED else n for n in aircraft.seats],
        "range": aircraft.range,
        "hourly_cost": problem.prices.operations_weight * aircraft.hourly_cost,
        "turn_round": aircraft.turn_round,
        "transit": aircraft.transit,
        "is_surface": aircraft.is_surface,
        "has_outage": aircraft.id in problem.outages,
        "airport": airports[aircraft.origin],
        "landed": -NEVER,
        "longest_first_flight": NEVER,
        "maintenance_start": NEVER,
        "maintenance_end": NEVER,
        "maintenance_airport": NONE,
        "maintenance_minutes": NEVER,
    }
    if len(past):
        row["airport"] = past[-1]["destination"]
        row["landed"] = past[-1]["departure"] + past[-1]["duration"]
    else:
        row["no_transit_first"] = not aircraft.may_start_in_transit
        if aircraft.longest_first_flight is not None:
            row["longest_first_flight"] = aircraft.longest_first_flight
    if due := aircraft.maintenance:
        row["maintenance_start"], row["maintenance_end"] = due.start - zero, due.end - zero
        flown = past["duration"][past["departure"] < due.start - zero].sum()
        row["maintenance_minutes"] = due.minutes - flown
        if due.start > problem.start:
            row["maintenance_airport"] = airports[due.airport]
    return row


def ban_rows(problem: Problem, aircraft: Aircraft, zero: int) -> Iterator[dict[str, int]]:
    for start, end in problem.outages.get(aircraft.id, ()):
        yield {"start": start - zero, "end": end - zero, "day": ANY_DAY}
    for day, since, until in aircraft.date_bans:
        start, end = (
            -NEVER if since is None else since - zero,
            NEVER if until is None else until - zero,
        )
        yield {"start": start, "end": end, "day": day - zero // DAY}
