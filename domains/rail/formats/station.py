"""In-station dispatching, from MiniZinc data files.

A route is a chain of fixed times with one stretch that may grow: the dwell. So a reservation that
the dwell does not lengthen is an operation of no duration, whose release time is its length.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from checkers import station as checker
from checkers.station.judge import reservations
from checkers.station.problem import Route, Train
from domains.rail.model.benchmarks.instance import (
    BenchmarkInstance,
    Occupation,
)
from domains.rail.model.benchmarks.passages import Passage, Start, passages_on
from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import Sketch, Step
from recovery.plan.changes import Change
from recovery.plan.costs import FREE, CostCurve, Piece
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.document import Document
from recovery.verdict import Verdict

FOR_GOOD = 10**10
"""The release time of a train that stays. No train may end so late."""
CLOCK = CostCurve((Piece(0, 1),))


class Stage(NamedTuple):
    """An operation of a route."""

    offset: int
    """After the start, without the dwell."""
    is_after_dwell: bool
    limits: dict[str, Any]


class Course(NamedTuple):
    route: Route
    stages: dict[int, Stage]
    """By operation."""
    start: int
    """The operation that begins with the train's start."""


class StationInstance(BenchmarkInstance):
    format = "station"
    objectives = tuple(checker.OBJECTIVES)

    def __init__(self, source: str, text: str) -> None:
        self._station = station = checker.read_station(source, text)
        self._stages = {
            (train, route.number): list(_stages(station, train, route))
            for train in station.trains
            for route in train.routes.values()
        }

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, list[Course]]]:
        builder, trains = GraphBuilder(), self._station.trains
        courses = {train: self._add_train(builder, train) for train in trains}
        starts = {train: range(c[0].start, c[-1].start + 1) for train, c in courses.items()}
        for queue in self._station.queues():
            for ahead, behind in pairwise(queue):
                builder.add_link(starts[ahead], starts[behind], 0, NEVER)
        if self.objective == "makespan":
            exits = [max(max(course.stages) for course in own) + 1 for own in courses.values()]
            _add_last_end(builder, exits, max(map(_least_end, trains), default=0))
        return builder.build(), courses

    def _add_train(self, builder: GraphBuilder, train: Train) -> list[Course]:
        """Stage by stage, so that the routes' starts are a range, as links need."""
        routes = list(train.routes.values())
        entry, added = builder.add_operation(), [dict[int, Stage]() for _ in routes]
        for layer in zip_longest(*(self._stages[train, route.number] for route in routes)):
            for stages, stage in zip(added, layer, strict=True):
                if stage:
                    stages[builder.add_operation(**stage.limits)] = stage
        curve = CLOCK if self.objective == "end_sum" else FREE
        exit_ = builder.add_operation(latest=FOR_GOOD - 1, curve=curve)
        builder.end_train()
        for stages in added:
            for operation, following in pairwise([entry, *stages, exit_]):
                builder.successors[operation].append(following)
        skipped = int(train.kind == "origin")
        return [Course(r, own, [*own][skipped]) for r, own in zip(routes, added, strict=True)]

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def courses(self) -> dict[Train, list[Course]]:
        return self._compiled[1]

    @property
    def station(self) -> checker.Station:
        return self._station

    def train_names(self, train: int) -> list[str]:
        return [own.name for own in self._station.trains[train : train + 1]]

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._station, Document.of(plan, "plan"), self.objective or "end_sum")

    def encode(self, plan: Plan) -> PlanData:
        times, lists = (plan >> TICK_BITS).tolist(), list[tuple[int, int, int]]()
        for exit_, courses in zip(
            self.graph.trains["exit"], self._compiled[1].values(), strict=False
        ):
            route, _, start = next(course for course in courses if times[course.start] != NONE)
            lists.append((times[start], route.number, times[exit_] - times[start] - route.duration))
        keys = "wm_start", "wm_route", "wm_dwell"
        return {key: [row[column] for row in lists] for column, key in enumerate(keys)}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """The changes are the trains that end later than they would alone."""
        changes = []
        for train, number, start, dwell in checker.read_plan(self._station, Document("plan", plan)):
            route, alone = train.routes[number], _least_end(train)
            if (end := start + route.duration + dwell) > alone:
                cost = end - alone if self.objective == "end_sum" else 0
                changes.append(Change("delay", train.name, route.name, str(alone), str(end), cost))
        counts = {"on_time": len(self._station.trains) - len(changes), "late": len(changes)}
        return Annotated({**verdict.breakdown, **plan}, changes, {"trains": counts})

    def sketch(self, plan: Source) -> Sketch | None:
        graph, courses = self._compiled
        turns = dict.fromkeys(graph.trains["entry"].tolist(), 0)
        for train, number, start, dwell in checker.read_plan(
            self._station, Document.of(plan, "plan")
        ):
            if number not in train.routes:
                return None
            course = next(course for course in courses[train] if course.route.number == number)
            for operation, stage in course.stages.items():
                time = max(0, start) + stage.offset + max(0, dwell) * stage.is_after_dwell
                turns[operation] = min(time, FOR_GOOD) if operation >= course.start else 0
        turns |= dict.fromkeys(graph.trains["exit"].tolist(), FOR_GOOD)
        return Sketch([Step(turn, [operation]) for operation, turn in turns.items()])

    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        place = self.station
        for choice in checker.read_plan(place, Document.of(plan, "plan")):
            if route := choice.train.routes.get(choice.route):
                for segment, (begin, end, train) in reservations(place, choice, route):
                    yield Occupation(train.name, place.segments[segment], begin, end)

    def passages(self, plan: PlanData) -> list[list[Passage]]:
        sketch, starts = self.sketch(plan), []
        assert sketch, "The plan is valid."
        times = {step.choices[0]: step.turn for step in sketch.steps}
        exits = self.graph.trains["exit"].tolist()
        for (train, courses), exit_ in zip(self.courses.items(), exits, strict=False):
            route, stages, first = next(course for course in courses if course.start in times)
            for operation, stage in stages.items():
                place = "the way out" if stage.is_after_dwell else "the way in"
                news = f"by route {route.name}" * (operation == first and len(courses) > 1)
                starts.append(Start(operation, times[operation], train.name, place, news))
            starts.append(Start(exit_, 0, train.name, "its exit"))
        return passages_on(self.graph, starts)


def _least_end(train: Train) -> int:
    return train.earliest + min(r.duration + r.min_dwell for r in train.routes.values())


def _add_last_end(builder: GraphBuilder, exits: list[int], earliest: int) -> None:
    """The makespan is a train of its own, which ends when all others have."""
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
