"""A valid plan in a controller's words: what to do, and why."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

Courses = Mapping[str, Sequence[str]]
"""Each train's or flight's whole way, step by step, in words."""
OrderState = Literal["new", "standing", "withdrawn"]

_LEADING_WORD = re.compile(
    r"(train|flight|aircraft|airport|crew|reserve|track|platform|deadheading"
    r"|it|its|they|their|that|the|there|a pin|an incident|at|by|too|no) "
)


class Pin(NamedTuple):
    """A flag that keeps a decision in later plans, as in `--pin "310,cancelled"`."""

    flag: str
    text: str
    more: tuple[str, ...] = ()
    """Further texts for the same flag, where one does not keep the whole decision."""


def together(pins: Iterable[Pin | None]) -> Pin | None:
    """One pin that keeps all that these do. They have one flag."""
    found = list(filter(None, pins))
    texts = list(dict.fromkeys(text for pin in found for text in (pin.text, *pin.more)))
    return Pin(found[0].flag, texts[0], tuple(texts[1:])) if found else None


class Action(NamedTuple):
    """An order."""

    time: int
    """When it is needed, on the axis of a violation's `when`."""
    clock: str
    """That time, as the user would write it."""
    who: str
    text: str
    """The order, "; " and its remarks: "Hold 310 at Palo Alto until 17:12; 708 goes first"."""
    key: Hashable = None
    """Names the decision without its reasons, with one `repr` in every run. None is the text."""
    state: OrderState = "new"
    """Against the issued plan. The core sets it."""
    subject: Hashable = None
    """A new order with the same subject amends this one, which is then not listed as withdrawn."""
    actor: str = ""
    """Who must act, in the trade's words, such as "signallers" or "crew control"."""
    reason: str = ""
    """Why, in whole sentences that lead back to an incident or a pin."""
    pin: Pin | None = None
    """What would pin this decision, if anything can."""
    rank: int = 0
    """Its actor's place in a list: those whose orders others build on come first."""
    amends: str = ""
    """The issued order that this new one replaces, without its reasons. The core sets it."""
    lapses: bool = False
    """Whether it is never withdrawn, since it is carried out or only followed a forecast."""
    sequels: tuple[Hashable, ...] = ()
    """The subjects or keys that its rest will have, as its first parts are carried out."""
    cause: str = ""
    """The incident or pin that it surely or likely goes back to. A later round may quote it."""

    @property
    def instruction(self) -> str:
        """The `text` without its remarks."""
        return self.text.partition("; ")[0]

    def as_json(self) -> dict[str, object]:
        plain = "time clock who text state amends actor rank instruction reason"
        pin = self.pin and self.pin._asdict() | {"more": list(self.pin.more)}
        return {name: getattr(self, name) for name in plain.split()} | {"pin": pin}


class Explanation(NamedTuple):
    actions: Sequence[Action]
    """In time order."""
    causes: Mapping[str, Sequence[str]]
    """For each changed train or flight, worst first: sentences that lead back to the incident."""
    on_time: Collection[str] = ()
    """The names of all the others."""

    def completed(self) -> "Explanation":
        """The explanation in which anyone with an order and no causes has its orders' reasons."""
        added: dict[str, list[str]] = {}
        for order in self.actions:
            if order.reason and order.who not in self.causes:
                heading = "Withdrawn: " * (order.state == "withdrawn") + f"{order.instruction}."
                added.setdefault(order.who, []).extend([heading, order.reason])
        on_time = [who for who in self.on_time if who not in added]
        return Explanation(self.actions, {**self.causes, **added}, on_time)


def by_actor(orders: Iterable[Action]) -> dict[str, list[Action]]:
    """The orders for each actor, by the actors' ranks."""
    groups: dict[str, list[Action]] = {}
    for order in sorted(orders, key=lambda order: order.rank):
        groups.setdefault(order.actor, []).append(order)
    return groups


def listed(names: Sequence[str], most: int = 4) -> str:
    """Names in a sentence, as in "A, B and C", or "A, B, C and 7 others"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    """A name keeps its case, so only a leading word such as "train" or "it" gets a capital."""
    return (text[0].upper() + text[1:] if _LEADING_WORD.match(text) else text) + "."
