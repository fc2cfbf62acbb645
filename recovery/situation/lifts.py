"""What a round has lifted or replaced. A plan's record keeps that only as its sentences of news."""

import math
import re
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from recovery.situation.feeds import LIVE
from recovery.situation.notices import Notice
from recovery.situation.reading import FlagReader
from recovery.situation.situation import Situation

_NOTICE = r'(?P<id>[FIP]\d+) --(?P<flag>\S+) "(?P<text>.*)"'
_LIFT = re.compile(rf"{_NOTICE} is lifted\.", re.DOTALL)
_REVISION = re.compile(rf'{_NOTICE} replaces \w+ --\S+ ".*"\.', re.DOTALL)
MOST_NAMED = 2
FROM_THE_FEED = "the live feed has revised its reports"

Wording = Callable[[Notice[Any], bool], str]
"""A clause on a notice that is lifted, or else has replaced another. It may be empty."""


def news_clause(reader: FlagReader, situation: Situation[Any], wording: Wording) -> str:
    """As in "P3 is fit again". Empty if the round has ended no incident and no pin."""
    found = [own for text in situation.news if (own := _news(text))]
    typed = [own for own in found if not own["text"].endswith(LIVE)]
    clauses = dict[str, None]()
    for news in typed[:MOST_NAMED]:
        notice, is_lifted = _notice(reader, situation, news), news.re is _LIFT
        kind = "a pin" if news["id"].startswith("P") else "an incident"
        plain = f"{kind} is {'lifted' if is_lifted else 'revised'}"
        clauses[(notice and wording(notice, is_lifted)) or plain] = None
    if typed[MOST_NAMED:]:
        return f"{', '.join(clauses)}, and there is more news"
    return ", and ".join(clauses) or FROM_THE_FEED * bool(found)


def cut_short(
    reader: FlagReader, situation: Situation[Any], flags: Container[str]
) -> Iterator[Notice[Any]]:
    """The incidents of these flags that the round has lifted in the midst of their periods.

    One is left out if another incident still holds for any of its subjects.
    """
    lifts = [own for own in map(_LIFT.fullmatch, situation.news) if own and own["flag"] in flags]
    if not lifts:
        return
    now = situation.now.time if situation.now else -math.inf
    held = {subject for own in situation.incidents if own.end > now for subject in own.subjects}
    for notice in filter(None, (_notice(reader, situation, lift) for lift in lifts)):
        if notice.start < now < notice.end and held.isdisjoint(notice.subjects):
            yield notice


def _news(text: str) -> re.Match[str] | None:
    return _LIFT.fullmatch(text) or _REVISION.fullmatch(text)


def _notice(
    reader: FlagReader, situation: Situation[Any], news: re.Match[str]
) -> Notice[Any] | None:
    with suppress(ValueError):  # the past may have changed, so that it no longer fits
        notice = reader.read_flag(news["flag"], news["text"], situation)
        return replace(notice, id=news["id"], text=news["text"])
    return None
