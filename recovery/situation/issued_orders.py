"""A plan's orders as its record keeps them, so that the next round knows what was given."""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_type_hints


class IssuedOrder(NamedTuple):
    """The fields that an `Action` has too mean the same, but keys and subjects are digests."""

    time: int
    clock: str
    who: str
    actor: str
    rank: int
    instruction: str
    cause: str
    lapses: bool
    key: str
    subject: str
    """Empty if it has none."""
    sequels: str
    """With blanks between them."""


_TYPES = get_type_hints(IssuedOrder)


def orders_from_json(data: object) -> tuple[IssuedOrder, ...] | None:
    """None if no orders are recorded. Raises a ValueError if they are damaged."""
    if data is None:
        return None
    if not (isinstance(data, list) and all(map(_is_order, data))):
        raise ValueError("the recorded orders are damaged. Make the plan again, or delete them.")
    return tuple(IssuedOrder(**own) for own in data)


def orders_as_json(orders: Sequence[IssuedOrder]) -> list[dict[str, Any]]:
    return [order._asdict() for order in orders]


def _is_order(data: object) -> bool:
    return isinstance(data, dict) and {key: type(own) for key, own in data.items()} == _TYPES
