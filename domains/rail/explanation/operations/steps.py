"""The start of an operation, as an event that can be explained."""

from collections.abc import Callable
from dataclasses import dataclass, field

from domains.rail.explanation.actors import SIGNALLERS
from domains.rail.model.benchmarks.passages import Passage
from recovery.plan.causes import Event
from recovery.plan.explanation import Action, sentence
from recovery.text.clock import format_duration


@dataclass(eq=False, kw_only=True)
class Step(Event, Passage):
    clock: Callable[[int], str]
    previous: "Step | None" = field(default=None, repr=False)
    following: "Step | None" = field(default=None, repr=False)

    @property
    def does(self) -> str:
        return f"reaches {self.place} at {self.clock(self.time)}"

    def action(self, time: int, text: str, reason: str) -> Action:
        return Action(time, self.clock(time), self.who, text, actor=SIGNALLERS, reason=reason)

    def opening(self) -> str:
        if self.delay <= 0:
            return sentence(f"{self.who} waits for nobody: on this route it is late even alone")
        lost = format_duration(self.delay)
        return sentence(f"{self.who} {self.does}, {lost} later than it could alone")

    def unforced(self, possible: int) -> str:
        sooner = format_duration(self.time - possible)
        return sentence(f"{self.who} {self.does}. Nothing forces the last {sooner} of that delay")
