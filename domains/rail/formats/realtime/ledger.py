"""The account of a feed's updates: which were left out, and why."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from recovery.situation.feeds import FeedUse

NAMED = 10


class UnusableError(Exception):
    """A trip's update cannot be used."""

    def __init__(self, reason: str, cause: str = "") -> None:
        """The note groups updates by `reason`, and gives the `cause` beside the trip's name."""
        super().__init__(reason, cause)
        self.reason, self.cause = reason, cause


class Ledger:
    """Counts a feed's updates, and collects the notes on those that are left out."""

    def __init__(self) -> None:
        self.total = 0
        self._dropped: dict[int, Any] = {}
        """By id. It keeps the library's object alive, so that the id stays its own."""
        self._counts = defaultdict[str, int](int)
        self._names = defaultdict[str, dict[str, None]](dict)
        self._remarks = defaultdict[str, dict[str, None]](dict)

    def drop(self, reason: str, name: str, *updates: Any) -> None:
        """An update of which anything is left out counts as not used."""
        fresh = {id(own): own for own in updates if id(own) not in self._dropped}
        self._dropped |= fresh
        self._counts[reason] += len(fresh)
        self._names[reason][name] = None

    def drop_trip(self, reason: str, update: Any, cause: str = "") -> None:
        trip = update.trip
        name = trip.trip_id or trip.modified_trip.affected_trip_id or trip.route_id or "(no id)"
        name = f"{name} {trip.start_time}".strip() + f" ({cause})" * bool(cause)
        self.drop(reason, name, *(update.stop_time_update or [update]))

    def remark(self, what: str, name: str) -> None:
        self._remarks[what][name] = None

    def use(self) -> FeedUse:
        return FeedUse(self.total - len(self._dropped), self.total)

    def notes(self, source: str) -> Iterator[str]:
        for reason, names in self._names.items():
            if count := self._counts[reason]:
                updates = f"{count:,} update{'s' * (count > 1)}"
                yield f"{source}: left out {updates} {reason}: {_some(names)}."
        for what, names in self._remarks.items():
            yield f"{source}: {what}: {_some(names)}."


def size_of(update: Any) -> int:
    """Each stop_time_update counts as one update, and so does a trip's update that has none."""
    return len(update.stop_time_update) or 1


def _some(names: dict[str, None]) -> str:
    rest = len(names) - NAMED
    return ", ".join(list(names)[:NAMED]) + f" and {rest:,} more" * (rest > 0)
