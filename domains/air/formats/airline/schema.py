"""The airline format as one JSON file. Each list is a table, and each of its objects a row."""

from typing import Annotated, Any, Literal

from pydantic import Field

from domains.air.formats.airline.layout import VERSION
from domains.air.problem.limits import MAX_AMOUNT, MAX_COUNT
from recovery.text.validation import Strict, published_schema

Name = Annotated[str, Field(min_length=1)]
Time = Annotated[str, Field(examples=["2025-03-10T08:05+01:00"])]
Date = Annotated[str, Field(examples=["2025-03-10"])]
Count = Annotated[int, Field(ge=0, le=MAX_COUNT)]
Limit = Count | Literal["unlimited"]
LimitOrShare = Limit | Annotated[str, Field(pattern=r"^\d+%$", examples=["50%"])]
Clock = Annotated[str, Field(examples=["23:00"])]
Duration = Annotated[str, Field(min_length=1, examples=["9:30"])]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
Cabin = Literal["first", "business", "economy"]
Kind = Literal["domestic", "continental", "intercontinental"]


class FlightRow(Strict):
    """A published flight, and the aircraft that is to fly it."""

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
    priority: Amount | None = None
    max_delay_minutes: Limit | None = None
    early_minutes: Count | None = None
    through: Literal["no", "yes", "may_skip"] | None = None
    short_turn_minutes: Count | None = None
    assumed: bool | None = None


class SeatsRow(Strict):
    seats: Limit | None = None
    first_seats: Limit | None = None
    business_seats: Limit | None = None
    economy_seats: Limit | None = None


class AircraftRow(SeatsRow):
    """An aircraft or a surface shuttle, with its seats and its times on the ground."""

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
    """Passengers who have booked the same flights."""

    flights: list[Name]
    passengers: Count
    booking: Name | None = None
    date: Date | None = None
    cabin: list[Cabin] | None = None
    fare: Amount | None = None
    direction: Literal["outbound", "inbound"] | None = None


class DisruptionRow(Strict):
    """An incident. Its kind says which other keys it takes."""

    kind: Literal[
        "delay",
        "cancel",
        "slot",
        "divert",
        "ground",
        "defer",
        "capacity",
        "sick",
        "late_crew",
        "out_of_hours",
    ]
    flight: Name | None = None
    date: Date | None = None
    delay_minutes: Count | None = None
    aircraft: Name | None = None
    airport: Name | None = None
    start: Time | None = None
    end: Time | None = None
    departures: LimitOrShare | None = None
    arrivals: LimitOrShare | None = None
    movements: LimitOrShare | None = None
    period_minutes: Count | None = None
    stands: Limit | None = None
    onward_minutes: Count | None = None
    maintenance: Count | None = None
    crew: Name | None = None
    extraordinary: bool | None = None


class ActualRow(Strict):
    """When a flight really left or landed."""

    flight: Name
    date: Date | None = None
    departure: Time | None = None
    arrival: Time | None = None
    aircraft: Name | None = None


class LimitsRow(Strict):
    airport: Name
    departures: Limit | None = None
    arrivals: Limit | None = None
    movements: Limit | None = None


class AirportRow(LimitsRow):
    """An airport's zone, position, connection time, stands and hourly limits."""

    time_zone: Name | None = None
    connection_minutes: Count | None = None
    stands: Limit | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    in_eu: bool | None = None
    local_time_zone: Name | None = None


class CapacityRow(LimitsRow):
    """An airport's limits for a part of every day."""

    start: Clock
    end: Clock
    period_minutes: Count | None = None


class CurfewRow(Strict):
    """The hours of every day in which an airport is closed."""

    airport: Name
    start: Clock
    end: Clock
    applies_to: Literal["movements", "departures", "arrivals"] | None = None
    time_zone: Name | None = None
    first_date: Date | None = None
    last_date: Date | None = None


class TurnRoundRow(Strict):
    """The least time on the ground at an airport, of a model, or both."""

    minutes: Count
    airport: Name | None = None
    model: Name | None = None
    transit_minutes: Count | None = None


class MaintenanceRow(Strict):
    """Time on the ground that an aircraft needs at one of some airports, within a period."""

    aircraft: Name
    airports: list[Name]
    start: Time
    end: Time
    minutes: Count | None = None
    flying_minutes: Count | None = None


