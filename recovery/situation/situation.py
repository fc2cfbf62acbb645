"""All that a plan must take into account besides the published timetable."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, Self

from recovery.situation.issued_orders import IssuedOrder
from recovery.situation.notices import Fact, Kind, Notice
from recovery.text.errors import InputError
from recovery.text.words import shown

ALL = "all"
"""As an id: every incident and every pin."""
_LETTERS: Mapping[Kind, str] = {"incident": "I", "pin": "P", "observation": "O"}


class Present(NamedTuple):
    time: int
    """On the domain's time axis."""
    text: str
    """As `--now` takes it."""


class EarlierPresentError(InputError):
    """The present is given as earlier than it has been."""

    already: str
    """The present so far, as `--now` takes it."""


@dataclass(frozen=True)
class Situation(Generic[Fact]):
    now: Present | None = None
    notices: tuple[Notice[Fact], ...] = ()
    """The notices in force, the oldest first."""
    issued: Mapping[str, Any] | None = None
    """The plan that crews and passengers have been told, in the user's format."""
    ended: tuple[Notice[Fact], ...] = ()
    """The notices that this round has lifted or replaced."""
    lifted: frozenset[str] = frozenset()
    """The filed notices that any round has lifted or replaced, each as its flag and text."""
    numbered: int = 0
    """How many ids have been given. None is given twice in a day."""
    news: tuple[str, ...] = ()
    """A sentence for each notice that this round has lifted or replaced."""
    is_recorded: bool = False
    """Whether this round comes from a plan's record, which does not have `ended` and `is_new`."""
    is_restated: bool = False
    """Whether this round's only news is a feed that was written from the issued plan."""
    issued_orders: Sequence[IssuedOrder] | None = None
    """The orders that were given with the issued plan, if it records them."""

    @classmethod
    def filed(cls, notices: Iterable[Notice[Fact]], now: Present | None = None) -> Self:
        """The situation that an instance's files describe."""
        named = (replace(own, id=f"F{n}", is_filed=True) for n, own in enumerate(notices, 1))
        return cls(now, tuple(named))

    @property
    def incidents(self) -> list[Notice[Fact]]:
        return [notice for notice in self.notices if notice.kind == "incident"]

    @property
    def pins(self) -> list[Notice[Fact]]:
        return [notice for notice in self.notices if notice.kind == "pin"]

    @property
    def observations(self) -> list[Notice[Fact]]:
        return [notice for notice in self.notices if notice.kind == "observation"]

    @property
    def is_next_round(self) -> bool:
        """Whether the user has named the issued plan, and given the present."""
        return self.issued is not None and not self.is_recorded

    @property
    def may_keep_issued(self) -> bool:
        """Whether a valid issued plan stands: nothing has happened that could allow a better."""
        has_news = self.ended or any(
            n.is_new and (n.reopens or n.kind == "observation") for n in self.notices
        )
        return self.is_next_round and (self.is_restated or not has_news)

    @property
    def has_only_live_news(self) -> bool:
        """Whether this is a later round of a day with a feed, in which nobody has typed news."""
        changed = (*self.ended, *(notice for notice in self.notices if notice.is_new))
        has_feed = any(notice.is_live for notice in (*self.ended, *self.notices))
        is_routine = all(notice.is_live or notice.kind == "observation" for notice in changed)
        return self.is_next_round and has_feed and is_routine

    def at(self, now: Present) -> Self:
        """The situation at a later time. Going back would rewrite the past: that is refused."""
        if self.now and now.time < self.now.time:
            problem = f"it was {self.now.text} already. Give a later time."
            error = EarlierPresentError("--now", problem)
            error.already = self.now.text
            raise error
        return replace(self, now=now)

    def told(self, news: Iterable[Notice[Fact]]) -> Self:
        """The situation with each notice that it lacks, in place of those that this corrects.

        Notices that are given together all hold. A day's flags may all be given again in their
        order: one that a later one has replaced does not come back.
        """
        now = self.now.time if self.now else -math.inf
        given = list({str(notice): notice for notice in news}.values())
        if not given:
            return self
        place = {str(notice): at for at, notice in enumerate(given)}
        known, about = set(map(str, self.notices)), _by_subject(self.notices)
        added: list[Notice[Fact]] = []
        ended: dict[str, Notice[Fact]] = {}
        sentences: list[str] = []
        for at, notice in enumerate(given):
            related = {old.id: old for subject in notice.subjects for old in about[subject]}
            later = {id_ for id_, old in related.items() if place.get(str(old), -1) > at}
            if str(notice) in known or any(related[id_].replaces(notice, now) for id_ in later):
                continue
            id_ = f"{_LETTERS[notice.kind]}{self.numbered + len(added) + 1}"
            added.append(replace(notice, id=id_, is_new=True))
            for old in (related[key] for key in sorted(related.keys() - later - ended.keys())):
                if not old.is_new and notice.replaces(old, now):
                    ended[old.id] = old
                    sentences.append(f"{id_} {notice} replaces {old.id} {old}.")
        rest = self._ending(list(ended.values()), sentences)
        return replace(rest, notices=(*rest.notices, *added), numbered=self.numbered + len(added))

    def lifting(self, ids: Sequence[str]) -> Self:
        """The situation without these incidents and pins. An observation can only be corrected."""
        liftable = {notice.id.lower(): notice for notice in (*self.incidents, *self.pins)}
        wanted = [text.strip().lower() for text in ids]
        for text, given in zip(wanted, ids, strict=True):
            if text != ALL and text not in liftable:
                known = ", ".join(notice.id for notice in liftable.values())
                fix = f'Give one of {known}, or "{ALL}".' if known else "Leave the option out."
                problem = f"no incident or pin in force has the id {shown(given)}."
                raise InputError("--lift", f"{problem} {fix}")
        return self._lifting([n for id_, n in liftable.items() if {id_, ALL}.intersection(wanted)])

    def lifting_filed(self, texts: Collection[str]) -> Self:
        """The situation without the filed notices that another one has as `lifted`."""
        return self._lifting([n for n in self.notices if n.is_filed and str(n) in texts])

    def unlifting(self, notice: Notice[Fact], why: str) -> Self:
        """The situation with a notice that this round has lifted in force again."""
        stays = f"{notice.id} {notice} stays in force: {why}"
        return replace(
            self,
            notices=(*self.notices, notice),
            ended=tuple(own for own in self.ended if own is not notice),
            lifted=self.lifted - {str(notice)},
            news=tuple(stays if text == _lifted(notice) else text for text in self.news),
        )

    def has_ended(self, id_: str) -> bool:
        """Whether this can be the id of an incident or a pin that is no longer in force."""
        letter, number = id_.strip()[:1].upper(), id_.strip()[1:]
        if not (number.isdecimal() and len(number) < 10):
            return False
        is_filed = letter == "F"
        if any(n.id[1:] == number and n.is_filed == is_filed for n in self.notices):
            return False
        return bool(self.lifted) if is_filed else letter in "IP" and int(number) <= self.numbered

    def without(self, is_dropped: Callable[[Notice[Fact]], bool]) -> Self:
        """The situation without some notices, such as pins that are past. That is no news."""
        return replace(self, notices=tuple(n for n in self.notices if not is_dropped(n)))

    def _lifting(self, notices: Sequence[Notice[Fact]]) -> Self:
        return self._ending(notices, list(map(_lifted, notices)))

    def _ending(self, notices: Sequence[Notice[Fact]], sentences: Sequence[str]) -> Self:
        ids = {notice.id for notice in notices}
        return replace(
            self.without(lambda notice: notice.id in ids),
            ended=(*self.ended, *notices),
            lifted=self.lifted | {str(notice) for notice in notices if notice.is_filed},
            news=(*self.news, *sentences),
        )


def _lifted(notice: Notice[object]) -> str:
    return f"{notice.id} {notice} is lifted."


def _by_subject(notices: Iterable[Notice[Fact]]) -> Mapping[Hashable, list[Notice[Fact]]]:
    """A feed brings thousands of notices, too many to compare each with every other."""
    about = defaultdict[Hashable, list[Notice[Fact]]](list)
    for notice in notices:
        for subject in notice.subjects:
            about[subject].append(notice)
    return about
