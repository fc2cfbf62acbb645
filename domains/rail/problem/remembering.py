"""Work on a part of a timetable that the next round, or the next plan, need not do again."""

from collections.abc import Callable
from typing import TypeVar

Inputs = TypeVar("Inputs")
Value = TypeVar("Value")


def remembered(
    part: object,
    topic: str,
    inputs: Inputs,
    work: Callable[[], Value],
    copy: Callable[[Inputs], Inputs] | None = None,
) -> Value:
    """What `work` gives, or what it gave last time on this topic if the `inputs` are equal.

    A part never changes, and holds one result for each topic. So memory does not grow with the
    day. Nobody may change the result. Inputs that their owner may change need a way to `copy` them.
    """
    latest = vars(part).get(topic)
    if latest is None or latest[0] != inputs:
        latest = vars(part)[topic] = copy(inputs) if copy else inputs, work()
    value: Value = latest[1]
    return value
