"""One thing that is known or decided: an incident, a pin or an observation."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

from recovery.situation.feeds import LIVE

Kind = Literal["incident", "pin", "observation"]
Fact = TypeVar("Fact", covariant=True)


@dataclass(frozen=True)
class Notice(Generic[Fact]):
    kind: Kind
    flag: str
    text: str
    """What follows the flag. Plans record it, and it is read again in the next round."""
    fact: Fact
    """What it means, in the domain's own types."""
    subjects: frozenset[Hashable]
    """What it is about, such as each track that it closes."""
    start: float = -math.inf
    end: float = math.inf
    """The period of an incident that has one, on the domain's time axis."""
    id: str = ""
    typed: str = field(default="", compare=False)
    """What was given after the flag in this round. The domain may have completed it as `text`."""
    is_filed: bool = False
    """Whether it comes from the instance's files."""
    is_new: bool = False
    """Whether it was first given in this round."""
    reopens: bool = False
    """Whether it can allow a better plan, where most incidents only rule some out."""

    def __str__(self) -> str:
        return f'--{self.flag} "{self.text}"'

    @property
    def is_live(self) -> bool:
        """Whether a feed gave it, and will replace it."""
        return self.text.endswith(LIVE)

    def replaces(self, older: "Notice[object]", now: float) -> bool:
        """Whether this is news about all that an older notice is about.

        A period that starts later than the older one's is a further incident: to take it for a
        correction would lift the hours before it.
        """
        if self.kind != older.kind or not older.subjects <= self.subjects:
            return False
        return (
            self.start <= max(older.start, now)
            and self.start < older.end
            and older.start < self.end
        )
