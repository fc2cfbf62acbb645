"""The hops that would lower the flow's cost, by the duals of its linear program."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.flow.hops import HOP, Hops, cheapest_cells, hops_of, least_from
from domains.air.methods.flow.options import Options
from domains.air.model.network import NONE
from recovery.arrays import Floats
from recovery.kernels.jit import Records

LEAST_GAIN = 0.015
"""The least gain of a new hop, as a share of what a flight usually saves."""
MOST_NEW = 3000


class Duals(NamedTuple):
    """What the solved flow would pay for each thing that a hop uses or brings."""

    leaving: Floats
    """By model, airport and minute: the cost still ahead of an aircraft that could leave then."""
    ready: Floats
    """By model, airport and minute: the cost still ahead of an aircraft that is ready then."""
    flights: Floats
    slots: Floats
    stands: Floats


class Pricing:
    """Finds the hops with a negative reduced cost."""

    def __init__(self, options: Options, hops: Hops) -> None:
        self._options, self._hops, flights = options, hops, options.network.flights
        self._cells = cells = np.flatnonzero(np.isfinite(options.costs))
        self._leaving = flights["origin"][cells // hops.width], options.times.flat[cells]
        self._least_gain = LEAST_GAIN * float(np.median(flights["saving"]))
        self._stand_use = hops.stand_use(cells)

    def gainful(self, duals: Duals) -> Records:
        """The best hop of each model and flight, if it gains alone or with a new hop after it."""
        options = self._options
        costs = options.costs - (options.slot_use @ duals.slots).reshape(options.costs.shape)
        costs.flat[self._cells] -= duals.stands @ self._stand_use
        found = [
            own
            for model, model_costs in enumerate(options.model_costs)
            for own in self._of_model(model, costs + model_costs[:, None], duals)
        ]
        hops, reduced = (np.concatenate(part) for part in zip(*found, strict=True))
        order = np.argsort(reduced, kind="stable")[:MOST_NEW]
        return hops[order].astype(HOP)

    def _of_model(
        self, model: int, costs: Floats, duals: Duals
    ) -> Iterator[tuple[Records, Floats]]:
        """Hops, and their reduced costs."""
        (alone, cells), (paired, lasts) = self._priced(model, costs, duals, duals.ready[model])
        onward_lasts = np.where(paired < alone, lasts, cells)
        ahead, onward = self._with_new_departures(duals.ready[model], np.minimum(alone, paired))
        for values, lasts in self._priced(model, costs, duals, ahead):
            values.flat[self._cells] -= duals.leaving[model][self._leaving]
            firsts = cheapest_cells(values)
            firsts = firsts[values.flat[firsts] < -self._least_gain]
            yield hops_of(model, firsts, lasts.flat[firsts]), values.flat[firsts]
            nexts = onward[self._ready(model, lasts.flat[firsts], ahead)]
            firsts, nexts = firsts[nexts != NONE], nexts[nexts != NONE]
            yield hops_of(model, nexts, onward_lasts.flat[nexts]), values.flat[firsts]

    def _priced(
        self, model: int, costs: Floats, duals: Duals, ahead: Floats
    ) -> list[tuple[Floats, NDArray[np.int64]]]:
        """The best hops from each cell, with the cost that their aircraft then has `ahead`."""
        as_last, rows = costs.copy(), duals.flights[self._hops.rows][:, None]
        as_last.flat[self._cells] += ahead[self._ready(model, self._cells, ahead)]
        found = self._hops.starting_at_each_cell(model, costs, as_last)
        return [(values - rows, lasts) for values, lasts in found]

    def _with_new_departures(
        self, ahead: Floats, values: Floats
    ) -> tuple[Floats, NDArray[np.int64]]:
        """By airport and minute: the cost ahead, and the cell that lowers it or else NONE."""
        best, cells = np.full(ahead.shape, np.inf), np.full(ahead.shape, NONE)
        order = np.argsort(-values.flat[self._cells], kind="stable")  # the cheapest is written last
        places = self._leaving[0][order], self._leaving[1][order]
        best[places], cells[places] = values.flat[self._cells[order]], self._cells[order]
        least, minutes = least_from(best)
        is_lower = least < ahead - self._least_gain
        return np.where(is_lower, least, ahead), np.where(
            is_lower, np.take_along_axis(cells, minutes, 1), NONE
        )

    def _ready(
        self, model: int, cells: NDArray[np.int64], ahead: Floats
    ) -> tuple[NDArray[np.int64], ...]:
        """The airport and the minute at which the aircraft is free after each cell."""
        airports = self._options.network.flights["destination"][cells // self._hops.width]
        return airports, self._hops.ready_after(model, cells).clip(max=ahead.shape[1] - 1)
