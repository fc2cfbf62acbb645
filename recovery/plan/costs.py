"""Deviation costs: the price of a delay as a function of its size."""

from dataclasses import dataclass
from typing import NamedTuple


class Piece(NamedTuple):
    """Part of a cost curve: from a deviation of `start` on, `step` and `rate` for each unit."""

    start: int
    rate: float
    step: float = 0

    @classmethod
    def beyond(cls, allowance: int, rate: float, step: float) -> "Piece":
        """A piece that is due only once the deviation is more than `allowance`."""
        return cls(allowance + 1, rate, step + rate) if step else cls(allowance, rate)


@dataclass(frozen=True)
class CostCurve:
    """A sum of pieces. It never falls, so the earliest times of a plan are also its cheapest."""

    pieces: tuple[Piece, ...] = ()

    def __call__(self, deviation: int) -> float:
        due = (piece for piece in self.pieces if deviation >= piece.start)
        return sum(piece.step + piece.rate * (deviation - piece.start) for piece in due)

    def __add__(self, other: "CostCurve") -> "CostCurve":
        return CostCurve(self.pieces + other.pieces) if other.pieces else self

    def __mul__(self, weight: float) -> "CostCurve":
        if weight == 1:
            return self
        pieces = (Piece(start, rate * weight, step * weight) for start, rate, step in self.pieces)
        return CostCurve(tuple(pieces))

    def against(self, planned: int) -> "CostCurve":
        """The same prices as a curve over the new time, given the original one."""
        pieces = (Piece(planned + start, rate, step) for start, rate, step in self.pieces)
        return CostCurve(tuple(pieces))


FREE = CostCurve()
