"""Telling the orders that are new from those that crews have been given already."""

from collections.abc import Hashable, Sequence

from recovery.plan.explanation import Action


def marked(orders: Sequence[Action], issued: Sequence[Action]) -> list[Action]:
    """A plan's orders and those that it withdraws from the `issued` ones, in time order."""
    given, wanted = set(map(_decision, issued)), set(map(_decision, orders))
    amended = {order.subject for order in orders} - {None}
    dropped = (old for old in issued if _decision(old) not in wanted)
    withdrawn = [_withdrawn(old) for old in dropped if old.subject not in amended]
    own = [new._replace(state="standing" if _decision(new) in given else "new") for new in orders]
    return sorted([*withdrawn, *own], key=lambda order: order.time)


def _withdrawn(order: Action) -> Action:
    """The order less its reasons. They were worked out in today's situation, and not in its own."""
    text, reason = order.gist or order.instruction, "The new plan does without it."
    return order._replace(text=text, state="withdrawn", reason=reason, pin=None)


def _decision(order: Action) -> Hashable:
    return order.text if order.key is None else order.key
