"""The start of an operation, as an event that can be explained."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from domains.rail.model.graph import NEVER
from recovery.plan.causes import Event
from recovery.plan.explanation import Action, sentence
from recovery.text.clock import format_duration


@dataclass(eq=False, kw_only=True)
class Step(Event):
    place: str
    clock: Callable[[int], str]
    operations: Sequence[int] = ()
    """Of the graph. Several differ only in their time windows or prices."""
    earliest: int = 0
    latest: int = NEVER
    reopens: int = 0
    """When the last closure of its place ended."""
    least: int = 0
    most: int = NEVER
    uses: Sequence[tuple[Hashable, int]] = ()
    """Each resource, and its release time."""
    is_priced: bool = False
    route: str = ""
    """As in "by route 2", if the train must be told here."""
    turn: int = 0
    """It orders the steps of one second."""
    previous: "Step | None" = field(default=None, repr=False)
    following: "Step | None" = field(default=None, repr=False)

    @property
    def does(self) -> str:
        return f"reaches {self.place} at {self.clock(self.time)}"

    def action(self, time: int, text: str) -> Action:
        return Action(time, self.clock(time), self.who, text)

    def opening(self) -> str:
        if self.delay <= 0:
            return sentence(f"{self.who} waits for nobody: on this route it is late even alone")
        lost = format_duration(self.delay)
        return sentence(f"{self.who} {self.does}, {lost} later than it could alone")

    def unforced(self, possible: int) -> str:
        sooner = format_duration(self.time - possible)
        return sentence(f"{self.who} {self.does}. Nothing forces the last {sooner} of that delay")
