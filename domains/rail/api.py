"""What Python programs get from `domains.rail`: a class for each flag, GTFS and TripUpdates."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal, NamedTuple

from domains.rail.formats.gtfs.importing import import_gtfs
from recovery.api.sources import InstanceLike, PlanLike, valid_plan
from recovery.situation.incidents import FlagWriter, Incident
from recovery.text.memory import File, TableFile
from recovery.text.values import Time

__all__ = [
    "Actual",
    "AddTrain",
    "Breakdown",
    "Bus",
    "Call",
    "Cancel",
    "Close",
    "Delay",
    "Demand",
    "Expected",
    "Forecast",
    "PinCancelled",
    "PinFormedBy",
    "PinOrder",
    "PinPlatform",
    "PinRuns",
    "PinStop",
    "PinTime",
    "PinTrack",
    "Protect",
    "Realtime",
    "ReplaceTrain",
    "Slow",
    "import_gtfs",
    "trip_updates",
]

Event = Literal["departure", "arrival"]
Stretch = tuple[str, str]
"""The line between two stations."""
Place = str | Stretch


def trip_updates(instance: InstanceLike, plan: PlanLike, *, as_json: bool = False) -> bytes:
    """A valid plan as a GTFS-Realtime message, in protobuf or JSON."""
    problem, data = valid_plan(instance, plan)
    return problem.exporter("trip-updates", Path("plan.json" if as_json else "plan.pb"))(data)


class _Rail(Incident):
    domain = "rail"


@dataclass(frozen=True)
class Delay(_Rail):
    """A train is late at a station. `visit` counts from 1, for a train that comes twice."""

    flag = "delay"
    train: str
    station: str
    delay: timedelta
    _: KW_ONLY
    event: Event | None = None
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_at(write, self.train, self.station)}={write.duration(self.delay)}"
        return write.joined(head, event=self.event, visit=self.visit)


@dataclass(frozen=True)
class Breakdown(_Rail):
    """A train stands still, at a station or between two."""

    flag = "breakdown"
    train: str
    place: Place
    duration: timedelta
    _: KW_ONLY
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_at(write, self.train, self.place)}={write.duration(self.duration)}"
        return write.joined(head, visit=self.visit)


@dataclass(frozen=True)
class Close(_Rail):
    """A blockage of a stretch's tracks, or of a station's platforms. With none named, of all."""

    flag = "close"
    place: Place
    start: Time | None = None
    end: Time | None = None
    _: KW_ONLY
    tracks: Sequence[str] = ()
    platforms: Sequence[str] = ()

    def text(self, write: FlagWriter) -> str:
        keys = {"tracks": _list(write, self.tracks), "platforms": _list(write, self.platforms)}
        return write.joined(_place(write, self.place), _period(write, self.start, self.end), **keys)


@dataclass(frozen=True)
class Slow(_Rail):
    """A speed restriction: a `speed` in km/h, or the least time for each section."""

    flag = "slow"
    place: Stretch
    start: Time | None = None
    end: Time | None = None
    _: KW_ONLY
    speed: float | None = None
    min_run: timedelta | None = None
    tracks: Sequence[str] = ()

    def text(self, write: FlagWriter) -> str:
        parts = _place(write, self.place), _period(write, self.start, self.end)
        min_run, tracks = write.duration(self.min_run), _list(write, self.tracks)
        return write.joined(*parts, speed=self.speed, min_run=min_run, tracks=tracks)


@dataclass(frozen=True)
class Bus(_Rail):
    """Replacement buses between two stations."""

    flag = "bus"
    place: Stretch
    start: Time
    end: Time | None = None
    _: KW_ONLY
    run: timedelta
    every: timedelta
    capacity: int | None = None

    def text(self, write: FlagWriter) -> str:
        parts = _place(write, self.place), _period(write, self.start, self.end)
        run, every = write.duration(self.run), write.duration(self.every)
        return write.joined(*parts, run=run, every=every, capacity=self.capacity)


@dataclass(frozen=True)
class Cancel(_Rail):
    """A train does not run. One that is under way ends at its next stop."""

    flag = "cancel"
    train: str

    def text(self, write: FlagWriter) -> str:
        return write.name(self.train)


@dataclass(frozen=True)
class Expected:
    """A part of a `Forecast`. Its delay holds for later stops too, up to the next one."""

    station: str
    delay: timedelta | Literal["skipped", "cancelled"] | None = None
    _: KW_ONLY
    platform: str | None = None
    event: Event | None = None
    visit: int | None = None


@dataclass(frozen=True)
class Forecast(_Rail):
    """All that is expected of one train. It replaces the train's last forecast."""

    flag = "forecast"
    train: str
    stops: Sequence[Expected]

    def text(self, write: FlagWriter) -> str:
        return "; ".join(part for stop in self.stops for part in self._parts(write, stop))

    def _parts(self, write: FlagWriter, stop: Expected) -> Iterator[str]:
        where = _at(write, self.train, stop.station)
        if stop.delay is not None:
            news = stop.delay if isinstance(stop.delay, str) else write.duration(stop.delay)
            yield write.joined(f"{where}={news}", event=stop.event, visit=stop.visit)
        if stop.platform is not None:
            yield write.joined(f"{where}=platform {write.name(stop.platform)}", visit=stop.visit)


class Call(NamedTuple):
    """A stop of an added train. With one time, it arrives and leaves then."""

    station: str
    arrival: Time
    departure: Time | None = None


