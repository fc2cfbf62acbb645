"""An order, before it is set against the issued plan's."""

from collections.abc import Hashable
from typing import NamedTuple

from domains.rail.explanation.actors import ACTORS
from recovery.plan.explanation import Action, Pin
from recovery.plan.roots import CHOSEN, Lead, RootCauses
from recovery.text.clock import format_clock


class Order(NamedTuple):
    """The fields that an `Action` has too mean the same."""

    time: int
    who: str
    actor: str
    instruction: str
    decision: tuple[Hashable, ...]
    """What is ordered, without the reasons. With `who`, it is the same in every plan."""
    subject: Hashable = None
    pin: Pin | None = None
    lapses: bool = False
    sequels: tuple[Hashable, ...] = ()
    remark: str = CHOSEN
    leads: tuple[Lead, ...] = ()

    def because(self, remark: str, *leads: Lead) -> "Order":
        return self._replace(remark=remark, leads=leads)

    def action(self, now: int, roots: RootCauses | None) -> Action:
        """Without `roots`, it has no reason."""
        time = max(now, self.time)
        return Action(
            time,
            format_clock(time),
            self.who,
            f"{self.instruction}; {self.remark}",
            key=(self.who, *self.decision),
            subject=self.subject,
            actor=self.actor,
            rank=ACTORS.index(self.actor),
            reason=roots.reason(self.remark, self.leads) if roots else "",
            pin=self.pin,
            lapses=self.lapses,
            sequels=self.sequels,
            cause=roots.cause(self.leads) if roots else "",
        )
