"""The tables of an airline's own schedule and of its plans, and their columns."""

from domains.air.problem.entities import SIDES
from domains.air.problem.limits import MAX_AIRCRAFT, MAX_AIRPORTS, MAX_CREWS, MAX_FLIGHTS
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
_MODEL = {"model": "type aircraft_type"}
_AIRPORT = {"airport": "station"}
_ZONE = {"time_zone": "timezone tz zone"}
_LIMITS = {side: f"{side}_per_hour" for side in SIDES} | {"stands": "parking_stands"}
_PER = {"period_minutes": "period per"}
_TURN_ROUND = "turn_round turnaround turnaround_minutes turn_time"
_SEATS = " ".join(("seats", *SEAT_COLUMNS))
_CREW = {"crew": "crew_id crew_code crew_member employee_id staff_number"}

CREW_LIMITS, NO_CREWS = "crew_limits", "none"
OWN_RULES = (CREW_LIMITS, "crew_rules")
"""A table of one of these names holds the crews' rules, unless the setting names others."""
CREW_TABLES = {
    "crews": _columns(
        "crew base",
        "rank types persons standby_start standby_end next_report",
        _CREW,
        {"base": "home_base crew_base domicile", "rank": "position", "persons": "size people"},
        {"types": "type models model qualifications qualified_types aircraft_types fleet"},
        {"standby_start": "standby_from reserve_start", "next_report": "next_duty"},
        {"standby_end": "standby_to standby_until reserve_end"},
        most=MAX_CREWS,
    ),
    "rosters": _columns(
        "crew flight",
        "date origin role",
        *(_CREW, _FLIGHT),
        {"flight": "flights", "origin": _ROUTE["origin"], "role": "activity function"},
    ),
    "crew_needs": _columns(
        "model crews",
        "rank",
        _MODEL,
        {"model": "family", "rank": "position", "crews": "count number needed"},
    ),
    "crew_history": _columns(
        "crew start end",
        "flying_time flying_minutes flying_hours duty_time duty_minutes duty_hours",
        *(_CREW, _PERIOD),
        {"start": "report duty_start", "end": "release duty_end", "duty_time": "duty"},
        {"flying_time": "flying flight_time block block_time"},
        {f"flying_{unit}": f"flight_{unit} block_{unit}" for unit in ("minutes", "hours")},
    ),
    CREW_LIMITS: _columns(
        "rule value", "start end period", _PERIOD, {"value": "limit"}, most=10_000
    ),
}
TABLES = {
    "settings": _columns("setting value", "", {"setting": "key name"}),
    "flights": _columns(
        "flight origin destination departure arrival aircraft",
        "date previous_leg passengers fare priority max_delay_minutes early_minutes through "
        + "short_turn_minutes assumed",
        *(_FLIGHT, _ROUTE, _TIMES, _AIRCRAFT, _PASSENGERS),
        {"max_delay_minutes": "max_delay", "early_minutes": "max_early max_early_minutes"},
        {"through": "through_flight"},
        most=MAX_FLIGHTS,
    ),
    "aircraft": _columns(
        "aircraft model",
        f"family surface {_SEATS} range_minutes hourly_cost turn_round_minutes transit_minutes "
        + "airport "
        + " ".join(MAINTENANCE_COLUMNS),
        *(_AIRCRAFT, _MODEL),
        {"airport": "start_airport", "hourly_cost": "cost_per_hour"},
        {"turn_round_minutes": _TURN_ROUND},
        {"transit_minutes": "transit"},
        most=MAX_AIRCRAFT,
    ),
    "bookings": _columns(
        "flights passengers", "booking date cabin fare direction", _BOOKING, _PASSENGERS
    ),
    "disruptions": _columns(
        "kind",
        "flight date delay_minutes aircraft airport start end departures arrivals movements "
        + "period_minutes stands onward_minutes maintenance crew extraordinary",
        *(_FLIGHT, _AIRCRAFT, _PERIOD, _LIMITS, _PER),
        {"onward_minutes": "onward", "crew": "crew_id"},
        {"kind": "type disruption", "delay_minutes": "delay minutes"},
    ),
    "actuals": _columns("flight", "date departure arrival aircraft", _FLIGHT, _AIRCRAFT, _ACTUALS),
    "airports": _columns(
        "airport",
        "time_zone departures arrivals movements connection_minutes stands "
        + "latitude longitude in_eu local_time_zone",
        *(_LIMITS, _ZONE),
        {"airport": "code iata station", "latitude": "lat", "longitude": "lon lng long"},
        {"connection_minutes": "mct connection min_connection minimum_connection_time"},
        most=MAX_AIRPORTS,
    ),
    "capacities": _columns(
        "airport start end",
        "departures arrivals movements period_minutes",
        *(_AIRPORT, _PERIOD, _LIMITS, _PER),
    ),
    "curfews": _columns(
        "airport start end",
        "applies_to time_zone first_date last_date",
        *(_AIRPORT, _PERIOD, _ZONE),
        {"first_date": "valid_from start_date", "last_date": "valid_to valid_until end_date"},
    ),
    "turn_rounds": _columns(
        "minutes",
        "airport model transit_minutes",
        *(_AIRPORT, _MODEL),
        {"minutes": f"turn_round_minutes {_TURN_ROUND}", "transit_minutes": "transit"},
    ),
    "maintenance": _columns(
        "aircraft airports start end",
        "minutes flying_minutes",
        *(_AIRCRAFT, _PERIOD),
        {"airports": "airport station stations", "minutes": "duration duration_minutes"},
    ),
    "bans": _columns(
        "", "aircraft model airport origin destination", _AIRCRAFT, _MODEL, _AIRPORT, _ROUTE
    ),
    "partners": _columns(
        "flight origin destination departure arrival price",
        f"date {_SEATS}",
        *(_FLIGHT, _ROUTE, _TIMES),
        {"price": "fare ticket ticket_price", "seats": "free_seats available_seats"},
        most=MAX_AIRCRAFT,
    ),
    "distances": _columns("origin destination minutes", "kind model", _ROUTE, _MODEL),
    "positions": _columns("airport model count", _SEATS),
    "costs": _columns(
        "cost amount",
        "cabin to_cabin kind model to_model",
        {"amount": "value", "model": "type aircraft_type from_model", "to_model": "to_type"},
    ),
    "rights": _columns(
        "right amount delay_minutes",
        "over_km up_to_km rerouted within_eu touches_eu",
        {"amount": "value", "delay_minutes": "delay minutes"},
    ),
    **CREW_TABLES,
}
VISITS = "plan_maintenance"
"""A plan has this table only if its schedule has a movable maintenance."""
PLAN_CREWS = "plan_crews"
"""The table of a plan's crews. A plan without it leaves them as they were told."""
PLAN_TABLES = {
    "plan_flights": _columns(
        "flight origin destination departure arrival aircraft", "date status", _ROUTE
    ),
    "plan_bookings": _columns("booking passengers flights", "cabin status"),
    VISITS: _columns("aircraft maintenance airport start", "end"),
    PLAN_CREWS: _columns("crew flight", "date role origin destination departure arrival", _FLIGHT),
}
