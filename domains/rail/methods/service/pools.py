"""Where vehicles wait in the flow: each pool hands them from arrivals to later departures."""

from collections import deque
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from domains.rail.methods.service.program import Program

Source = TypeVar("Source")
Target = TypeVar("Target")


class _Move(NamedTuple):
    time: int
    is_leaving: bool
    variable: int


@dataclass
class Pool(Generic[Source, Target]):
    is_shunted: bool
    coming: dict[_Move, Source] = field(default_factory=dict)
    going: dict[_Move, Target] = field(default_factory=dict)

    def take(self, source: Source, ready: int, variable: int) -> None:
        self.coming[_Move(ready, False, variable)] = source

    def give(self, target: Target, leaves: int, variable: int) -> None:
        self.going[_Move(leaves, True, variable)] = target

    def add_rows(self, program: Program) -> None:
        """One for each row of arrivals with the departures after it. No vehicle is left over."""
        moves = sorted([*self.coming, *self.going])
        rows = [
            (is_leaving, [own.variable for own in row])
            for is_leaving, row in groupby(moves, _is_leaving)
        ]
        waiting = list[int]()
        for number, (is_leaving, variables) in enumerate(rows, 1):
            if not is_leaving:
                waiting += variables
                continue
            left = [program.amount()] if number < len(rows) - 1 else []
            program.balance(waiting, [*variables, *left])
            waiting = left
        if waiting:
            program.balance(waiting, [])

    def pairs(self, chosen: Container[int]) -> Iterator[tuple[Source, Target]]:
        """Vehicles leave in the order in which they came."""
        waiting = deque[Source]()
        for move in sorted(own for own in (*self.coming, *self.going) if own.variable in chosen):
            if move.is_leaving:
                yield waiting.popleft(), self.going[move]
            else:
                waiting.append(self.coming[move])


def _is_leaving(move: _Move) -> bool:
    return move.is_leaving
