"""Writing an operation graph one operation at a time."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import (
    BAND,
    FREQUENCY,
    LINK,
    NEVER,
    NONE,
    OPERATION,
    PIECE,
    TRAIN,
    USE,
    Graph,
)
from recovery.plan.costs import FREE, CostCurve, Piece
from recovery.solving.deadline import checkpoint


class Use(NamedTuple):
    """An operation's use of a resource, which any hashable value may name. See `graph.USE`."""

    resource: Hashable
    release: int = 0
    convoy: int = 0
    headway: int = 0


class GraphBuilder:
    """Builds a graph. Add a train's operations from entry to exit, then call `end_train`."""

    def __init__(self) -> None:
        self.successors: list[list[int]] = []
        """A list that several operations share is stored once."""
        self._operations: list[tuple[float, ...]] = []
        self._trains: list[tuple[int, int]] = []
        self._uses: list[tuple[int, ...]] = []
        self._pieces: list[Piece] = []
        self._links: list[tuple[float, ...]] = []
        self._links_of: dict[int, list[int]] = defaultdict(list)
        self._resources: dict[Hashable, int] = {}
        self._headways: dict[int, Sequence[int]] = {}
        self._holds: dict[int, int] = {}
        self._frequencies: list[tuple[float, ...]] = []
        self._bands: list[tuple[int, int, int]] = []

    def __len__(self) -> int:
        return len(self._operations)

    def add_operation(
        self,
        *,
        earliest: int = 0,
        latest: int = NEVER,
        latest_end: int = NEVER,
        min_duration: int = 0,
        max_duration: int = NEVER,
        uses: Iterable[tuple[Hashable, int, int, int]] = (),
        fee: float = 0,
        curve: CostCurve = FREE,
        corrections: Iterable[Piece] = (),
        headways: Sequence[int] = (),
        hold: int | None = None,
    ) -> int:
        """Adds an operation to the current train, and returns its number.

        `headways` is the row of `Graph.headways` for its first use, and `hold` the entry of
        `Graph.holds` for its last.
        """
        number, train = len(self._operations), len(self._trains)
        first_use, first_piece = len(self._uses), len(self._pieces)
        for name, release, convoy, headway in uses:
            resource = self._resources.setdefault(name, len(self._resources))
            self._uses.append((release, headway, number, train, resource, convoy))
        if headways and first_use < len(self._uses):
            self._headways[first_use] = headways
        if hold is not None:
            self._holds[len(self._uses) - 1] = hold
        self._pieces += curve.pieces
        end_piece = len(self._pieces)
        self._pieces += corrections
        fields = (earliest, latest, latest_end, min_duration, max_duration, fee, train)
        shares = (0, 0, first_use, len(self._uses), first_piece, end_piece, len(self._pieces), 0, 0)
        self._operations.append(fields + shares)
        self.successors.append([])
        return number

    def lead(self, operations: Iterable[int], successors: list[int]) -> None:
        """Adds the same successors to each operation. Those that had none share the list."""
        for operation in operations:
            own = self.successors[operation]
            self.successors[operation] = own + successors if own else successors

    def end_train(self) -> None:
        checkpoint()
        entry = self._trains[-1][1] + 1 if self._trains else 0
        self._trains.append((entry, len(self) - 1))

    def add_link(
        self, source: range, target: range, least: int, most: int, break_cost: float = math.inf
    ) -> None:
        """Bounds the time between two events. Each is a range of alternative operations."""
        for operation in {*source, *target}:
            self._links_of[operation].append(len(self._links))
        ends = (source.start, source.stop, target.start, target.stop)
        self._links.append((least, most, break_cost, *ends))

    def add_frequency(
        self, name: Hashable, rate: float, bands: Sequence[tuple[int, int, int]], last: int | None
    ) -> None:
        """Prices the gaps between a resource's uses, if it has any. `bands` are in order."""
        if name in self._resources:
            share = len(self._bands), len(self._bands) + len(bands)
            since = NONE if last is None else last
            self._frequencies.append((since, rate, self._resources[name], *share))
            self._bands += bands

    def build(self, per_second: int = 1) -> Graph:
        trains, operations = _records(self._trains, TRAIN), _records(self._operations, OPERATION)
        operations["min_duration"][trains["exit"]] = NEVER
        operations["latest"] = operations["latest"].clip(max=NEVER - 1)
        links_of = [self._links_of.get(operation, ()) for operation in range(len(self))]
        flat = {}
        for name, lists in (("successor", self.successors), ("link", links_of)):
            flat[name], operations[f"first_{name}"], operations[f"end_{name}"] = _flattened(lists)
        uses = _records(self._uses, USE)
        holds = np.zeros(len(uses) if self._holds else 0, np.int64)
        holds[list(self._holds)] = list(self._holds.values())
        return Graph(
            trains=trains,
            operations=operations,
            successors=flat["successor"],
            uses=uses,
            pieces=_records(self._pieces, PIECE),
            links=_records(self._links, LINK),
            operation_links=flat["link"],
            headways=self._headway_table(uses),
            frequencies=_records(self._frequencies, FREQUENCY),
            bands=_records(self._bands, BAND),
            holds=holds,
            per_second=per_second,
        )

    def _headway_table(self, uses: NDArray[np.void]) -> NDArray[np.int32]:
        if not self._headways:
            return np.zeros((0, 0), np.int32)
        given = np.array(list(self._headways.values()), np.int32)
        table = np.repeat(uses["headway"].astype(np.int32)[:, None], given.shape[1], axis=1)
        table[:, 0] = 1
        table[list(self._headways)] = given
        return table


def _records(rows: Sequence[tuple[float, ...]], kind: np.dtype[np.void]) -> NDArray[np.void]:
    """The rows as an array. numpy gets a generator, since a list would block other threads."""
    return np.fromiter((tuple(row) for row in rows), kind, len(rows))


def _flattened(lists: Sequence[Sequence[int]]) -> tuple[NDArray[np.int32], list[int], list[int]]:
    """The lists as one array, and where each begins and ends in it. A shared list is there once."""
    flat, places = list[int](), dict[int, int]()
    for numbers in lists:
        if id(numbers) not in places:
            places[id(numbers)] = len(flat)
            flat += numbers
    firsts = [places[id(numbers)] for numbers in lists]
    ends = [first + len(numbers) for first, numbers in zip(firsts, lists, strict=True)]
    return np.array(flat, np.int32), firsts, ends
