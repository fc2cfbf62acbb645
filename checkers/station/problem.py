"""A station's trains, their routes, and the segments that each route reserves."""

from dataclasses import dataclass
from typing import NamedTuple

from checkers.station.dzn import LARGEST, Dzn, index_set, name, whole, word


class Block(NamedTuple):
    segment: int
    begin: int
    """After the train's start, without the dwell."""
    duration: int
    is_stop: bool
    dwells_before: int
    """How often the dwell shifts its beginning."""


class Route(NamedTuple):
    number: int
    """From 1, as plans give it."""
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
    """By number, the lowest first."""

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
    file = Dzn(source, text)
    segments = file.many("e_name", file.one("nb_edges", whole(1)), name)
    routes, count = _read_routes(file, len(segments)), file.one("nb_trains", whole())
    columns = zip(
        file.many("t_name", count, name),
        file.many("t_type", count, word("pass", "origin", "vanish", "dest")),
        file.many("t_est", count, whole()),
        file.many("t_routes", count, index_set(len(routes))),
        strict=True,
    )
    trains = [
        Train(called, kind, earliest, {number: routes[number - 1] for number in numbers})
        for called, kind, earliest, numbers in columns
    ]
    return Station(segments, trains, file)


def _read_routes(file: Dzn, segments: int) -> list[Route]:
    count, blocks = file.one("nb_routes", whole()), file.one("nb_blocks", whole())
    rows = list(
        zip(
            file.many("b_edge", blocks, whole(1, segments)),
            file.many("b_dur", blocks, whole()),
            file.many("b_start_offset", blocks, whole(-LARGEST)),
            file.many("b_stop", blocks, word("true", "false")),
            strict=True,
        )
    )
    columns = zip(
        file.many("r_name", count, name),
        file.many("r_dur_min", count, whole()),
        file.many("r_dwell_min", count, whole()),
        file.many("r_block_start", count, whole(1, blocks)),
        file.many("r_block_end", count, whole(1, blocks)),
        strict=True,
    )
    routes = []
    for index, (called, duration, min_dwell, first, last) in enumerate(columns):
        if last < first:
            raise file.error(
                "r_block_end", f"it is before the first block, {first}. Raise it.", index
            )
        routes.append(
            Route(index + 1, called, duration, min_dwell, _blocks(rows[first - 1 : last]))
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
