"""What all formats share: who freed a place last, and a train's successive waits for one rival."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby
from typing import Generic, TypeVar

from recovery.plan.causes import Event

T = TypeVar("T")
E = TypeVar("E", bound=Event)


class Releases(Generic[T]):
    """For each place, when each holder lets the next one in."""

    def __init__(self, releases: Iterable[tuple[Hashable, int, T]]) -> None:
        self._times: dict[Hashable, list[int]] = defaultdict(list)
        self._holders: dict[Hashable, list[T]] = defaultdict(list)
        for place, time, holder in sorted(releases, key=lambda release: release[1]):
            self._times[place].append(time)
            self._holders[place].append(holder)

    def between(self, place: Hashable, after: int, until: int) -> Iterator[tuple[int, T]]:
        """The latest first."""
        times, holders = self._times[place], self._holders[place]
        for at in reversed(range(bisect_right(times, after), bisect_right(times, until))):
            yield times[at], holders[at]


def spells(held: Iterable[E]) -> Iterator[list[E]]:
    """One train's held events. Those in a row that wait for the same rival are one decision."""
    return (list(spell) for _, spell in groupby(held, lambda event: rival_of(event) or event))


def rival_of(event: Event) -> str:
    return event.binding.rival if event.binding else ""


def remark_on(event: Event) -> str:
    return event.binding.remark if event.binding else ""
