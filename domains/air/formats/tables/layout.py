"""The tables of an airline's own schedule and of its plans, and their columns."""

from domains.air.problem.limits import MAX_AIRCRAFT, MAX_AIRPORTS, MAX_FLIGHTS
from recovery.text.sheets import Columns

VERSION = 2
MAX_ROWS = 500_000
SEAT_COLUMNS = ("first_seats", "business_seats", "economy_seats")
MAINTENANCE_COLUMNS = tuple(
    f"maintenance_{part}" for part in ("airport", "start", "end", "minutes")
)


def _columns(
    required: str, optional: str, *aliases: dict[str, str], most: int = MAX_ROWS
) -> Columns:
    """Each of `aliases` gives the other headings of some columns."""
    others = {alias: name for some in aliases for name in some for alias in some[name].split()}
    return Columns(required.split(), optional.split(), others, most_rows=most)


_FLIGHT = {"flight": "flight_number flight_no flight_id", "date": "flight_date"}
_ROUTE = {"origin": "from departure_airport", "destination": "to arrival_airport dest"}
_TIMES = {
    "departure": "departure_time scheduled_departure std",
    "arrival": "arrival_time scheduled_arrival sta",
}
_ACTUALS = {"departure": "actual_departure atd", "arrival": "actual_arrival ata"}
_AIRCRAFT = {"aircraft": "aircraft_id registration tail tail_number"}
_PASSENGERS = {"passengers": "pax passenger_count", "fare": "price"}
_BOOKING = {"booking": "booking_id pnr id", "flights": "flight legs", "cabin": "cabins class"}
_PERIOD = {"start": "from start_time", "end": "to until end_time"}
_LIMITS = {"departures": "departures_per_hour", "arrivals": "arrivals_per_hour"}
_SEATS = " ".join(("seats", *SEAT_COLUMNS))

TABLES = {
    "settings": _columns("setting value", "", {"setting": "key name"}),
    "flights": _columns(
        "flight origin destination departure arrival aircraft",
        "date previous_leg passengers fare",
        *(_FLIGHT, _ROUTE, _TIMES, _AIRCRAFT, _PASSENGERS),
        most=MAX_FLIGHTS,
    ),
    "aircraft": _columns(
        "aircraft model",
        f"family surface {_SEATS} range_minutes hourly_cost turn_round_minutes transit_minutes "
        + "airport "
        + " ".join(MAINTENANCE_COLUMNS),
        _AIRCRAFT,
        {"model": "type aircraft_type", "airport": "start_airport", "hourly_cost": "cost_per_hour"},
        {"turn_round_minutes": "turn_round turnaround turnaround_minutes turn_time"},
        {"transit_minutes": "transit"},
        most=MAX_AIRCRAFT,
    ),
    "bookings": _columns(
        "flights passengers", "booking date cabin fare direction", _BOOKING, _PASSENGERS
    ),
    "disruptions": _columns(
        "kind",
        "flight date delay_minutes aircraft airport start end departures arrivals",
        *(_FLIGHT, _AIRCRAFT, _PERIOD, _LIMITS),
        {"kind": "type disruption", "delay_minutes": "delay minutes"},
    ),
    "actuals": _columns("flight", "date departure arrival aircraft", _FLIGHT, _AIRCRAFT, _ACTUALS),
    "airports": _columns(
        "airport",
        "time_zone departures arrivals",
        _LIMITS,
        {"airport": "code iata", "time_zone": "timezone tz zone"},
        most=MAX_AIRPORTS,
    ),
    "capacities": _columns("airport start end", "departures arrivals", _PERIOD, _LIMITS),
    "distances": _columns("origin destination minutes", "kind", _ROUTE),
    "positions": _columns("airport model count", _SEATS),
    "costs": _columns("cost amount", "cabin to_cabin kind", {"amount": "value"}),
}
PLAN_TABLES = {
    "plan_flights": _columns(
        "flight origin destination departure arrival aircraft", "date status", _ROUTE
    ),
    "plan_bookings": _columns("booking passengers flights", "cabin status"),
}
