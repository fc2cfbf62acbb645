"""Writing an operation graph one operation at a time."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from domains.rail.model.graph import LINK, NEVER, OPERATION, PIECE, TRAIN, USE, Graph
from recovery.plan.costs import FREE, CostCurve, Piece


class Use(NamedTuple):
    resource: Hashable
    release: int = 0
    convoy: int = 0
    headway: int = 0


class GraphBuilder:
    """Add a train's operations from entry to exit, then call `end_train`."""

    def __init__(self) -> None:
        self.successors: list[list[int]] = []
        self._operations: list[tuple[float, ...]] = []
        self._trains: list[tuple[int, int]] = []
        self._uses: list[tuple[int, ...]] = []
        self._pieces: list[Piece] = []
        self._links: list[tuple[float, ...]] = []
        self._links_of: dict[int, list[int]] = defaultdict(list)
        self._resources: dict[Hashable, int] = {}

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
    ) -> int:
        number, train = len(self._operations), len(self._trains)
        first_use, first_piece = len(self._uses), len(self._pieces)
        for name, release, convoy, headway in uses:
            resource = self._resources.setdefault(name, len(self._resources))
            self._uses.append((release, headway, number, train, resource, convoy))
        self._pieces += curve.pieces
        end_piece = len(self._pieces)
        self._pieces += corrections
        fields = (earliest, latest, latest_end, min_duration, max_duration, fee, train)
        shares = (0, 0, first_use, len(self._uses), first_piece, end_piece, len(self._pieces), 0, 0)
        self._operations.append(fields + shares)
        self.successors.append([])
        return number

    def end_train(self) -> None:
        entry = self._trains[-1][1] + 1 if self._trains else 0
        self._trains.append((entry, len(self) - 1))

    def add_link(
        self, source: range, target: range, least: int, most: int, break_cost: float = math.inf
    ) -> None:
        for operation in {*source, *target}:
            self._links_of[operation].append(len(self._links))
        ends = (source.start, source.stop, target.start, target.stop)
        self._links.append((least, most, break_cost, *ends))

    def build(self, per_second: int = 1) -> Graph:
        trains, operations = np.array(self._trains, TRAIN), np.array(self._operations, OPERATION)
        operations["min_duration"][trains["exit"]] = NEVER
        operations["latest"] = operations["latest"].clip(max=NEVER - 1)
        links_of = [self._links_of.get(operation, ()) for operation in range(len(self))]
        flat = {}
        for name, lists in (("successor", self.successors), ("link", links_of)):
            sizes = np.fromiter(map(len, lists), np.int32)
            operations[f"end_{name}"] = sizes.cumsum()
            operations[f"first_{name}"] = operations[f"end_{name}"] - sizes
            flat[name] = np.fromiter(chain.from_iterable(lists), np.int32)
        return Graph(
            trains=trains,
            operations=operations,
            successors=flat["successor"],
            uses=np.array(self._uses, USE),
            pieces=np.array([tuple(piece) for piece in self._pieces], PIECE),
            links=np.array(self._links, LINK),
            operation_links=flat["link"],
            per_second=per_second,
        )
