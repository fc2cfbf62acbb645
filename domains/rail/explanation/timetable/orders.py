"""An order, before it is set against the issued plan's."""

from collections.abc import Hashable
from typing import NamedTuple

from recovery.plan.explanation import Action, Pin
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
        verb, remark = self.text.split()[0], self.text.partition("; ")[2] or "it runs late"
        is_signalled = verb in ("Hold", "Stop", "Let", "Send", "Run", "Divert", "Resume")
        action = action._replace(
            actor="signallers"
            if is_signalled
            else "stations"
            if verb == "Retime"
            else "fleet control",
            reason=f"{remark[0].upper()}{remark[1:]}.",
            pin=Pin("pin", f"{self.who},cancelled") if verb == "Cancel" else None,
        )
        return action._replace(gist=self.gist, is_sequel=self.is_sequel, subject=self.subject)
