"""The columns of the flow. A *hop* is a flight, or both legs of a through flight, by one model."""

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.flow.options import Options
from domains.air.model.network import NONE
from recovery.kernels.jit import Records, record

HOP = record(model=np.int64, first=np.int64, last=np.int64)
"""A hop's model and its first and last cell, which are the same if it has one leg."""


class Hops:
    """The costs, times and use of stands of any hops."""

    def __init__(self, options: Options) -> None:
        self._options, network = options, options.network
        self._flights = flights = network.flights
        self.width = options.times.shape[1]
        is_open = np.asarray(np.isfinite(options.costs).any(axis=1))
        onward, planes = flights["leg_after"], network.aircraft
        self._firsts = np.flatnonzero(is_open & (onward != NONE) & is_open[onward])
        self._seconds = onward[self._firsts]
        self.rows = np.where(flights["is_direct"], flights["rivals"][:, 0], np.arange(len(flights)))
        """By flight. Only one hop of a row is flown: a through flight has one row."""
        self.rows[self._seconds] = self._firsts
        turns = np.zeros((len(network.type_swaps), len(network.airports)), np.int32)
        np.maximum.at(turns, planes["model"], network.turns[planes["profile"], :, 0])
        self.turns = turns
        """By model and airport."""
        self._short_turns = np.full(len(flights), turns.max(initial=0))
        is_short = flights["short_turn_after"] != NONE
        self._short_turns[flights["short_turn_after"][is_short]] = flights["short_turn"][is_short]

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

    def first_ready(self) -> NDArray[np.int64]:
        """When each aircraft can first leave."""
        starts = self._options.starts
        turns, before = self.turns[starts["model"], starts["airport"]], starts["last_flight"]
        is_known = (before != NONE) & (before < len(self._flights))
        short_turns = np.where(is_known, self._short_turns[before * is_known], turns)
        return np.asarray(starts["landed"] + np.minimum(turns, short_turns))

    def stand_use(self, cells: NDArray[np.int64]) -> NDArray[np.int8]:
        """By stand and cell: how many more aircraft are there at the stand's start."""
        options, trips = self._options, self._flights[["origin", "destination", "duration"]]
        flights = trips[cells // self.width]
        airports, starts = options.stand_airports[:, None], options.network.stands["start"][:, None]
        times = options.times.flat[cells]
        lands = (flights["destination"] == airports) & (times + flights["duration"] <= starts)
        leaves = (flights["origin"] == airports) & (times <= starts)
        return np.asarray(lands.astype(np.int8) - leaves)

    def from_times(self, departures: NDArray[np.int32]) -> Records:
        """Each flight by its own model, at its cheapest time that is not before these."""
        options = self._options
        costs = np.where(options.times >= departures[:, None], options.costs, np.inf)
        found = []
        for values, lasts in self.starting_at_each_cell(0, costs, costs):
            cells = cheapest_cells(values)
            found.append(hops_of(0, cells, lasts.flat[cells])[np.isfinite(values.flat[cells])])
        hops = np.concatenate(found, dtype=HOP)
        published = self._flights["aircraft"][hops["first"] // self.width]
        hops["model"] = options.network.aircraft["model"][published]
        return hops[np.isfinite(self.costs(hops))]

    def starting_at_each_cell(
        self, model: int, as_first: NDArray[np.float64], as_last: NDArray[np.float64]
    ) -> list[tuple[NDArray[np.float64], NDArray[np.int64]]]:
        """The cost and the last cell of the best hop from each cell: with one leg, and with two.

        A cell costs `as_last` at the end of a hop, and `as_first` before another.
        """
        cells = np.arange(as_last.size).reshape(as_last.shape)
        times = self._options.times[self._seconds]
        step = times[0, 1] - times[0, 0] if times[:, 1:].size else 1
        ready = self.ready_after(model, cells[self._firsts])
        soonest = (-((times[:, :1] - ready) // step)).clip(0, self.width)
        second = np.pad(as_last[self._seconds], ((0, 0), (0, 1)), constant_values=np.inf)
        onward, steps = (np.take_along_axis(own, soonest, axis=1) for own in least_from(second))
        pairs, lasts = np.full(cells.shape, np.inf), cells.copy()
        pairs[self._firsts] = as_first[self._firsts] + onward
        lasts[self._firsts] = self._seconds[:, None] * self.width + steps.clip(max=self.width - 1)
        return [(as_last, cells), (pairs, lasts)]


def least_from(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """For each place of each row: the least value from there on, and its first place."""
    least = np.minimum.accumulate(values[:, ::-1], axis=1)[:, ::-1]
    places = np.where(values == least, np.arange(values.shape[1]), values.shape[1])
    return least, np.minimum.accumulate(places[:, ::-1], axis=1)[:, ::-1]


def cheapest_cells(values: NDArray[np.float64]) -> NDArray[np.int64]:
    """The cheapest cell of each flight."""
    return np.asarray(np.arange(len(values)) * values.shape[1] + values.argmin(axis=1))


def hops_of(model: int, first: NDArray[np.int64], last: NDArray[np.int64]) -> Records:
    hops = np.zeros(len(first), HOP)
    hops["model"], hops["first"], hops["last"] = model, first, last
    return hops
