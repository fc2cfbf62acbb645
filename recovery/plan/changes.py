"""The changes of a plan against the original one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from recovery.text.clock import format_clock

Counts = Mapping[str, Mapping[str, int]]
"""How many trains, flights or passengers are in each state: `counts["trains"]["late"]`."""


class TimeText(str):
    """A change's words for a time, which keep that time for the data frames."""

    time: int
    """On the axis of a violation's `when`."""

    @classmethod
    def of(cls, time: int, text: str | None = None) -> Self:
        """Without a text, the time is in seconds, and is written as on a clock."""
        own = cls(format_clock(time) if text is None else text)
        own.time = time
        return own


class Change(NamedTuple):
    kind: str
    who: str
    where: str
    planned: str
    new: str
    cost: float

    def as_json(self) -> dict[str, object]:
        return self._replace(planned=str(self.planned), new=str(self.new))._asdict()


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
