"""From a file to a timetable whose names are all known and whose times all make sense."""

from collections.abc import Iterator
from dataclasses import dataclass

from domains.rail import features
from domains.rail.formats.timetable import links, schema
from domains.rail.formats.timetable.calls import resolve_train
from domains.rail.formats.timetable.day import Day
from domains.rail.formats.timetable.incidents import apply_incident
from domains.rail.formats.timetable.line import Line, resolve_line
from domains.rail.formats.timetable.links import Connection
from domains.rail.formats.timetable.pins import Pins
from domains.rail.formats.timetable.prices import Prices, resolve_prices
from domains.rail.formats.timetable.replay import replay
from domains.rail.formats.timetable.trains import Train
from domains.rail.model.graph import NEVER
from recovery.text.clock import DAY, format_clock
from recovery.text.document import Document
from recovery.text.faults import Faults
from recovery.text.spot import Spot
from recovery.text.validation import require_known_version, sound_part


@dataclass(frozen=True)
class Timetable:
    title: str | None
    now: int
    prices: Prices
    trains: list[Train]
    vehicles: list[list[Train]]
    connections: list[Connection]
    """With the dependencies, couplings and pins. Only those whose later event is still to come."""
    notes: list[str]
    has_pins: bool

    def features(self) -> list[str]:
        trains = [
            train.taking(taken)
            for train in self.trains
            for taken in ([], *([d] for d in train.detours))
        ]
        stays = [stay for train in trains for stay in train.stays()]
        events = [event for stay in stays for event in (stay.start, stay.end)]
        used = {
            features.CAPACITIES: any(any(stay.where.capacity[:2]) for stay in stays),
            features.COUPLINGS: any(event.awaits for event in events),
            features.DEPENDENCIES: any(link.kind == "dependency" for link in self.connections),
            features.DETOURS: any(train.detours for train in self.trains),
            features.LATEST_TIMES: any(event.max_late < NEVER for event in events),
            features.EARLY_RUNNING: any(event.max_early for event in events),
            features.PINS: self.has_pins,
        }
        return [feature for feature, is_used in used.items() if is_used]


def resolve(document: Document, faults: Faults | None = None) -> Timetable:
    """Raises an InputError with all the faults, also those that were found before."""
    faults = Faults() if faults is None else faults
    require_known_version(document, schema.VERSION)
    file, document = sound_part(schema.TimetableFile, document, faults)
    line = resolve_line(file, top := Spot(document), faults)
    trains: dict[str, Train] = {}
    for number, train in enumerate(file.trains):
        spot = top / "trains" / number
        with faults.caught(train.name):
            (spot / "name").define(
                train.name, resolve_train(train, line, file.defaults, spot), trains
            )
    connections, vehicles = _links(file, line, trains, top, faults), links.vehicles_of(trains)
    for number, incident in enumerate(file.incidents):
        with faults.caught():
            apply_incident(incident, line, trains, top / "incidents" / number)
    faults.raise_any()
    try:
        Day(document.data).require_now(file.now)
    except ValueError as error:
        raise (top / "now").error(str(error)) from None
    listed = list(trains.values())
    replay(listed, vehicles, file.now)
    pins = Pins(line, trains, file.now)
    for number, pin in enumerate(file.pins):
        with faults.caught():
            pins.apply(pin, top / "pins" / number)
    faults.raise_any()
    connections += pins.links
    to_come = [connection for connection in connections if not connection.later.is_past]
    prices, notes = resolve_prices(file.costs), list(_after_midnight(file, listed, top))
    return Timetable(file.name, file.now, prices, listed, vehicles, to_come, notes, bool(file.pins))


def _links(
    file: schema.TimetableFile, line: Line, trains: dict[str, Train], top: Spot, faults: Faults
) -> list[Connection]:
    found = []
    for number, turn in enumerate(file.turn_rounds):
        with faults.caught():
            links.add_turn_round(turn, trains, top / "turn_rounds" / number)
    for number, change in enumerate(file.connections):
        with faults.caught():
            found.append(
                links.resolve_connection(change, line, trains, top / "connections" / number)
            )
    for number, tie in enumerate(file.dependencies):
        with faults.caught():
            found.append(links.resolve_dependency(tie, line, trains, top / "dependencies" / number))
    for number, coupling in enumerate(file.couplings):
        with faults.caught():
            found += links.add_coupling(coupling, trains, top / "couplings" / number)
    return found


def _after_midnight(file: schema.TimetableFile, trains: list[Train], top: Spot) -> Iterator[str]:
    """Warns of times before the first train that would fit the timetable better a day later."""
    first = min((train.calls[0].start.planned for train in trains), default=0)
    last = max((train.calls[-1].end.planned for train in trains), default=0)
    times = [(top / "now", file.now)]
    for number, incident in enumerate(file.incidents):
        if isinstance(incident, schema.Period):
            spot = top / "incidents" / number
            times += [(spot / "from", incident.start), (spot / "until", incident.until or 0)]
    for spot, time in times:
        if time and max(0, time + DAY - last) < first - time:
            doubt = f"{format_clock(time)} is before the first train, at {format_clock(first)}."
            fix = f'If it is after midnight, write "{format_clock(time + DAY)}".'
            yield str(spot.error(f"{doubt} {fix}"))
