"""All that a plan must take into account besides the published timetable."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, Self

from recovery.situation.notices import Fact, Kind, Notice
from recovery.text.errors import InputError, suggest

ALL = "all"
"""As an id: every incident and every pin."""
_LETTERS: Mapping[Kind, str] = {"incident": "I", "pin": "P", "observation": "O"}


class Present(NamedTuple):
    time: int
    """On the domain's time axis."""
    text: str
    """As `--now` takes it."""


@dataclass(frozen=True)
class Situation(Generic[Fact]):
    now: Present | None = None
    notices: tuple[Notice[Fact], ...] = ()
    """Those in force, the oldest first."""
    issued: Mapping[str, Any] | None = None
    """The plan that crews and passengers have been told, in the user's format."""
    ended: tuple[Notice[Fact], ...] = ()
    """The notices that this round has lifted or replaced."""
    lifted: frozenset[str] = frozenset()
    """The filed notices that any round has lifted or replaced, each as its flag and text."""
    numbered: int = 0
    """How many ids have been given. None is given twice in a day."""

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

    def at(self, now: Present) -> Self:
        """Raises InputError if the present would go back, which would rewrite the past."""
        if self.now and now.time < self.now.time:
            raise InputError("--now", f"it was {self.now.text} already. Give a later time.")
        return replace(self, now=now)

    def told(self, news: Iterable[Notice[Fact]]) -> Self:
        """With each notice that is not in force yet, in place of those that it corrects."""
        now, situation = self.now.time if self.now else -math.inf, self
        for notice in news:
            if any(str(known) == str(notice) for known in situation.notices):
                continue
            stale = [n for n in situation.notices if not n.is_new and notice.replaces(n, now)]
            number = situation.numbered + 1
            named = replace(notice, id=f"{_LETTERS[notice.kind]}{number}", is_new=True)
            situation = situation._ending(stale)
            situation = replace(situation, notices=(*situation.notices, named), numbered=number)
        return situation

    def lifting(self, ids: Sequence[str]) -> Self:
        """Without these incidents and pins. What was observed cannot be lifted, only corrected."""
        liftable = {notice.id.lower(): notice for notice in (*self.incidents, *self.pins)}
        wanted = [text.strip().lower() for text in ids]
        for text, given in zip(wanted, ids, strict=True):
            if text != ALL and text not in liftable:
                known = [notice.id for notice in liftable.values()]
                fix = suggest(given, known) if known else "Nothing is in force."
                raise InputError("--lift", f'no incident or pin has the id "{given}". {fix}')
        return self._ending(
            [own for id_, own in liftable.items() if {id_, ALL}.intersection(wanted)]
        )

    def without(self, is_dropped: Callable[[Notice[Fact]], bool]) -> Self:
        """Without some notices, such as pins that are past. That is no news."""
        return replace(self, notices=tuple(n for n in self.notices if not is_dropped(n)))

    def _ending(self, notices: Sequence[Notice[Fact]]) -> Self:
        ids = {notice.id for notice in notices}
        return replace(
            self.without(lambda notice: notice.id in ids),
            ended=(*self.ended, *notices),
            lifted=self.lifted | {str(notice) for notice in notices if notice.is_filed},
        )