class BanRow(Strict):
    """An airport or a route that an aircraft or a model may not fly."""

    aircraft: Name | None = None
    model: Name | None = None
    airport: Name | None = None
    origin: Name | None = None
    destination: Name | None = None


class PartnerRow(SeatsRow):
    """Another carrier's flight, on which passengers may be re-booked at a price."""

    flight: Name
    origin: Name
    destination: Name
    departure: Time
    arrival: Time
    price: Amount
    date: Date | None = None


class DistanceRow(Strict):
    """A route on which a flight may be created, and how long that takes."""

    origin: Name
    destination: Name
    minutes: Count | Literal["none"] | None = None
    kind: Kind | None = None
    model: Name | None = None


class PositionRow(SeatsRow):
    """How many aircraft of a model are wanted at an airport when the window ends."""

    airport: Name
    model: Name
    count: Count


class CostRow(Strict):
    """A price in place of its default, for all cases or for those that it names."""

    cost: Name
    amount: Amount
    cabin: Cabin | None = None
    to_cabin: Cabin | None = None
    kind: Kind | None = None
    model: Name | None = None
    to_model: Name | None = None


class RightRow(Strict):
    """An amount that is owed to a passenger who arrives at least so late."""

    right: Literal["compensation", "care", "hotel"]
    amount: Amount
    delay_minutes: Count
    over_km: Amount | None = None
    up_to_km: Amount | None = None
    rerouted: bool | None = None
    within_eu: bool | None = None
    touches_eu: bool | None = None


class CrewRow(Strict):
    """One person, or several who always work together. With a standby it is a reserve."""

    crew: Name
    base: Name
    rank: Name | None = None
    types: list[Name] | None = None
    persons: Count | None = None
    standby_start: Time | None = None
    standby_end: Time | None = None
    next_report: Time | None = None


class RosterRow(Strict):
    """A flight that a crew is rostered to operate or to deadhead on."""

    crew: Name
    flight: Name
    date: Date | None = None
    origin: Name | None = None
    role: Literal["operate", "deadhead"] | None = None


class CrewNeedRow(Strict):
    """How many crews of a rank operate a model."""

    model: Name
    crews: Count
    rank: Name | None = None


class CrewHistoryRow(Strict):
    """A crew's duty before the schedule's flights, or a sum of such duties."""

    crew: Name
    start: Time
    end: Time
    flying_time: Duration | None = None
    flying_minutes: Count | None = None
    flying_hours: Amount | None = None
    duty_time: Duration | None = None
    duty_minutes: Count | None = None
    duty_hours: Amount | None = None


class CrewLimitRow(Strict):
    """One of the airline's own limits on crews' work."""

    rule: Name
    value: Duration | list[Duration] | Count | bool
    start: Clock | None = None
    end: Clock | None = None
    period: Duration | None = None


class SettingsRow(Strict):
    """The recovery window, and what holds for all rows."""

    rules: Literal["airline", "challenge"] | None = None
    time_zone: Name | None = None
    start: Time | None = None
    end: Time | None = None
    notice_minutes: Count | None = None
    currency: Name | None = None
    exchange_rate: Amount | None = None
    passenger_rights: Literal["eu261", "none", "challenge", "own"] | None = None
    extra_flights: bool | None = None
    ferries: bool | None = None
    max_delay_minutes: Limit | None = None
    early_minutes: Count | None = None
    connection_minutes: Count | None = None
    crew_rules: Literal["easa", "faa", "crew_limits", "none"] | None = None


class AirlineFile(Strict):
    """An airline's schedule, fleet, crews, bookings, prices and incidents."""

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
    curfews: list[CurfewRow] | None = None
    turn_rounds: list[TurnRoundRow] | None = None
    maintenance: list[MaintenanceRow] | None = None
    bans: list[BanRow] | None = None
    partners: list[PartnerRow] | None = None
    distances: list[DistanceRow] | None = None
    positions: list[PositionRow] | None = None
    costs: list[CostRow] | None = None
    rights: list[RightRow] | None = None
    crews: list[CrewRow] | None = None
    rosters: list[RosterRow] | None = None
    crew_needs: list[CrewNeedRow] | None = None
    crew_history: list[CrewHistoryRow] | None = None
    crew_limits: list[CrewLimitRow] | None = None


def json_schema() -> dict[str, Any]:
    """What `airline.schema.json` holds."""
    return published_schema(AirlineFile, f"airline, version {VERSION}")
