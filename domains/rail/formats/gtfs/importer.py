"""From a feed and a date to a timetable that costs nothing as it stands."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from domains.rail.formats.gtfs import entries, links
from domains.rail.formats.gtfs.assumptions import Assumption, assumptions_table, read_assumptions
from domains.rail.formats.gtfs.inference import InferredLine, Place
from domains.rail.formats.gtfs.routes import Selection, read_routes
from domains.rail.formats.gtfs.services import Services, origin
from domains.rail.formats.gtfs.stations import Stop, name_apart, plain, read_stops
from domains.rail.formats.gtfs.topology import Topology
from domains.rail.formats.gtfs.trips import Trip, TripReader
from recovery.text.books import Book
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.text.faults import Faults


class Imported(NamedTuple):
    timetable: dict[str, Any]
    assumptions: bytes
    notes: list[str]
    inputs: list[Path]


def import_feed(feed: Path, selection: Selection, line_table: Path | None = None) -> Imported:
    with decoding(spares_unicode=False) as decoded:
        imported = _imported(feed, selection, line_table)
    return imported._replace(notes=[*decoded.notes, *imported.notes])


def _imported(feed: Path, selection: Selection, line_table: Path | None) -> Imported:
    book, faults, notes = Book(feed, "stop_times"), Faults(), list[str]()
    if "stop_times" not in book:
        raise InputError(str(feed), "it has no stop_times.txt. Name a GTFS feed's zip or folder.")
    routes, services = read_routes(book, selection, faults), Services(book, faults)
    stops = read_stops(book, faults)
    faults.raise_any()
    reader = TripReader(book, selection, stops)
    trips = reader.read(routes, services)
    notes += _left_out(reader, selection, has_trips=bool(trips))
    given = _given(line_table, stops, trips, notes)
    topology = Topology(trips, [(a.ends[0], a.ends[1]) for a in given.values() if len(a.ends) == 2])
    for trip in trips:
        trip.calls = topology.with_passes(trip.calls)
    transfers, chosen = links.read_transfers(book), _within_hours(trips, selection)
    turns = [
        t
        for t in links.turns_of(trips, transfers, notes)
        if t.first in chosen and t.second in chosen
    ]
    line = InferredLine(topology, trips, turns, given)
    changes = links.changes_of(list(chosen), transfers, stops, faults)
    faults.raise_any()
    notes += topology.rings() + links.between_stations(transfers, stops, line.platforms)
    notes += _clock_change(selection.date, routes.zone, list(chosen))
    assumed = line.assumptions.values()
    timetable = {
        "format": "recover-timetable",
        "version": 2,
        "name": ", ".join(filter(None, [plain(routes.agency), str(selection.date)])),
        "date": str(selection.date),
        "timezone": routes.zone.key,
        "stations": [entries.station(own, line) for own in assumed if len(own.ends) == 1],
        "sections": [entries.section(own, topology) for own in assumed if len(own.ends) == 2],
        "trains": [entries.train(trip, line) for trip in chosen],
        "connections": list(map(entries.connection, changes)),
        "turn_rounds": list(map(entries.turn_round, turns)),
        "incidents": [],
    }
    return Imported(timetable, assumptions_table(assumed), notes, book.files)


def _left_out(reader: TripReader, selection: Selection, *, has_trips: bool) -> list[str]:
    if selection.is_strict or not has_trips:
        reader.refuse_broken()
    notes = [f'Trip "{trip}" is left out: {error}' for trip, error in reader.broken.items()]
    for mode, count in (+reader.other_modes).items():
        notes.append(f"{count:,} {mode} trips are left out. To take them, name their --mode too.")
    return notes


def _given(
    path: Path | None, stops: Mapping[str, Stop], trips: list[Trip], notes: list[str]
) -> dict[Place, Assumption]:
    """The table may name a station at which no train calls on this day."""
    served = list(dict.fromkeys(call.station for trip in trips for call in trip.calls))
    name_apart(served)
    stations = {s.name: s for s in (*(stop.station for stop in stops.values()), *served)}
    with decoding() as decoded:  # we write this table in UTF-8, whatever the feed is in
        given = read_assumptions(path, stations, notes) if path else {}
    notes += decoded.notes
    return given


def _within_hours(trips: list[Trip], selection: Selection) -> dict[Trip, None]:
    """Whole trips. The line is inferred from the whole day, which shows more of it."""
    start, end = selection.start, selection.end
    running = (
        t
        for t in trips
        if t.calls[-1].arrival >= start and (end is None or t.calls[0].departure < end)
    )
    if not (chosen := dict.fromkeys(running)):
        raise InputError("--hours", "no train runs in them. Widen them.")
    return chosen


def _clock_change(date: datetime.date, zone: ZoneInfo, trips: list[Trip]) -> list[str]:
    times = 12 * 3600, trips[0].calls[0].departure, max(trip.calls[-1].arrival for trip in trips)
    moments = (datetime.datetime.fromtimestamp(origin(date, zone) + time, zone) for time in times)
    if len({moment.utcoffset() for moment in moments}) == 1:
        return []
    return [
        "The clocks change while these trains run. As in GTFS, times count on evenly from twelve "
        "hours before noon, so beyond the change they differ from the clock. So do incidents."
    ]
