"""A program over whole numbers whose rows may be conditional."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recovery.milp.arrays import Milp
from recovery.solving.clock import OutOfTime

Terms = Mapping[int, int]
"""A coefficient for each variable."""
ALWAYS = 0
"""The variable that is always 1."""
ROWS_BETWEEN_TIME_CHECKS = 1000


class ConditionalRow(NamedTuple):
    """A constraint: the terms add up to at least `least`, if all the flags of `when` are 1."""

    terms: Terms
    least: int
    when: Sequence[int]


class Program:
    """Integer variables and conditional rows, for CP-SAT or for a MILP solver with big Ms."""

    def __init__(self, seconds_left: Callable[[], float]) -> None:
        """An empty program. Adding a row raises OutOfTime once no time is left."""
        self._seconds_left = seconds_left
        self.lower, self.upper, self.is_flag = [1], [1], [True]
        self.rows: list[ConditionalRow] = []
        self.objective: Terms = {}

    def number(self, lower: int, upper: int) -> int:
        """Adds an integer variable, and returns its index."""
        self.lower.append(lower)
        self.upper.append(upper)
        self.is_flag.append(False)
        return len(self.lower) - 1

    def flag(self) -> int:
        """Adds a binary variable, and returns its index."""
        flag = self.number(0, 1)
        self.is_flag[flag] = True
        return flag

    def require(self, terms: Terms, least: int, when: Iterable[int] = ()) -> None:
        """Adds a row, unless the bounds imply it. Raises OutOfTime if no time is left."""
        if len(self.rows) % ROWS_BETWEEN_TIME_CHECKS == 0 and self._seconds_left() <= 0:
            raise OutOfTime
        if self.shortfall(terms, least) > 0:
            self.rows.append(
                ConditionalRow(terms, least, [flag for flag in when if flag != ALWAYS])
            )

    def require_after(self, later: int, earlier: int, gap: int, when: Iterable[int] = ()) -> None:
        """Keeps one time at least `gap` after another, if the flags of `when` are set."""
        self.require(total([later], [earlier]), gap, when)

    def require_next(self, later: int, earlier: int, gap: int, when: Iterable[int] = ()) -> None:
        """Like `require_after`, for two events of a path, which keep their order in a second."""
        self.require_after(later, earlier, gap, when)

    def require_same(self, moment: int, other: int, when: Iterable[int]) -> None:
        self.require_after(moment, other, 0, when)
        self.require_after(other, moment, 0, when)

    def shortfall(self, terms: Terms, least: int) -> int:
        """The most by which the bounds let a row be missed: its tightest big M."""
        lower, upper = self.lower, self.upper
        return least - sum(c * (lower[v] if c > 0 else upper[v]) for v, c in terms.items())

    def is_clause(self, terms: Terms, least: int) -> bool:
        """Whether a row has only flags, of which any one satisfies it if set the right way."""
        if any(c and not self.is_flag[v] for v, c in terms.items()):
            return False
        shortfall = self.shortfall(terms, least)
        return all(abs(c) >= shortfall for v, c in terms.items() if c and v != ALWAYS)

    def completed(self, known: Mapping[int, int]) -> list[int]:
        """All variables' values, given some. The others are as low as the rows allow."""
        values = [known.get(variable, lower) for variable, lower in enumerate(self.lower)]
        raising = [
            (row, variable)
            for row in self.rows
            for variable, coefficient in row.terms.items()
            if coefficient > 0 and variable not in known
        ]
        for (terms, least, when), variable in raising:
            missing = least - sum(c * values[v] for v, c in terms.items())
            if missing > 0 and all(values[flag] for flag in when):
                values[variable] += -(-missing // terms[variable])
        return values

    def as_milp(self) -> Milp:
        """The program with a big M in place of each row's conditions."""
        entries, leasts = [], []
        for number, (terms, least, when) in enumerate(self.rows):
            big_m = self.shortfall(terms, least)
            entries += [(number, *term) for term in terms.items()]
            entries += [(number, flag, -big_m) for flag in when]
            leasts.append(least - big_m * len(when))
        rows, columns, coefficients = np.array(entries, np.int64).reshape(-1, 3).T
        costs = np.zeros(len(self.lower))
        costs[list(self.objective)] = list(self.objective.values())
        lower, upper = np.array([self.lower, self.upper], np.float64)
        matrix = rows, columns, coefficients.astype(np.float64)
        row_bounds = np.array(leasts, np.float64), np.full(len(leasts), math.inf)
        return Milp(costs, lower, upper, np.array(self.is_flag), *matrix, *row_bounds)


def total(added: Iterable[int], subtracted: Iterable[int] = ()) -> dict[int, int]:
    """The terms of a sum of variables, less some others."""
    terms: dict[int, int] = {}
    for variables, sign in (added, 1), (subtracted, -1):
        for variable in variables:
            terms[variable] = terms.get(variable, 0) + sign
    return terms
