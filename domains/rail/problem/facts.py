"""Incidents, observations and pins. Each names parts of the published timetable."""

from dataclasses import dataclass

from domains.rail.problem.line import Track
from domains.rail.problem.links import Connection
from domains.rail.problem.passengers.travel import Bus, Counts
from domains.rail.problem.trains import Call, Event, Run, Train
from recovery.text.spot import Spot


@dataclass(frozen=True, eq=False)
class Fact:
    spot: Spot
    """Where the user stated the fact."""
    name: str
    """What to call the fact when it leaves no plan."""


@dataclass(frozen=True, eq=False)
class Incident(Fact):
    pass


@dataclass(frozen=True, eq=False)
class Late(Incident):
    train: Train
    event: Event
    delay: int


@dataclass(frozen=True, eq=False)
class Breakdown(Incident):
    train: Train
    stay: Call | Run
    duration: int


@dataclass(frozen=True, eq=False)
class Cancellation(Incident):
    """The train does not run, or if it is under way ends at its next stop."""

    train: Train
    is_whole: bool = False
    """It has not set out, unless an observation or the issued plan says so."""


@dataclass(frozen=True, eq=False)
class SkippedStop(Incident):
    train: Train
    call: Call


@dataclass(frozen=True, eq=False)
class AssignedPlatform(Incident):
    train: Train
    call: Call
    platform: str


@dataclass(frozen=True, eq=False)
class AddedTrain(Incident):
    """An extra train, or other calls for a published one. From then on it counts as published."""

    train: Train


@dataclass(frozen=True, eq=False)
class TrackIncident(Incident):
    tracks: tuple[Track, ...]
    start: int
    until: int


@dataclass(frozen=True, eq=False)
class Closure(TrackIncident):
    pass


@dataclass(frozen=True, eq=False)
class SpeedRestriction(TrackIncident):
    min_run: int


@dataclass(frozen=True, eq=False)
class ReplacementBus(Fact):
    bus: Bus


@dataclass(frozen=True, eq=False)
class Demand(Fact):
    """Journeys in place of the timetable's own."""

    counts: Counts


@dataclass(frozen=True, eq=False)
class Observation(Fact):
    train: Train
    call: Call
    events: tuple[Event, ...]
    """One, or both of a pass."""
    time: int


@dataclass(frozen=True, eq=False)
class Pin(Fact):
    train: Train

    @property
    def trains(self) -> tuple[Train, ...]:
        return (self.train,)


@dataclass(frozen=True, eq=False)
class RunningPin(Pin):
    """The train runs, or is cancelled."""

    runs: bool


@dataclass(frozen=True, eq=False)
class TimePin(Pin):
    call: Call
    event: Event
    time: int


@dataclass(frozen=True, eq=False)
class TrackPin(Pin):
    """The train takes this track or platform."""

    stay: Call | Run
    track: str


@dataclass(frozen=True, eq=False)
class StopPin(Pin):
    call: Call
    decision: str
    """That a part "ends" or "starts" there, or that the train "skips" the stop or "stops"."""


@dataclass(frozen=True, eq=False)
class FormedPin(Pin):
    by: str
    """The name of the train whose vehicle it gets, or of a spare."""


@dataclass(frozen=True, eq=False)
class LinkPin(Pin):
    """An order between two trains, or a protected connection."""

    link: Connection
    stays: tuple[Call | Run, Call | Run]
    """Where each of the two trains must go by."""

    @property
    def trains(self) -> tuple[Train, ...]:
        return self.link.feeder, self.link.onward
