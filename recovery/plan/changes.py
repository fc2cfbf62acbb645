"""The changes of a plan against the original one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

Counts = Mapping[str, Mapping[str, int]]
"""How many trains, flights or passengers are in each state: `counts["trains"]["late"]`."""


class Change(NamedTuple):
    kind: str
    who: str
    where: str
    planned: str
    new: str
    cost: float


def affected(changes: Iterable[Change]) -> Counter[str]:
    """For each kind of change, how many trains, flights or the like have one."""
    who: dict[str, set[str]] = {}
    for change in changes:
        who.setdefault(change.kind, set()).add(change.who)
    return Counter({kind: len(names) for kind, names in who.items()})


def costliest(changes: Iterable[Change], count: int) -> list[Change]:
    """A train late at twenty stops would fill the list, so each has one change of a kind."""
    worst: dict[tuple[str, str], Change] = {}
    for change in sorted(changes, key=lambda change: -change.cost):
        worst.setdefault((change.kind, change.who), change)
    return list(worst.values())[:count]
