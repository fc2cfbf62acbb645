"""An order, before it is set against the issued plan's."""

from collections.abc import Hashable
from typing import NamedTuple

from recovery.plan.explanation import Action
from recovery.text.clock import format_clock


class Order(NamedTuple):
    time: int
    who: str
    text: str
    decision: tuple[Hashable, ...]
    """What is ordered, without the reasons. With `who`, it is the same in every plan."""
    gist: str = ""
    is_sequel: bool = False
    subject: Hashable = None

    def because(self, remark: str) -> "Order":
        return self._replace(text=f"{self.text}; {remark}") if remark else self

    def action(self, now: int) -> Action:
        time, key = max(now, self.time), (self.who, *self.decision)
        action = Action(time, format_clock(time), self.who, self.text, key)
        return action._replace(gist=self.gist, is_sequel=self.is_sequel, subject=self.subject)
