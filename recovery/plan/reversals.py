"""Choosing which of a plan's decisions to reverse, and reversing them with pins."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from recovery.plan.data import PlanData, Source
from recovery.situation.reading import Incidents
from recovery.situation.situation import Situation
from recovery.text.errors import InputError
from recovery.verdict import Verdict


class Reversal(NamedTuple):
    """The opposite of one of a plan's decisions."""

    text: str
    instance: Any
    """The `Instance` that leads a method to plans with the opposite decision."""
    is_made: Callable[[PlanData], bool]


class Pinnable(Protocol):
    """The part of an `Instance` that it takes to try a pin."""

    situation: Situation[Any]

    def amended(self, incidents: Incidents) -> Self: ...

    def check(self, plan: Source) -> Verdict: ...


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
    instance: Pinnable, plan: PlanData, opposites: Iterable[Opposite]
) -> Iterator[Reversal]:
    """The reversals that these pins make. None takes the place of one of the user's own."""
    for opposite in spread({(own.flag, own.pin): own for own in opposites}.values()):
        try:
            pinned = instance.amended({opposite.flag: [opposite.pin]})
        except InputError:  # it clashes with the past, or with the user's own pins
            continue
        keeps_pins = len(pinned.situation.ended) == len(instance.situation.ended)
        if keeps_pins and not _obeys(pinned, plan):
            yield Reversal(opposite.text, pinned, partial(_obeys, pinned))


def _obeys(pinned: Pinnable, plan: PlanData) -> bool:
    return pinned.check(plan).valid
