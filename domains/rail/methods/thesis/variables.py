"""The MILP's variables. As in the thesis, i is a train, k a stay and t one of its tracks."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyomo.core as pyo

from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.problem.line import Track
from recovery.plan.costs import Piece

Rows = Iterator[tuple[Any, Any]]
"""What a rule yields: the index and the relation of each of its constraints."""


def add_time_variables(model: Any, space: SearchSpace) -> None:
    """Adds the thesis's x and z, and whether each step of a cost curve is due."""
    low, high = space.earliest, space.latest
    model.time = pyo.Var(range(len(low)), bounds=lambda _, n: (low[n], high[n]))
    due = [(n, piece) for n, piece in pieces(space) if piece.start <= high[n]]
    model.lateness = pyo.Var(
        [(n, piece.start) for n, piece in due if piece.rate],
        bounds=lambda _, n, start: (max(0, low[n] - start), high[n] - start),
    )
    model.overdue = _binary((n, piece.start) for n, piece in due if piece.step)


def add_train_variables(model: Any, space: SearchSpace) -> None:
    """Adds the thesis's q and y, and flags for periods, cancellations and connections."""
    numbering = space.numbering
    model.uses = _binary(
        (k, t) for k, tracks in enumerate(space.tracks) for t in range(len(tracks))
    )
    model.stops = _binary(numbering.stops)
    model.in_period = _binary(
        (k, p) for k, periods in space.periods.items() for p in range(len(periods))
    )
    model.cancelled = _binary(numbering.cancel_costs)
    model.broken = _binary(
        c for c, link in enumerate(numbering.links) if link.break_cost is not None
    )


def add_order_variables(model: Any, space: SearchSpace) -> None:
    """Adds the thesis's gamma and lambda, for the orders that the windows allow."""
    model.keeps_order = _binary(pair[:2] for pair in space.pairs if pair.may_keep)
    model.swaps_order = _binary(pair[:2] for pair in space.pairs if pair.may_swap)


def pieces(space: SearchSpace) -> Iterator[tuple[int, Piece]]:
    for curves in space.numbering.curves:
        yield from ((n, piece) for n, curve in curves.items() for piece in curve.pieces)


def uses(model: Any, space: SearchSpace, k: int, track: Track) -> Any:
    tracks = space.tracks[k]
    return model.uses[k, tracks.index(track)] if track in tracks else 0


def cancelled(model: Any, space: SearchSpace, train: int) -> Any:
    return model.cancelled[train] if train in space.numbering.cancel_costs else 0


def orders(model: Any) -> Iterator[tuple[int, int, Any]]:
    """The stay ahead, the stay behind, and the variable that says so."""
    yield from ((one, other, keeps) for (one, other), keeps in model.keeps_order.items())
    yield from ((other, one, swaps) for (one, other), swaps in model.swaps_order.items())


def _binary(index: Iterable[Any]) -> Any:
    return pyo.Var(list(index), domain=pyo.Binary)
