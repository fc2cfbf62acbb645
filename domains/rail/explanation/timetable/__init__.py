"""A timetable's plan, explained by the timetable's own rules."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.actions import actions_of
from domains.rail.explanation.timetable.involved import involved
from domains.rail.explanation.timetable.movements import Moment, Movements
from domains.rail.explanation.timetable.reasons import reasoned, why_cancelled
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.journeys import Journeys
from recovery.plan.causes import chains
from recovery.plan.explanation import Courses, Explanation
from recovery.plugins import PlanData


def explain(instance: TimetableInstance, plan: PlanData) -> Explanation:
    journeys = journeys_in(instance, plan)
    movements = reasoned(instance.timetable, involved(instance.timetable, journeys))
    causes = {t.name: [f"{t.name} is reported as cancelled."] for t in instance.timetable.withdrawn}
    causes |= {train.name: why_cancelled(movements, train) for train in movements.cancelled}
    causes |= chains(_worst(movements))
    on_time = [train.name for train in journeys if train.name not in causes]
    actions = actions_of(movements, instance.extents_in(plan), instance.day)
    return Explanation(actions, causes, on_time)


def trace(instance: TimetableInstance, plan: PlanData) -> Courses:
    return {
        train.name: [moment.does for moment in moments]
        for train, moments in Movements(
            instance.timetable, journeys_in(instance, plan)
        ).moments.items()
    }


def journeys_in(instance: TimetableInstance, plan: PlanData) -> Journeys:
    """The visits of a plan that is valid, or was when it was issued."""
    journeys = instance.journeys_in(plan)
    assert journeys is not None, "The plan has the timetable's trains."
    return journeys


def _worst(movements: Movements) -> Iterator[Moment]:
    """Each late train's latest moment, at a planned stop if it is late at any."""
    for moments in movements.moments.values():
        if late := [moment for moment in reversed(moments) if moment.delay > 0]:
            yield max(late, key=lambda moment: (moment.is_priced, moment.delay))
