"""Orders and what is in force, as the terminal shows them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from recovery.cli.layout import section, wrapped
from recovery.plan.explanation import Action, by_actor, sentence
from recovery.situation.listing import in_force
from recovery.situation.situation import Situation

SHOWN_FOR_FIRST, SHOWN_FOR_OTHERS = 8, 4
"""Orders in a summary: for the actor that comes first, and for each of the others."""
LONGEST_NOTICE = 150
_FINGERPRINT = re.compile(r", fingerprint [0-9a-f]+")
"""A record knows a file by it, and a reader has no use for it."""


def all_orders(orders: Sequence[Action], *, is_marked: bool) -> Iterator[str]:
    """Each order under its actor, with its root cause. After an issued plan it `is_marked`."""
    for actor, own in by_actor(orders).items():
        yield from ("", _heading(actor, own))
        for order, head in zip(own, _heads(own, is_marked=is_marked), strict=True):
            yield from wrapped(order.text, head)
            for remark in _further_remarks(order):
                yield from wrapped(remark, " " * (len(head) + 2))


def first_orders(orders: Sequence[Action], *, is_marked: bool) -> Iterator[str]:
    """Each actor's next orders. Those that it has been given already make room."""
    is_whole = True
    for place, (actor, own) in enumerate(by_actor(orders).items()):
        by_need = sorted(range(len(own)), key=lambda at: own[at].state == "standing")
        shown = [
            own[at] for at in sorted(by_need[: SHOWN_FOR_OTHERS if place else SHOWN_FOR_FIRST])
        ]
        yield from ("", _heading(actor, own))
        for order, head in zip(shown, _heads(shown, is_marked=is_marked), strict=True):
            yield from wrapped(order.text, head)
        if rest := len(own) - len(shown):
            is_whole = False
            yield f"  and {rest:,} more"
    if not is_whole:
        yield from ("", f"`recover explain` lists all {len(orders):,} orders, with their causes.")


def situation_lines(situation: Situation[Any], most: int | None = None) -> Iterator[str]:
    """What this round has lifted or replaced, and what is in force: the `most` first of each."""
    notices = [f"{notice.id}  {notice.text}" for notice in in_force(situation)]
    for title, texts in ("News", situation.news), ("In force", notices):
        shown = [
            _FINGERPRINT.sub("", text if most is None else _brief(text)) for text in texts[:most]
        ]
        if rest := len(texts) - len(shown):
            shown.append(f"and {rest:,} more, which `recover explain` lists")
        yield from section(title, shown)


def _heading(actor: str, orders: Sequence[Action]) -> str:
    count = f"{len(orders):,} order{'s' * (len(orders) > 1)}"
    return f"For {actor}, {count}:" if actor else f"{count}:"


def _heads(orders: Sequence[Action], *, is_marked: bool) -> list[str]:
    """What stands before each order's text: its time and its state, in columns."""
    states = [f"{'amended' if own.amends else own.state}  " * is_marked for own in orders]
    clock_width, state_width = max(len(own.clock) for own in orders), max(map(len, states))
    return [
        f"  {order.clock:{clock_width}}  {state.ljust(state_width)}"
        for order, state in zip(orders, states, strict=True)
    ]


def _further_remarks(order: Action) -> Iterator[str]:
    """What its text does not say already."""
    if order.amends:
        yield f"It replaces: {order.amends}."
    rest = order.reason.removeprefix(sentence(order.text.partition("; ")[2])).strip()
    is_said = rest.removesuffix(".").casefold() in order.text.casefold()
    if not is_said and order.state != "withdrawn":  # the news is listed once, below
        yield rest


def _brief(text: str) -> str:
    """A feed's forecast has a part for every stop."""
    return text if len(text) <= LONGEST_NOTICE else f"{text[:LONGEST_NOTICE]}..."
