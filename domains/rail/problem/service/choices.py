"""Where one train's parts may start and end, given the line, the past and the pins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import LinkPin, Pin, RunningPin, StopPin, TimePin, TrackPin
from domains.rail.problem.service.workings import Working
from domains.rail.problem.trains import Call, Event, Run, Train

Stretch = tuple[int, int]
"""The numbers of a first and a last call."""


@dataclass
class Choices:
    """Where a train's parts may and must start and end, by the calls' numbers."""

    starts: set[int]
    ends: set[int]
    fixed_starts: set[int] = field(default_factory=set)
    fixed_ends: set[int] = field(default_factory=set)
    needed: set[Stretch] = field(default_factory=set)
    """The stretches that must each lie within one part."""
    trapped: set[Stretch] = field(default_factory=set)
    """The further parts for a train that a closure traps."""
    trapped_for_good: set[int] = field(default_factory=set)
    """The starts of the parts that a closure with no end traps."""

    def permit(self, first: int, last: int) -> bool:
        """Whether a part can be among some that are valid."""
        is_open = first in self.starts and last in self.ends and first < last
        return (
            (is_open or (first, last) in self.trapped)
            and not any(first < fixed <= last for fixed in self.fixed_starts)
            and not any(first <= fixed < last for fixed in self.fixed_ends)
            and all(b < first or last < a or first <= a <= b <= last for a, b in self.needed)
        )

    def are_met_by(self, parts: Sequence[Working]) -> bool:
        """Whether these parts, in running order, are a valid way to run the train."""
        return (
            all(self.permit(part.first, part.last) for part in parts)
            and all(one.last < other.first for one, other in pairwise(parts))
            and self.fixed_starts <= {part.first for part in parts}
            and self.fixed_ends <= {part.last for part in parts}
            and all(any(p.first <= a and b <= p.last for p in parts) for a, b in self.needed)
        )

    def fix_start(self, number: int) -> None:
        self.starts.add(number)
        self.fixed_starts.add(number)

    def fix_end(self, number: int) -> None:
        self.ends.add(number)
        self.fixed_ends.add(number)

    def need(self, train: Train, part: Event | Call | Run) -> None:
        """Requires the train to make an event or a stay, of which any copy may be given."""
        for call in train.calls:
            number = call.number
            if part.key is call.key:
                self.needed.add((number, number))
            elif part.key is call.start.key and call is not train.calls[0]:
                self.needed.add((number - 1, number))
            elif part.key is call.end.key:
                self.needed.add((number, min(number + 1, train.calls[-1].number)))
        for call, run in zip(train.calls, train.runs, strict=False):
            if part.key is run.key:
                self.needed.add((call.number, call.number + 1))


def choices_of(train: Train, told: Sequence[Working], pins: Iterable[Pin], now: int) -> Choices:
    """A train's choices. `told` are its parts in the issued plan, or else as published."""
    if train.is_cancelled:
        return Choices(set(), set())
    stops = [call for call in train.calls if not call.is_pass]
    turning = {call.number for call in stops if call.place.can_turn}
    choices = Choices(
        turning | {stops[0].number, *(part.first for part in told)},
        turning | {stops[-1].number, *(part.last for part in told)},
    )
    for part in told:
        if has_started(train, part):
            _keep_past(choices, train, part, now)
    for stay in takewhile(_is_open_in_the_end, train.stays()):
        if stay.breakdown and not (stay is train.calls[0] and not train.calls[0].has_arrival):
            is_reached = isinstance(stay, Call) and stay is not train.calls[0]
            choices.need(train, stay.start if is_reached else stay)
    for pin in pins:
        _keep_pin(choices, train, pin)
    return choices


def _is_open_in_the_end(stay: Call | Run) -> bool:
    return all(until < NEVER for track in stay.tracks.values() for _, until in track.closures)


def has_started(train: Train, part: Working) -> bool:
    """Whether a part of a train has left its first call."""
    call = train.call(part.first)
    return (call.start if call is train.calls[0] else call.end).is_past


def _keep_past(choices: Choices, train: Train, part: Working, now: int) -> None:
    choices.fix_start(part.first)
    calls = train.calls[train.place_of(part.first) : train.place_of(part.last) + 1]
    left = max((call.number for call in calls[:-1] if call.end.is_past), default=part.first)
    choices.needed.add((part.first, left + 1))
    ahead = train.stays()[2 * train.place_of(left) + 1 :]
    ends = [until for stay in ahead for own in stay.tracks.values() for _, until in own.closures]
    if NEVER in ends:
        choices.trapped_for_good.add(part.first)
    if calls[-1].start.is_past:
        choices.fix_end(part.last)
        choices.needed.add((part.first, part.last))
    elif max(ends, default=0) > now:
        for call in (own for own in ahead if isinstance(own, Call) and not own.place.is_junction):
            if call.place.can_turn and not call.is_pass:
                break
            choices.trapped.add((part.first, call.number))


def _keep_pin(choices: Choices, train: Train, pin: Pin) -> None:
    match pin:
        case RunningPin(runs=True):
            choices.needed.add((train.calls[0].number, train.calls[-1].number))
        case TimePin():
            choices.need(train, pin.event)
        case TrackPin():
            choices.need(train, pin.stay)
        case LinkPin():
            for stay in pin.stays:
                choices.need(train, stay)
        case StopPin(decision="starts"):
            choices.fix_start(pin.call.number)
        case StopPin(decision="ends"):
            choices.fix_end(pin.call.number)
        case StopPin(decision="skips"):
            choices.needed.add((pin.call.number - 1, pin.call.number + 1))
        case StopPin():
            choices.need(train, pin.call)
