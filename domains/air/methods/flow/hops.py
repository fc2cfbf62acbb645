"""The columns of the flow. A *hop* is a flight, or both legs of a through flight, by one model."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.flow.options import Options
from domains.air.model.network import NONE
from recovery.kernels.jit import Records, record

HOP = record(model=np.int64, first=np.int64, last=np.int64)
"""Its cells, which are the same if it has one leg."""
LEAST_GAIN = 0.015
"""Of a new hop, as a share of what a flight usually saves."""
MOST_NEW = 1500


class Duals(NamedTuple):
    """What the solved flow would pay for each thing that a hop uses or brings."""

    leaving: NDArray[np.float64]
    """By model, airport and minute: the cost still ahead of an aircraft that could leave then."""
    ready: NDArray[np.float64]
    """The same, of one that is ready from then on."""
    flights: NDArray[np.float64]
    slots: NDArray[np.float64]
    stands: NDArray[np.float64]


class Hops:
    def __init__(self, options: Options) -> None:
        self._options, network = options, options.network
        self._flights = flights = network.flights
        self.width = options.times.shape[1]
        is_open = np.asarray(np.isfinite(options.costs).any(axis=1))
        self._firsts = np.flatnonzero(
            is_open & (flights["leg_after"] != NONE) & is_open[flights["leg_after"]]
        )
        self._seconds = flights["leg_after"][self._firsts]
        self.rows = np.where(flights["is_direct"], flights["rivals"][:, 0], np.arange(len(flights)))
        """By flight. Only one hop of a row is flown: a through flight has one row."""
        self.rows[self._seconds] = self._firsts
        turns = np.zeros((len(network.type_swaps), len(network.airports)), np.int32)
        np.maximum.at(
            turns, network.aircraft["model"], network.turns[network.aircraft["profile"], :, 0]
        )
        self.turns = turns
        """By model and airport."""
        self._short_turns = np.full(len(flights), turns.max(initial=0))
        is_short = flights["short_turn_after"] != NONE
        self._short_turns[flights["short_turn_after"][is_short]] = flights["short_turn"][is_short]
        self._least_gain = LEAST_GAIN * float(np.median(flights["saving"]))

    def costs(self, hops: Records) -> NDArray[np.float64]:
        options, cells = self._options, (hops["first"], hops["last"])
        first, last = (
            options.costs.flat[c] + options.model_costs[hops["model"], c // self.width]
            for c in cells
        )
        return np.asarray(first + np.where(hops["first"] == hops["last"], 0, last))

    def ready_after(
        self, model: int | NDArray[np.int64], cells: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        """A flight that is on time is taken to be followed as planned, if that is sooner."""
        flights, times = self._flights, self._options.times.flat[cells]
        numbers = cells // self.width
        turns = self.turns[model, flights["destination"][numbers]]
        is_as_planned = times == flights["due"][numbers]
        turns = np.where(is_as_planned, np.minimum(turns, self._short_turns[numbers]), turns)
        return np.asarray(times + flights["duration"][numbers] + turns)

    def stand_use(self, cells: NDArray[np.int64]) -> NDArray[np.int8]:
        """By stand and cell: how many more aircraft are there at the stand's start."""
        options, flights = (
            self._options,
            self._flights[["origin", "destination", "duration"]][cells // self.width],
        )
        airports, starts = options.stand_airports[:, None], options.network.stands["start"][:, None]
        times = options.times.flat[cells]
        lands = (flights["destination"] == airports) & (times + flights["duration"] <= starts)
        return np.asarray(
            lands.astype(np.int8) - ((flights["origin"] == airports) & (times <= starts))
        )

    def as_published(self) -> Records:
        """Each flight by its own model, at its cheapest time."""
        options, models = (
            self._options,
            self._options.network.aircraft["model"][self._flights["aircraft"]],
        )
        singles, pairs = self._best(0, options.costs, options.costs, options.costs)
        hops = np.concatenate([singles[0], pairs[0]], dtype=HOP)
        hops["model"] = models[hops["first"] // self.width]
        return hops[np.isfinite(self.costs(hops))]

    def gainful(self, duals: Duals) -> Records:
        """For each model and row, the hops that would lower the flow's cost most."""
        options, flights, shape = self._options, self._flights, self._options.times.shape
        cells = np.flatnonzero(np.isfinite(options.costs))
        costs = options.costs - (options.slot_use @ duals.slots).reshape(shape)
        costs.flat[cells] -= duals.stands @ self.stand_use(cells)
        numbers, times, found = cells // self.width, options.times.flat[cells], []
        for model, model_costs in enumerate(options.model_costs):
            own, taken, left = costs + model_costs[:, None], np.zeros(shape), np.zeros(shape)
            ready = self.ready_after(model, cells).clip(max=duals.ready.shape[2] - 1)
            taken.flat[cells] = -duals.leaving[model, flights["origin"][numbers], times]
            left.flat[cells] = duals.ready[model, flights["destination"][numbers], ready]
            taken += own - duals.flights[self.rows][:, None]
            found += self._best(model, taken + left, taken, own + left)
        hops, reduced = (np.concatenate(part) for part in zip(*found, strict=True))
        order = np.argsort(reduced, kind="stable")[:MOST_NEW]
        return hops[order[reduced[order] < -self._least_gain]].astype(HOP)

    def _best(
        self,
        model: int,
        alone: NDArray[np.float64],
        first: NDArray[np.float64],
        second: NDArray[np.float64],
    ) -> list[tuple[Records, NDArray[np.float64]]]:
        """The cheapest hop of each flight, and of each through flight, by these costs of cells."""
        cells = np.arange(len(alone)) * self.width + alone.argmin(axis=1)
        times, second = self._options.times[self._seconds], second[self._seconds]
        landed = self.ready_after(model, self._firsts[:, None] * self.width + np.arange(self.width))
        step = times[0, 1] - times[0, 0] if times[:, 1:].size else 1
        soonest = (-((times[:, :1] - landed) // step)).clip(0, self.width)
        onward = np.minimum.accumulate(
            np.pad(second, ((0, 0), (0, 1)), constant_values=np.inf)[:, ::-1], axis=1
        )[:, ::-1]
        both, rows = (
            first[self._firsts] + np.take_along_axis(onward, soonest, axis=1),
            np.arange(len(times)),
        )
        steps = both.argmin(axis=1)
        later = np.where(
            np.arange(self.width) >= soonest[rows, steps][:, None], second, np.inf
        ).argmin(axis=1)
        pairs = _hops(model, self._firsts * self.width + steps, self._seconds * self.width + later)
        is_pair = np.isfinite(both[rows, steps])
        return [
            (_hops(model, cells, cells), alone.flat[cells]),
            (pairs[is_pair], both[rows, steps][is_pair]),
        ]


def _hops(model: int, first: NDArray[np.int64], last: NDArray[np.int64]) -> Records:
    hops = np.zeros(len(first), HOP)
    hops["model"], hops["first"], hops["last"] = model, first, last
    return hops
