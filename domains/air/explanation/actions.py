"""What must be done, and by whom: each decision once, with its reason, and nothing that is past."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from domains.air.explanation.crew_orders import crew_orders
from domains.air.explanation.flight_orders import flight_orders
from domains.air.explanation.ground_orders import maintenance_orders, parking_orders
from domains.air.explanation.news import news_of, wording
from domains.air.explanation.orders import (
    ACTORS,
    CREW_CONTROL,
    MAINTENANCE,
    OPERATIONS_CONTROL,
    PASSENGER_SERVICES,
    STATIONS,
    Order,
)
from domains.air.explanation.rebookings import rebookings
from domains.air.explanation.timeline import Timeline, station, tail
from domains.air.explanation.tracing import Tracer
from domains.air.model.instance import AirInstance
from domains.air.problem.entities import Key
from domains.air.problem.facts import Absence, CapacityCut, Outage
from recovery.plan.explanation import Action
from recovery.plan.roots import Lead, Root, RootCauses
from recovery.situation.lifts import cut_short

_KINDS = {
    OPERATIONS_CONTROL: flight_orders,
    MAINTENANCE: maintenance_orders,
    STATIONS: parking_orders,
    CREW_CONTROL: crew_orders,
    PASSENGER_SERVICES: rebookings,
}


def actions_of(instance: AirInstance, timeline: Timeline) -> list[Action]:
    """Each is listed when it is needed, or at the present if that has gone by."""
    problem = timeline.problem
    orders = [] if timeline.is_issued else list(_resumptions(instance, timeline))
    orders += ((actor, order) for actor, kind in _KINDS.items() for order in kind(timeline))
    first_needed = _first_needed([order for _, order in orders])
    news = "" if timeline.is_issued else news_of(instance)
    roots = RootCauses(Tracer(timeline).leads, instance.situation, news)
    actions = []
    for actor, order in orders:
        # Until the day has begun, a crew can be told before the window opens.
        present = 0 if actor == CREW_CONTROL and not problem.has_begun else problem.start
        time = int(min(order.time, first_needed[order.makes]))
        actions.append(_action(timeline, actor, order._replace(time=max(present, time)), roots))
    return sorted(actions, key=lambda action: action.time)


def _first_needed(orders: Sequence[Order]) -> dict[Key | None, float]:
    """When passengers or a crew are first put on each flight, which must be ordered by then."""
    times = defaultdict[Key | None, float](lambda: math.inf)
    for order in orders:
        for key in order.needs:
            times[key] = min(times[key], order.time)
    return times


def _action(timeline: Timeline, actor: str, order: Order, roots: RootCauses) -> Action:
    who, decision = order.who, order.decision or order.instruction
    return Action(
        order.time,
        timeline.clock(order.time, order.airport),
        who if isinstance(who, str) else timeline.label(who),
        f"{order.instruction}; {order.remark}",
        key=decision,
        subject=order.subject,
        actor=actor,
        rank=ACTORS.index(actor),
        reason="" if timeline.is_issued else roots.reason(order.remark, order.leads),
        pin=order.pin,
        lapses=order.lapses,
        sequels=order.sequels,
        cause="" if timeline.is_issued else roots.cause(order.leads),
    )


def _resumptions(instance: AirInstance, timeline: Timeline) -> Iterator[tuple[str, Order]]:
    """For each outage, cut and absence that the round has lifted while it held."""
    problem, flags = timeline.problem, ("ground", "capacity", "sick", "out-of-hours")
    for notice in cut_short(instance, instance.situation, flags):
        match notice.fact:
            case Outage(who):
                actor, airport = OPERATIONS_CONTROL, problem.aircraft[who].origin
                text = f"Return {tail(who)} to service"
            case CapacityCut(who):
                actor, airport = OPERATIONS_CONTROL, who
                text = f"Resume normal operations at {station(who)}"
            case Absence(name) if timeline.crews:
                crew = timeline.crews.crews[name]
                actor, airport, who = CREW_CONTROL, crew.crew.base, crew.name
                text = f"Return {who} to duty"
            case _:
                continue
        order = Order(problem.start, who, airport, text, lapses=True)
        clause = wording(problem, notice, True)
        yield actor, order.because(clause, Lead(Root(clause)))
