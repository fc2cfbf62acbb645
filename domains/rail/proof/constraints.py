"""Literals, clauses, edges and sums as Python states them, and as the solver's tables."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from domains.rail.model.graph import TICK_BITS
from domains.rail.proof.state import EDGE_ROW, LITERAL, TERM
from recovery.arrays import Integers
from recovery.kernels.jit import Records

Literal = tuple[int, int]
"""A bound, and the side that reaches it."""


class Edge(NamedTuple):
    """If `flag` is set, `later` follows `earlier` by `gap` seconds, or by `ticks` unless NONE."""

    earlier: int
    later: int
    gap: int
    ticks: int
    flag: int


class Sum(NamedTuple):
    """The variables, each times its coefficient, add up to at least `least`."""

    terms: Mapping[int, int]
    least: int


class Constraints(NamedTuple):
    """New variables and rows, ready to be copied into a solver."""

    bounds: Integers
    """The lower bound of each side."""
    choices: Integers
    """The flags that a search must decide."""
    owners: Integers
    """The train of each choice."""
    literals: Records
    clause_sizes: Integers
    edges: Records
    terms: Records
    sum_sizes: Integers
    limits: Integers

    @staticmethod
    def of(
        lower: Sequence[int] = (),
        upper: Sequence[int] = (),
        owners: Mapping[int, int] = {},
        clauses: Sequence[Sequence[Literal]] = (),
        edges: Sequence[Edge] = (),
        sums: Sequence[Sum] = (),
    ) -> "Constraints":
        """Tables of new variables with these bounds, and of these rows."""
        rows = np.zeros(2 * len(edges), EDGE_ROW)
        earlier, later, rows["gap"][::2], rows["ticks"][::2], flag = _columns(edges, 5)
        rows["source"][::2], rows["target"][::2], rows["flag"][::2] = (
            2 * earlier,
            2 * later,
            2 * flag,
        )
        # A variable is minus its complement, less 1, so every weight can be positive.
        weighted = [(abs(c), 2 * v + (c > 0)) for row in sums for v, c in row.terms.items()]
        limits = [-row.least - sum(c for c in row.terms.values() if c > 0) for row in sums]
        terms = np.zeros(len(weighted), TERM)
        terms["weight"], terms["side"] = _columns(weighted, 2)
        return Constraints(
            bounds=np.column_stack([_numbers(lower), ~_numbers(upper)]).ravel() << TICK_BITS,
            choices=_numbers(list(owners)),
            owners=_numbers(list(owners.values())),
            literals=np.array(list(chain.from_iterable(clauses)), LITERAL),
            clause_sizes=_numbers([len(clause) for clause in clauses]),
            edges=rows,
            terms=terms,
            sum_sizes=_numbers([len(row.terms) for row in sums]),
            limits=_numbers(limits),
        )


def at_least(variable: int, value: int) -> Literal:
    """The literal that a variable has at least this whole value."""
    return value << TICK_BITS, 2 * variable


def at_most(variable: int, value: int) -> Literal:
    """The literal that a variable has at most this whole value."""
    return ~value << TICK_BITS, 2 * variable + 1


def limits_of(limits: Mapping[int, int]) -> Records:
    """The literals that keep each variable within its limit."""
    return np.array([at_most(variable, limit) for variable, limit in limits.items()], LITERAL)


def lower_bounds(variables: Integers, values: ArrayLike) -> Records:
    """The literals that each variable is at least its value."""
    literals = np.zeros(len(variables), LITERAL)
    literals["side"], literals["bound"] = 2 * variables, _numbers(values) << TICK_BITS
    return literals


def upper_bounds(variables: Integers, values: ArrayLike) -> Records:
    """The literals that each variable is at most its value."""
    literals = lower_bounds(variables, ~_numbers(values))
    literals["side"] += 1
    return literals


def joined(*parts: Records) -> Records:
    """The literals of all the parts. They are copied as bytes, which is faster in numpy."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(LITERAL)


def _numbers(values: ArrayLike) -> Integers:
    return np.asarray(values, np.int64)


def _columns(rows: Sequence[Sequence[int]], width: int) -> Integers:
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width).T
