"""Choosing which of a plan's decisions to reverse, and reversing them with pins."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, Protocol, TypeVar

from recovery.plugins import Instance, PlanData, Reversal
from recovery.text.errors import InputError


class Decision(Protocol):
    @property
    def who(self) -> Sequence[str]: ...

    @property
    def weight(self) -> float:
        """What is at stake."""


class Opposite(NamedTuple):
    """The pin that overrules a decision."""

    weight: float
    who: Sequence[str]
    text: str
    pin: str
    flag: str = "pin"


D = TypeVar("D", bound=Decision)


def spread(decisions: Iterable[D]) -> list[D]:
    """The weightiest first, but each train or flight has its turn before any has a second."""
    turns, ranked = Counter[str](), []
    for decision in sorted(decisions, key=lambda decision: -decision.weight):
        ranked.append((min(turns[who] for who in decision.who), decision))
        turns.update(decision.who)
    return [decision for _, decision in sorted(ranked, key=lambda pair: pair[0])]


def by_pins(
    instance: Instance, plan: PlanData, opposites: Iterable[Opposite]
) -> Iterator[Reversal]:
    for opposite in spread({(own.flag, own.pin): own for own in opposites}.values()):
        try:
            pinned = instance.amended({opposite.flag: [opposite.pin]})
        except InputError:  # it clashes with the past, or with the user's own pins
            continue
        if not _obeys(pinned, plan):
            yield Reversal(opposite.text, pinned, partial(_obeys, pinned))


def _obeys(pinned: Instance, plan: PlanData) -> bool:
    return pinned.check(plan).valid
