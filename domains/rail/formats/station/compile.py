"""A station as an operation graph.

A route is a chain of fixed times with one stretch that may grow: the dwell. So a reservation that
the dwell does not lengthen is an operation of no duration, whose release time is its length.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from checkers import station as checker
from checkers.station.problem import Route, Train
from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER, Graph
from recovery.plan.costs import FREE, CostCurve, Piece

FOR_GOOD = 10**10
"""The release time of a train that stays. No train may end so late."""
CLOCK = CostCurve((Piece(0, 1),))


class Stage(NamedTuple):
    """An operation of a route."""

    offset: int
    """The seconds after the train's start, without the dwell."""
    is_after_dwell: bool
    limits: dict[str, Any]


class Subgraph(NamedTuple):
    """The operations of one route of one train."""

    route: Route
    stages: dict[int, Stage]
    """The stage of each operation."""
    start: int
    """The operation that begins with the train's start."""


Stages = Mapping[tuple[Train, int], Sequence[Stage]]
"""The stages of each train's routes, by the route's number."""


def stages_of(station: checker.Station) -> Stages:
    """Each route as stages. Raises InputError for a route that the graph cannot hold."""
    return {
        (train, route.number): list(_stages(station, train, route))
        for train in station.trains
        for route in train.routes.values()
    }


def compile_station(
    station: checker.Station, stages: Stages, objective: str | None
) -> tuple[Graph, dict[Train, list[Subgraph]]]:
    """The station's graph under an objective, and the operations of each train's routes."""
    builder, trains = GraphBuilder(), station.trains
    curve = CLOCK if objective == "end_sum" else FREE
    subgraphs = {train: _add_train(builder, train, stages, curve) for train in trains}
    starts = {train: range(c[0].start, c[-1].start + 1) for train, c in subgraphs.items()}
    for queue in station.queues():
        for ahead, behind in pairwise(queue):
            builder.add_link(starts[ahead], starts[behind], 0, NEVER)
    if objective == "makespan":
        exits = [max(max(subgraph.stages) for subgraph in own) + 1 for own in subgraphs.values()]
        _add_last_end(builder, exits, max(map(least_end, trains), default=0))
    return builder.build(), subgraphs


def least_end(train: Train) -> int:
    """The time at which a train would end with the station to itself."""
    return train.earliest + min(r.duration + r.min_dwell for r in train.routes.values())


def _add_train(
    builder: GraphBuilder, train: Train, layout: Stages, curve: CostCurve
) -> list[Subgraph]:
    """Adds a train stage by stage, so that its routes' starts are a range, as links need."""
    routes = list(train.routes.values())
    entry, added = builder.add_operation(), [dict[int, Stage]() for _ in routes]
    for layer in zip_longest(*(layout[train, route.number] for route in routes)):
        for stages, stage in zip(added, layer, strict=True):
            if stage:
                stages[builder.add_operation(**stage.limits)] = stage
    exit_ = builder.add_operation(latest=FOR_GOOD - 1, curve=curve)
    builder.end_train()
    for stages in added:
        for operation, following in pairwise([entry, *stages, exit_]):
            builder.successors[operation].append(following)
    skipped = int(train.kind == "origin")
    return [Subgraph(r, own, [*own][skipped]) for r, own in zip(routes, added, strict=True)]


def _add_last_end(builder: GraphBuilder, exits: list[int], earliest: int) -> None:
    """Adds the makespan as a train of its own, which ends when all others have."""
    entry, last = builder.add_operation(), builder.add_operation(earliest=earliest, curve=CLOCK)
    builder.successors[entry].append(last)
    builder.end_train()
    for exit_ in exits:
        builder.add_link(range(exit_, exit_ + 1), range(last, last + 1), 0, NEVER)


def _stages(station: checker.Station, train: Train, route: Route) -> Iterator[Stage]:
    most = train.max_dwell(route)
    stops = [block for block in route.blocks if block.is_stop]
    before = sorted({block.begin for block in route.blocks if not block.dwells_before})
    after = {block.begin for block in route.blocks if block.dwells_before} | {route.duration}
    # A second before the stop ends, so that trains may hand over in a circle, as the rules allow.
    moving = min(*after, *(block.begin + block.duration - 1 for block in stops), route.duration)
    moving = max(moving, before[-1] - route.min_dwell)
    _require_simple(station, train, route, moving, after)
    moments = [(False, offset) for offset in before] + [(True, t) for t in sorted({moving, *after})]
    if train.kind == "origin":
        outset, standing = station.outset, [Use(block.segment) for block in stops]
        yield Stage(0, False, {"earliest": outset, "latest": outset, "uses": standing})
    for (is_after, offset), (ends_after, end) in pairwise(moments):
        held = [] if is_after else [b for b in stops if b.begin <= offset or train.kind == "origin"]
        locked = [
            Use(block.segment, block.duration)
            for block in route.blocks
            if (block.dwells_before, block.begin) == (is_after, offset)
            and block.duration
            and not block.is_stop
        ]
        locked += [Use(block.segment) for block in held]
        instant = {"earliest": train.earliest, "max_duration": 0, "uses": locked}
        yield Stage(offset, is_after, instant)
        least = longest = end - offset
        uses = [Use(block.segment) for block in held]
        if is_after != ends_after:
            least, longest = least + route.min_dwell, NEVER if most is None else longest + most
            kept = FOR_GOOD * (train.kind == "dest")
            uses = [Use(b.segment, kept or b.begin + b.duration - moving) for b in stops]
        yield Stage(
            offset, is_after, {"min_duration": least, "max_duration": longest, "uses": uses}
        )


def _require_simple(
    station: checker.Station, train: Train, route: Route, moving: int, after: set[int]
) -> None:
    most, blocks = train.max_dwell(route), route.blocks
    faults = {
        "has two stops": any(b.dwells_before > (not b.is_stop) for b in blocks),
        "has a stop that may take no time": train.kind in ("pass", "vanish")
        and any(b.is_stop and not b.duration + route.min_dwell for b in blocks),
        "has a least dwell, but may not dwell": most is not None and most < route.min_dwell,
        "has a block that begins before its start or its stop": moving > min(after)
        or any(b.begin < 0 and not b.dwells_before for b in blocks)
        or any(b.is_stop and b.begin + b.duration < moving for b in blocks),
        "has a block that begins at or after its end": any(
            b.dwells_before and b.duration and b.begin >= route.duration for b in blocks
        ),
    }
    for fault in (fault for fault, holds in faults.items() if holds):
        problem = (
            f"route {route.name} of train {train.name} {fault}. Correct it, or drop the route."
        )
        raise station.file.error("r_name", problem, route.number - 1)
