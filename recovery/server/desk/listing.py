"""The list of all that is in force, made from the very instance that a run solves."""

from typing import Any

from recovery.plan.form_wording import Values
from recovery.server.desk.amending import Amended
from recovery.server.desk.answers import Entry, Listing
from recovery.server.wording import Wording
from recovery.situation.notices import Notice
from recovery.storage.shifts import Contents


def contents_of(made: Amended, wording: Wording) -> Contents:
    instance, situation = made.instance, made.instance.situation
    live = [notice for notice in situation.notices if notice.is_live]
    gists = sorted(((wording.gist(n), n) for n in live), key=lambda pair: -pair[0].weight)
    typed = (notice for notice in situation.notices if not notice.is_live)
    listing = Listing(
        entries=[
            *(_entry(notice, *wording.filled_form(notice.flag, notice.text)) for notice in typed),
            *(_entry(notice, gist.text, {}) for gist, notice in gists),
        ],
        notes=list(map(wording.in_words, instance.notes)),
        objective=instance.objective,
        currency=instance.currency,
    )
    now = situation.now.text if situation.now else None
    return Contents(made.case, now, listing.model_dump(mode="json"))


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
