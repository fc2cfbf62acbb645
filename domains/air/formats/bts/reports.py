"""What a row of on-time data reports of a flight."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from domains.air.formats.bts.source import Day
from domains.air.formats.bts.statement import Statement
from domains.air.problem.entities import DAY
from recovery.text import cells
from recovery.text.faults import Faults
from recovery.text.sheets import Row
from recovery.text.words import shown

LONGEST_DELAY = 7 * DAY

_MISSING = frozenset({"", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE"})
_CLOCK = re.compile(r"(\d{1,4})(?:[.,]0+)?|(\d\d?:\d\d)(?::00)?", re.ASCII)
_TAIL = re.compile(r"(?=.*[1-9])[A-Z0-9][-A-Z0-9]{2,7}")
"""A registration, as against 000000, UNKNOW and the like."""
_OUTSIDE_CAUSES = "WeatherDelay", "NASDelay", "SecurityDelay"


class Outcome(NamedTuple):
    """What became of a flight. Delays are in minutes, and None if they are not reported."""

    is_cancelled: bool
    cancellation_code: str
    is_diverted: bool
    departure_delay: int | None
    arrival_delay: int | None
    late_aircraft: int | None
    carrier: int
    outside: int
    """The delay that is put down to weather, airspace and security."""


class Report(NamedTuple):
    """A flight as its row has it. Times are local, in minutes from midnight."""

    name: str
    tail: str | None
    origin: str
    destination: str
    departure: int
    arrival: int | None
    elapsed: int | None
    outcome: Outcome
    row: Row


def read_reports(day: Day, statement: Statement) -> list[Report]:
    """A report for each flight, with a name that tells it from the others of its origin."""
    faults, flights = Faults(), dict[tuple[str, str, str, int], Report]()
    for row in day.rows:
        with faults.caught():
            report = _report(row, day.carrier)
            key = report.name, report.origin, report.destination, report.departure
            if report.origin == report.destination:
                statement.count("Rows that lead from an airport to itself are left out", row)
            elif key in flights:
                statement.count("Rows that repeat a flight are left out", row)
                flights[key] = min(flights[key], report, key=_vagueness)
            else:
                flights[key] = report
    faults.raise_any()
    reports, seen = list[Report](), Counter[tuple[str, str]]()
    for report in sorted(flights.values(), key=lambda own: (own.departure, own.name, own.origin)):
        seen[report.name, report.origin] += 1
        if (nth := seen[report.name, report.origin]) > 1:
            statement.count('Flights whose number leaves an airport again end in "-2"', report.row)
        if report.tail is None and report.row["TailNum"].upper() not in _MISSING:
            statement.count("Tails that are no registration are taken as unknown", report.row)
        reports.append(report._replace(name=report.name + f"-{nth}" * (nth > 1)))
    return reports


def _vagueness(report: Report) -> tuple[bool, bool]:
    return report.outcome.is_cancelled, report.tail is None


def _report(row: Row, carrier: str) -> Report:
    tail = row["TailNum"].upper()
    return Report(
        name=re.sub(r"\W", "", carrier) + str(row.take("FlightNum", cells.whole)),
        tail=tail if _TAIL.fullmatch(tail) else None,
        origin=row.take("Origin", _airport),
        destination=row.take("Dest", _airport),
        departure=row.take("CRSDepTime", _clock),
        arrival=_reported(row, "CRSArrTime", _clock),
        elapsed=_reported(row, "CRSElapsedTime", cells.whole),
        outcome=Outcome(
            is_cancelled=bool(_reported(row, "Cancelled", _flag)),
            cancellation_code=row["CancellationCode"].upper(),
            is_diverted=bool(_reported(row, "Diverted", _flag)),
            departure_delay=_reported(row, "DepDelay", _delay),
            arrival_delay=_reported(row, "ArrDelay", _delay),
            late_aircraft=_reported(row, "LateAircraftDelay", _delay),
            carrier=_reported(row, "CarrierDelay", _delay) or 0,
            outside=sum(_reported(row, column, _delay) or 0 for column in _OUTSIDE_CAUSES),
        ),
        row=row,
    )


def _reported(row: Row, column: str, parse: Callable[[str], int]) -> int | None:
    return None if row[column].upper() in _MISSING else row.take(column, parse)


def _airport(text: str) -> str:
    if not re.fullmatch(r"[A-Z0-9]{3}|\d{5}", code := text.upper(), re.ASCII):
        raise ValueError(f"{shown(text)} is not an airport's code. Write one such as MDW.")
    return code


def _clock(text: str) -> int:
    """Minutes from midnight, from hhmm with or without its zeros: 5 is 00:05."""
    if found := _CLOCK.fullmatch(text):
        hours, minutes = divmod(int(found[1] or found[2].replace(":", "")), 100)
        if minutes < 60 and 60 * hours + minutes <= DAY:
            return 60 * hours + minutes
    raise ValueError(f"{shown(text)} is not a time. Write one from 0000 to 2400.")


def _flag(text: str) -> bool:
    return cells.flag(re.sub(r"[.,]0+$", "", text))


def _delay(text: str) -> int:
    if abs(minutes := cells.whole(text)) > LONGEST_DELAY:
        raise ValueError(f"{minutes} min is over a week. Correct it, or empty the cell.")
    return minutes
