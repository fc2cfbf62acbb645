"""Telling the orders that are new from those that crews have been given already."""

from collections.abc import Hashable, Sequence

from recovery.plan.explanation import Action

DROPPED = "The new plan does without it."


def marked(orders: Sequence[Action], issued: Sequence[Action], news: str = "") -> list[Action]:
    """A plan's orders and those that it withdraws from the `issued` ones, in time order.

    `news` is a sentence on what has been lifted, for the reason of a withdrawal.
    """
    given, wanted = set(map(_decision, issued)), set(map(_decision, orders))
    dropped = [old for old in issued if _decision(old) not in wanted]
    replaced = {old.subject: _gist(old) for old in dropped if old.subject is not None}
    own = [
        new._replace(state="standing")
        if _decision(new) in given
        else new._replace(state="new", amends=replaced.get(new.subject, ""))
        for new in orders
    ]
    amended, reason = {new.subject for new in own if new.amends}, f"{DROPPED} {news}".strip()
    withdrawn = [
        # Its own reasons were worked out in today's situation, and not in that of its round.
        old._replace(text=_gist(old), state="withdrawn", reason=reason, pin=None)
        for old in dropped
        if not (old.lapses or old.subject in amended)
    ]
    return sorted([*withdrawn, *own], key=lambda order: order.time)


def _gist(order: Action) -> str:
    return order.gist or order.instruction


def _decision(order: Action) -> Hashable:
    return order.text if order.key is None else order.key
