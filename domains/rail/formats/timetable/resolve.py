"""From a file to a timetable whose names are all known and whose times all make sense."""

from dataclasses import dataclass

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.calls import resolve_train
from domains.rail.formats.timetable.incidents import apply_incident, mark_past
from domains.rail.formats.timetable.line import resolve_line
from domains.rail.formats.timetable.links import Connection, resolve_connection, resolve_vehicles
from domains.rail.formats.timetable.prices import Prices, resolve_prices
from domains.rail.formats.timetable.spot import Spot
from domains.rail.formats.timetable.trains import Train
from recovery.text.document import Document
from recovery.text.validation import validate


@dataclass(frozen=True)
class Timetable:
    now: int
    prices: Prices
    trains: list[Train]
    vehicles: list[list[Train]]
    connections: list[Connection]
    """Only those whose departure is still to come."""


def resolve(document: Document) -> Timetable:
    top = Spot(document)
    version = document.data.get("version")
    if type(version) is int and version > schema.VERSION:
        problem = f"version {version} is newer than this program, which reads {schema.VERSION}."
        raise (top / "version").error(f"{problem} Upgrade recover.")
    file = validate(schema.TimetableFile, document)
    line = resolve_line(file, top)
    trains: dict[str, Train] = {}
    for number, train in enumerate(file.trains):
        spot = top / "trains" / number
        (spot / "name").define(train.name, resolve_train(train, line, file.defaults, spot), trains)
    vehicles = resolve_vehicles(file.turn_rounds, trains, top / "turn_rounds")
    connections = [
        resolve_connection(connection, line, trains, top / "connections" / number)
        for number, connection in enumerate(file.connections)
    ]
    for number, incident in enumerate(file.incidents):
        apply_incident(incident, line, trains, top / "incidents" / number)
    for vehicle in vehicles:
        mark_past(vehicle, file.now)
    to_come = [connection for connection in connections if not connection.departure.end.is_past]
    return Timetable(file.now, resolve_prices(file.costs), list(trains.values()), vehicles, to_come)
