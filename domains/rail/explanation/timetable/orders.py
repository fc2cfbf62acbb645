"""An order, before it is set against the issued plan's."""

from collections.abc import Hashable
from typing import NamedTuple

from domains.rail.explanation.actors import ACTORS
from recovery.plan.explanation import Action, Pin
from recovery.plan.roots import CHOSEN, Lead
from recovery.text.clock import format_clock


class Order(NamedTuple):
    """The fields that an `Action` has too mean the same."""

    time: int
    who: str
    actor: str
    instruction: str
    decision: tuple[Hashable, ...]
    """What is ordered, without the reasons. With `who`, it is the same in every plan."""
    gist: str = ""
    subject: Hashable = None
    pin: Pin | None = None
    lapses: bool = False
    remark: str = CHOSEN
    leads: tuple[Lead, ...] = ()

    def because(self, remark: str, *leads: Lead) -> "Order":
        return self._replace(remark=remark, leads=leads)

    def action(self, now: int, reason: str) -> Action:
        time = max(now, self.time)
        return Action(
            time,
            format_clock(time),
            self.who,
            f"{self.instruction}; {self.remark}",
            key=(self.who, *self.decision),
            gist=self.gist,
            subject=self.subject,
            actor=self.actor,
            rank=ACTORS.index(self.actor),
            reason=reason,
            pin=self.pin,
            lapses=self.lapses,
        )
