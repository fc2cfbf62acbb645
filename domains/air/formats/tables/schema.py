"""The airline format as one JSON file. Each list is a table, and each of its objects a row."""

from typing import Annotated, Any, Literal

from pydantic import Field

from domains.air.formats.tables.layout import VERSION
from domains.air.problem.limits import MAX_AMOUNT, MAX_COUNT
from recovery.text.validation import Strict, published_schema

Name = Annotated[str, Field(min_length=1)]
Time = Annotated[str, Field(examples=["2025-03-10T08:05+01:00"])]
Date = Annotated[str, Field(examples=["2025-03-10"])]
Count = Annotated[int, Field(ge=0, le=MAX_COUNT)]
Limit = Count | Literal["unlimited"]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
Cabin = Literal["first", "business", "economy"]
Kind = Literal["domestic", "continental", "intercontinental"]


class FlightRow(Strict):
    flight: Name
    origin: Name
    destination: Name
    departure: Time
    arrival: Time
    aircraft: Name
    date: Date | None = None
    previous_leg: Name | None = None
    passengers: Count | None = None
    fare: Amount | None = None


class SeatsRow(Strict):
    seats: Limit | None = None
    first_seats: Limit | None = None
    business_seats: Limit | None = None
    economy_seats: Limit | None = None


class AircraftRow(SeatsRow):
    aircraft: Name
    model: Name
    family: Name | None = None
    surface: bool | None = None
    range_minutes: Count | None = None
    hourly_cost: Amount | None = None
    turn_round_minutes: Count | None = None
    transit_minutes: Count | None = None
    airport: Name | None = None
    maintenance_airport: Name | None = None
    maintenance_start: Time | None = None
    maintenance_end: Time | None = None
    maintenance_minutes: Count | None = None


class BookingRow(Strict):
    flights: list[Name]
    passengers: Count
    booking: Name | None = None
    date: Date | None = None
    cabin: list[Cabin] | None = None
    fare: Amount | None = None
    direction: Literal["outbound", "inbound"] | None = None


class DisruptionRow(Strict):
    kind: Literal["delay", "cancel", "ground", "capacity"]
    flight: Name | None = None
    date: Date | None = None
    delay_minutes: Count | None = None
    aircraft: Name | None = None
    airport: Name | None = None
    start: Time | None = None
    end: Time | None = None
    departures: Limit | None = None
    arrivals: Limit | None = None


class ActualRow(Strict):
    flight: Name
    date: Date | None = None
    departure: Time | None = None
    arrival: Time | None = None
    aircraft: Name | None = None


class AirportRow(Strict):
    airport: Name
    time_zone: Name | None = None
    departures: Limit | None = None
    arrivals: Limit | None = None


class CapacityRow(Strict):
    airport: Name
    start: Annotated[str, Field(examples=["23:00"])]
    end: Annotated[str, Field(examples=["06:00"])]
    departures: Limit | None = None
    arrivals: Limit | None = None


class DistanceRow(Strict):
    origin: Name
    destination: Name
    minutes: Count
    kind: Kind | None = None


class PositionRow(SeatsRow):
    airport: Name
    model: Name
    count: Count


class CostRow(Strict):
    cost: Name
    amount: Amount
    cabin: Cabin | None = None
    to_cabin: Cabin | None = None
    kind: Kind | None = None


class SettingsRow(Strict):
    rules: Literal["airline", "challenge"] | None = None
    time_zone: Name | None = None
    start: Time | None = None
    end: Time | None = None
    notice_minutes: Count | None = None


class AirlineFile(Strict):
    """An airline's schedule, fleet, bookings, prices and incidents."""

    json_schema: str | None = Field(None, alias="$schema")
    format: Literal["airline"]
    version: Literal[2]
    flights: list[FlightRow]
    aircraft: list[AircraftRow]
    settings: SettingsRow | None = None
    bookings: list[BookingRow] | None = None
    disruptions: list[DisruptionRow] | None = None
    actuals: list[ActualRow] | None = None
    airports: list[AirportRow] | None = None
    capacities: list[CapacityRow] | None = None
    distances: list[DistanceRow] | None = None
    positions: list[PositionRow] | None = None
    costs: list[CostRow] | None = None


def json_schema() -> dict[str, Any]:
    """What `airline.schema.json` holds."""
    return published_schema(AirlineFile, f"airline, version {VERSION}")
