"""Applying incidents to the line and the trains."""

import math
from fractions import Fraction

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.line import Line, Place, Restriction, Section
from domains.rail.formats.timetable.links import NO_TRAIN
from domains.rail.formats.timetable.trains import Call, Stay, Train
from domains.rail.model.graph import NEVER
from recovery.text.clock import DAY, MAX_HOURS, format_clock
from recovery.text.spot import Spot


def apply_incident(
    incident: schema.Incident, line: Line, trains: dict[str, Train], spot: Spot
) -> None:
    match incident:
        case schema.Late():
            _make_late(
                incident, line, (spot / "train").look_up(incident.train, trains, NO_TRAIN), spot
            )
        case schema.Breakdown():
            train = (spot / "train").look_up(incident.train, trains, NO_TRAIN)
            stay = _where_it_stands(incident, line, train, spot)
            stay.breakdown += incident.duration
            stay.most = NEVER
            _require_in_range(stay.end.planned + stay.breakdown, spot / "duration")
        case schema.ClosedPlatform():
            place = _station(incident.station, line, spot)
            missing = f"{place.name} has no platform"
            at = spot / "platforms"
            for platform in at.look_up_all(incident.platforms, place.platforms, missing):
                platform.closures.append(_period(incident, spot))
        case schema.ClosedTrack() | schema.SpeedRestriction():
            section = line.between(incident.between, spot / "between")
            missing = f"{section.name} has no track"
            for track in (spot / "tracks").look_up_all(incident.tracks, section.tracks, missing):
                if isinstance(incident, schema.ClosedTrack):
                    track.closures.append(_period(incident, spot))
                else:
                    min_run = _restricted_run(incident, section, spot)
                    track.restrictions.append(Restriction(*_period(incident, spot), min_run))


def _station(name: str, line: Line, spot: Spot) -> Place:
    place = line.place(name, spot / "station")
    if place.is_junction:
        problem = f"{name} is a junction, which holds no train."
        raise (spot / "station").error(f"{problem} Name a station, or a section beside it.")
    return place


def _make_late(incident: schema.Late, line: Line, train: Train, spot: Spot) -> None:
    call = train.call_at(line.place(incident.station, spot / "station"), incident.visit, spot)
    usual = "arrival" if call.is_pass or call is train.calls[-1] else "departure"
    is_arrival = (incident.event or usual) == "arrival"
    can_depart = call.has_departure and not call.place.is_junction
    if not (call.has_arrival if is_arrival else can_depart):
        problem = f"{train.name} has no {incident.event} at {call.place.name}."
        raise (spot / "event").error(f'{problem} Write "{usual}".')
    event = call.start if is_arrival else call.end
    event.delay = max(event.delay, incident.delay)
    _require_in_range(train.calls[-1].end.planned + incident.delay, spot / "delay")
    for stay in train.stays():
        if stay.end is event and stay.start is not event:
            stay.most = NEVER


def _where_it_stands(incident: schema.Breakdown, line: Line, train: Train, spot: Spot) -> Stay:
    if incident.between and not incident.station:
        return train.run_on(line.between(incident.between, spot / "between"), incident.visit, spot)
    if incident.between or not incident.station:
        raise spot.error('say where it stands with either "station" or "between".')
    call: Call = train.call_at(_station(incident.station, line, spot), incident.visit, spot)
    if call.start is call.end:
        problem = f"{train.name} has no dwell at {call.place.name} to make longer."
        fix = 'Give that call an arrival and a departure, or use a "late" incident.'
        raise (spot / "station").error(f"{problem} {fix}")
    return call


def _require_in_range(time: int, spot: Spot) -> None:
    if time // 3600 > MAX_HOURS:
        raise spot.error(f"the train would run beyond hour {MAX_HOURS}. Give a shorter time.")


def _period(incident: schema.Period, spot: Spot) -> tuple[int, int]:
    until = NEVER if incident.until is None else incident.until
    if until <= incident.start:
        problem = f"time runs backwards: the period starts at {format_clock(incident.start)}."
        next_day = format_clock(until + DAY)
        fix = f'Give a later end; after midnight, write "{next_day}".'
        raise (spot / "until").error(f"{problem} {fix}")
    return incident.start, until


def _restricted_run(incident: schema.SpeedRestriction, section: Section, spot: Spot) -> int:
    if incident.min_run is not None and incident.speed_kmh is None:
        return incident.min_run
    if incident.min_run is not None or incident.speed_kmh is None:
        raise spot.error('give either "min_run" or "speed_kmh".')
    if section.length_km is None:
        problem = f"{section.name} has no length to turn a speed into a time."
        raise (spot / "speed_kmh").error(f'{problem} Give the section a "length_km".')
    # Decimal fractions, so that 1.1 km at 36 km/h is 110 s and not a hair more.
    hours = Fraction(str(section.length_km)) / Fraction(str(incident.speed_kmh))
    if hours > MAX_HOURS:
        raise (spot / "speed_kmh").error(f"the run would take over {MAX_HOURS} hours. Raise it.")
    return math.ceil(hours * 3600)
