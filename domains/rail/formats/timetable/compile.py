"""A timetable as an operation graph. Each vehicle is one train of the graph."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from domains.rail.formats.timetable.line import Place
from domains.rail.formats.timetable.options import Option, call_options, run_options
from domains.rail.formats.timetable.resolve import Timetable
from domains.rail.formats.timetable.trains import Call, Stay, Train
from domains.rail.formats.timetable.windows import bounds
from domains.rail.model.builder import GraphBuilder
from domains.rail.model.graph import Graph


@dataclass
class Layout:
    """Which operations stand for what."""

    options: dict[Stay, list[Option]] = field(default_factory=dict)
    leaving: dict[Train, int] = field(default_factory=dict)
    """Starts when the train frees its last platform, unless the vehicle stays to turn round."""
    cancelling: dict[Train, int] = field(default_factory=dict)
    """Cancels the train and all that its vehicle would form after it."""

    def start_of(self, stay: Stay) -> range:
        options = self.options[stay]
        return range(options[0].operation, options[-1].operation + 1) if options else range(0)

    def departure_of(self, train: Train, call: Call) -> range:
        if call is train.calls[-1]:
            return range(self.leaving[train], self.leaving[train] + 1)
        return self.start_of(train.runs[train.calls.index(call)])


def compile_timetable(timetable: Timetable) -> tuple[Graph, Layout]:
    compiler = _Compiler(timetable)
    for vehicle in timetable.vehicles:
        compiler.add_vehicle(vehicle)
    builder, layout = compiler.builder, compiler.layout
    for link in timetable.connections:
        ends = layout.start_of(link.arrival), layout.departure_of(link.onward, link.departure)
        break_cost = math.inf if link.break_cost is None else link.break_cost
        builder.add_link(*ends, link.least, link.most, break_cost)
    return builder.build(), layout


class _Compiler:
    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.builder = GraphBuilder()
        self.layout = Layout()
        firm = [link for link in timetable.connections if link.break_cost is None]
        self._needed = {train for link in firm for train in (link.feeder, link.onward)}

    def add_vehicle(self, vehicle: list[Train]) -> None:
        idle = [self.builder.add_operation()]
        for train in vehicle:
            self._add_train(train)
            self._begin(train, idle[-1])
            idle.append(self.layout.leaving[train])
        # The router likes an early exit, so cancelling must not look like a short cut.
        ends, fee, done = [idle[-1]], 0.0, vehicle[-1].calls[-1].end.planned
        for train, before in zip(reversed(vehicle), reversed(idle[:-1]), strict=True):
            if train.cancel_cost is None or train in self._needed or train.calls[0].start.is_past:
                break
            fee += train.cancel_cost
            ends.append(self.builder.add_operation(earliest=done, fee=fee))
            self.layout.cancelling[train] = ends[-1]
            self._lead([before], ends[-1])
        self._lead(ends, self.builder.add_operation())
        self.builder.end_train()

    def _add_train(self, train: Train) -> None:
        builder, timetable, options = self.builder, self.timetable, self.layout.options
        before: list[Option] = []
        for number, call in enumerate(train.calls):
            options[call] = list(call_options(builder, timetable, train, call))
            if not call.place.is_junction:
                self._join(before, options[call], call.place)
                before = options[call]
            if number < len(train.runs):
                run = options[train.runs[number]] = list(
                    run_options(builder, timetable, train, number)
                )
                self._join(before, run, call.place)
                before = run
        earliest, latest, _, _ = bounds(train.calls[-1].end, timetable.now)
        turn = train.forms
        is_shunting = turn and turn.shunted and not turn.second.calls[0].start.is_past
        self.layout.leaving[train] = builder.add_operation(
            earliest=earliest,
            latest=latest,
            min_duration=turn.min_time if turn and is_shunting else 0,
        )
        self._lead((o.operation for o in before if not o.turns), self.layout.leaving[train])

    def _begin(self, train: Train, idle: int) -> None:
        """Leads to the train's first call, from the entry or from the train that forms it."""
        firsts, turn = self.layout.options[train.calls[0]], train.formed_by
        if turn and not turn.shunted:
            for first in firsts:
                lasts = self.layout.options[turn.first.calls[-1]]
                staying = (o.operation for o in lasts if o.turns and o.track is first.track)
                self._lead(staying, first.operation)
            return
        for first in firsts:
            self._lead([idle], first.operation)

    def _join(self, before: list[Option], after: list[Option], place: Place) -> None:
        for one in before:
            fitting = (other.operation for other in after if _fits(one, other, place))
            self.builder.successors[one.operation] += fitting

    def _lead(self, operations: Iterable[int], successor: int) -> None:
        for operation in operations:
            self.builder.successors[operation].append(successor)


def _fits(one: Option, other: Option, place: Place) -> bool:
    if {one.stops_at_end, other.stops_at_start} == {True, False}:
        return False
    if place.is_junction:
        return place.joins(one.track, other.track)
    return one.track.leads_to(place, other.track) and other.track.leads_to(place, one.track)
