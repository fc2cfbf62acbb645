"""Dirty data that a reader works around, so that the instance can still be solved."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

LISTED_BY = ", which `recover validate` lists"
"""The desk leaves this out of its notes, since a controller has no command line."""


class Flaw(NamedTuple):
    """Something in a file that cannot be true, and what is made of it."""

    kind: str
    """A summary shows only the first flaw of each kind."""
    where: str
    problem: str
    fix: str

    def __str__(self) -> str:
        return f"{self.where}: {self.problem} {self.fix}"


def in_brief(flaws: Iterable[Flaw]) -> list[str]:
    """One note for each kind of flaw."""
    kinds = defaultdict[str, list[Flaw]](list)
    for flaw in flaws:
        kinds[flaw.kind].append(flaw)
    return [
        first.problem + f" There are {len(rest) + 1} such flaws{LISTED_BY}." * bool(rest)
        for first, *rest in kinds.values()
    ]
