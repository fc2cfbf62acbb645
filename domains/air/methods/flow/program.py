"""The linear program over given hops."""

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from domains.air.methods.flow.hops import Hops
from domains.air.methods.flow.nodes import Nodes
from domains.air.methods.flow.options import Options
from domains.air.methods.flow.pricing import Duals
from recovery.kernels.jit import Records
from recovery.solving.clock import Clock

FAULT_SHARE = 10
"""An aircraft too many for the stands, or out of a required position, costs so many flights."""


class Program:
    """The flow over given hops, held by HiGHS."""

    def __init__(self, options: Options, hops: Hops, columns: Records) -> None:
        """The program's columns are the hops, waits on the ground, and aircraft too many or few."""
        self._options, self._hops, self.columns = options, hops, columns
        self._nodes = nodes = Nodes(options, hops, columns)
        network, count = options.network, len(nodes)
        flying = _ones(nodes.origins, count) - _ones(nodes.destinations, count)
        waiting = _ones(nodes.waits, count) - _ones(nodes.waits + 1, count)
        ending, (use, limits) = _ones(nodes.ends, count), self._side_constraints()
        crowding = -_ones(np.arange(len(limits) - len(network.stands), len(limits)), len(limits))
        blocks = [[flying, waiting, ending, -ending, None], [use, None, None, None, crowding]]
        fault = FAULT_SHARE * float(np.median(network.flights["saving"]))
        astray = min(fault, network.shortfall_costs[network.aircraft["classes"][0, 1:]].sum())
        sizes = len(nodes.waits) + len(nodes.ends), len(nodes.ends), len(network.stands)
        costs = np.append(hops.costs(columns), np.repeat([0, astray, fault], sizes))
        supply, matrix = self._supply(), sparse.block_array(blocks, format="csc")
        lowest = np.append(supply, np.full(len(limits), -np.inf))
        self._highs = _solver(matrix, costs, lowest, np.append(supply, limits))

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    @property
    def is_solved(self) -> bool:
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    @property
    def flows(self) -> NDArray[np.float64]:
        return np.array(self._highs.getSolution().col_value[: len(self.columns)])

    def solve(self, clock: Clock, *, is_central: bool = False) -> bool:
        """A central solution has steadier duals. Any other is a vertex, to begin the next."""
        has_basis = self._highs.getBasis().valid
        self._highs.setOptionValue("solver", "simplex" if has_basis else "ipm")
        self._highs.setOptionValue("run_crossover", "off" if is_central else "on")
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(clock.remaining, 0))
        self._highs.run()
        return self.is_solved

    def bound(self, columns: NDArray[np.int64], least: float, most: float) -> None:
        bounds = np.full(len(columns), least), np.full(len(columns), most)
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), *bounds)

    def duals(self) -> Duals:
        sizes = len(self._nodes), len(self._options.network.flights), len(self._options.slots)
        nodes, *sides = np.split(np.array(self._highs.getSolution().row_dual), np.cumsum(sizes))
        return Duals(*self._nodes.by_minute(nodes), *sides)

    def _supply(self) -> NDArray[np.int64]:
        """By node: the aircraft that start there, less those that are wanted there at the end."""
        network, nodes = self._options.network, self._nodes
        classes = np.zeros(len(network.type_swaps), np.int64)
        classes[network.aircraft["model"]] = network.aircraft["classes"][:, 1]
        supply = np.bincount(nodes.starts, minlength=len(nodes))
        supply[nodes.ends] -= network.wanted[:, classes].T.ravel()
        return supply

    def _side_constraints(self) -> tuple[sparse.csc_array, NDArray[np.float64]]:
        """What each hop uses of the flights, the slots and the stands; and what there is."""
        options, hops, network = self._options, self._hops, self._options.network
        first, last, starts = self.columns["first"], self.columns["last"], options.starts
        flights = _ones(hops.rows[first // hops.width], len(network.flights))
        slots = options.slot_use[first] + options.slot_use[last] * (first != last)[:, None]
        stands = hops.stand_use(first) + hops.stand_use(last) * (first != last)
        is_parked = starts["airport"] == options.stand_airports[:, None]
        is_parked &= starts["landed"] <= network.stands["start"][:, None]
        free = network.stands["free"] - is_parked.sum(axis=1)
        limits = np.concatenate([np.ones(len(network.flights)), options.slots.clip(0), free])
        return sparse.vstack([flights, slots.T, sparse.csc_array(stands)]), limits


def _ones(rows: NDArray[np.int64], height: int) -> sparse.csc_array:
    """A column for each of the rows, with a 1 there."""
    return sparse.csc_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (height, len(rows)))


def _solver(
    matrix: sparse.csc_array,
    costs: NDArray[np.float64],
    lowest: NDArray[np.float64],
    highest: NDArray[np.float64],
) -> highspy.Highs:
    program, highs = highspy.HighsLp(), highspy.Highs()  # type: ignore[no-untyped-call]
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_, program.row_lower_, program.row_upper_ = costs, lowest, highest
    program.col_lower_, program.col_upper_ = np.zeros(len(costs)), np.full(len(costs), np.inf)
    entries = program.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    highs.setOptionValue("output_flag", False)
    highs.passModel(program)
    return highs
