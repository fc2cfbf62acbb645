"""From a file to a timetable whose names are all known and whose times all make sense."""

from collections.abc import Iterator

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.calls import resolve_train
from domains.rail.formats.timetable.demand import resolve_travel
from domains.rail.formats.timetable.facts import FactReader
from domains.rail.formats.timetable.feed_ids import resolve_portions, resolve_stops
from domains.rail.formats.timetable.line import resolve_line
from domains.rail.formats.timetable.links import Links
from domains.rail.formats.timetable.notices import LISTS, Statement, flag_for, notice_of
from domains.rail.formats.timetable.prices import require_lost_stop, resolve_prices
from domains.rail.problem.facts import AddedTrain
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train, Trip
from recovery.situation.notices import Notice
from recovery.situation.situation import Present, Situation
from recovery.text.clock import format_clock
from recovery.text.document import Document
from recovery.text.faults import Faults
from recovery.text.spot import Spot
from recovery.text.validation import require_known_version, sound_part


def resolve(document: Document, faults: Faults) -> tuple[Timetable, Situation[Statement]]:
    """The published timetable, and the situation that the file describes.

    Raises an InputError with all the faults, also those that were found before.
    """
    require_known_version(document, schema.VERSION)
    file, document = sound_part(schema.TimetableFile, document, faults)
    line = resolve_line(file, top := Spot(document), faults)
    trains: dict[str, Train] = {}
    for number, train in enumerate(file.trains):
        spot = top / "trains" / number
        with faults.caught(train.name):
            resolved = resolve_train(train, line, file.defaults, spot)
            (spot / "name").define(train.name, resolved, trains)
    links = Links(line, trains)
    links.add_all(file, top, faults)
    with faults.caught():
        require_lost_stop(file, top)
    timetable = Timetable(
        title=file.name,
        line=line,
        prices=resolve_prices(file.costs),
        notice=file.notice,
        least_hold=file.defaults.least_hold,
        braking=file.defaults.braking,
        acceleration=file.defaults.acceleration,
        trains=tuple(trains.values()),
        turn_rounds=tuple(links.turn_rounds),
        connections=tuple(links.connections),
        couplings=tuple(links.couplings),
        spares=tuple(links.spares.values()),
        travel=resolve_travel(file, line, trains, top, faults),
        date=file.date,
        timezone=file.timezone,
        cancelled_trips=tuple(
            Trip(own.trip_id, own.start_time, date=own.service_date) for own in file.cancelled_trips
        ),
        stops=resolve_stops(file, line, top, faults),
        portions=resolve_portions(file, trains, top, faults),
    )
    notices = list(_notices(file, timetable, top, faults))
    faults.raise_any()
    now = Present(file.now, format_clock(file.now)) if file.now else None
    return timetable, Situation.filed(notices, now)


def _notices(
    file: schema.TimetableFile, timetable: Timetable, top: Spot, faults: Faults
) -> Iterator[Notice[Statement]]:
    added: dict[int, AddedTrain] = {}
    for number, entry in enumerate(file.incidents):
        if isinstance(entry, schema.AddedTrain):
            with faults.caught(entry.train):
                name = f"incidents[{number}] ({entry.type})"
                added[number] = FactReader(timetable, top / "incidents" / number, name).added(entry)
    timetable = timetable.with_added(fact.train for fact in added.values())
    for kind, key in LISTS.items():
        for number, entry in enumerate(getattr(file, key)):
            name = f"{key}[{number}] ({getattr(entry, 'type', kind)})"
            name = str(entry.note) if kind == "pin" and entry.note else name
            with faults.caught():
                reader = FactReader(timetable, top / key / number, name)
                is_added = isinstance(entry, schema.AddedTrain)
                fact = added.get(number) if is_added else reader.read(entry)
                if fact and not faults:  # a faulty entry before this one would have been left out
                    written = top.document.data[key][number]
                    yield notice_of(kind, *flag_for(kind, written), Statement([written], [fact]))
