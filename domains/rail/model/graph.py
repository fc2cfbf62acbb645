"""The operation graph, as flat arrays.

A train takes one path from its entry, the first of its operations, to its exit, the last.
Successors have higher numbers. An operation ends when the next on the path starts, and holds its
resources until then. `first_x` and `end_x` delimit a row's share of another array.

Times are whole seconds, unless `per_second` names a finer unit. "Second" then means that unit.

Cost curves never fall with time. A cost that does is a *correction*: it counts when a move is
judged but does not steer the router, and a graph that has one gives no lower bound. Each hand-over
of a resource takes a *tick*, so two trains cannot swap places within a second.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.problem.entity import NEVER as NEVER

NONE = -1

TICK_BITS = 20
Plan = NDArray[np.int64]
"""The start of each operation as a stamp, or NONE if it is on no path.

A stamp is `second << TICK_BITS | tick`. Ticks order the events of one second. Every hand-over takes
one, so two trains cannot swap places.
"""

Arcs = dict[int, list[int]]
"""The successors of each operation that can be on a path."""

TRAIN = np.dtype([("entry", "i4"), ("exit", "i4")], align=True)

OPERATION = np.dtype(
    [
        ("earliest", "i8"),
        ("latest", "i8"),
        ("latest_end", "i8"),
        ("min_duration", "i8"),  # NEVER for an exit, which keeps its resources
        ("max_duration", "i8"),
        ("fee", "f8"),  # for being on the path at all
        ("train", "i4"),
        ("first_successor", "i4"),
        ("end_successor", "i4"),
        ("first_use", "i4"),
        ("end_use", "i4"),
        ("first_piece", "i4"),
        ("end_piece", "i4"),
        ("end_correction", "i4"),
        ("first_link", "i4"),
        ("end_link", "i4"),
    ],
    align=True,
)

# Another train may enter `release` after this one has left. But if both uses have the same
# `convoy`, other than 0, it may enter and leave `headway` after this one did. On one resource,
# either every use has a convoy or none has; and with convoys, all have the same release.
USE = np.dtype(
    [
        ("release", "i8"),
        ("headway", "i8"),
        ("operation", "i4"),
        ("train", "i4"),
        ("resource", "i4"),
        ("convoy", "i4"),
    ],
    align=True,
)

# A piece of a cost curve over the operation's start time. Pieces never fall, so the earliest times
# are the cheapest, and searches steer by them. Corrections follow an operation's pieces and may
# fall. They count in a plan's cost but steer nothing, and a graph that has any gives no bound.
PIECE = np.dtype([("start", "i8"), ("rate", "f8"), ("step", "f8")], align=True)

# Bounds on the time from a source event to a target event. Each is the start of whichever
# operation in a range is on the path. A link that must hold has an infinite `break_cost`.
LINK = np.dtype(
    [
        ("least", "i8"),
        ("most", "i8"),
        ("break_cost", "f8"),
        ("first_source", "i4"),
        ("end_source", "i4"),
        ("first_target", "i4"),
        ("end_target", "i4"),
    ],
    align=True,
)

# A gap between successive uses of a resource costs `rate` for each second beyond its threshold.
# The first gap begins at `last`, unless that is NONE.
FREQUENCY = np.dtype(
    [("last", "i8"), ("rate", "f8"), ("resource", "i4"), ("first_band", "i4"), ("end_band", "i4")],
    align=True,
)

# A gap's threshold is the larger of those at its two ends. It has none outside all bands.
BAND = np.dtype([("start", "i8"), ("until", "i8"), ("threshold", "i8")], align=True)


class Graph(NamedTuple):
    """An instance as the engine and the exact models read it: trains, operations and links."""

    trains: NDArray[np.void]
    operations: NDArray[np.void]
    successors: NDArray[np.int32]
    """Each operation's successors. Operations with the same ones may share a range."""
    uses: NDArray[np.void]
    pieces: NDArray[np.void]
    links: NDArray[np.void]
    operation_links: NDArray[np.int32]
    """The links of which each operation is a source or a target."""
    headways: NDArray[np.int32]
    """Empty, or a row for each use, in place of its `headway` on entering: the column that applies
    when it follows another, and then in each column the headway behind it."""
    frequencies: NDArray[np.void]
    bands: NDArray[np.void]
    holds: NDArray[np.int64]
    """Empty, or for each use of a frequency's resource: until when it is thought to wait for free.
    Holding a train may close a gap, so a search prices gaps as if trains were held that far."""
    per_second: int = 1


def has_corrections(graph: Graph) -> bool:
    """Whether some cost may fall with time."""
    is_corrected = graph.operations["end_correction"] > graph.operations["end_piece"]
    return bool(len(graph.frequencies) or is_corrected.any())


def prices(graph: Graph) -> list[NDArray[Any]]:
    """Views of every field of the graph that holds a price."""
    pieces = graph.pieces
    return [graph.operations["fee"], pieces["rate"], pieces["step"], graph.links["break_cost"]]


def horizon(graph: Graph, trains: Sequence[int] | None = None) -> int:
    """A second by which the earliest times of any plan end, for these trains or else for all.

    A time is reached by a chain of least gaps. A headway can be in it twice: on entering a
    resource, and on leaving it.
    """
    operations, uses, headways = graph.operations, graph.uses, graph.headways
    if trains is not None:
        is_own = np.isin(operations["train"], trains)
        operations, uses = operations[is_own], uses[is_own[uses["operation"]]]
    durations = operations["min_duration"]
    gaps = [durations[durations < NEVER], uses["release"], 2 * uses["headway"]]
    gaps += [headways.max(axis=1, initial=0), np.maximum(graph.links["least"], 0)]
    total = sum(gap.sum(dtype=np.float64) for gap in gaps)
    return int(operations["earliest"].max(initial=0) + total)


def successors_of(graph: Graph, operation: int) -> list[int]:
    """The operations that may follow one on its train's path."""
    row = graph.operations[operation]
    return list(graph.successors[row["first_successor"] : row["end_successor"]].tolist())


def arcs_on_paths(
    train: range, successors: Callable[[int], Iterable[int]], usable: Container[int]
) -> Arcs:
    """The arcs on some path of usable operations from a train's entry to its exit, in order."""
    leading: Arcs = {train[-1]: []} if train[-1] in usable else {}
    for number in reversed(train[:-1]):
        onward = [n for n in dict.fromkeys(successors(number)) if n in leading]
        if onward and number in usable:
            leading[number] = onward
    arcs, reached = {}, {train[0]}
    for number in train:
        if number in reached and number in leading:
            arcs[number] = leading[number]
            reached.update(leading[number])
    return arcs
