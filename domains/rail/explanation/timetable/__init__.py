"""A timetable's plan, explained by the timetable's own rules."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.actions import orders_of
from domains.rail.explanation.timetable.announcements import gap_announcements
from domains.rail.explanation.timetable.circulation import Circulation
from domains.rail.explanation.timetable.curtailing import cancellations, curtailments
from domains.rail.explanation.timetable.incident_orders import bus_orders, resumptions
from domains.rail.explanation.timetable.involved import involved
from domains.rail.explanation.timetable.movements import Moment, Movements
from domains.rail.explanation.timetable.news import news_of
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.reasons import reasoned, why_cancelled
from domains.rail.explanation.timetable.routing import Routing
from domains.rail.explanation.timetable.service_causes import ServiceCauses
from domains.rail.explanation.timetable.service_orders import ServiceOrders
from domains.rail.explanation.timetable.tracing import Tracer
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from recovery.plan.causes import chains
from recovery.plan.explanation import Courses, Explanation
from recovery.plan.roots import Lead, Root, RootCauses
from recovery.plugins import PlanData


def explain(instance: TimetableInstance, plan: PlanData, *, has_causes: bool = True) -> Explanation:
    """The issued plan gets only its orders, with no reasons, and so its past is left out.

    Without causes, so is each train that has ended and whose actual times speak for it.
    """
    timetable, journeys = timed(instance, plan)
    day, is_issued = instance.day, plan is instance.issued
    closed = timetable.named if is_issued else () if has_causes else day.observed_trains
    movements = reasoned(timetable, involved(timetable, journeys, closed))
    circulation = Circulation(timetable.published, *instance.workings_in(plan))
    why, routing = ServiceCauses(circulation, movements, day), Routing(movements, day)
    news = "" if is_issued else news_of(instance)
    orders = [
        *(() if is_issued else resumptions(instance)),
        *bus_orders(instance, is_issued=is_issued),
        *_train_orders(instance, movements, circulation, why, routing, news),
    ]
    orders.sort(key=lambda order: order.time)
    if is_issued:
        return Explanation([order.action(day.now, None) for order in orders], {})
    tracer = Tracer(movements, routing, circulation, why, day)
    roots = RootCauses(tracer.leads, instance.situation, news)
    actions = [own.action(day.now, roots) for own in orders]
    if not has_causes:
        return Explanation(actions, {})
    causes = _causes(movements, why)
    return Explanation(actions, causes, [own.name for own in journeys if own.name not in causes])


def _train_orders(
    instance: TimetableInstance,
    movements: Movements,
    circulation: Circulation,
    why: ServiceCauses,
    routing: Routing,
    news_clause: str,
) -> Iterator[Order]:
    timetable, day = movements.timetable, instance.day
    news = [Lead(Root(news_clause), is_sure=False)] if news_clause else []
    yield from cancellations(circulation, why, timetable.uncut, day)
    yield from gap_announcements(circulation, why, day.now)
    if timetable.service:
        changes = ServiceOrders(circulation, why, timetable.uncut, day, news)
        yield from changes.orders
        yield from orders_of(movements, routing, changes.stated, news)
    else:
        yield from curtailments(circulation, why, day)
        yield from orders_of(movements, routing, (), news)


def _causes(movements: Movements, why: ServiceCauses) -> dict[str, list[str]]:
    """The chains of the trains that are cancelled or cut, then of the late and the other ones."""
    timetable = movements.timetable
    if timetable.service:
        causes, others = why.of_gaps(), why.of_parts()
    else:
        causes = {t.name: [f"{t.name} is reported as cancelled."] for t in timetable.withdrawn}
        causes |= {train.name: why_cancelled(movements, train) for train in movements.cancelled}
        others = {}
    for name, chain in (*chains(_worst(movements)).items(), *others.items()):
        causes[name] = [*(told := causes.get(name, [])), *(s for s in chain if s not in told)]
    return causes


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
