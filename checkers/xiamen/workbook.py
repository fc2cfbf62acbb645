"""Reading the contest's workbook."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from checkers.xiamen import sheets, values
from checkers.xiamen.contest import (
    LANDING,
    TAKE_OFF,
    Closure,
    Contest,
    Flight,
    Parking,
    Transfer,
    TyphoonBan,
)
from recovery.text import cells
from recovery.text.books import Book
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.sheets import Row

Parser = Callable[[str], Any]
PARKING = "parking"

_TYPE = values.choice({name: name for name in "1234"})
_IS_DOMESTIC = values.choice({"国内": True, "国际": False})
_KIND = values.choice({"降落": LANDING, "起飞": TAKE_OFF, "停机": PARKING})


@rare_collections()
def read_contest(path: Path) -> Contest:
    """Raises InputError, which names the sheet, the row and the fix."""
    with warnings.catch_warnings(action="ignore"):  # of Excel's extensions, which openpyxl skips
        return _Reader(Book(path, sheets.FLIGHTS)).contest()


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._is_domestic: dict[str, bool] = {}
        for row, (code, is_domestic) in self._rows(sheets.AIRPORTS, str, values.flag):
            if self._is_domestic.setdefault(code, is_domestic) != is_domestic:
                raise row.error(None, "an earlier row says otherwise of this airport. Keep one.")
        self._airport = values.name_in(
            self._is_domestic, "airport", f'the sheet "{sheets.AIRPORTS}"'
        )
        self._flight_rows: dict[str, Row] = {}

    def contest(self) -> Contest:
        flights, (bans, parking) = self._flights(), self._typhoon()
        barred = self._rows(sheets.BANS, str, str, str)
        contest = Contest(
            flights,
            self._is_domestic,
            {(aircraft, origin, destination) for _, (origin, destination, aircraft) in barred},
            list(self._closures()),
            bans,
            parking,
            self._flying_minutes(),
            self._transfers(flights),
        )
        self._require_rotations(contest)
        self._require_through_pairs(contest)
        return contest

    def _rows(self, title: str, *parsers: Parser) -> Iterator[tuple[Row, list[Any]]]:
        """Each row, with the values of as many of its columns as there are parsers."""
        if cells.key(title) not in self._book:
            raise InputError(str(self._book.path), f'it has no sheet "{title}". Add that.')
        columns = sheets.SHEETS[title]
        for row in self._book.sheet(cells.key(title), columns):
            yield row, list(map(row.take, columns.required, parsers))

    def _flights(self) -> dict[str, Flight]:
        flights: dict[str, Flight] = {}
        parsers: list[Parser] = [_id, values.day, _IS_DOMESTIC, str, self._airport, self._airport]
        parsers += [values.time, values.time, _id, _TYPE, *[values.count] * 3, values.weight]
        for row, own in self._rows(sheets.FLIGHTS, *parsers):
            if (flight := Flight(*own)).id in flights:
                raise row.error(None, f"flight {flight.id} is listed twice. Give each its own id.")
            if flight.arrival <= flight.departure:
                raise row.error(None, "the flight does not land after it leaves. Correct a time.")
            flights[flight.id], self._flight_rows[flight.id] = flight, row
        if not any(flight.is_in_window for flight in flights.values()):
            problem = "no flight leaves in the contest's window, 6 May 2017 06:00 to 9 May 00:00."
            where = f'{self._book.path}, sheet "{sheets.FLIGHTS}"'
            raise InputError(where, f"{problem} For other days, use an airline's tables.")
        return flights

    def _closures(self) -> Iterator[Closure]:
        parsers = self._airport, values.clock, values.clock, values.day, values.day
        for row, own in self._rows(sheets.CLOSURES, *parsers):
            if (closure := Closure(*own)).opens <= closure.closes:
                problem = "the airport does not open after it closes."
                raise row.error(None, f"{problem} Give a closure over midnight two rows.")
            yield closure

    def _typhoon(self) -> tuple[list[TyphoonBan], list[Parking]]:
        bans, parking = [], []
        parsers = values.time, values.time, _KIND, self._airport
        for row, (start, end, kind, airport) in self._rows(sheets.TYPHOON, *parsers):
            if end <= start:
                raise row.error(None, "the period does not end after it starts. Correct a time.")
            if kind == PARKING:
                stands = row.get(sheets.SHEETS[sheets.TYPHOON].required[-1], values.count, 0)
                parking.append(Parking(airport, start, end, stands))
            else:
                bans.append(TyphoonBan(airport, kind, start, end))
        return bans, parking

    def _flying_minutes(self) -> dict[tuple[str, str, str], int]:
        times: dict[tuple[str, str, str], int] = {}
        rows = self._rows(sheets.TIMES, _TYPE, self._airport, self._airport, values.count)
        for row, (type_, origin, destination, minutes) in rows:
            if not minutes:
                raise row.error(None, "a flight takes no time. Give its minutes.")
            if times.setdefault((type_, origin, destination), minutes) != minutes:
                raise row.error(None, "an earlier row says otherwise of this route. Keep one.")
        return times

    def _transfers(self, flights: Mapping[str, Flight]) -> list[Transfer]:
        transfers, counts = dict[tuple[str, str], Transfer](), Counter[str]()
        flight = values.name_in(flights, "flight", f'the sheet "{sheets.FLIGHTS}"')
        for row, own in self._rows(sheets.TRANSFERS, flight, flight, values.count, values.count):
            transfer = Transfer(*own)
            inbound, outbound = flights[transfer.inbound], flights[transfer.outbound]
            if transfers.setdefault(transfer[:2], transfer) is not transfer:
                raise row.error(None, "an earlier row has the same two flights. Keep one.")
            if inbound.destination != outbound.origin or outbound.departure < inbound.arrival:
                problem = f"flight {outbound.id} does not leave where and after {inbound.id} lands."
                raise row.error(None, f"{problem} Name two flights that connect.")
            for leg in inbound, outbound:
                counts[leg.id] += transfer.passengers
                if counts[leg.id] > leg.passengers:
                    problem = f"more transfer to or from flight {leg.id} than its {leg.passengers}"
                    raise row.error(None, f"{problem} passengers. Correct either number.")
        return list(transfers.values())

    def _require_rotations(self, contest: Contest) -> None:
        for aircraft, rotation in contest.rotations.items():
            for before, flight in pairwise(rotation):
                row, other = self._flight_rows[flight.id], f"flight {before.id}"
                if (before.type, before.seats) != (flight.type, flight.seats):
                    problem = f"aircraft {aircraft} has another type or other seats on {other}."
                    raise row.error(None, f"{problem} Make them the same.")
                if before.destination != flight.origin or flight.departure < before.arrival:
                    problem = f"aircraft {aircraft} is not there after {other}."
                    raise row.error(None, f"{problem} Correct the aircraft, airport or time.")

    def _require_through_pairs(self, contest: Contest) -> None:
        for flight in contest.flights.values():
            row, partner = self._flight_rows[flight.id], contest.partners.get(flight.id)
            if partner and contest.partners[partner] != flight.id:
                problem = "three flights in a row have this date and number."
                raise row.error(None, f"{problem} Give one of them another number.")
            expected = contest.flights[partner].through_passengers if partner else 0
            if flight.through_passengers != expected:
                other = f"its other leg, flight {partner}, has {expected}"
                problem = f"it has {flight.through_passengers} through passengers, but"
                raise row.error(
                    None, f"{problem} {other if partner else 'no other leg'}. Correct the number."
                )


def _id(text: str) -> str:
    return str(values.count(text))
