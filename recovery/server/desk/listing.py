"""The list of all that is in force, made from the very instance that a run solves."""

import math
from collections.abc import Sequence
from typing import Any

from recovery.plan.form_wording import Values
from recovery.server.desk.amending import Amended
from recovery.server.desk.answers import Entry, Listing, SetAside
from recovery.server.wording import Wording, typed_period
from recovery.situation.notices import Notice
from recovery.storage.shifts import Contents, Shifts


def set_aside_in(shifts: Shifts, shift: int) -> list[SetAside]:
    return [SetAside(**own) for own in shifts.set_aside(shift)]


def contents_of(made: Amended, wording: Wording, earlier: Sequence[SetAside] = ()) -> Contents:
    """What was set aside `earlier` is still shown, unless it is in force again."""
    instance, situation = made.instance, made.instance.situation
    live = [notice for notice in situation.notices if notice.is_live]
    gists = sorted(((wording.gist(n), n) for n in live), key=lambda pair: -pair[0].weight)
    typed = (notice for notice in situation.notices if not notice.is_live)
    back = {(notice.flag, notice.text) for notice in made.added}
    listing = Listing(
        set_aside=[
            *(SetAside(**dict(_typed(own, wording)), cause=why) for own, why in made.set_aside),
            *(own for own in earlier if (own.flag, own.text) not in back),
        ],
        entries=[
            *(_typed(notice, wording) for notice in typed),
            *(_entry(notice, gist.text, {}) for gist, notice in gists),
        ],
        notes=list(map(wording.in_words, instance.notes)),
        objective=instance.objective,
        currency=instance.currency,
    )
    now = situation.now.text if situation.now else None
    return Contents(made.case, now, listing.model_dump(mode="json"))


def _typed(notice: Notice[Any], wording: Wording) -> Entry:
    entry = _entry(notice, *wording.filled_form(notice.flag, notice.text))
    if notice.end < math.inf and (
        period := typed_period(wording.form(entry.flag, entry.title), entry.values)
    ):
        start, end = period
        entry.ends_next_day = end.day is None and end.seconds <= start.seconds
    return entry


def _entry(notice: Notice[Any], title: str, values: Values) -> Entry:
    return Entry(
        id=notice.id,
        kind=notice.kind,
        flag=notice.flag,
        text=notice.text,
        title=title,
        values=values,
        is_filed=notice.is_filed,
        is_live=notice.is_live,
        is_new=notice.is_new,
    )