@dataclass(frozen=True)
class AddTrain(_Rail):
    """An extra train. It takes the passes, tracks and platforms of others on that way."""

    flag = "add-train"
    train: str
    calls: Sequence[Call]

    def text(self, write: FlagWriter) -> str:
        stops = (
            f"{write.name(station)}={'-'.join(filter(None, map(write.time, times)))}"
            for station, *times in self.calls
        )
        return f"{write.name(self.train)}@{'; '.join(stops)}"


@dataclass(frozen=True)
class ReplaceTrain(AddTrain):
    """Other stops and times for a train."""

    flag = "replace-train"


@dataclass(frozen=True)
class Actual(_Rail):
    """When a train really left a station, or arrived there."""

    flag = "actual"
    train: str
    station: str
    time: Time
    _: KW_ONLY
    event: Event | None = None
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_at(write, self.train, self.station)}={write.time(self.time)}"
        return write.joined(head, event=self.event, visit=self.visit)


@dataclass(frozen=True)
class Realtime(_Rail):
    """A message of GTFS-Realtime TripUpdates. Without `now`, its timestamp is the present."""

    flag = "realtime"
    feed: File

    def text(self, write: FlagWriter) -> str:
        return str(write.files.path(self.feed, "feed"))

    def __repr__(self) -> str:
        is_content = isinstance(self.feed, bytes)
        return "Realtime(<bytes>)" if is_content else f"Realtime({self.feed!r})"


@dataclass(frozen=True, eq=False)
class Demand(_Rail):
    """A table of passengers' journeys: `origin`, `destination`, `hour` and `journeys`."""

    flag = "demand"
    table: TableFile

    def text(self, write: FlagWriter) -> str:
        return str(write.files.path(self.table, "demand"))


@dataclass(frozen=True)
class PinTime(_Rail):
    """A train leaves a station, or arrives there, at this time."""

    flag = "pin"
    train: str
    station: str
    time: Time
    _: KW_ONLY
    event: Event | None = None
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_at(write, self.train, self.station)}={write.time(self.time)}"
        return write.joined(head, event=self.event, visit=self.visit)


@dataclass(frozen=True)
class PinPlatform(_Rail):
    """A train uses this platform."""

    flag = "pin"
    train: str
    station: str
    platform: str
    _: KW_ONLY
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        where = _at(write, self.train, self.station)
        return write.joined(where, platform=write.name(self.platform), visit=self.visit)


@dataclass(frozen=True)
class PinTrack(_Rail):
    """A train uses this track."""

    flag = "pin"
    train: str
    place: Stretch
    track: str
    _: KW_ONLY
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        where = _at(write, self.train, self.place)
        return write.joined(where, track=write.name(self.track), visit=self.visit)


@dataclass(frozen=True)
class PinOrder(_Rail):
    """A train goes `before` another."""

    flag = "pin"
    train: str
    place: Place
    before: str
    _: KW_ONLY
    visit: int | None = None
    before_visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        where, other = _at(write, self.train, self.place), write.name(self.before)
        return write.joined(where, before=other, visit=self.visit, before_visit=self.before_visit)


@dataclass(frozen=True)
class PinStop(_Rail):
    """A train ends, starts or stops at a station, or skips it."""

    flag = "pin"
    train: str
    station: str
    decision: Literal["ends", "starts", "stops", "skips"]
    _: KW_ONLY
    visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        return write.joined(_at(write, self.train, self.station), self.decision, visit=self.visit)


@dataclass(frozen=True)
class PinCancelled(_Rail):
    """The controller cancels a train, and the plan pays for it."""

    flag = "pin"
    train: str

    def text(self, write: FlagWriter) -> str:
        return write.joined(write.name(self.train), "cancelled")


@dataclass(frozen=True)
class PinRuns(_Rail):
    """A train is not cancelled."""

    flag = "pin"
    train: str

    def text(self, write: FlagWriter) -> str:
        return write.joined(write.name(self.train), "runs")


@dataclass(frozen=True)
class PinFormedBy(_Rail):
    """A train gets the vehicle of another train, or a spare one."""

    flag = "pin"
    train: str
    by: str

    def text(self, write: FlagWriter) -> str:
        return f"{write.name(self.train)},formed-by={write.name(self.by)}"


@dataclass(frozen=True)
class Protect(_Rail):
    """The `onward` train waits for the passengers of the `feeder`."""

    flag = "protect"
    feeder: str
    onward: str
    station: str
    _: KW_ONLY
    min_time: timedelta | None = None
    visit: int | None = None
    to_visit: int | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{write.name(self.feeder)}>{_at(write, self.onward, self.station)}"
        least = write.duration(self.min_time)
        return write.joined(head, min_time=least, visit=self.visit, to_visit=self.to_visit)


def _at(write: FlagWriter, train: str, place: Place) -> str:
    return f"{write.name(train)}@{_place(write, place)}"


def _place(write: FlagWriter, place: Place) -> str:
    return "..".join(map(write.name, place if isinstance(place, tuple | list) else [place]))


def _list(write: FlagWriter, names: Sequence[str]) -> str:
    return "+".join(map(write.name, [names] if isinstance(names, str | int) else names))


def _period(write: FlagWriter, start: Time | None, end: Time | None) -> str:
    """Only the end of a time of day may be taken to lie after midnight."""
    first, last = write.time(start), write.time(end)
    if isinstance(end, datetime | timedelta) and (len(last), last) <= (len(first), first):
        raise ValueError("it does not end after it starts. Correct one of the two times.")
    return f"{first}-{last}"
