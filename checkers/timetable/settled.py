"""What an issued plan has decided for good. A later plan repeats it, and pays nothing for it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from checkers.timetable.plan_file import WrittenTrain
from recovery.verdict import Violation


class Settled(NamedTuple):
    cancelled: Sequence[str] = ()
    """The timetable no longer has these trains."""
    detours: Mapping[str, Sequence[int]] = MappingProxyType({})
    """By train. They are now its planned way."""

    @classmethod
    def of(cls, issued: Mapping[str, Any], names: Collection[str]) -> Self:
        trains = {str(t["name"]): t for t in issued["trains"] if str(t["name"]) in names}
        return cls(
            [name for name, train in trains.items() if train.get("cancelled")],
            {name: train["detours"] for name, train in trains.items() if train.get("detours")},
        )

    def rest_of(self, plan: list[WrittenTrain]) -> list[WrittenTrain]:
        return [
            train._replace(detours=()) if train.name in self.detours else train
            for train in plan
            if train.name not in self.cancelled
        ]

    def violations(self, plan: list[WrittenTrain]) -> Iterator[Violation]:
        by_name = {train.name: train for train in plan}
        for name in self.cancelled:
            if name not in by_name or by_name[name].calls is not None:
                message = f"The issued plan cancels train {name}, so this one must list it so too."
                yield Violation("issued", message, (name,))
        for name, numbers in self.detours.items():
            train = by_name.get(name)
            if train and train.calls and sorted(train.detours) != sorted(numbers):
                message = f"Train {name} must list the detours of the issued plan, and no others."
                yield Violation("issued", message, (name,))


NOTHING = Settled()
