"""A station's trains, their routes, and the segments that each route reserves.

A `pass` train enters and leaves. An `origin` train stands at its platform from the least `t_est`
on, a `vanish` train is taken off after its dwell, and a `dest` train stays for good. A block is one
route's reservation of the segment `b_edge` for `b_dur`. It begins `b_start_offset` after the end of
the block before. The dwell lengthens each `b_stop` block, and shifts the later ones.
"""

from dataclasses import dataclass
from typing import NamedTuple

from checkers.station.dzn import LARGEST, Dzn, index_set, name, whole, word


class Block(NamedTuple):
    """A route's reservation of one segment."""

    segment: int
    begin: int
    """The seconds from the train's start to the block's beginning, without the dwell."""
    duration: int
    is_stop: bool
    dwells_before: int
    """How often the dwell shifts the block's beginning."""


class Route(NamedTuple):
    number: int
    """The route's number from 1, as plans give it."""
    name: str
    duration: int
    min_dwell: int
    blocks: list[Block]

    @property
    def has_stop(self) -> bool:
        return any(block.is_stop for block in self.blocks)


@dataclass(frozen=True, eq=False)
class Train:
    name: str
    kind: str
    earliest: int
    routes: dict[int, Route]
    """The train's routes by number, the lowest first."""

    def max_dwell(self, route: Route) -> int | None:
        if self.kind == "origin" or not route.has_stop:
            return 0
        return max(r.min_dwell for r in self.routes.values()) if self.kind == "vanish" else None


@dataclass(frozen=True)
class Station:
    segments: list[str]
    trains: list[Train]
    file: Dzn

    @property
    def outset(self) -> int:
        """The earliest start of any train."""
        return min((train.earliest for train in self.trains), default=0)

    def queues(self) -> list[list[Train]]:
        """The trains that enter by each segment, in the order in which they must start."""
        by_entry: dict[int, list[Train]] = {}
        for train in sorted(self.trains, key=lambda train: train.earliest):
            if train.kind != "origin":
                entry = train.routes[min(train.routes)].blocks[0].segment
                by_entry.setdefault(entry, []).append(train)
        return list(by_entry.values())


def read_station(source: str, text: str) -> Station:
    """The station in a .dzn file's text, or an InputError with its faults."""
    file = Dzn(source, text)
    edges, trains, routes, blocks = (
        file.one(f"nb_{n}", whole()) for n in ("edges", "trains", "routes", "blocks")
    )
    segments = file.many("e_name", edges, name)
    train_rows = zip(
        file.many("t_name", trains, name),
        file.many("t_type", trains, word("pass", "origin", "vanish", "dest")),
        file.many("t_est", trains, whole()),
        file.many("t_routes", trains, index_set(routes)),
        strict=True,
    )
    route_rows = zip(
        file.many("r_name", routes, name),
        file.many("r_dur_min", routes, whole()),
        file.many("r_dwell_min", routes, whole()),
        file.many("r_block_start", routes, whole(1, blocks)),
        file.many("r_block_end", routes, whole(1, blocks)),
        strict=True,
    )
    block_rows = zip(
        file.many("b_edge", blocks, whole(1, edges)),
        file.many("b_dur", blocks, whole()),
        file.many("b_start_offset", blocks, whole(-LARGEST)),
        file.many("b_stop", blocks, word("true", "false")),
        strict=True,
    )
    file.faults.raise_any()
    known = _routes(file, list(route_rows), list(block_rows))
    listed = [
        Train(called, kind, earliest, {number: known[number - 1] for number in numbers})
        for called, kind, earliest, numbers in train_rows
    ]
    return Station(segments, listed, file)


def _routes(
    file: Dzn, rows: list[tuple[str, int, int, int, int]], blocks: list[tuple[int, int, int, str]]
) -> list[Route]:
    routes = []
    for index, (called, duration, min_dwell, first, last) in enumerate(rows):
        if last < first:
            raise file.error(
                "r_block_end", f"it is before the first block, {first}. Raise it.", index
            )
        routes.append(
            Route(index + 1, called, duration, min_dwell, _blocks(blocks[first - 1 : last]))
        )
    return routes


def _blocks(rows: list[tuple[int, int, int, str]]) -> list[Block]:
    blocks: list[Block] = []
    for edge, duration, offset, stop in rows:
        begin, dwells, is_stop = 0, 0, stop == "true"
        if blocks:
            before = blocks[-1]
            begin = before.begin + before.duration + offset
            dwells = before.dwells_before + (before.is_stop and not is_stop)
        blocks.append(Block(edge - 1, begin, duration, is_stop, dwells))
    return blocks
