"""A valid plan in a controller's words: what to do, and why."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

Courses = Mapping[str, Sequence[str]]
"""Each train's or flight's whole way, step by step, in words."""
OrderState = Literal["new", "standing", "withdrawn"]


class Pin(NamedTuple):
    """A flag that keeps a decision in later plans, as in `--pin "310,cancelled"`."""

    flag: str
    text: str


class Action(NamedTuple):
    time: int
    """On the axis of a violation's `when`."""
    clock: str
    """That time, as the user would write it."""
    who: str
    text: str
    """The order, "; " and its reasons: "Hold 310 at Palo Alto until 17:12; 708 goes first"."""
    key: Hashable = None
    """Names the decision without its reasons, alike in every round. None stands for the text."""
    state: OrderState = "new"
    """Against the issued plan. The core sets it."""
    gist: str = ""
    """The words in which it is withdrawn, if even its verb depends on its reasons."""
    is_sequel: bool = False
    """Whether it only carries an earlier order's delay on, as to a train's next stop."""
    subject: Hashable = None
    """A new order with the same subject amends this one, which is then not listed as withdrawn."""
    actor: str = ""
    """Who must act, in the trade's words, such as "signallers" or "crew control"."""
    reason: str = ""
    """Why, in whole sentences that lead back to an incident or a pin."""
    pin: Pin | None = None
    """What would pin this decision, if anything can."""

    @property
    def instruction(self) -> str:
        """The `text` without its reasons."""
        return self.text.partition("; ")[0]

    def as_json(self) -> dict[str, object]:
        plain = "time", "clock", "who", "text", "state", "actor", "instruction", "reason"
        pin = self.pin and self.pin._asdict()
        return {name: getattr(self, name) for name in plain} | {"pin": pin}


class Explanation(NamedTuple):
    actions: Sequence[Action]
    """In time order."""
    causes: Mapping[str, Sequence[str]]
    """For each delayed train or flight, worst first: sentences that lead back to the incident."""
    on_time: Collection[str] = ()
    """The names of all the others."""


def by_actor(orders: Iterable[Action]) -> dict[str, list[Action]]:
    """The orders for each actor. The actor whose first order is due soonest comes first."""
    groups: dict[str, list[Action]] = {}
    for order in orders:
        groups.setdefault(order.actor, []).append(order)
    return groups


def listed(names: Sequence[str], most: int = 4) -> str:
    """Names in a sentence, as in "A, B and C", or "A, B, C and 7 others"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    """A name keeps its case, so only a leading noun such as "train" gets a capital."""
    has_noun = text.startswith(("train ", "flight ", "aircraft ", "airport ", "crew "))
    return (text[0].upper() + text[1:] if has_noun else text) + "."
