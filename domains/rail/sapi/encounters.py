"""The events of any operation graph: whether two trains pass each other as in the first plan."""

import math

import numpy as np
from numpy.typing import ArrayLike

from domains.rail.engine.loading import load
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.exact.clashes import Inspection
from domains.rail.methods.exact.problem import ExactProblem, Pair
from domains.rail.methods.exact.program import ALWAYS
from domains.rail.methods.exact.relaxation import HandOverCircle, Relaxation, TrainGroup
from domains.rail.methods.first_plan import Start
from domains.rail.model.graph import NONE, Plan
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import Timed
from domains.rail.sapi.meetings import Meetings
from domains.rail.sapi.windows import conflicts, narrowed
from recovery.arrays import Floats, Integers, Mask
from recovery.sapi.events import NO_EVENT, Events, Scale, Site, Subproblem
from recovery.solving.run import Run

MARGIN_SECONDS = 600
MOST_CONFLICTS = 200_000


class Encounters(Events):
    """SAPI's events on a graph: the pairs of trains that meet in the first plan."""

    def __init__(self, instance: RailInstance, run: Run) -> None:
        self._run, self._start = run, Start(instance, run)
        self._start.make_first_plans()
        self._meetings = Meetings(instance.graph, self._start.cost_to_go, run.best)
        self._number_of = {tuple(p): n for n, p in enumerate(self._meetings.trains.tolist())}
        self._circles: list[HandOverCircle] = []
        """Deadlocks within one second, which a model learns of only by making them."""

    def predictors(self) -> dict[str, ArrayLike]:
        return self._meetings.predictors()

    def affected(self, plan: Plan | Timed) -> Mask:
        if isinstance(plan, Timed):  # a long day is planned in parts, on other graphs
            instance = self._start.instance
            schedule = self._start.following(instance.sketch(instance.encode(plan)))
            assert schedule, "The study takes no timetable whose service may change."
            plan = plan_of(schedule)
        return self._meetings.are_swapped(plan)

    def site(self, event: int) -> Site:
        names = self._start.instance.train_names
        one, other = (names(train) for train in self._meetings.trains[event].tolist())
        text = f"{'/'.join(one)} and {'/'.join(other)} change their order"
        return Site(text, [*one, *other], when=int(self._meetings.closest_times[event]))

    def subproblem(self, scale: Scale) -> Subproblem | None:
        """A MILP in which the trains of free encounters may change paths, and others yield."""
        run, graph, encounters = self._run, self._start.graph, self._meetings.trains
        free = np.arange(len(graph.trains)) if scale.is_free.all() else encounters[scale.is_free]
        movable = np.union1d(free, encounters[np.isin(encounters, free).any(axis=1)])
        margin = int(MARGIN_SECONDS * math.log2(1 + scale.breadth))
        alone = self._start.cost_to_go["earliest"]
        part = narrowed(graph, alone, run.best, np.unique(free), movable, margin)
        problem = ExactProblem(part, run.estimate)
        if (pairs := conflicts(part, problem.cost_to_go, movable, MOST_CONFLICTS)) is None:
            return None
        group = self._group(problem, pairs, movable)
        most = problem.cost(problem.times_of(run.best, group.trains), group.trains)
        relaxation = Relaxation(problem, group, most, lambda: run.clock.remaining)
        start = np.array(relaxation.values(run.best), np.float64)
        return Subproblem(
            relaxation.program.as_milp(),
            start,
            self._event_of(problem, relaxation, start),
            lambda values, _: self._offer(problem, relaxation, group, values),
        )

    def _group(self, problem: ExactProblem, pairs: set[Pair], movable: Integers) -> TrainGroup:
        in_the_way = {problem.operations[number].train for pair in pairs for number in pair}
        trains = {*movable.tolist(), *in_the_way}
        linked = {train for ends in problem.link_trains if trains & {*ends} for train in ends}
        members = sorted((trains | linked) - {NONE})
        least = sum(problem.alone[train] for train in members)
        others = {train: least - problem.alone[train] for train in members}
        return TrainGroup(members, 0, others, pairs=pairs, circles=self._circles)

    def _event_of(self, problem: ExactProblem, relaxation: Relaxation, start: Floats) -> Integers:
        """The flags that would reverse an order of the best plan."""
        plan, event_of = self._run.best, np.full(len(start), NO_EVENT)
        for (ahead, behind), flag in relaxation.orders.items():
            if flag != ALWAYS and not start[flag] and plan[ahead] != NONE != plan[behind]:
                trains = sorted(problem.operations[number].train for number in (ahead, behind))
                event_of[flag] = self._number_of.get(tuple(trains), NO_EVENT)
        return event_of

    def _offer(
        self, problem: ExactProblem, relaxation: Relaxation, group: TrainGroup, values: Floats
    ) -> None:
        plan, found = self._run.best, relaxation.solution(values.round().astype(int).tolist())
        others = set(range(len(problem.trains))).difference(group.trains)
        times = problem.times_of(plan, others) | found.times
        inspection = Inspection(problem, times, found.orders, plan)
        self._circles += inspection.circles
        self._start.offer(load(self._start.graph, inspection.plan))
