"""Incidents, observations and pins. Each names parts of the published timetable."""

from dataclasses import dataclass

from domains.rail.problem.line import Track
from domains.rail.problem.links import Connection
from domains.rail.problem.passengers.travel import Bus, Counts
from domains.rail.problem.trains import Call, Event, Run, Train
from recovery.text.spot import Spot


@dataclass(frozen=True, eq=False)
class Fact:
    """Something that the user has stated about the day."""

    spot: Spot
    """Where the user stated the fact."""
    name: str
    """What to call the fact when it leaves no plan."""


@dataclass(frozen=True, eq=False)
class Incident(Fact):
    """A fact that disturbs the timetable."""

    pass


@dataclass(frozen=True, eq=False)
class Late(Incident):
    """An event cannot take place until `delay` after its published time."""

    train: Train
    event: Event
    delay: int


@dataclass(frozen=True, eq=False)
class Breakdown(Incident):
    """A train loses `duration` in one of its stays."""

    train: Train
    stay: Call | Run
    duration: int


@dataclass(frozen=True, eq=False)
class Cancellation(Incident):
    """The train does not run, or if it is under way ends at its next stop."""

    train: Train
    is_whole: bool = False
    """Whether the train has not set out, unless an observation or the issued plan says so."""


@dataclass(frozen=True, eq=False)
class SkippedStop(Incident):
    """A train passes where it was published to stop."""

    train: Train
    call: Call


@dataclass(frozen=True, eq=False)
class AssignedPlatform(Incident):
    """A train has been given a platform for one call."""

    train: Train
    call: Call
    platform: str


@dataclass(frozen=True, eq=False)
class AddedTrain(Incident):
    """An extra train, or other calls for a published one. From then on it counts as published."""

    train: Train


@dataclass(frozen=True, eq=False)
class TrackIncident(Incident):
    """An incident on some tracks or platforms, for a period."""

    tracks: tuple[Track, ...]
    start: int
    until: int


@dataclass(frozen=True, eq=False)
class Closure(TrackIncident):
    """No train may be on the tracks in the period."""

    pass


@dataclass(frozen=True, eq=False)
class SpeedRestriction(TrackIncident):
    """A train that enters the tracks in the period takes at least `min_run`."""

    min_run: int


@dataclass(frozen=True, eq=False)
class ReplacementBus(Fact):
    """A bus that passengers may take."""

    bus: Bus


@dataclass(frozen=True, eq=False)
class Demand(Fact):
    """Journeys in place of the timetable's own."""

    counts: Counts


@dataclass(frozen=True, eq=False)
class Observation(Fact):
    """The time at which a train really arrived or left."""

    train: Train
    call: Call
    events: tuple[Event, ...]
    """The event that was seen, or both events of a pass."""
    time: int


@dataclass(frozen=True, eq=False)
class Pin(Fact):
    """A controller's decision, which every plan must keep."""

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
    """An event takes place at this time."""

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
    """A decision on one of a train's stops."""

    call: Call
    decision: str
    """That a part "ends" or "starts" there, or that the train "skips" the stop or "stops"."""


@dataclass(frozen=True, eq=False)
class FormedPin(Pin):
    """The train gets its vehicle from a given train or spare."""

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


def trains_of(fact: Fact) -> tuple[Train, ...]:
    if isinstance(fact, Pin):
        return fact.trains
    return (train,) if (train := getattr(fact, "train", None)) else ()
