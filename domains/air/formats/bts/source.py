"""Picking one carrier's day from a file of on-time data, which may have millions of rows."""

import csv
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from domains.air.problem.limits import MAX_FLIGHTS
from recovery.text import cells
from recovery.text.errors import InputError
from recovery.text.files import streamed_lines
from recovery.text.sheets import TITLE_ROWS, Columns, Row, Sheet

_HEADINGS = {
    "FlightDate": "FL_DATE",
    "Year": "",
    "Month": "",
    "DayofMonth": "DAY DAY_OF_MONTH",
    "Reporting_Airline": "UniqueCarrier OP_UNIQUE_CARRIER UNIQUE_CARRIER",
    "Carrier": "OP_CARRIER IATA_CODE_Reporting_Airline",
    "Airline": "",
    "FlightNum": "Flight_Number_Reporting_Airline FLIGHT_NUMBER OP_CARRIER_FL_NUM FL_NUM",
    "TailNum": "Tail_Number TAIL_NUM",
    "Origin": "ORIGIN_AIRPORT",
    "Dest": "DESTINATION_AIRPORT",
    "CRSDepTime": "SCHEDULED_DEPARTURE CRS_DEP_TIME",
    "CRSArrTime": "SCHEDULED_ARRIVAL CRS_ARR_TIME",
    "CRSElapsedTime": "SCHEDULED_TIME CRS_ELAPSED_TIME",
    "DepDelay": "DEPARTURE_DELAY",
    "ArrDelay": "ARRIVAL_DELAY",
    "Cancelled": "",
    "CancellationCode": "CANCELLATION_REASON",
    "Diverted": "",
    "CarrierDelay": "AIRLINE_DELAY",
    "WeatherDelay": "",
    "NASDelay": "AIR_SYSTEM_DELAY NAS_DELAY",
    "SecurityDelay": "",
    "LateAircraftDelay": "",
}
"""Each column that is read, and its headings in the other layouts."""
_REQUIRED = ("FlightNum", "Origin", "Dest", "CRSDepTime", "CRSArrTime")
_COLUMNS = Columns(
    _REQUIRED,
    [name for name in _HEADINGS if name not in _REQUIRED],
    {
        cells.key(spelling): name
        for name, others in _HEADINGS.items()
        for heading in (name, *others.split())
        for spelling in (heading, heading.lower())
    },
    has_own_extras=True,
    most_rows=MAX_FLIGHTS,
)
_DATE_COLUMNS = ("Year", "Month", "DayofMonth"), ("FlightDate",)
_CARRIER_COLUMNS = ("Reporting_Airline",), ("Carrier",), ("Airline",)
MOST_LISTED = 31

Choice = TypeVar("Choice")


class Day(NamedTuple):
    """The rows of one carrier on one date."""

    date: date
    carrier: str
    rows: list[Row]
    columns: Collection[str]
    """The known columns that the file has."""


def read_day(path: Path, day: date | None, carrier: str | None) -> Day:
    """One carrier's rows on a date. None stands for the file's only one, and is else refused."""
    with streamed_lines(path) as (source, lines):
        sieve = _Sieve(source, lines, day, carrier and carrier.strip().upper())
        rows = list(sieve.sheet)
    if not sieve.found:
        raise InputError(source, "there is no row below the heading. Download it again.")
    days = sorted({found for found, _ in sieve.found})
    if (day := day or _only(days)) not in days or day is None:
        raise _no_choice("--date", day, f"{source} has", days)
    carriers = sorted(name for found, name in sieve.found if found == day)
    if (carrier := sieve.carrier or _only(carriers)) not in carriers or carrier is None:
        raise _no_choice("--carrier", carrier, f"on {day}, {source} has", carriers)
    return Day(day, carrier, rows, sieve.sheet.places)


class _Sieve:
    """A sheet of the wanted rows. Of every other line, only the date and carrier are parsed."""

    def __init__(
        self, source: str, lines: Iterator[str], day: date | None, carrier: str | None
    ) -> None:
        self.day, self.carrier = day, carrier
        self.found = set[tuple[date, str]]()
        self._kept: tuple[date, str] | None = None
        self._verdicts: dict[tuple[str, ...], bool] = {}
        self._telling: Callable[[str], re.Match[str] | None] = lambda _: None
        self._dates: Sequence[str] = ()
        head = list(islice(lines, 2 * TITLE_ROWS))
        self._source, self._delimiter = source, max(",;\t|", key="".join(head).count)
        self.sheet = Sheet(source, self._rows(chain(head, lines)), _COLUMNS, self._delimiter)
        self._dates, self._carriers = map(self._present, (_DATE_COLUMNS, _CARRIER_COLUMNS))
        places = {self.sheet.places[column] for column in (*self._dates, *self._carriers)}
        cell = f' *"[^"]*" *|[^"{self._delimiter}]*'
        parts = (f"({'?:' * (place not in places)}{cell})" for place in range(max(places) + 1))
        mark = re.escape(self._delimiter)
        self._telling = re.compile(f"{mark.join(parts)}(?:{mark}|$)").match

    def _present(self, choices: Sequence[Sequence[str]]) -> Sequence[str]:
        for columns in choices:
            if all(column in self.sheet.places for column in columns):
                return columns
        lacking = " or ".join(", ".join(f'"{name}"' for name in own) for own in choices)
        raise InputError(self._source, f"the heading lacks {lacking}. Download it with that.")

    def _rows(self, lines: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(lines, 1):
            telling = self._telling(line)
            if telling and self._verdicts.get(telling.groups()) is False:
                continue
            try:
                own = next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True))
            except csv.Error as error:
                problem = f"broken CSV ({error}). Correct the text there."
                raise InputError(f"{self._source}, line {number}", problem) from None
            is_wanted = not self._dates or self._is_wanted(number, own)
            if telling:
                self._verdicts[telling.groups()] = is_wanted
            if is_wanted:
                yield number, own

    def _is_wanted(self, number: int, own: list[str]) -> bool:
        """Whether to keep a row. Only the first day that fits is: the user has to choose anyway."""
        row = Row(self.sheet, number, own)
        if not "".join(own).strip() or _COLUMNS.name_of(row["Origin"]) == "Origin":
            return False  # files that were joined repeat the heading
        day, carrier = found = self._date(row), row.take(self._carriers[0], str.upper)
        self.found.add(found)
        if self.day in (None, day) and self.carrier in (None, carrier):
            self._kept = self._kept or found
        return found == self._kept

    def _date(self, row: Row) -> date:
        if len(self._dates) == 1:
            return row.take(self._dates[0], _flight_date)
        year, month, day = (row.take(column, cells.whole) for column in self._dates)
        try:
            return date(year, month, day)
        except (ValueError, OverflowError):
            raise row.error(None, f"{year}-{month}-{day} is not a date. Correct it.") from None


def _flight_date(text: str) -> date:
    """The field picker's own form has the month first."""
    with suppress(ValueError):
        return datetime.strptime(text, "%m/%d/%Y 12:00:00 AM").date()
    return cells.date(text.removesuffix(" 0:00"))


def _only(choices: Sequence[Choice]) -> Choice | None:
    return choices[0] if len(choices) == 1 else None


def _no_choice(flag: str, given: object, lead: str, choices: Sequence[object]) -> InputError:
    listed = ", ".join(map(str, choices))
    if len(choices) > MOST_LISTED:
        listed = f"{len(choices)} from {choices[0]} to {choices[-1]}"
    return InputError(flag, f"{lead} {f'no {given}, but ' * bool(given)}{listed}. Name one.")
