"""What a round has lifted. A plan's record keeps that only as its sentences of news."""

import math
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from recovery.situation.notices import Notice
from recovery.situation.reading import FlagReader
from recovery.situation.situation import Situation

_LIFT = re.compile(r'(?P<id>\w+) --(?P<flag>\S+) "(?P<text>.*)" is lifted\.', re.DOTALL)
LONGEST_QUOTE = 100


def lift_clause(situation: Situation[Any]) -> str:
    """As in 'I1 --delay "310=5min" is lifted', or "I1, P2 are lifted". Empty if nothing is."""
    lifts = _lifts(situation)
    if len(lifts) == 1 and len(lifts[0]["text"]) <= LONGEST_QUOTE:
        return lifts[0][0].removesuffix(".")
    ids = ", ".join(lift["id"] for lift in lifts[:5]) + " and others" * bool(lifts[5:])
    return ids and f"{ids} {'are' if lifts[1:] else 'is'} lifted"


def cut_short(
    reader: FlagReader, situation: Situation[Any], flags: Container[str]
) -> Iterator[Notice[Any]]:
    """The incidents of these flags that the round has lifted in the midst of their periods.

    One is left out if another incident still holds for any of its subjects.
    """
    if not (lifts := [own for own in _lifts(situation) if own["flag"] in flags]):
        return
    now = situation.now.time if situation.now else -math.inf
    held = {subject for own in situation.incidents if own.end > now for subject in own.subjects}
    for lift in lifts:
        with suppress(ValueError):  # the past may have changed, so that it no longer fits
            notice = reader.read_flag(lift["flag"], lift["text"], situation)
            if notice.start < now < notice.end and held.isdisjoint(notice.subjects):
                yield replace(notice, id=lift["id"], text=lift["text"])


def _lifts(situation: Situation[Any]) -> list[re.Match[str]]:
    return list(filter(None, map(_LIFT.fullmatch, situation.news)))
