"""Telling the orders that are new from those that crews have been given already."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from hashlib import blake2b

from recovery.plan.explanation import Action, sentence
from recovery.situation.issued_orders import IssuedOrder

DROPPED = "The new plan does without it."


def as_issued(orders: Iterable[Action]) -> tuple[IssuedOrder, ...]:
    """What will be in force once a plan with these orders is issued."""
    return tuple(
        IssuedOrder(
            *(int(own.time), own.clock, own.who, own.actor, own.rank, own.instruction),
            *(own.cause, bool(own.lapses), _key(own), _subject(own)),
            sequels=" ".join(map(_digest, own.sequels)),
        )
        for own in orders
        if own.state != "withdrawn"
    )


def marked(
    orders: Sequence[Action],
    issued: Sequence[IssuedOrder],
    present: float,
    outstanding: Callable[[], Sequence[Action]],
    news: Callable[[], str],
) -> list[Action]:
    """A plan's orders and those that it withdraws from the `issued` ones, in time order.

    An order that was needed by the `present` may have been carried out, wholly or in part. Only
    for such a one is the issued plan asked what is `outstanding`, since that is slow.
    `news` gives the clause on what has been lifted, for the reason of a withdrawal.
    """
    kept = _given_again(orders, issued)
    repeated = {old.key for old in kept.values()}
    others = [old for old in issued if old.key not in repeated]
    begun = [old for old in others if old.time <= present]
    rests = _rests(begun, outstanding()) if begun else {}
    wanted, dropped, replaced = set(map(_key, orders)), [], dict[str, str]()
    for old in (old for old in others if old.time > present or old in rests):
        rest = rests.get(old, [])
        if rest and wanted.issuperset(map(_key, rest)):
            kept |= {_key(part): old._replace(instruction=part.instruction) for part in rest}
        else:
            subjects = {old.subject, *map(_subject, rest)} - {""}
            replaced |= dict.fromkeys(subjects, old.instruction)
            dropped.append((old, rest, subjects))
    own = [
        _standing(new, given)
        if (given := kept.get(_key(new)))
        else new._replace(state="new", amends=replaced.get(_subject(new), ""))
        for new in orders
    ]
    amended = {_subject(new) for new in own if new.amends}
    withdrawn = [
        _withdrawn(old, rest)
        for old, rest, subjects in dropped
        if amended.isdisjoint(subjects) and not _lapses(old, rest)
    ]
    clause = news() if withdrawn else ""
    reason = f"{DROPPED} {sentence(clause)}" if clause else DROPPED
    explained = (old._replace(reason=reason) for old in withdrawn)
    return sorted([*explained, *own], key=lambda order: order.time)


def _given_again(orders: Sequence[Action], issued: Sequence[IssuedOrder]) -> dict[str, IssuedOrder]:
    """By a new order's key, the issued one with that key or with the very same words."""
    keyed = {old.key: old for old in issued}
    worded = {(old.time, old.who, old.instruction): old for old in issued if not old.lapses}
    return {
        key: old
        for new, key in zip(orders, map(_key, orders), strict=True)
        if (old := keyed.get(key) or worded.get((new.time, new.who, new.instruction)))
    }


def _rests(
    begun: Sequence[IssuedOrder], outstanding: Iterable[Action]
) -> Mapping[IssuedOrder, list[Action]]:
    """What is left of each order, if anything is.

    Read in today's situation, a plan also seems to have orders that nobody gave. They are ignored.
    """
    owners = {name: old for old in begun for name in old.sequels.split()}
    owners |= {name: old for old in begun for name in (old.key, old.subject) if name}
    rests = defaultdict[IssuedOrder, list[Action]](list)
    for part in outstanding:
        if old := owners.get(_key(part)) or owners.get(_subject(part)):
            rests[old].append(part)
    return rests


def _standing(new: Action, old: IssuedOrder) -> Action:
    """It keeps its words, and its cause if that has passed."""
    _, separator, remark = new.text.partition("; ")
    text = old.instruction + separator + remark
    new = new._replace(state="standing", text=text, actor=old.actor, rank=old.rank)
    if new.cause or not (old.cause and remark):
        return new
    reason = f"{sentence(remark)} Root cause when it was issued: {old.cause}."
    return new._replace(cause=old.cause, reason=reason)


def _lapses(old: IssuedOrder, rest: Sequence[Action]) -> bool:
    return all(part.lapses for part in rest) if rest else old.lapses


def _withdrawn(old: IssuedOrder, rest: Sequence[Action]) -> Action:
    time, clock = (rest[0].time, rest[0].clock) if rest else (old.time, old.clock)
    order = Action(time, clock, old.who, old.instruction, state="withdrawn")
    return order._replace(actor=old.actor, rank=old.rank)


def _key(order: Action) -> str:
    return _digest(order.text if order.key is None else order.key)


def _subject(order: Action) -> str:
    return "" if order.subject is None else _digest(order.subject)


def _digest(value: Hashable) -> str:
    return blake2b(repr(value).encode(), digest_size=6).hexdigest()
