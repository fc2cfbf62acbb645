"""What stations must tell passengers of the trains that are cancelled or cut."""

from collections.abc import Iterator

from domains.rail.explanation.actors import STATIONS
from domains.rail.explanation.timetable.circulation import Circulation, Gap
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.service_causes import ServiceCauses


def gap_announcements(plan: Circulation, causes: ServiceCauses, now: int) -> Iterator[Order]:
    """Each is needed from the train's first stop, until it was due to leave the gap's last."""
    for gap in plan.gaps:
        who, calls = gap.train.name, gap.train.calls
        if calls[gap.last - 1].end.planned >= now:
            decision, subject = ("announce", gap.first, gap.last), (who, "announce gap")
            order = Order(calls[0].end.planned, who, STATIONS, _text(gap), decision, subject)
            yield order.because(causes.remark(gap), *causes.leads(gap))


def _text(gap: Gap) -> str:
    who, calls = gap.train.name, gap.train.calls
    if gap.is_whole:
        return f"Announce {who} as cancelled"
    if gap.first == 0:
        return f"Announce that {who} starts at {calls[gap.last].place.name}"
    if gap.last == len(gap.train.runs):
        return f"Announce that {who} ends at {calls[gap.first].place.name}"
    return f"Announce that {who} does not run {gap.way}"
