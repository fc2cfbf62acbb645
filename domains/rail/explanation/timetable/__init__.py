"""A timetable's plan, explained by the timetable's own rules."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.actions import curtailments, orders_of
from domains.rail.explanation.timetable.circulation import Circulation
from domains.rail.explanation.timetable.involved import involved
from domains.rail.explanation.timetable.movements import Moment, Movements
from domains.rail.explanation.timetable.reasons import reasoned, why_cancelled
from domains.rail.explanation.timetable.service_causes import ServiceCauses
from domains.rail.explanation.timetable.service_orders import ServiceOrders
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from recovery.plan.causes import chains
from recovery.plan.explanation import Courses, Explanation
from recovery.plugins import PlanData


def explain(instance: TimetableInstance, plan: PlanData) -> Explanation:
    timetable, journeys = timed(instance, plan)
    movements, day = reasoned(timetable, involved(timetable, journeys)), instance.day
    service, extents = instance.workings_in(plan)
    if timetable.service:
        circulation = Circulation(timetable.published, service, extents)
        why = ServiceCauses(circulation, timetable.uncut, day)
        changes = ServiceOrders(circulation, why, timetable.uncut, day)
        causes, others = why.of_gaps(), why.of_parts()
        orders = [*changes.orders, *orders_of(movements, changes.stated)]
    else:
        causes = {t.name: [f"{t.name} is reported as cancelled."] for t in timetable.withdrawn}
        causes |= {train.name: why_cancelled(movements, train) for train in movements.cancelled}
        orders, others = [*curtailments(movements, extents, day), *orders_of(movements)], {}
    for name, chain in (*chains(_worst(movements)).items(), *others.items()):
        causes[name] = [*(told := causes.get(name, [])), *(s for s in chain if s not in told)]
    on_time = [train.name for train in journeys if train.name not in causes]
    actions = [order.action(day.now) for order in sorted(orders, key=lambda order: order.time)]
    return Explanation(actions, causes, on_time)


def trace(instance: TimetableInstance, plan: PlanData) -> Courses:
    moments = Movements(*timed(instance, plan)).moments
    return {train.name: [moment.does for moment in own] for train, own in moments.items()}


def timed(instance: TimetableInstance, plan: PlanData) -> Timed:
    """The worked timetable and the visits of a plan that is valid, or was when it was issued."""
    worked = instance.as_in(plan)
    journeys = worked.journeys_in(plan)
    assert journeys is not None, "The plan has the timetable's trains."
    return Timed(worked.timetable, journeys)


def _worst(movements: Movements) -> Iterator[Moment]:
    """Each late train's latest moment, at a planned stop if it is late at any."""
    for moments in (own for train, own in movements.moments.items() if not train.like):
        if late := [moment for moment in reversed(moments) if moment.delay > 0]:
            yield max(late, key=lambda moment: (moment.is_priced, moment.delay))
