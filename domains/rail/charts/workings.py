"""What to draw of a plan: its parts and empty runs, what they replace, and where vehicles turn."""

from collections import defaultdict
from collections.abc import Container, Sequence
from itertools import groupby

from domains.rail.charts import trains
from domains.rail.charts.trains import Drawn, Stop
from domains.rail.problem.journeys import ListedTrain, Visit
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.report.charts import Look
from recovery.report.marking import Finding

TURN_WEIGHT = 0.35
"""A blockage has many of these marks, close together."""


class Workings:
    """Any well-formed plan can be drawn. What makes no sense in it is left out."""

    def __init__(
        self, timetable: Timetable, plan: Sequence[ListedTrain], places: Container[str]
    ) -> None:
        self._places, self._now = places, timetable.now
        self._entries = {entry.name: entry for entry in plan}
        self._passed = {
            call.key for train in timetable.trains for call in train.calls if call.is_skipped
        }
        self.drawn: list[Drawn] = []
        self.findings: list[Finding] = []
        self._add_turn_rounds()
        parts = defaultdict[str, list[ListedTrain]](list)
        for entry in self._entries.values():
            if entry.like:
                self._add_empty_run(entry)
            else:
                parts[entry.part_of or entry.name].append(entry)
        for train in timetable.published.trains:
            self._add_train(train, parts[train.name])

    def _add_train(self, train: Train, parts: Sequence[ListedTrain]) -> None:
        """The published course where it differs, the stretches not run, and then the parts."""
        planned, running, run = trains.planned_stops(train), [], set[int]()
        for entry in (part for part in parts if part.visits):
            first, last = _extent(planned, entry.visits)
            run.update(range(first, last))
            own = trains.cut_to(planned, first, last)
            stops = trains.written_stops(own, entry.visits, self._places)
            if stops != own:
                self.drawn.append(Drawn(entry.name, Look.ORIGINAL, own))
            if stops:
                is_reworked = len(own) < len(planned) or bool(entry.formed_by or entry.vehicle)
                look = trains.look_of(stops, is_reworked)
                running.append(Drawn(entry.name, look, stops, "", train.name, self._now))
            self._mark_skips(entry, train.calls[first : last + 1])
        for is_run, group in groupby(range(len(train.runs)), run.__contains__):
            if not is_run:
                numbers = list(group)
                lost = trains.cut_to(planned, numbers[0], numbers[-1] + 1)
                look = Look.CANCELLED if parts else Look.ORIGINAL
                self.drawn.append(Drawn(train.name, look, lost, "not run" * bool(run)))
        self.drawn += running

    def _mark_skips(self, entry: ListedTrain, calls: Sequence[Call]) -> None:
        reported = {call.place.name for call in calls if call.key in self._passed}
        for place, visit in entry.visits:
            if visit.skips or (place in reported and visit.arrival == visit.departure):
                note = f"{entry.name} runs through {place} without its stop"
                self.findings.append(Finding(Look.SKIP, note, [entry.name], place, visit.arrival))

    def _add_empty_run(self, entry: ListedTrain) -> None:
        if stops := trains.written_stops([], entry.visits, self._places):
            self.drawn.append(Drawn(entry.name, Look.EMPTY_RUN, stops, "runs empty"))

    def _add_turn_rounds(self) -> None:
        """Only those that the plan names, and so are not as published."""
        for entry in self._entries.values():
            if not entry.visits or (place := entry.visits[0][0]) not in self._places:
                continue
            leaving, before = entry.visits[0][1], self._entries.get(entry.formed_by or "")
            if before and before.visits and before.visits[-1][0] == place:
                note = f"{before.name} {'is shunted, and ' * entry.shunted}forms {entry.name}"
                wait = Visit(before.visits[-1][1].arrival, *leaving[1:3], None)
                stay = Drawn(entry.name, Look.TURN, [Stop(place, wait, None, True)], note)
                self.drawn += [] if entry.shunted else [stay]
            elif entry.vehicle:
                note = f"{entry.name} has the vehicle {entry.vehicle}"
            else:
                continue
            where = [entry.name], place, leaving.departure
            self.findings.append(Finding(Look.TURN, f"{note} at {place}", *where, TURN_WEIGHT))


def _extent(planned: Sequence[Stop], visits: Sequence[tuple[str, Visit]]) -> tuple[int, int]:
    """The first and last of a train's calls that a part has. One that fits nowhere has all."""
    (start, leaving), (end, _) = visits[0], visits[-1]
    firsts = [n for n, stop in enumerate(planned) if stop.place == start]
    lasts = [n for n, stop in enumerate(planned) if stop.place == end]

    def misfit(ends: tuple[int, int]) -> tuple[int, int]:
        first, last = ends
        off = planned[first].visit.departure - leaving.departure
        return abs(last - first + 1 - len(visits)), abs(off)

    stretches = ((first, last) for first in firsts for last in lasts if first < last)
    return min(stretches, key=misfit, default=(0, len(planned) - 1))
