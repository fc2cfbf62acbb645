"""The linear program over given hops.

Its nodes are a model's times at an airport: a run of landings with the departures that follow it.
"""

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from domains.air.methods.flow.hops import Hops
from domains.air.methods.flow.options import Options
from domains.air.methods.flow.pricing import Duals
from domains.air.model.network import NEVER
from recovery.kernels.jit import Records
from recovery.solving.clock import Clock

FAULT_SHARE = 10
"""An aircraft too many for the stands, or out of a required position, costs so many flights."""


class Program:
    def __init__(self, options: Options, hops: Hops, columns: Records) -> None:
        self._options, self.columns, network = options, columns, options.network
        self._minutes = int(network.rules["end"][0]) + int(hops.turns.max()) + 2
        flights, starts = network.flights, options.starts
        first, last = columns["first"], columns["last"]
        models, airports = np.indices(hops.turns.shape).reshape(2, -1)
        ready = starts["landed"] + hops.turns[starts["model"], starts["airport"]]
        is_short = (flights["short_turn_after"] == starts["last_flight"][:, None]) & (
            starts["last_flight"] >= 0
        )[:, None]
        ready = np.minimum(
            ready,
            np.where(is_short, starts["landed"][:, None] + flights["short_turn"], NEVER).min(
                axis=1
            ),
        )
        begins, lands, leaves, ends = self._nodes(
            self._key(starts["model"], starts["airport"], ready),
            self._key(
                columns["model"],
                flights["destination"][last // hops.width],
                hops.ready_after(columns["model"], last),
            ),
            self._key(
                columns["model"], flights["origin"][first // hops.width], options.times.flat[first]
            ),
            self._key(models, airports, NEVER),
        )
        nodes, is_pair = len(self._firsts), first != last
        waits = np.flatnonzero(np.diff(self._firsts // self._minutes) == 0)
        supply = np.bincount(begins, minlength=nodes)
        classes = np.zeros(len(hops.turns), np.int64)
        classes[starts["model"]] = starts["classes"][:, 1]
        supply[ends] -= network.wanted[airports, classes[models]]
        is_there = (starts["airport"] == options.stand_airports[:, None]) & (
            starts["landed"] <= network.stands["start"][:, None]
        )
        sides = sparse.vstack(
            [
                _ones(hops.rows[first // hops.width], len(flights)),
                (options.slot_use[first] + options.slot_use[last] * is_pair[:, None]).T,
                hops.stand_use(first) + hops.stand_use(last) * is_pair,
            ]
        )
        limits = np.concatenate(
            [np.ones(len(flights)), options.slots.clip(0), options.stands - is_there.sum(axis=1)]
        )
        stands = np.arange(len(limits) - len(options.stands), len(limits))
        matrix = sparse.block_array(
            [
                [
                    _ones(leaves, nodes) - _ones(lands, nodes),
                    _ones(waits, nodes) - _ones(waits + 1, nodes),
                    _ones(ends, nodes),
                    -_ones(ends, nodes),
                    None,
                ],
                [sides, None, None, None, -_ones(stands, len(limits))],
            ],
            format="csc",
        )
        fault = FAULT_SHARE * float(np.median(flights["saving"]))
        astray = network.shortfall_costs[starts["classes"][0, 1:]].sum()
        costs = [
            hops.costs(columns),
            np.zeros(len(waits) + len(ends)),
            np.full(len(ends), min(astray, fault)),
        ]
        lowest = np.append(supply, np.full(len(limits), -np.inf))
        self._highs = _solver(
            matrix,
            np.concatenate([*costs, np.full(len(stands), fault)]),
            lowest,
            np.append(supply, limits),
        )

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
        network, values = self._options.network, np.array(self._highs.getSolution().row_dual)
        sizes = len(self._firsts), len(network.flights), len(self._options.slots)
        nodes, *sides = np.split(values, np.cumsum(sizes))
        shape = len(network.type_swaps), len(network.airports), self._minutes
        keys = np.arange(np.prod(shape))
        before = np.repeat(
            np.arange(-1, len(nodes)), np.diff(self._firsts, prepend=0, append=len(keys))
        )
        is_served = (before >= 0) & (self._firsts[before] // self._minutes == keys // self._minutes)
        after = np.repeat(nodes, np.diff(self._lasts, prepend=-1))
        return Duals(
            np.where(is_served, nodes[before], -np.inf).reshape(shape), after.reshape(shape), *sides
        )

    def _key(
        self, models: NDArray[np.int64], airports: NDArray[np.int64], times: ArrayLike
    ) -> NDArray[np.int64]:
        places = models.astype(np.int64) * len(self._options.network.airports) + airports
        return np.asarray(places * self._minutes + np.clip(times, 0, self._minutes - 1))

    def _nodes(self, *events: NDArray[np.int64]) -> list[NDArray[np.int64]]:
        """The node of each event. The first two kinds bring aircraft, and the others take them."""
        keys, sizes = np.concatenate(events), np.cumsum([len(own) for own in events])
        order = np.lexsort((takes := np.arange(len(keys)) >= sizes[1], keys))
        keys, takes = keys[order], takes[order]
        is_first = np.append(True, (np.diff(keys // self._minutes) > 0) | (takes[:-1] & ~takes[1:]))
        self._firsts, self._lasts = keys[is_first], keys[np.append(is_first[1:], True)]
        return np.split((np.cumsum(is_first) - 1)[np.argsort(order)], sizes[:-1])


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
    program.a_matrix_.start_, program.a_matrix_.index_, program.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    highs.setOptionValue("output_flag", False)
    highs.passModel(program)
    return highs
