"""A situation as a plan records it, so that no command needs the flags again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self, TypeGuard

from recovery.situation.issued_orders import IssuedOrder, orders_as_json, orders_from_json
from recovery.situation.situation import Situation


class Entry(NamedTuple):
    id: str
    """Empty in a plan that recorded only flags."""
    flag: str
    text: str


@dataclass(frozen=True)
class Record:
    now: str | None = None
    entries: Sequence[Entry] = ()
    """The notices in force that are not in the instance's files."""
    lifted: Sequence[str] = ()
    """The notices of the instance's files that are not in force."""
    numbered: int = 0
    issued: Mapping[str, Any] | None = field(default=None, repr=False)
    """The plan that was issued before this one, less its own record."""
    news: Sequence[str] = ()
    """What the plan's round has lifted or replaced, in sentences."""
    orders: Sequence[IssuedOrder] | None = field(default=None, repr=False, compare=False)
    """The plan's own, less those that it withdraws. None if they were not recorded."""
    issued_orders: Sequence[IssuedOrder] | None = field(default=None, repr=False, compare=False)
    """Those of the plan that was issued before it."""

    @property
    def is_empty(self) -> bool:
        """Whether the plan was made from the instance's files alone."""
        return not (self.now or self.entries or self.lifted or self.numbered or self.issued)

    @classmethod
    def of(cls, situation: Situation[object], issued: Mapping[str, Any] | None) -> Self:
        entries = [Entry(n.id, n.flag, n.text) for n in situation.notices if not n.is_filed]
        now = situation.now.text if situation.now else None
        lifted = sorted(situation.lifted)
        news, orders = situation.news, situation.issued_orders
        return cls(now, entries, lifted, situation.numbered, issued, news, issued_orders=orders)

    @classmethod
    def of_flags(cls, flags: Mapping[str, Sequence[str]]) -> Self:
        """The record of a plan that has only each flag's texts, as in version 1 of our formats."""
        return cls(entries=[Entry("", flag, text) for flag in flags for text in flags[flag]])

    @classmethod
    def from_json(cls, data: object) -> Self:
        """Raises a ValueError that says what is wrong with the data."""
        match data:
            case {
                "now": str() | None as now,
                "notices": list() as notices,
                "lifted": list() as lifted,
                "numbered": int() as numbered,
                "issued": dict() | None as issued,
                **others,
            } if _are_texts(lifted) and _are_texts(news := others.get("news", [])):
                entries = tuple(map(_entry, notices))
                orders = (orders_from_json(others.get(key)) for key in ("orders", "issued_orders"))
                return cls(now, entries, tuple(lifted), numbered, issued, tuple(news), *orders)
        raise ValueError(f"the recorded situation is damaged. {_FIX}")

    def as_json(self) -> dict[str, Any]:
        orders = {"orders": self.orders, "issued_orders": self.issued_orders}
        return {
            "now": self.now,
            "notices": [entry._asdict() for entry in self.entries],
            "lifted": list(self.lifted),
            "numbered": self.numbered,
            "news": list(self.news),
            **{key: orders_as_json(own) for key, own in orders.items() if own is not None},
            "issued": self.issued,
        }


_FIX = "Make the plan again, or delete the record and give the flags."


def _are_texts(data: object) -> TypeGuard[list[str]]:
    return isinstance(data, list) and all(isinstance(text, str) for text in data)


def _entry(data: object) -> Entry:
    match data:
        case {"id": str() as id_, "flag": str() as flag, "text": str() as text}:
            return Entry(id_, flag, text)
    raise ValueError(f'a recorded notice needs the texts "id", "flag" and "text". {_FIX}')
