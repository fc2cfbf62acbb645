"""The master problem of the crew step: one column for each crew, and every flight crewed."""

import highspy
import numpy as np
from numpy.typing import NDArray

from domains.air.methods.planner import Planner
from domains.air.model.network import NONE, PAST
from recovery.arrays import Floats
from recovery.kernels.jit import Records

LEEWAY = 1e-4
"""A row may be missed by so much for free. Of many optimal duals, that picks those nearest 0."""
BOX, GROWTH = 0.3, 2.0
"""A dual is first held within so many deadheads' price, and its box grows while it is pressed."""
WHOLE = 0.99
"""A column with a greater share counts as chosen."""
MOST_NODES = 500

Column = tuple[int, tuple[int, ...]]
"""A crew and its legs."""


class Covering:
    """A row for each crew, and then for each *position*: a flight and a rank that it can take."""

    def __init__(self, planner: Planner, vacancy_price: float) -> None:
        fewest, most = _places(planner)
        self._is_position, self._crews = most > 0, planner.rosters.tables.crews
        self._fewest, self._most = fewest[most > 0], most[most > 0]
        self._prices = vacancy_price * planner.rosters.staffing["weight"][np.nonzero(most)[0]]
        count, positions = len(self._crews), len(self._fewest)
        self._rows = np.full(most.shape, NONE, np.int32)
        self._rows[most > 0] = count + np.arange(positions)
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        lowest, highest = (np.append(np.ones(count), own) for own in (self._fewest, self._most))
        highs.addRows(len(lowest), lowest, highest, 0, np.zeros(len(lowest), np.int32), [], [])
        places, rows = np.arange(positions, dtype=np.int32), self._rows[most > 0]
        zeros = np.zeros(positions)
        deadhead = max(1.0, planner.rosters.tables.prices["deadhead"][0])
        self._box = np.full(2 * positions, BOX * deadhead)
        """The price of a crew too few in each position, and then of one too many."""
        self._widest = np.append(self._prices, np.full(positions, np.inf))
        for costs, upper in ((self._box, np.inf), (0 * self._box, LEEWAY)):
            for own, sign in zip(np.split(costs, 2), (1, -1), strict=True):
                bounds = zeros, zeros + upper
                highs.addCols(positions, own, *bounds, positions, places, rows, zeros + sign)
        self._slacks = 4 * positions
        self.columns, self._known = list[Column](), dict[Column, float]()

    def add(self, columns: Records, legs: NDArray[np.int32]) -> int:
        """Adds the columns that are legal and new, and says how many."""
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

    def widen(self) -> bool:
        """Raises the price of each row that the solution misses. Says whether there was one."""
        used = np.array(self._highs.getSolution().col_value[: len(self._box)]) > LEEWAY
        pressed = np.flatnonzero(used & (self._box < self._widest)).astype(np.int32)
        self._box[pressed] = np.minimum(GROWTH * self._box, self._widest)[pressed]
        self._highs.changeColsCost(len(pressed), pressed, self._box[pressed])
        return len(pressed) > 0

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    def split_columns(self) -> list[int]:
        """The columns that the solution takes in part, the greatest share first."""
        shares = self._shares(self._highs)
        split = np.flatnonzero((shares > 1 - WHOLE) & (shares < WHOLE))
        return [int(n) for n in split[np.argsort(-shares[split], kind="stable")]]

    def chosen(self) -> list[Column]:
        """The columns of a solution in which none is split."""
        return self._chosen(self._highs)

    def best_whole(self, start: list[Column], seconds: float) -> list[Column]:
        """The best choice that branching finds among the known columns. Empty if it finds none."""
        model, count = self._highs.getLp(), len(self._fewest)
        costs, uppers = np.array(model.col_cost_), np.array(model.col_upper_)
        costs[:count], uppers[count : self._slacks] = self._prices, 0
        model.col_cost_, model.col_upper_ = costs, uppers
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
        highs.setOptionValue("time_limit", seconds)
        highs.setOptionValue("objective_bound", self.cost_of(start))
        highs.passModel(model)
        highs.run()
        return self._chosen(highs) if highs.getSolution().value_valid else []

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

    def take(self, columns: list[int]) -> None:
        """Fixes these columns, and frees all others."""
        count = len(self.columns)
        lowest = np.isin(np.arange(count), columns).astype(np.float64)
        places = self._slacks + np.arange(count, dtype=np.int32)
        self._highs.changeColsBounds(count, places, lowest, np.full(count, np.inf))

    def cost_of(self, columns: list[Column]) -> float:
        """The cost of a column for each crew, with the vacancies left. Infinite if overmanned."""
        rows = [row - len(self._crews) for column in columns for row in self._rows_of(column)]
        on_board = np.bincount(rows, minlength=len(self._fewest))
        if (on_board > self._most).any():
            return np.inf
        lacking = (self._fewest - on_board).clip(0)
        return float(sum(map(self._known.__getitem__, columns)) + self._prices @ lacking)

    def _shares(self, highs: highspy.Highs) -> Floats:
        return np.array(highs.getSolution().col_value[self._slacks :])

    def _chosen(self, highs: highspy.Highs) -> list[Column]:
        return sorted(self.columns[n] for n in np.flatnonzero(self._shares(highs) >= WHOLE))

    def _rows_of(self, column: Column) -> list[int]:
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
