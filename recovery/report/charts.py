"""The kinds of chart, as plain data. A domain's `charter` fills them in, and `static/` draws them.

Times are on the axis of a violation's `when`. Every text is shown as it is written.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Literal, NamedTuple


class Look(StrEnum):
    """What a thing stands for. Each has its own colour, and its own stroke, pattern or symbol."""

    USUAL = auto()
    LATE = auto()
    CHANGED = auto()
    NEW = auto()
    CANCELLED = auto()
    ORIGINAL = auto()
    CLOSED = auto()
    RESTRICTED = auto()
    INCIDENT = auto()
    VIOLATION = auto()
    CHANCE = auto()


class Course(NamedTuple):
    """Someone's way from place to place. A stay names its place twice."""

    who: str
    look: Look
    times: Sequence[float]
    places: Sequence[str]
    notes: Sequence[str]


class Zone(NamedTuple):
    """A period at a place, or between two."""

    look: Look
    places: Sequence[str]
    start: float
    end: float
    note: str


class Bar(NamedTuple):
    who: str
    """Empty for a closure and the like."""
    look: Look
    row: str
    start: float
    end: float
    note: str = ""
    label: str = ""
    """Written on it where there is room. By default, `who`."""


class Mark(NamedTuple):
    look: Look
    places: Sequence[str]
    """One place or row, or two places that it lies between."""
    time: float
    note: str
    who: str = ""
    weight: float = 1


class Gauge(NamedTuple):
    """How much of something a place uses in each period."""

    place: str
    name: str
    used: Sequence[int]
    original: Sequence[int]
    limits: Sequence[int]
    usual_limits: Sequence[int]


@dataclass(kw_only=True)
class Chart:
    title: str
    caption: str = ""
    marks: list[Mark] = field(default_factory=list)


@dataclass(kw_only=True)
class Traffic(Chart):
    """What `Lines` and `Network` both show."""

    links: Mapping[str, tuple[str, str]]
    """By name, the places that each joins."""
    courses: Sequence[Course]
    zones: Sequence[Zone] = ()


@dataclass(kw_only=True)
class Lines(Traffic):
    """Place against time, along one corridor at a time."""

    corridors: Mapping[str, Mapping[str, float]]
    """By name: each one's places in order, and how far along it they are."""


@dataclass(kw_only=True)
class Network(Traffic):
    """A map that plays through time."""

    positions: Mapping[str, tuple[float, float]]
    labelled: Sequence[str]


@dataclass(kw_only=True)
class Bars(Chart):
    rows: Mapping[str, str]
    """In order, each with the place that a violation would name for it."""
    bars: Sequence[Bar]


@dataclass(kw_only=True)
class Usage(Chart):
    """Use against its limit, for one place at a time."""

    start: float
    period: float
    gauges: Sequence[Gauge]


@dataclass(kw_only=True)
class Listing(Chart):
    """A table that can be searched and sorted."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]


class Axis(NamedTuple):
    style: Literal["number", "clock", "date"] = "number"
    """A clock goes on beyond 24:00."""
    seconds: int = 1
    """In one unit of time."""
    zero: float = 0
    """For dates, the time at which 1970 begins."""


@dataclass(kw_only=True)
class Atlas:
    """All the charts of a plan. Each plan of an instance has the same ones, in the same order."""

    charts: Sequence[Chart] = ()
    axis: Axis = field(default_factory=Axis)
    span: tuple[float, float] = (0, 1)
    focus: tuple[float, float] | None = None
    """The part of the span to show first."""
    now: float | None = None
    subject: str = "name"
    """What `who` is, such as "train"."""
    legend: Mapping[Look, str] = field(default_factory=dict)
    """The domain's own words."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """The `who` of the charts, for each other name that a violation or a cause may use."""


def around(
    times: Iterable[float], margin: float, longest: float = math.inf
) -> tuple[float, float] | None:
    """A period from the first of these times, for a span or a focus. None if there are none."""
    listed = list(times)
    if not listed:
        return None
    return min(listed) - margin, min(max(listed), min(listed) + longest) + margin
