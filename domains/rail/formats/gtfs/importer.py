"""From a feed and a date to a timetable that costs nothing as it stands."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from domains.rail.formats.gtfs import entries, fleets, prices, remarks, transfers
from domains.rail.formats.gtfs.assumptions import Assumed
from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.line_entries import Entry, LineEntries
from domains.rail.formats.gtfs.line_table import line_table, read_line_table
from domains.rail.formats.gtfs.links import links_of, with_known_vehicles
from domains.rail.formats.gtfs.passengers import add_change_times
from domains.rail.formats.gtfs.portions import form_trains
from domains.rail.formats.gtfs.routes import Selection, read_routes
from domains.rail.formats.gtfs.services import Calendar
from domains.rail.formats.gtfs.stations import Stop, name_apart, plain, read_stops
from domains.rail.formats.gtfs.trip_reader import TripReader
from domains.rail.formats.gtfs.trips import Trip
from recovery.text.books import Book
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.text.faults import Faults


class Imported(NamedTuple):
    timetable: dict[str, Any]
    assumptions: bytes
    notes: list[str]
    guesses: list[str]
    """What the feed does not say, and most affects a plan."""
    inputs: list[Path]


def import_feed(feed: Path, selection: Selection, table: Path | None = None) -> Imported:
    with decoding(spares_unicode=False) as decoded:
        imported = _imported(feed, selection, table)
    return imported._replace(notes=[*decoded.notes, *imported.notes])


def _imported(feed: Path, selection: Selection, table: Path | None) -> Imported:
    book, faults = Book(feed, "stop_times"), Faults()
    if "stop_times" not in book:
        raise InputError(str(feed), "it has no stop_times.txt. Name a GTFS feed's zip or folder.")
    routes, calendar = read_routes(book, selection, faults), Calendar(book, faults)
    stops = read_stops(book, faults)
    faults.raise_any()
    reader = TripReader(book, selection, routes, calendar, stops)
    trips, notes = reader.read(), reader.notes
    rules = transfers.read_rules(book, stops, faults, notes)
    faults.raise_any()
    given = _given(table, stops, trips, notes)
    formed = form_trains(trips, links_of(trips, rules, notes), notes)
    line = InferredLine(formed, with_known_vehicles(trips), given, notes)
    chosen, names = _within_hours(formed.trains, selection), LineEntries(line)
    notes += remarks.rings(line.topology.rings())
    notes += remarks.doubtful_passes(line.topology.doubtful_passes())
    stations, served = names.stations(), {row.station.id: row.name for row in line.stations}
    notes += transfers.between_stations(rules, served)
    add_change_times(stations, rules, served)
    notes += remarks.clock_change(selection.date, routes.zone, list(chosen))
    called = {
        (row.stop, call.station)
        for trip in trips
        for call in trip.calls
        if call.stop
        for row in call.published()
    }
    types = fleets.vehicle_types(formed.trains, line.turns, routes.by_id)
    is_fixed, spares = selection.is_service_fixed, list(fleets.spares(line, list(chosen), types))
    lost_stops = {} if is_fixed else prices.lost_stops(formed.trains)
    if is_fixed and spares:
        notes.append("The table's spares are not used: with --fixed-service, none is called out.")
    timetable = {
        "format": "recover-timetable",
        "version": 2,
        "name": ", ".join(filter(None, [plain(routes.agency), str(selection.date)])),
        "date": str(selection.date),
        "timezone": routes.zone.key,
        "defaults": dict(entries.DEFAULTS),
        "costs": prices.COSTS | ({} if is_fixed else prices.SERVICE_COSTS),
        "stations": stations,
        "sections": names.sections(),
        "trains": [entries.train(own, line, names, types.get(own), lost_stops) for own in chosen],
        "connections": list(
            map(entries.connection, transfers.timed_transfers(list(chosen), rules))
        ),
        **_vehicles(line, chosen),
        "spares": [] if is_fixed else spares,
        "portions": [portion for train in chosen for portion in entries.portions(train)],
        "stops": names.stops(stops.values(), called),
        "incidents": [],
    }
    guesses = remarks.guesses(line, chosen)
    return Imported(timetable, line_table(line.rows()), notes, guesses, book.files)


def _given(
    path: Path | None, stops: Mapping[str, Stop], trips: Sequence[Trip], notes: list[str]
) -> Assumed:
    served = list(dict.fromkeys(call.station for trip in trips for call in trip.calls))
    name_apart(served)
    if not path:
        return Assumed()
    with decoding() as decoded:  # we write this table in UTF-8, whatever the feed is in
        given = read_line_table(path, served, (stop.station for stop in stops.values()), notes)
    notes += decoded.notes
    return given


def _within_hours(trains: Sequence[Trip], selection: Selection) -> dict[Trip, None]:
    """Whole trips. The line is inferred from the whole day, which shows more of it."""
    start, end = selection.start, selection.end
    running = (
        train
        for train in trains
        if any(trip.end >= start and (end is None or trip.start < end) for trip in train.carried())
    )
    if not (chosen := dict.fromkeys(running)):
        raise InputError("--hours", "no train runs in them. Widen them.")
    return chosen


def _vehicles(line: InferredLine, chosen: Collection[Trip]) -> dict[str, list[Entry]]:
    """The ties between the chosen trains."""
    turns = [own for turn in line.turns if (own := turn.among(chosen))]
    waits = [wait for wait in line.waits if wait.first in chosen and wait.second in chosen]
    return {
        "turn_rounds": [entries.turn_round(turn, line) for turn in turns if not turn.is_coupling],
        "couplings": [entries.coupling(turn, line) for turn in turns if turn.is_coupling],
        "dependencies": [entries.dependency(wait, line) for wait in waits],
    }
