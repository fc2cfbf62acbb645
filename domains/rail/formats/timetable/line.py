"""From stations, junctions and sections as they are written to the line."""

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.names import place_named
from domains.rail.problem.line import Capacity, Line, Place, Section, Track
from recovery.text.clock import DAY
from recovery.text.faults import Faults
from recovery.text.spot import Spot

DEFAULT_SEPARATION = 30


def resolve_line(file: schema.TimetableFile, top: Spot, faults: Faults) -> Line:
    places, sections = dict[str, Place](), dict[frozenset[str], Section]()
    line = Line(places, sections)
    for number, station in enumerate(file.stations):
        spot = top / "stations" / number
        with faults.caught(station.name):
            (spot / "name").define(station.name, _station(station, file.defaults, spot), places)
    for number, junction in enumerate(file.junctions):
        place = Place(junction.name, {}, junction.routes)
        with faults.caught():
            (top / "junctions" / number / "name").define(junction.name, place, places)
    for number, section in enumerate(file.sections):
        with faults.caught(ends := frozenset((section.start, section.end))):
            sections[ends] = _section(line, section, file.defaults, top / "sections" / number)
    for number, junction in enumerate(file.junctions):
        with faults.caught():
            _require_known_routes(line, places[junction.name], top / "junctions" / number)
    return line


def _separations(own: schema.Separated, defaults: schema.Defaults) -> tuple[int, int]:
    same = own.separation or defaults.separation or DEFAULT_SEPARATION
    return same, own.opposite_separation or defaults.opposite_separation or same


def _capacity(written: schema.Limited, spot: Spot) -> Capacity:
    hard, soft, cost = written.capacity, written.soft_capacity, written.capacity_cost
    if (soft is None) != (cost is None):
        raise spot.error('"soft_capacity" and "capacity_cost" go together. Give both or neither.')
    if hard and soft and soft >= hard:
        raise (spot / "soft_capacity").error('it is not below "capacity". Lower it, or remove it.')
    return Capacity(hard, soft, cost or 0)


def _station(station: schema.Station, defaults: schema.Defaults, spot: Spot) -> Place:
    platforms: dict[str, Track] = {}
    for key, names in (
        ("platforms", station.platforms),
        ("through_tracks", station.through_tracks),
    ):
        for name in names:
            track = Track(name, *_separations(station, defaults), has_platform=key == "platforms")
            (spot / key).define(name, track, platforms)
    capacity = _capacity(station, spot)
    turn_time = defaults.turn_time if station.turn_time is None else station.turn_time
    turning = station.sidings, station.can_turn, station.code, turn_time
    assumed = note if (note := str(station.note)).startswith("assumed") else ""
    return Place(station.name, platforms, None, capacity, *turning, assumed=assumed)


def _section(line: Line, written: schema.Section, defaults: schema.Defaults, spot: Spot) -> Section:
    start = place_named(line, written.start, spot / "from")
    end = place_named(line, written.end, spot / "to")
    if start is end:
        raise (spot / "to").error("the section ends where it starts. Name another place.")
    if frozenset((start.name, end.name)) in line.sections:
        problem = f'a section joins "{start.name}" and "{end.name}" already.'
        raise spot.error(f"{problem} Keep one, and list all the tracks there.")
    capacity, tracks = _capacity(written, spot), dict[str, Track]()
    stations = {place.name: place for place in (start, end) if not place.is_junction}
    for number, track in enumerate(written.tracks):
        reaches = {}
        for name, platforms in track.platforms.items():
            at = spot / "tracks" / number / "platforms" / name
            station = at.look_up(name, stations, "the section does not end at a station")
            at.look_up_all(platforms, station.platforms, f"{name} has no platform")
            reaches[name] = frozenset(platforms)
        gaps = _separations(written, defaults)
        resolved = Track(track.name, *gaps, track.direction, reaches=reaches)
        (spot / "tracks" / number).define(track.name, resolved, tracks)
    max_wait = _max_wait(written, defaults)
    return Section(start, end, tracks, written.headway, written.length_km, capacity, max_wait)


def _max_wait(section: schema.Section, defaults: schema.Defaults) -> int | None:
    """Without a limit, any number of trains could queue on a section with a headway."""
    wait = section.max_wait
    if wait is None and section.headway:
        by_length = section.headway if section.length_km else None
        wait = by_length if defaults.max_wait is None else defaults.max_wait
    return None if wait is None or wait >= DAY else wait


def _require_known_routes(line: Line, junction: Place, spot: Spot) -> None:
    if junction.routes:
        around = [section for ends, section in line.sections.items() if junction.name in ends]
        tracks = {name: track for section in around for name, track in section.tracks.items()}
        for number, pair in enumerate(junction.routes):
            missing = f"no section at {junction.name} has a track"
            (spot / "routes" / number).look_up_all(pair, tracks, missing)
