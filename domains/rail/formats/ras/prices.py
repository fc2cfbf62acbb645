"""The competition's costs as curves over the starts of operations, in milliseconds.

Standing is the time to the arrival, less the running on each arc. Time on unpreferred track is the
moment of leaving it, less that of entering. Neither can steer a search, least of all when cut at
the horizon. So a plain price of lateness steers, and corrections turn it into the true one.
"""

from collections.abc import Iterable
from typing import Any

from checkers.ras import cost as rates
from checkers.ras.territory import SCHEDULED_CLASSES, Territory, Train
from recovery.plan.costs import CostCurve, Piece

PER_SECOND = 1000
HOUR = 3600 * PER_SECOND
UNPREFERRED = rates.UNPREFERRED_RATE / HOUR


def millis(seconds: float) -> int:
    return round(seconds * PER_SECOND)


class Prices:
    """One train's prices. The methods give arguments of `add_operation`."""

    def __init__(self, territory: Territory, train: Train) -> None:
        self._train, self._horizon = train, millis(territory.horizon)
        self._delay = rates.DELAY_RATES[train.priority] / HOUR
        self._until_horizon = self._delay * max(0, self._horizon - millis(train.entry))

    def of_arc(
        self, node: int, run: int, was_unpreferred: bool, is_unpreferred: bool
    ) -> dict[str, Any]:
        """The prices of an arc that the train enters at `node`, and runs over in `run`."""
        late, horizon, delay = self._schedule(node), self._horizon, self._delay
        true = self._until_reached(late) + self._clock(
            UNPREFERRED * (was_unpreferred - is_unpreferred)
        )
        true += [Piece(0, 0, -delay * run), Piece(horizon - run, delay), Piece(horizon, -delay)]
        return _corrected(UNPREFERRED * run * is_unpreferred, late, true)

    def of_arrival(self, alone: int, was_unpreferred: bool) -> dict[str, Any]:
        """The prices of the arrival, which would be at `alone` with the line to itself."""
        train, want = self._train, rates.WANT_RATE / HOUR
        late = [
            *self._schedule(train.destination),
            Piece(millis(train.want + rates.WANT_LATE), want),
        ]
        wanted = max(0, millis(train.want - rates.WANT_EARLY))
        early = [Piece(0, -want, want * wanted), Piece(wanted, want)]
        true = self._until_reached(late + early) + self._clock(
            self._delay + UNPREFERRED * was_unpreferred
        )
        true.append(Piece(0, 0, self._until_horizon - self._delay * self._horizon))
        return _corrected(0, [*late, Piece(alone, self._delay)], true)

    def of_never_starting(self) -> dict[str, Any]:
        return {"earliest": self._horizon, "fee": self._until_horizon}

    def _schedule(self, node: int) -> list[Piece]:
        train = self._train
        if node not in train.schedule or train.priority not in SCHEDULED_CLASSES:
            return []
        due = millis(train.schedule[node] + rates.SCHEDULE_ALLOWANCE)
        return [Piece(due, rates.SCHEDULE_RATE / HOUR)]

    def _clock(self, rate: float) -> list[Piece]:
        """The pieces that charge a rate for the time itself, up to the horizon."""
        return [Piece(0, rate), Piece(self._horizon, -rate)]

    def _until_reached(self, pieces: list[Piece]) -> list[Piece]:
        """The pieces, cut so that a node that is reached beyond the horizon costs nothing."""
        beyond = self._horizon + 1
        due = CostCurve(tuple(piece for piece in pieces if piece.start < beyond))
        return [*due.pieces, Piece(beyond, -sum(piece.rate for piece in due.pieces), -due(beyond))]


def _corrected(fee: float, steering: list[Piece], true: list[Piece]) -> dict[str, Any]:
    curve = CostCurve(tuple(steering))
    corrections = _merged([*true, *(curve * -1).pieces, Piece(0, 0, -fee)])
    return {"fee": fee, "curve": curve, "corrections": corrections}


def _merged(pieces: Iterable[Piece]) -> list[Piece]:
    sums: dict[int, Piece] = {}
    for start, rate, step in pieces:
        _, old_rate, old_step = sums.get(start, Piece(start, 0))
        sums[start] = Piece(start, old_rate + rate, old_step + step)
    return [piece for _, piece in sorted(sums.items()) if piece.rate or piece.step]
