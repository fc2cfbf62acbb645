"""The orders to cancel trains, and to cut them short where the service cannot change otherwise."""

from collections.abc import Iterator

from domains.rail.explanation.actors import FLEET_CONTROL
from domains.rail.explanation.timetable import pins
from domains.rail.explanation.timetable.circulation import Circulation
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.service_causes import ServiceCauses
from domains.rail.problem.day.day import Day
from domains.rail.problem.timetable import Timetable


def cancellations(
    plan: Circulation, causes: ServiceCauses, whole: Timetable, day: Day
) -> Iterator[Order]:
    """One is past once it was issued and due. `whole` is the timetable as incidents leave it."""
    for gap in (own for own in plan.gaps if own.is_whole):
        who, due = gap.train.name, gap.train.calls[0].start.planned
        if due >= day.now or who in day.issued_trains or day.issued is None:
            is_open = who in whole.named and not whole.named[who].is_settled
            pin = pins.fate(who, "cancelled") if is_open else None
            order = Order(due, who, FLEET_CONTROL, f"Cancel {who}", ("cancel",), pin=pin)
            yield order.because(causes.remark(gap), *causes.leads(gap))


def curtailments(plan: Circulation, causes: ServiceCauses, day: Day) -> Iterator[Order]:
    """Only incidents make these, so no pin is needed. One is past once it was issued and due."""
    for part in plan.parts.values():
        who, issued, working = part.name, day.issued_trains.get(part.name), part.working
        for verb, end, time, gap in (
            ("Start", 0, part.departure, plan.gap_up_to(working.start)),
            ("End", -1, part.arrival, plan.gap_from(working.end)),
        ):
            call = part.train.calls[end]
            is_news = issued is not None and issued.calls[end].key is not call.key
            if gap and (time >= day.now or is_news):
                text = f"{verb} {who} at {call.place.name}"
                order = Order(time, who, FLEET_CONTROL, text, (verb, call.number))
                yield order.because(causes.remark(gap), *causes.leads(gap))
