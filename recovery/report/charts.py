"""The kinds of chart, as plain data. A domain's `charter` fills them in, and `static/` draws them.

Times are on the axis of a violation's `when`. Every text is shown as it is written.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Literal, NamedTuple

from recovery.plan.explanation import Pin


class Look(StrEnum):
    """What a thing on a chart stands for. Each has its colour, and a stroke, pattern or symbol."""

    USUAL = auto()
    LATE = auto()
    EARLY = auto()
    CHANGED = auto()
    CHANGED_AND_LATE = auto()
    REROUTED = auto()
    NEW = auto()
    EMPTY = auto()
    EMPTY_RUN = auto()
    BUS = auto()
    TURN = auto()
    SKIP = auto()
    ASSUMED = auto()
    WINDOW = auto()
    CANCELLED = auto()
    ORIGINAL = auto()
    CLOSED = auto()
    LIFTED = auto()
    RESTRICTED = auto()
    DUTY = auto()
    MARGIN = auto()
    EXCESS = auto()
    DEADHEAD = auto()
    STANDBY = auto()
    HOTEL = auto()
    ABSENT = auto()
    INCIDENT = auto()
    VIOLATION = auto()
    CHANCE = auto()


class PinOffer(NamedTuple):
    """A pin that keeps something as a chart shows it. The desk offers it after a click."""

    what: str
    """Such as "platform 2"."""
    pin: Pin


class Subject(NamedTuple):
    """Whom a row of a table is about, where and when. A click shows that in a chart."""

    who: str
    where: str = ""
    when: float | None = None


class Course(NamedTuple):
    """The way of a train or the like from place to place. A stay names its place twice."""

    who: str
    look: Look
    times: Sequence[float]
    places: Sequence[str]
    notes: Sequence[str]
    pins: Sequence[Sequence[PinOffer]] = ()
    """For each point, or for none."""


class Zone(NamedTuple):
    """A shaded period at a place, or between two, such as a closure."""

    look: Look
    places: Sequence[str]
    start: float
    end: float
    note: str


class Bar(NamedTuple):
    """A period on one row of a `Bars` chart."""

    who: str
    """Whose bar it is. Empty for a closure and the like."""
    look: Look
    row: str
    start: float
    end: float
    note: str = ""
    label: str = ""
    """The text on the bar, where there is room. By default, `who`."""
    pins: Sequence[PinOffer] = ()


class Mark(NamedTuple):
    """A symbol at one place and time, such as a violation."""

    look: Look
    places: Sequence[str]
    """One place or row, or two places that the mark lies between. With none, it is on top."""
    time: float
    note: str
    who: str = ""
    weight: float = 1
    violation: int | None = None
    """Its number in the page's list, which has its text."""


class Gauge(NamedTuple):
    """How much of something a place uses in each of its periods, which may differ in length."""

    place: str
    name: str
    starts: Sequence[float]
    ends: Sequence[float]
    used: Sequence[int]
    original: Sequence[int]
    limits: Sequence[int | None]
    """None where there is no limit."""
    usual_limits: Sequence[int | None]

    def excesses(self) -> list[tuple[float, float]]:
        """The periods in which more is used than the limit allows."""
        periods = zip(self.starts, self.ends, self.used, self.limits, strict=True)
        return [(a, b) for a, b, used, limit in periods if limit is not None and used > limit]


@dataclass(kw_only=True)
class Chart:
    """What every kind of chart has."""

    title: str
    caption: str = ""
    marks: list[Mark] = field(default_factory=list)


@dataclass(kw_only=True)
class CourseChart(Chart):
    """A chart of courses over linked places: what `Lines` and `Network` have in common."""

    links: Mapping[str, tuple[str, str]]
    """The two places that each link joins, by the link's name."""
    courses: Sequence[Course]
    zones: Sequence[Zone] = ()


@dataclass(kw_only=True)
class Lines(CourseChart):
    """A time-distance diagram, along one corridor at a time."""

    corridors: Mapping[str, Mapping[str, float]]
    """Each corridor's places in order and their distances along it, by the corridor's name."""


@dataclass(kw_only=True)
class Network(CourseChart):
    """A map that plays through time."""

    positions: Mapping[str, tuple[float, float]]
    labelled: Sequence[str]


@dataclass(kw_only=True)
class Bars(Chart):
    """A Gantt chart."""

    rows: Mapping[str, str]
    """The rows in order, each with the place that a violation would name for it."""
    bars: Sequence[Bar]


@dataclass(kw_only=True)
class Usage(Chart):
    """A chart of use against its limit, for one place at a time."""

    gauges: Sequence[Gauge]
    zones: Sequence[Zone] = ()
    """Each is shaded on one gauge. Its `places` are the `place` and the `name` of that gauge."""


@dataclass(kw_only=True)
class Listing(Chart):
    """A table that can be searched and sorted."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]
    subjects: Sequence[Subject] = ()
    """For each row, or for none."""


class Excerpt(NamedTuple):
    """A table of a plan's changes of some kinds, under headings that suit those."""

    title: str
    caption: str
    columns: Sequence[str]
    """For a change's kind, who, where, planned and new."""
    kinds: Collection[str] = ()
    """With none, it has all changes."""


class Axis(NamedTuple):
    """How the charts write a time."""

    style: Literal["number", "clock", "date"] = "number"
    """Times as plain numbers, on a clock that goes on beyond 24:00, or as dates."""
    seconds: int = 1
    """The seconds in one unit of time."""
    zero: float = 0
    """For dates, the time at which 1970 begins."""


@dataclass(kw_only=True)
class Atlas:
    """All the charts of a plan. Each plan of an instance has the same ones, in the same order."""

    charts: Sequence[Chart] = ()
    excerpts: Sequence[Excerpt] = ()
    axis: Axis = field(default_factory=Axis)
    span: tuple[float, float] = (0, 1)
    focus: tuple[float, float] | None = None
    """The part of the span to show first."""
    now: float | None = None
    subject: str = "name"
    """What `who` is, such as "train"."""
    legend: Mapping[Look, str] = field(default_factory=dict)
    """The domain's own word for each look."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """The `who` of the charts, for each other name that an order, a change or a violation uses."""

    def name_of(self, who: str) -> str:
        """What the charts call a train, a flight or the like."""
        return self.aliases.get(who, who)


def around(
    times: Iterable[float], margin: float, longest: float = math.inf
) -> tuple[float, float] | None:
    """The period around these times, at most `longest` plus the margins. None if there are none."""
    listed = list(times)
    if not listed:
        return None
    return min(listed) - margin, min(max(listed), min(listed) + longest) + margin
