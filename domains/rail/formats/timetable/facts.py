"""From incidents, observations and pins as they are written to facts about the timetable."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.calls import resolve_train
from domains.rail.formats.timetable.names import (
    call_at,
    place_named,
    run_on,
    section_between,
    train_named,
)
from domains.rail.problem import facts
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Line, Place, Section
from domains.rail.problem.links import Connection
from domains.rail.problem.passengers.travel import Bus
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train
from recovery.text.clock import DAY, MAX_HOURS, format_clock
from recovery.text.spot import Spot


class FactReader:
    """Reads one entry of a file or a flag. `name` is what messages will call it."""

    def __init__(
        self, timetable: Timetable, spot: Spot, name: str, filed: Timetable | None = None
    ) -> None:
        """`filed` is the timetable before flags replaced any train, and so dropped turn-rounds."""
        self._filed = filed or timetable
        self._timetable, self._line, self._trains = timetable, timetable.line, timetable.named
        self._spot, self._source = spot, (spot, name)

    def read(self, entry: schema.Statement) -> facts.Fact:
        match entry:
            case schema.ClosedPlatform():
                return self._closed_platforms(entry)
            case schema.ClosedTrack() | schema.SpeedRestriction():
                return self._on_section(entry)
            case schema.AddedTrain():
                return self.added(entry)
            case schema.ReplacementBus():
                return self._bus(entry)
        train = self._train(entry.train, "train")
        match entry:
            case schema.Late():
                return self._late(entry, train)
            case schema.Breakdown():
                return self._breakdown(entry, train)
            case schema.Cancelled():
                return facts.Cancellation(*self._source, train, entry.whole)
            case schema.SkippedStop():
                return self._skipped(entry, train)
            case schema.AssignedPlatform():
                return self._assigned(entry, train)
            case schema.Observation():
                return self._observation(entry, train)
        return self._pin(entry, train)

    def added(self, entry: schema.AddedTrain) -> facts.AddedTrain:
        """The reader's timetable has no added trains."""
        timetable, spot, name = self._timetable, self._spot, entry.train
        old = self._train(name, "train") if entry.type == "replaced_train" else None
        if not old and name in self._trains:
            raise (spot / "train").error(f"the timetable has a train {name}. Give another name.")
        if old and old in timetable.coupled.values():
            raise spot.error(f"train {name} splits or merges. Change it in the file instead.")
        given = {key: value for key, value in entry if key in schema.Train.model_fields}
        priority = old.priority if old else 1
        written = schema.Train.model_construct(name=name, priority=priority, **given)
        defaults = schema.Defaults.model_construct(
            braking=timetable.braking,
            acceleration=timetable.acceleration,
            least_hold=timetable.least_hold,
        )
        train = resolve_train(written, self._line, defaults, spot)
        if old:
            self._require_turn_rounds(old, train)
        trip = old.trip if old and not entry.trip_id else train.trip._replace(copy_of=entry.copy_of)
        return facts.AddedTrain(*self._source, replace(train, addition=entry.type, trip=trip))

    def _require_turn_rounds(self, old: Train, new: Train) -> None:
        for end, turn in (
            (0, self._timetable.turn_before(old)),
            (-1, self._timetable.turn_after(old)),
        ):
            was, call = old.calls[end], new.calls[end]
            if not turn or call.place is not was.place:
                continue
            if call.start is not call.end or not (turn.shunted or call.track is was.track):
                problem = f"{new.name} turns round at {call.place.name}."
                raise self._spot.error(f"{problem} Give it one time there, and its usual platform.")

    def _assigned(self, entry: schema.AssignedPlatform, train: Train) -> facts.AssignedPlatform:
        call = self._call(train, entry.station, entry.visit)
        if call in self._timetable.coupled:
            problem = f"{train.name} splits or merges at {call.place.name}."
            raise self._spot.error(f"{problem} Change its platform in the file instead.")
        usable = {name: p for name, p in call.tracks.items() if call.is_pass or p.has_platform}
        (self._spot / "platform").look_up(
            entry.platform, usable, f"{call.place.name} has no platform"
        )
        return facts.AssignedPlatform(*self._source, train, call, entry.platform)

    def _bus(self, entry: schema.ReplacementBus) -> facts.ReplacementBus:
        spot, stations = self._spot, self._timetable.travel.change_times
        (spot / "between").look_up_all(entry.between, stations, "there is no station")
        one, other = entry.between
        if one == other:
            raise (spot / "between").error("the bus ends where it starts. Name another station.")
        for key, seconds in ("run", entry.run), ("every", entry.every):
            if seconds < 60:
                raise (spot / key).error(f'"{key}" is under a minute. Write "1min" or more.')
        bus = Bus((one, other), *_period(entry, spot), entry.run, entry.every, entry.capacity)
        return facts.ReplacementBus(*self._source, bus)

    def _closed_platforms(self, entry: schema.ClosedPlatform) -> facts.Closure:
        place = _station(entry.station, self._line, self._spot)
        missing = f"{place.name} has no platform"
        platforms = (self._spot / "platforms").look_up_all(
            entry.platforms, place.platforms, missing
        )
        return facts.Closure(*self._source, tuple(platforms), *_period(entry, self._spot))

    def _on_section(self, entry: schema.ClosedTrack | schema.SpeedRestriction) -> facts.Incident:
        spot, section = self._spot, self._section(entry.between)
        missing = f"{section.name} has no track"
        tracks = tuple((spot / "tracks").look_up_all(entry.tracks, section.tracks, missing))
        if isinstance(entry, schema.ClosedTrack):
            return facts.Closure(*self._source, tracks, *_period(entry, spot))
        min_run = _restricted_run(entry, section, spot)
        return facts.SpeedRestriction(*self._source, tracks, *_period(entry, spot), min_run)

    def _late(self, entry: schema.Late, train: Train) -> facts.Late:
        call = self._call(train, entry.station, entry.visit)
        usual = "arrival" if call.is_pass or call is train.calls[-1] else "departure"
        if call.place.is_junction and entry.event == "departure":
            raise self._no_event(train, call, entry.event, usual)
        event = self._event(train, call, entry.event or usual)
        _require_in_range(train.calls[-1].end.planned + entry.delay, self._spot / "delay")
        return facts.Late(*self._source, train, event, entry.delay)

    def _breakdown(self, entry: schema.Breakdown, train: Train) -> facts.Breakdown:
        spot = self._spot
        stay: Call | Run
        if entry.between and not entry.station:
            stay = run_on(train, self._section(entry.between), entry.visit, spot)
        elif entry.between or not entry.station:
            raise spot.error('say where it stands with either "station" or "between".')
        else:
            stay = call_at(train, _station(entry.station, self._line, spot), entry.visit, spot)
        is_last = stay is train.calls[-1] and stay.start is stay.end
        if is_last and not (self._timetable if train.addition else self._filed).turn_after(train):
            problem = f"{train.name} ends at {stay.where.name}, and forms no other train there."
            fix = "Close its platform instead, or give that call a departure."
            raise (spot / "station").error(f"{problem} {fix}")
        _require_in_range(stay.end.planned + entry.duration, spot / "duration")
        return facts.Breakdown(*self._source, train, stay, entry.duration)

    def _skipped(self, entry: schema.SkippedStop, train: Train) -> facts.SkippedStop:
        if (call := self._call(train, entry.station, entry.visit)).is_pass:
            problem = f"{train.name} has no stop at {call.place.name} to skip."
            raise (self._spot / "station").error(f"{problem} Name one of its stops.")
        return facts.SkippedStop(*self._source, train, call)

    def _observation(self, entry: schema.Observation, train: Train) -> facts.Observation:
        call = self._call(train, entry.station, entry.visit)
        events: tuple[Event, ...] = (self._event(train, call, entry.event),)
        if call.is_pass and not entry.event:
            events = tuple(dict.fromkeys((call.start, call.end)))
        return facts.Observation(*self._source, train, call, events, entry.time)

    def _pin(self, entry: schema.AnyPin, train: Train) -> facts.Pin:
        match entry:
            case schema.CancelledPin() | schema.RunsPin():
                return facts.RunningPin(*self._source, train, isinstance(entry, schema.RunsPin))
            case schema.TimePin():
                call = self._call(train, entry.station, entry.visit)
                event = self._event(train, call, entry.event)
                return facts.TimePin(*self._source, train, call, event, entry.time)
            case schema.PlatformPin():
                call = self._call(train, entry.station, entry.visit)
                return facts.TrackPin(*self._source, train, call, entry.platform)
            case schema.TrackPin():
                run = run_on(train, self._section(entry.between), entry.visit, self._spot)
                return facts.TrackPin(*self._source, train, run, entry.track)
            case schema.OrderPin():
                other = self._second(entry.before, train, "before")
                first, one = self._leaving(train, entry, entry.visit, "visit")
                second, another = self._leaving(other, entry, entry.before_visit, "before_visit")
                link = Connection(train, first, other, second, 1, NEVER, None, "pin", True)
                return facts.LinkPin(*self._source, train, link, (one, another))
            case schema.ConnectionPin():
                return self._protection(entry, train)
            case schema.StopPin():
                return self._at_stop(entry, train)
            case schema.FormedPin():
                return self._formed(entry, train)

    def _at_stop(self, pin: schema.StopPin, train: Train) -> facts.StopPin:
        self._require_service_prices()
        call, spot = self._call(train, pin.station, pin.visit), self._spot / "station"
        if call.is_pass:
            problem = f"{train.name} has no planned stop at {call.place.name}."
            raise spot.error(f"{problem} Name one of its stops.")
        for end, verb, other, fix in (
            (0, "starts", "ends", "Name a later stop"),
            (-1, "ends", "starts", "Name an earlier stop"),
        ):
            if call is train.calls[end] and pin.type in (other, "skips"):
                instead = f', and pin that it "{verb}" there' if pin.type == "skips" else ""
                raise spot.error(f"{train.name} {verb} at {call.place.name}. {fix}{instead}.")
        return facts.StopPin(*self._source, train, call, pin.type)

    def _formed(self, pin: schema.FormedPin, train: Train) -> facts.FormedPin:
        self._require_service_prices()
        offered = {spare.name: [spare.station] for spare in self._timetable.spares}
        if pin.by in self._trains:
            offered[pin.by] = _stations(self._second(pin.by, train, "by").calls[1:])
        spot = self._spot / "by"
        spot.look_up(pin.by, {**self._trains, **offered}, "there is no train or spare")
        if set(offered[pin.by]).isdisjoint(_stations(train.calls[:-1])):
            problem = f"{pin.by} is at no stop from which {train.name} leaves."
            raise spot.error(f"{problem} Name a train that stops on its way, or a spare there.")
        return facts.FormedPin(*self._source, train, pin.by)

    def _require_service_prices(self) -> None:
        if not self._timetable.prices.service:
            problem = "this pin is about changing the service, which has no price."
            fix = 'Add "lost_stop" to the timetable\'s "costs", with what a stop is worth.'
            raise self._spot.error(f"{problem} {fix}")

    def _leaving(
        self, train: Train, pin: schema.OrderPin, visit: int | None, key: str
    ) -> tuple[Call, Call | Run]:
        """The call whose end an order is about, and the stay that the pin names."""
        if pin.station and not pin.between:
            return (call := self._call(train, pin.station, visit, key)), call
        if pin.station or not pin.between:
            raise self._spot.error('say where with either "station" or "between".')
        run = run_on(train, self._section(pin.between), visit, self._spot)
        return train.calls[train.runs.index(run)], run

    def _protection(self, pin: schema.ConnectionPin, train: Train) -> facts.LinkPin:
        onward = self._second(pin.onward, train, "to")
        arrival = self._call(train, pin.station, pin.visit)
        departure = self._call(onward, pin.station, pin.to_visit, "to_visit")
        for own, call, event in (train, arrival, "arrival"), (onward, departure, "departure"):
            if call.is_pass or not getattr(call, f"has_{event}"):
                problem = f"{own.name} has no {event} at {call.place.name}."
                raise self._spot.error(f"{problem} Name a station where both trains stop.")
        link = Connection(train, arrival, onward, departure, pin.min_time, NEVER, None, "pin")
        return facts.LinkPin(*self._source, train, link, (arrival, departure))

    def _train(self, name: str, key: str) -> Train:
        return train_named(self._trains, name, self._spot / key)

    def _second(self, name: str, first: Train, key: str) -> Train:
        if (train := self._train(name, key)) is first:
            raise (self._spot / key).error(f"{name} is named twice. Name another train.")
        return train

    def _section(self, ends: list[str]) -> Section:
        return section_between(self._line, ends, self._spot / "between")

    def _call(self, train: Train, station: str, visit: int | None, key: str = "visit") -> Call:
        place = place_named(self._line, station, self._spot / "station")
        return call_at(train, place, visit, self._spot, key)

    def _event(self, train: Train, call: Call, name: str | None) -> Event:
        """A call's event: by default the departure, if the call has one."""
        is_arrival = name == "arrival" or (name is None and not call.has_departure)
        if not (call.has_arrival if is_arrival else call.has_departure):
            raise self._no_event(train, call, name, "departure" if is_arrival else "arrival")
        return call.start if is_arrival else call.end

    def _no_event(self, train: Train, call: Call, name: str | None, other: str) -> ValueError:
        problem = f"{train.name} has no {name} at {call.place.name}."
        return (self._spot / "event").error(f'{problem} Write "{other}".')


def _station(name: str, line: Line, spot: Spot) -> Place:
    place = place_named(line, name, spot / "station")
    if place.is_junction:
        problem = f"{name} is a junction, which holds no train."
        raise (spot / "station").error(f"{problem} Name a station, or a section beside it.")
    return place


def _stations(calls: Iterable[Call]) -> list[str]:
    return [call.place.name for call in calls if not call.is_pass]


def _require_in_range(time: int, spot: Spot) -> None:
    if time // 3600 > MAX_HOURS:
        raise spot.error(f"the train would run beyond hour {MAX_HOURS}. Give a shorter time.")


def _period(incident: schema.Period | schema.ReplacementBus, spot: Spot) -> tuple[int, int]:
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
