"""An airline's tables from a day of on-time data."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, tzinfo
from typing import NamedTuple

from domains.air.formats.airline.settings import SPARE_MINUTES
from domains.air.formats.bts.disruptions import Disruption, disruptions_of
from domains.air.formats.bts.reports import read_reports
from domains.air.formats.bts.rotations import Run, rotations_of
from domains.air.formats.bts.source import Day
from domains.air.formats.bts.statement import Statement
from domains.air.formats.bts.timing import Clocks, Trip
from domains.air.formats.times import YEARS
from domains.air.problem.zones import iso, moment_of
from recovery.text.errors import InputError

MODEL, FARE = "JET", 150
_OUTCOME_COLUMNS = "Cancelled", "DepDelay"
_CAUSE_COLUMNS = "CancellationCode", "CarrierDelay", "WeatherDelay", "NASDelay", "SecurityDelay"

Table = tuple[Sequence[str], Sequence[Sequence[object]]]


class Assumptions(NamedTuple):
    """What on-time data does not tell."""

    seats: int
    load: float
    """The share of the seats that is booked."""
    threshold: int | None
    """The minutes over which a first delay is an incident. None for a day with no incidents."""


def import_day(day: Day, assumed: Assumptions) -> tuple[dict[str, Table], Statement]:
    """The tables by name, and what was assumed to make them."""
    if day.date.year not in YEARS[:-1]:
        raise InputError("--date", f"{day.date} is not in {YEARS[0]} to {YEARS[-2]}. Name another.")
    statement, passengers = Statement(), round(assumed.seats * assumed.load)
    statement.say(
        f"Every aircraft is of one model, {MODEL}, with {assumed.seats} seats (--seats). Its "
        "turn-round is its shortest stay of 15 min or more, or 30 min if that is less."
    )
    statement.say(
        f"Every flight has {passengers} passengers (--load), at a fare of {FARE}. Nobody "
        "connects, even between legs of one number. Other prices are the defaults, in US dollars."
    )
    if not (reports := read_reports(day, statement)):
        raise day.rows[0].error(None, "no row of this day is a flight. Name another day.")
    clocks = Clocks(day.date, reports, statement)
    trips = [clocks.timed(report) for report in reports]
    diverted = (report.row for report in reports if report.outcome.is_diverted)
    statement.count("Diverted flights are taken as flown to their destination", *diverted)
    rotations = rotations_of(trips, statement)
    tables: dict[str, Table] = {
        "flights": _flights(day.date, rotations, clocks.zones, passengers),
        "aircraft": (
            ("aircraft", "model", "seats"),
            [(n, MODEL, assumed.seats) for n in rotations],
        ),
        "airports": (
            ("airport", "time_zone"),
            sorted((c, str(z)) for c, z in clocks.zones.items()),
        ),
    }
    settings: list[Sequence[object]] = [("currency", "USD"), ("exchange_rate", 1)]
    if assumed.threshold is None:
        statement.say("The day is as scheduled: --incidents adds its cancellations and delays.")
    else:
        tables["disruptions"], end = _disrupted(day, trips, assumed.threshold, statement)
        settings.append(("end", iso(end, UTC)))
    return tables | {"settings": (("setting", "value"), settings)}, statement


def _flights(
    day: date, rotations: Mapping[str, Run], zones: Mapping[str, tzinfo], passengers: int
) -> Table:
    columns = "flight date origin destination departure arrival aircraft passengers fare"
    return columns.split(), [
        (
            *(report.name, str(day), report.origin, report.destination),
            _local(departure, zones[report.origin], day),
            _local(arrival, zones[report.destination], day),
            *(tail, passengers, FARE),
        )
        for tail, rotation in rotations.items()
        for report, departure, arrival in rotation
    ]


def _local(time: int, zone: tzinfo, day: date) -> str:
    """A time such as 01:10+1, or in full in the hour that comes twice when the clocks go back."""
    moment = moment_of(time, zone)
    if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
        return iso(time, zone)
    days = (moment.date() - day).days
    return f"{moment:%H:%M}" + f"{days:+}" * bool(days)


def _disrupted(
    day: Day, trips: Sequence[Trip], threshold: int, statement: Statement
) -> tuple[Table, int]:
    """The disruptions table, and the end of a window that has room for its delays."""
    if lacking := [column for column in _OUTCOME_COLUMNS if column not in day.columns]:
        problem = f'the file lacks the column "{lacking[0]}". Download it with that.'
        raise InputError("--incidents", problem)
    if lacking := [column for column in _CAUSE_COLUMNS if column not in day.columns]:
        statement.say(f"The file lacks {', '.join(lacking)}, so some causes are unknown.")
    disruptions = list(disruptions_of(trips, threshold))
    cancelled = sum(own.delay is None for own in disruptions)
    extraordinary = sum(own.is_extraordinary for own in disruptions)
    statement.say(
        f"The incidents are the cancellations ({cancelled:,}) and the departure delays that are "
        f"over {threshold} min (--delays-over) without the part due to a late aircraft "
        f"({len(disruptions) - cancelled:,}). Those due to weather, airspace or security are "
        f"extraordinary ({extraordinary:,}). All are known from the start of the day."
    )
    columns = "kind", "flight", "delay_minutes", "extraordinary"
    landings = [trip.arrival for trip in trips]
    landings += [own.trip.arrival + (own.delay or 0) for own in disruptions]
    return (columns, list(map(_disruption, disruptions))), max(landings) + SPARE_MINUTES


def _disruption(disruption: Disruption) -> Sequence[object]:
    report, kind = disruption.trip.report, "cancel" if disruption.delay is None else "delay"
    return (
        kind,
        f"{report.name}@{report.origin}",
        disruption.delay,
        "yes" * disruption.is_extraordinary,
    )
