"""Tracing an order back to the incident or the pin that it began with.

A domain says only what each change directly follows from. The search here does the rest.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from recovery.plan.explanation import sentence
from recovery.situation.situation import Situation

CHOSEN = "the plan chooses that"
"""The remark for a decision that no rule forces."""
HEADINGS = "Root cause", "Likely root cause", "Nearest incident or pin"
"""By the number of unsure leads on the way there."""
UNTRACED = "It does not trace back to any incident or pin."


@dataclass(frozen=True)
class Root:
    """An incident or a pin."""

    clause: str
    """As in "LIS is closed until 10:00"."""
    is_stand_in: bool = False
    """Whether it only stands for what has ended, or is not known."""


EARLIER_PLAN = Root("the issued plan", is_stand_in=True)
"""It stands for incidents and pins that have ended, so any that is in force tells more."""


class Lead(NamedTuple):
    """What a change follows from: a `Root`, or another change in the domain's own terms."""

    source: Hashable
    is_sure: bool = True
    """False if the two only go together, as do two changes to one vehicle's day."""


Why = tuple[str, Sequence[Lead]]
"""An order's remark, and what that follows from."""


def loosely(sources: Iterable[Hashable]) -> list[Lead]:
    return [Lead(source, is_sure=False) for source in sources]


class _Found(NamedTuple):
    root: Root
    doubts: int
    """How many of the leads to it are unsure."""


class RootCauses:
    def __init__(
        self, leads_of: Callable[[Hashable], Iterable[Lead]], situation: Situation[Any], news: str
    ) -> None:
        """`leads_of` gives a change's leads, the most telling first.

        `news` is the clause on what the round has lifted or replaced.
        """
        self._news = sentence(news) if news else ""
        self._last_resort = None if situation.issued is None else _Found(EARLIER_PLAN, 1)
        self._leads_of = cache(lambda change: tuple(leads_of(change)))
        self._nearest = cache(self._search)
        self._rootless: set[Hashable] = set()

    def reason(self, remark: str, leads: Sequence[Lead]) -> str:
        """An order's remark and its root cause, in sentences.

        If the first lead is surely a root, the remark is taken to say the same in fewer words,
        unless it ends with that root.
        """
        match leads:
            case [Lead(Root() as root, True), *_] if root is not EARLIER_PLAN:
                return sentence(remark if remark.endswith(root.clause) else root.clause)
        if not (found := self._best(leads) or self._last_resort):
            return f"{sentence(remark)} {UNTRACED}"
        root, is_earlier = found.root, found.root is EARLIER_PLAN
        heading = HEADINGS[1 if is_earlier else min(found.doubts, 2)]
        cause = f" {heading}: {root.clause}." * (root.clause not in remark)
        return sentence(remark) + cause + f" {self._news}" * bool(is_earlier and self._news)

    def cause(self, leads: Sequence[Lead]) -> str:
        """The clause of the root or likely root cause. Empty if no incident or pin is that."""
        found = self._best(leads)
        return (
            found.root.clause if found and found.doubts < 2 and not found.root.is_stand_in else ""
        )

    def _best(self, leads: Iterable[Lead]) -> _Found | None:
        best = None
        for lead in leads:
            if best and best.doubts <= (not lead.is_sure):
                continue
            if found := self._nearest(lead.source):
                found = found._replace(doubts=found.doubts + _is_doubted(lead))
                best = best if best and best.doubts <= found.doubts else found
        return best

    def _search(self, start: Hashable) -> _Found | None:
        """The root with the fewest unsure leads on the way, and then with the fewest leads."""
        frontier, turns, seen = [(0, 0, 0, start)], count(1), set[Hashable]()
        while frontier:
            doubts, steps, _, change = heappop(frontier)
            if isinstance(change, Root):
                return _Found(change, doubts)
            if change not in seen and change not in self._rootless:
                seen.add(change)
                for lead in self._leads_of(change):
                    place = doubts + _is_doubted(lead), steps + 1, next(turns)
                    heappush(frontier, (*place, lead.source))
        self._rootless |= seen
        return None


def _is_doubted(lead: Lead) -> bool:
    return not lead.is_sure or lead.source is EARLIER_PLAN
