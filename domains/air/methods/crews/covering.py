"""The master problem of the crew step: one column for each crew, and every flight crewed."""

import highspy
import numpy as np
from numpy.typing import NDArray

from domains.air.methods.planner import Planner
from domains.air.model.network import NONE, PAST
from recovery.kernels.jit import Records

LEEWAY = 1e-4
"""A row may be missed by so much for free. Of many optimal duals, that picks those nearest 0."""

Floats = NDArray[np.float64]


class Covering:
    """A row for each crew, and then for each *position*: a flight and a rank that it can take."""

    def __init__(self, planner: Planner, vacancy_price: float) -> None:
        fewest, most = _places(planner)
        self._is_position, self._crews = most > 0, planner.rosters.tables.crews
        self._fewest, self._most = fewest[most > 0], most[most > 0]
        self._prices = vacancy_price * planner.rosters.cockpits["weight"][np.nonzero(most)[0]]
        count, positions = len(self._crews), len(self._fewest)
        self._rows = np.full(most.shape, NONE, np.int32)
        self._rows[most > 0] = count + np.arange(positions)
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        lowest, highest = (np.append(np.ones(count), own) for own in (self._fewest, self._most))
        highs.addRows(len(lowest), lowest, highest, 0, np.zeros(len(lowest), np.int32), [], [])
        places, rows = np.arange(positions, dtype=np.int32), self._rows[most > 0]
        zeros, leeway = np.zeros(positions), np.full(positions, LEEWAY)
        for costs, upper, sign in (
            (self._prices, self._fewest, 1),
            *((zeros, leeway, s) for s in (1, -1)),
        ):
            highs.addCols(positions, costs, zeros, upper, positions, places, rows, zeros + sign)
        self._slacks = 3 * positions
        self.columns = list[tuple[int, tuple[int, ...]]]()
        """Each a crew and its legs."""
        self._known = dict[tuple[int, tuple[int, ...]], float]()

    def add(self, columns: Records, legs: NDArray[np.int32]) -> int:
        """Those that are legal and new. Says how many."""
        costs, starts, rows = list[float](), list[int](), list[int]()
        for (crew, length, cost, _), own in zip(columns.tolist(), legs, strict=True):
            column = crew, tuple(own[: max(length, 0)].tolist())
            if length == NONE or cost == np.inf or column in self._known:
                continue
            if NONE not in (covered := self._rows_of(column)):
                self._known[column] = cost
                self.columns.append(column)
                costs.append(cost)
                starts.append(len(rows))
                rows += [crew, *covered]
        count, entries = len(costs), (np.array(starts, np.int32), np.array(rows, np.int32))
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(
            count, np.array(costs), *bounds, len(rows), *entries, np.ones(len(rows))
        )
        return count

    def solve(self, seconds: float) -> bool:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.run()
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    @property
    def shares(self) -> Floats:
        """By column."""
        return np.array(self._highs.getSolution().col_value[self._slacks :])

    def duals(self) -> tuple[Floats, Floats]:
        """By crew; and by flight and rank, where it is -inf if there is no position."""
        duals, prizes = (
            np.array(self._highs.getSolution().row_dual),
            np.full(self._rows.shape, -np.inf),
        )
        prizes[self._is_position] = duals[len(self._crews) :]
        return duals[: len(self._crews)], prizes

    def bound(self, prizes: Floats, values: Floats) -> float:
        """The Lagrangian one, from the least that each crew costs less its prizes."""
        own = prizes[self._is_position]
        owed = np.where(own > 0, np.minimum(own, self._prices) * self._fewest, own * self._most)
        return float(owed.sum() + values.sum())

    def fix(self, column: int, *, is_taken: bool = True) -> None:
        self._highs.changeColBounds(self._slacks + column, is_taken, np.inf if is_taken else 0)

    def cost_of(self, columns: list[tuple[int, tuple[int, ...]]]) -> float:
        """Of one for each crew, with the vacancies that they leave."""
        rows = [row - len(self._crews) for column in columns for row in self._rows_of(column)]
        lacking = self._fewest - np.bincount(rows, minlength=len(self._fewest))
        return float(sum(map(self._known.__getitem__, columns)) + self._prices @ lacking.clip(0))

    def _rows_of(self, column: tuple[int, tuple[int, ...]]) -> list[int]:
        crew, legs = column
        operated = [leg >> 1 for leg in legs if not leg & 1]
        rows: list[int] = self._rows[operated, self._crews["rank"][crew]].tolist()
        return rows


def _places(planner: Planner) -> tuple[Floats, Floats]:
    """By flight and rank: the fewest and the most crews that operate it."""
    flights, tables = planner.schedule.flights, planner.rosters.tables
    posts = np.minimum(flights["number"], len(tables.posts) - 1)
    is_crewed = (flights["aircraft"] != NONE) & (flights["status"] != PAST)
    is_crewed &= tables.posts["is_operated"][posts]
    usual = tables.complements[planner.network.aircraft["model"][flights["aircraft"]]]
    surplus = tables.surpluses[posts]
    fewest, most = (usual + surplus.clip(max=0)).clip(0), usual + surplus.clip(0)
    return fewest * is_crewed[:, None] * 1.0, most * is_crewed[:, None] * 1.0
