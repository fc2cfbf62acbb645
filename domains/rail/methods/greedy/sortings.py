"""The first order of the trains, from the forecast in which each runs as if alone."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.fixed_trains import FixedTrains
from domains.rail.methods.neighbours import uses_in_order
from domains.rail.model.graph import NEVER, NONE, Graph

CONGESTION_SECONDS = 600
"""The delay by whose conflicts a train's congestion is judged."""


def first_order(
    graph: Graph, forecast: FixedTrains, sorting: str, rng: np.random.Generator
) -> list[int]:
    """The trains in the order of a sorting. Ties go to the train that is first on the line."""
    measure = sorting.removeprefix("reverse-")
    keys = (
        rng.random(len(graph.trains)) if measure == "random" else MEASURES[measure](graph, forecast)
    )
    uses = uses_in_order(graph, forecast.starts)
    departures = _least_by_train(graph, uses["train"], forecast.starts[uses["operation"]])
    order: list[int] = np.lexsort((departures, -keys if measure == sorting else keys)).tolist()
    return order


def _congestion(graph: Graph, forecast: FixedTrains) -> NDArray[np.float64]:
    ahead, _, slack = _followings(graph, forecast)
    return np.bincount(ahead["train"], slack < CONGESTION_SECONDS, len(graph.trains)).astype(float)


def _earliness_of_conflict(graph: Graph, forecast: FixedTrains) -> NDArray[np.float64]:
    ahead, behind, slack = _followings(graph, forecast)
    trains = np.append(ahead["train"][slack < 0], behind["train"][slack < 0])
    return -_least_by_train(
        graph, trains, np.tile(forecast.starts[behind["operation"][slack < 0]], 2)
    )


def _length(graph: Graph, forecast: FixedTrains) -> NDArray[np.float64]:
    trains = graph.operations["train"][forecast.starts != NONE]
    return np.bincount(trains, minlength=len(graph.trains)).astype(float)


def _speed(graph: Graph, forecast: FixedTrains) -> NDArray[np.float64]:
    """The usual time on each train's resources over its own, since the graph has no distances."""
    uses, count = uses_in_order(graph, forecast.starts), len(graph.trains)
    own, resources = graph.operations["min_duration"][uses["operation"]] % NEVER, uses["resource"]
    usual = np.bincount(resources, own)[resources] / np.bincount(resources)[resources]
    speeds = np.bincount(uses["train"], usual, count) / np.bincount(uses["train"], own, count).clip(
        1
    )
    return np.asarray(speeds, np.float64)


MEASURES = {
    "congestion": _congestion,
    "conflict-time": _earliness_of_conflict,
    "length": _length,
    "speed": _speed,
}
"""The measure of each sorting. The train with the most goes first."""


def _followings(
    graph: Graph, forecast: FixedTrains
) -> tuple[NDArray[np.void], NDArray[np.void], NDArray[np.int64]]:
    """Each use, the next of another train on its resource, and the time to spare between them."""
    uses = uses_in_order(graph, forecast.starts)
    ahead, behind = uses[:-1], uses[1:]
    are_consecutive = (ahead["resource"] == behind["resource"]) & (
        ahead["train"] != behind["train"]
    )
    ahead, behind = ahead[are_consecutive], behind[are_consecutive]
    starts, ends, first, second = (
        forecast.starts,
        forecast.ends,
        ahead["operation"],
        behind["operation"],
    )
    following = (
        np.minimum(starts[second] - starts[first], ends[second] - ends[first]) - ahead["headway"]
    )
    is_convoy = (ahead["convoy"] > 0) & (ahead["convoy"] == behind["convoy"])
    return (
        ahead,
        behind,
        np.where(is_convoy, following, starts[second] - ends[first] - ahead["release"]),
    )


def _least_by_train(
    graph: Graph, trains: NDArray[np.int64], times: NDArray[np.int64]
) -> NDArray[np.float64]:
    least = np.full(len(graph.trains), float(NEVER))
    np.minimum.at(least, trains, times)
    return least
