"""How busy the flow may make the places at which a disruption bunches trains.

Time is cut into periods. In each, trains may fill a share of a place's seconds, and pay for more.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from typing import NamedTuple

from domains.rail.methods.service.columns import Column
from domains.rail.methods.service.program import Program
from domains.rail.methods.service.trouble import Trouble
from domains.rail.problem.line import Place, Section, Track
from domains.rail.problem.trains import Call, Run

PERIOD = 300
HOLD = 120
"""A station is watched if a train would be held there for longer."""
FLIGHTING = 0.75
"""On a single line, trains that follow each other take less than their whole running time."""


class Resource(NamedTuple):
    where: Place | Section
    kind: Hashable
    tracks: tuple[Track, ...] = ()
    """Those of which the open ones count. With none, it takes `lanes` trains at once."""
    lanes: int = 1


class Limit(NamedTuple):
    """A row, with the seconds that its place has, and those that the timetable fills."""

    row: int
    seconds: float
    published: float

    def at(self, share: float) -> float:
        return max(share * self.seconds, min(self.published, self.seconds))


class Congestion:
    def __init__(self, trouble: Trouble, columns: Collection[Column]) -> None:
        self._trouble = trouble
        self._watched = {place for column in columns for place in self._bunching(column)}
        self._use = defaultdict[tuple[Resource, int], list[tuple[int, float]]](list)
        self._steps = defaultdict[Resource, list[tuple[int, int, int]]](list)
        self._published = defaultdict[tuple[Resource, int], float](float)
        self._add_published()

    def _bunching(self, column: Column) -> Iterator[Place | Section]:
        train = column.train
        if train.name not in self._trouble.near:
            return
        if column.first > train.calls[0].number:
            yield train.call(column.first).place
        if column.last < train.calls[-1].number:
            yield train.call(column.last).place
        for number, own in enumerate(column.passings[:-1], column.first):
            if own.departure - own.arrival > HOLD + (call := train.call(number)).least:
                yield call.place
        stays = train.stays()
        yield from (stays[place].where for place in self._trouble.alone.course(train).hindered)

    def _add_published(self) -> None:
        published, line = self._trouble.rules.whole.published, self._trouble.rules.whole.line
        for train in published.trains:
            for call in train.calls:
                if (place := line.places[call.place.name]) in self._watched and call.track:
                    leaves = published.leaving(train, call).planned + call.track.separation
                    for key, seconds in self._periods(
                        _platforms(place), call.start.planned, leaves
                    ):
                        self._published[key] += seconds

    def add(self, column: Column, variable: int) -> None:
        for resource, start, end, weight in self._occupations(column):
            for key, seconds in self._periods(resource, start, end):
                self._use[key].append((variable, weight * seconds))

    def stand(self, place: Place, variable: int, time: int, step: int, *, is_shunted: bool) -> None:
        """A vehicle begins to stand between two workings, or with a `step` of -1 has done so."""
        if is_shunted and place.sidings:
            self._steps[Resource(place, "sidings", (), place.sidings)].append(
                (time, variable, step)
            )
        elif not is_shunted and place in self._watched:
            self._steps[_platforms(place)].append((time, variable, step))

    def _occupations(self, column: Column) -> Iterator[tuple[Resource, int, int, float]]:
        train, passings = column.train, column.passings
        if column.arrival < self._trouble.begins or column.departure > self._trouble.ends:
            return
        offset = train.place_of(column.first)
        calls = train.calls[offset : offset + len(passings)]
        for number, (call, (arrival, departure, _)) in enumerate(zip(calls, passings, strict=True)):
            is_end = number in (0, len(calls) - 1)
            if call.place in self._watched and call.track:
                arrival = departure if number == 0 else arrival
                leaves = (arrival if is_end else departure) + call.track.separation // (1 + is_end)
                yield _platforms(call.place), arrival, leaves, 1
                if not call.place.can_turn:
                    yield Resource(call.place, "side", (call.track,)), arrival, leaves, 1
            if (
                call is not calls[-1]
                and (run := train.runs[offset + number]).section in self._watched
            ):
                yield _following(run, departure, passings[number + 1].arrival)
                if len(run.section.tracks) == 2:
                    first, last = _between_crossovers(calls, number)
                    resource = Resource(run.section, "single line", (*run.section.tracks.values(),))
                    yield resource, passings[first].departure, passings[last].arrival, FLIGHTING

    def _periods(
        self, resource: Resource, start: int, end: int
    ) -> Iterator[tuple[tuple[Resource, int], int]]:
        start, end = max(start, self._trouble.begins), min(end, self._trouble.ends)
        for period in range(start // PERIOD, -(-end // PERIOD) if start < end else 0):
            yield (resource, period), min(end, (period + 1) * PERIOD) - max(start, period * PERIOD)

    def limits(self, program: Program, price: float) -> list[Limit]:
        """Adds a row for each place and period, whose upper bound is left to set."""
        for resource, steps in self._steps.items():
            self._add_levels(program, resource, steps)
        limits = []
        for (resource, period), terms in self._use.items():
            seconds = self._seconds(resource, period * PERIOD)
            if resource.kind != "single line" or PERIOD <= seconds < 1.5 * PERIOD:
                row = program.row([*terms, (program.amount(price), -1)])
                limits.append(Limit(row, seconds, self._published.get((resource, period), 0)))
        return limits

    def _add_levels(
        self, program: Program, resource: Resource, steps: list[tuple[int, int, int]]
    ) -> None:
        """A column for the vehicles that stand there at the end of each period."""
        first, last = self._trouble.begins // PERIOD, self._trouble.ends // PERIOD
        within = defaultdict[int, list[tuple[int, int, int]]](list)
        for step in steps:
            within[max(first - 1, step[0] // PERIOD)].append(step)
        before = list[tuple[int, float]]([(own, step) for _, own, step in within[first - 1]])
        for period in range(first, last + 1):
            changes, end = within[period], (period + 1) * PERIOD
            use = self._use[resource, period]
            use += ((own, PERIOD * share) for own, share in before)
            use += ((own, step * (end - time)) for time, own, step in changes)
            if changes or period == first:
                level = program.amount()
                program.row(
                    [*before, *((own, step) for _, own, step in changes), (level, -1)], 0, 0
                )
                before = [(level, 1)]

    def _seconds(self, resource: Resource, start: int) -> float:
        closed = (
            max(
                [
                    0,
                    *(
                        min(b, start + PERIOD) - max(a, start)
                        for a, b in self._trouble.closures(own)
                    ),
                ]
            )
            for own in resource.tracks
        )
        return PERIOD * (len(resource.tracks) or resource.lanes) - sum(closed)


def _platforms(place: Place) -> Resource:
    return Resource(place, "platforms", tuple(place.platforms.values()))


def _following(run: Run, enters: int, leaves: int) -> tuple[Resource, int, int, float]:
    """A train keeps the next one of its direction off a track for a headway, or else its run."""
    resource = Resource(run.section, run.direction, (), max(1, len(run.section.tracks) // 2))
    return resource, enters, enters + run.headway if run.headway else leaves, 1


def _between_crossovers(calls: Collection[Call], run: int) -> tuple[int, int]:
    """The places of the nearest calls around a run at which a train can change track."""
    places = [0, *(n for n, call in enumerate(calls) if call.place.can_turn), len(calls) - 1]
    return max(n for n in places if n <= run), min(n for n in places if n > run)
