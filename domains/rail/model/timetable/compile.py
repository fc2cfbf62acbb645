"""A timetable as an operation graph. Each vehicle is one train of the graph.

A call or run has an operation for each platform or track, and for each window between closures and
restrictions. An unplanned or skipped stop is a further operation with a fee, and a detour or a
cancellation is a branch with one. A track with a headway has a resource for each direction and one
for both. Connections and dependencies are links, and `max_wait` is a greatest duration.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from domains.rail.model.builder import GraphBuilder
from domains.rail.model.graph import NEVER, Graph
from domains.rail.model.timetable.lanes import Lanes
from domains.rail.model.timetable.options import Option, Options
from domains.rail.problem.line import Place, Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Detour, Run, Stay, Train


@dataclass
class Layout:
    """Which operations stand for what."""

    options: dict[Stay, list[Option]] = field(default_factory=dict)
    leaving: dict[Train, dict[Lanes, list[int]]] = field(default_factory=dict)
    """One starts when the train frees its last platform, unless the vehicle stays to turn round."""
    cancelling: dict[Train, int] = field(default_factory=dict)
    """Cancels the train and all that its vehicle would form after it."""

    def end_of(self, train: Train) -> range:
        first = next(iter(self.leaving[train].values()))[0]
        return range(first, first + len(self.leaving[train]))

    def start_of(self, *stays: Stay) -> range:
        options = [option for stay in stays for option in self.options.get(stay, ())]
        return range(options[0].operation, options[-1].operation + 1) if options else range(0)

    def instants(self, timetable: Timetable) -> Iterator[int]:
        """The operations of no length by whose growing no plan could gain."""
        for call, options in self.options.items():
            if isinstance(call, Call):
                hindrances = timetable.prices.unplanned_stop, call.braking, call.acceleration
                is_free = (
                    call.is_pass and call.least <= 1 and call.most == NEVER and not any(hindrances)
                )
                if call.start is call.end or is_free:
                    yield from (option.operation for option in options)

    def departure_of(self, train: Train, call: Call) -> range:
        if call is train.calls[-1]:
            return self.end_of(train)
        place = train.calls.index(call)
        detours = (detour.runs[0] for detour in train.detours if detour.first == place)
        return self.start_of(train.runs[place], *detours)


def compile_timetable(timetable: Timetable) -> tuple[Graph, Layout]:
    compiler = _Compiler(timetable)
    for vehicle in timetable.vehicles:
        compiler.add_vehicle(vehicle)
    builder, layout = compiler.builder, compiler.layout
    for link in timetable.connections:
        earlier, later = layout.start_of(link.arrival), layout.start_of(link.departure)
        earlier = layout.departure_of(link.feeder, link.arrival) if link.from_departure else earlier
        later = later if link.to_arrival else layout.departure_of(link.onward, link.departure)
        break_cost = math.inf if link.break_cost is None else link.break_cost
        builder.add_link(earlier, later, link.least, link.most, break_cost)
    for frequency in timetable.frequencies:
        builder.add_frequency(frequency, frequency.price, frequency.bands, frequency.last)
    return builder.build(), layout


class _Compiler:
    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.builder = GraphBuilder()
        self.layout = Layout()
        self._options = Options(self.builder, timetable)
        firm = [link for link in timetable.connections if link.break_cost is None]
        self._needed = {train for link in firm for train in (link.feeder, link.onward)}
        self._needed_calls = {call for link in firm for call in (link.arrival, link.departure)}

    def add_vehicle(self, vehicle: list[Train]) -> None:
        idle: list[Sequence[int]] = [[self.builder.add_operation()]]
        for train in vehicle:
            self._add_train(train)
            if not train.is_cancelled:
                self._begin(train, idle[-1])
            idle.append(self.layout.end_of(train))
        # The router likes an early exit, so cancelling must not look like a short cut.
        ends, fee, done = [*idle[-1]], 0.0, vehicle[-1].calls[-1].end.planned
        for train, before in zip(reversed(vehicle), reversed(idle[:-1]), strict=True):
            if train.cancel_cost is None or train in self._needed or train.calls[0].start.is_past:
                break
            fee += train.cancel_cost + self.timetable.prices.instability_of_cancelling(train)
            ends.append(self.builder.add_operation(earliest=done, fee=fee))
            self.layout.cancelling[train] = ends[-1]
            self._lead(before, ends[-1])
        self._lead(ends, self.builder.add_operation())
        self.builder.end_train()

    def _add_train(self, train: Train) -> None:
        before: list[Option] = []
        rejoining = defaultdict[int, list[Option]](list)
        for number, call in enumerate(train.calls):
            before = self._add_call(train, call, before + rejoining[number])
            if number < len(train.runs):
                onward = self._add_run(
                    train, call, train.runs[number], train.calls[number + 1], before
                )
                for detour, ends in self._add_detours(train, number, before):
                    rejoining[detour.last] += ends
                before = onward
        self.layout.leaving[train] = self._options.of_leaving(train)
        leaving = list(self.layout.end_of(train))
        self.builder.lead((option.operation for option in before if not option.turns), leaving)

    def _add_call(self, train: Train, call: Call, before: list[Option]) -> list[Option]:
        """Returns the options that lead on. A junction has none of its own."""
        options = self.layout.options[call] = list(self._options.of_call(train, call))
        self._join(before, options, call)
        return before if call.place.is_junction else options

    def _add_run(
        self, train: Train, origin: Call, run: Run, call: Call, before: list[Option], fee: float = 0
    ) -> list[Option]:
        options = self.layout.options[run] = list(
            self._options.of_run(train, origin, run, call, fee)
        )
        self._join(before, options, origin)
        return options

    def _add_detours(
        self, train: Train, first: int, before: list[Option]
    ) -> Iterator[tuple[Detour, list[Option]]]:
        """Adds a call's detours, first runs first, so that the ways to leave it are a range."""
        fork, begun = train.calls[first], []
        for detour in (detour for detour in train.detours if detour.first == first):
            skipped = train.calls[first + 1 : detour.last]
            is_open = not fork.end.is_past and self._needed_calls.isdisjoint(skipped)
            if is_open or detour.runs[0].taken:
                calls = [*detour.calls, train.calls[detour.last]]
                options = self._add_run(train, fork, detour.runs[0], calls[0], before, detour.cost)
                begun.append((detour, calls, options))
        for detour, calls, options in begun:
            for (call, following), run in zip(pairwise(calls), detour.runs[1:], strict=True):
                options = self._add_run(
                    train, call, run, following, self._add_call(train, call, options)
                )
            yield detour, options

    def _begin(self, train: Train, idle: Sequence[int]) -> None:
        """Leads to the train's first call, from the entry or from the train that forms it."""
        firsts, turn = self.layout.options[train.calls[0]], self.timetable.turn_before(train)
        if turn and not turn.shunted:
            for first in firsts:
                lasts = self.layout.options[turn.first.calls[-1]]
                staying = (o.operation for o in lasts if o.turns and o.track is first.track)
                self._lead(staying, first.operation)
            return
        for first in firsts:
            self._lead(idle, first.operation)

    def _join(self, before: list[Option], after: list[Option], call: Call) -> None:
        """Options that fit the same ones share them, or a large station would take its square."""
        for group in [before] if len(before) == 1 else _alike(before, after, call.place):
            fitting = [other.operation for other in after if _fits(group[0], other, call)]
            self.builder.lead([one.operation for one in group], fitting)

    def _lead(self, operations: Iterable[int], successor: int) -> None:
        self.builder.lead(operations, [successor])


def _alike(before: list[Option], after: list[Option], place: Place) -> Iterable[list[Option]]:
    is_open = not place.is_junction and all(place.name not in o.track.reaches for o in after)
    alike: dict[tuple[bool | None, Track | None], list[Option]] = {}
    for one in before:
        reaches_all = is_open and place.name not in one.track.reaches
        alike.setdefault((one.stops_at_end, None if reaches_all else one.track), []).append(one)
    return alike.values()


def _fits(one: Option, other: Option, call: Call) -> bool:
    stops, has_stopped = one.stops_at_end, other.stops_at_start
    if stops is not has_stopped and stops is not None and has_stopped is not None:
        return False
    if (place := call.place).is_junction:
        return place.joins(one.track, other.track)
    if call.is_assigned:
        return True
    return one.track.leads_to(place, other.track) and other.track.leads_to(place, one.track)
