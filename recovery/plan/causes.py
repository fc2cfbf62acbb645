"""Following a delay back to where it began. A domain says only what holds each event."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from recovery.plan.roots import Lead, Root


class Reason(NamedTuple):
    """Why an event cannot be earlier than some time."""

    time: int
    text: str = ""
    """Empty if it only carries on the delay of its source."""
    source: "Event | None" = None
    """The event that it follows from."""
    remark: str = ""
    """It ends the order to wait. With none, the wait takes no decision."""
    rival: str = ""
    """Whom it waits for."""
    root: Root | None = None
    """The incident or the pin, if it is one."""


@dataclass(eq=False, kw_only=True)
class Event(ABC):
    """Something that happens in a plan, such as a departure."""

    who: str
    time: int
    due: int
    reasons: list[Reason] = field(default_factory=list, repr=False)
    """Those that put it after it is due, the most binding first."""

    @abstractmethod
    def opening(self) -> str:
        """The sentence that says how late it is."""

    @abstractmethod
    def unforced(self, possible: int) -> str:
        """The sentence that says that it is later than any reason asks."""

    @property
    def delay(self) -> int:
        return self.time - self.due

    @property
    def ready(self) -> int:
        """When it could happen if it waited for nobody."""
        return max([self.due, *(reason.time for reason in self.reasons if not reason.remark)])

    @property
    def is_held(self) -> bool:
        return self.time > self.due and self.time > self.ready

    @property
    def binding(self) -> Reason | None:
        return self.reasons[0] if self.reasons and self.reasons[0].time == self.time else None

    @property
    def awaited(self) -> Reason | None:
        """A binding reason that takes a decision."""
        return next((r for r in self.reasons if r.time == self.time and r.remark), None)

    def leads(self) -> Iterator[Lead]:
        """What its delay follows from. The sure leads are those that its chain of causes takes."""
        is_sure = self.binding is not None
        for reason in _telling(self):
            yield from (Lead(own, is_sure) for own in (reason.root, reason.source) if own)
            if reason.root or (reason.source and reason.source.delay > 0):
                is_sure = False

    def give(self, reasons: Iterable[Reason]) -> None:
        """Gives an event its reasons. Of two that bind alike, one with words tells more."""
        fitting = (reason for reason in reasons if self.due < reason.time <= self.time)
        self.reasons = sorted(fitting, key=_rank)


def _rank(reason: Reason) -> tuple[int, bool, bool, bool]:
    is_stand_in = reason.root is not None and reason.root.is_stand_in
    return -reason.time, not reason.text, is_stand_in, bool(reason.remark)


class _Line(NamedTuple):
    text: str
    rivals: tuple[str, str] | None = None


def chains(worst: Iterable[Event]) -> dict[str, list[str]]:
    """For each train's or flight's worst event, the sentences that lead back. Latest first."""
    steps = dict[Event, tuple[list[_Line], Event | None]]()

    def lines(event: Event | None) -> Iterator[_Line]:
        seen = set()
        while event and event not in seen:
            seen.add(event)
            if event not in steps:
                steps[event] = _step_back(event)
            told, event = steps[event]
            yield from told

    by_delay = sorted(worst, key=lambda event: -event.delay)
    return {event.who: [event.opening(), *_without_repeats(lines(event))] for event in by_delay}


def _step_back(event: Event) -> tuple[list[_Line], Event | None]:
    """What there is to say of an event, and the late one to go on from.

    A wait for something that is on time began with the event's own delay, so that is told next.
    """
    lines = []
    if event.delay > 0 and not event.binding:
        lines.append(_Line(event.unforced(event.reasons[0].time if event.reasons else event.due)))
    for reason in _telling(event):
        if reason.text:
            lines.append(_Line(reason.text, (event.who, reason.rival) if reason.rival else None))
        if reason.source and reason.source.delay > 0:
            return lines, reason.source
    return lines, None


def _telling(event: Event) -> list[Reason]:
    """The most binding reason, and those that would make the event late without any wait."""
    return event.reasons[:1] + [reason for reason in event.reasons[1:] if not reason.remark]


def _without_repeats(lines: Iterable[_Line]) -> Iterator[str]:
    """A chain's sentences. A train that follows another waits again and again, told once."""
    last = None
    for text, rivals in lines:
        if rivals is None or rivals != last:
            yield text
        last = rivals
