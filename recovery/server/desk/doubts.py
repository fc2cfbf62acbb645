"""What can be read and may be true, but is more likely a slip of the hand or of a feed's clock."""

import math
import time
from collections.abc import Iterator
from typing import Any

from recovery.plan.form_wording import Values
from recovery.plan.forms import Form
from recovery.plan.tables import TimeAxis
from recovery.plugins import Instance
from recovery.server.wording import typed_period
from recovery.situation.notices import Notice
from recovery.situation.situation import Present
from recovery.text.clock import DAY, format_clock, format_duration

HALF_DAY = DAY // 2
LONGEST_DELAY = 5 * 3600
LONGEST_TYPED_STEP, LONGEST_FEED_STEP = 3600, 15 * 60
"""From these steps of the present on, the controller is asked."""


def doubts_on_step(before: Instance, now: Present | None) -> Iterator[str]:
    if abs(step := _step(before, before.situation.now, now)) >= LONGEST_TYPED_STEP:
        yield f"This puts the time {format_duration(abs(step))} {'ahead' if step > 0 else 'back'}."


def doubt_on_snapshot(network: Instance, then: Present | None, now: Present | None) -> str:
    """After an outage a feed may jump, but then it agrees with the server's own clock."""
    if now is None or (step := _step(network, then, now)) < LONGEST_FEED_STEP:
        return ""
    if abs((posix_time(network, now) or 0) - time.time()) < LONGEST_FEED_STEP:
        return ""
    jump = f"Its time, {now.text}, is {format_duration(step)} after the time now."
    return f"{jump} If that is right, set the time now to it."


def doubts_on_entry(
    before: Instance, now: Present | None, notice: Notice[Any], form: Form, values: Values
) -> Iterator[str]:
    """`before` is the instance without the entry, and `values` are what was typed for it."""
    effect, unit = before.desk_forms().effect(notice), _axis(before).unit
    if effect.finished:
        yield f"{effect.finished} has already finished. Did you mean a later one?"
    if effect.seconds >= LONGEST_DELAY:
        yield f"That is {format_duration(effect.seconds)} off the timetable."
    if not (period := typed_period(form, values)) or math.inf in (-notice.start, notice.end):
        return
    start, end = (stamp.seconds for stamp in period)
    if now and notice.end <= now.time:
        yield "This period is already over."
        if start < end < HALF_DAY and (now.time - notice.end) * unit < HALF_DAY:
            afternoon = (format_clock(own + HALF_DAY) for own in (start, end))
            yield f"Did you mean {' to '.join(afternoon)}?"
    if (length := int(notice.end - notice.start) * unit) > HALF_DAY:
        cause = ", since it ends on the next day" * (end <= start and length <= DAY)
        yield f"This period lasts {format_duration(length)}{cause}."


def posix_time(instance: Instance, now: Present) -> int | None:
    """None if the instance has no date."""
    axis = _axis(instance)
    return None if axis.epoch is None else (now.time - axis.epoch) * axis.unit


def _step(instance: Instance, then: Present | None, now: Present | None) -> int:
    return (now.time - then.time) * _axis(instance).unit if now and then else 0


def _axis(instance: Instance) -> TimeAxis:
    return instance.time_axis or TimeAxis()
