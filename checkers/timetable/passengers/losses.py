"""What is reported of the passengers. Unlike the routing, it needs no numpy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from recovery.verdict import Verdict


class Loss(NamedTuple):
    """The late or the stranded among those who were due to arrive on one train."""

    term: str
    train: str
    passengers: int
    seconds: int
    cost: float


class Account(NamedTuple):
    terms: dict[str, float]
    counts: dict[str, int]
    losses: list[Loss]

    def sentence(self) -> str:
        listed = ", ".join(f"{n:,} {key.replace('_', ' ')}" for key, n in self.counts.items())
        return f"Passengers: {listed}."


@dataclass(frozen=True)
class PassengerVerdict(Verdict):
    """On a valid plan for a timetable with demand."""

    passengers: Mapping[str, int] = field(default_factory=dict)
    losses: Sequence[Loss] = ()
