"""The orders about a train's times. A delay that it only carries on asks nothing of its crew."""

from collections.abc import Hashable, Iterator

from domains.rail.explanation.actors import DRIVERS, SIGNALLERS, STATIONS
from domains.rail.explanation.timetable import pins
from domains.rail.explanation.timetable.movements import Moment
from domains.rail.explanation.timetable.orders import Order
from domains.rail.explanation.timetable.running import pinned_time
from domains.rail.explanation.waits import remark_on, spells
from domains.rail.problem.timetable import Timetable
from recovery.plan.roots import CHOSEN, EARLIER_PLAN, Lead
from recovery.text.clock import format_clock, format_duration

BRIEF_SLOWING, LONG_SLOWING = 30, 600
LEAST_GAIN = 60
"""Of a departure against the issued one, for the train to be told."""
LEAST_ANNOUNCED = 120


def timings(timetable: Timetable, moments: list[Moment], news: list[Lead]) -> Iterator[Order]:
    """An order for each wait, and for each departure that is sooner than published or issued.

    `news` leads to what the round has lifted.
    """
    least = timetable.least_hold
    held = (moment for moment in moments if moment.is_held and not _is_brief(moment, least))
    holds = {spell[0]: spell for spell in spells(held)}
    for moment in moments:
        who, place, clock = moment.who, moment.place, format_clock(moment.time)
        is_departure = moment.verb == "leave" and not moment.call.is_pass
        if moment in holds:
            order = _hold(timetable, moment, holds[moment][-1])
            order = order._replace(sequels=tuple(map(_subject, holds[moment][1:])))
        elif is_departure and -moment.delay >= max(least, 1):
            text = f"Let {who} leave {place} early, at {clock}"
            order = _timed(timetable, moment, DRIVERS, text).because(*_why_early(moment))
        elif is_departure and moment.delay > 0 and _gain(moment) >= max(least, LEAST_GAIN):
            issued = format_clock(moment.events[-1].issued or 0)
            text = f"Let {who} leave {place} at {clock}, not {issued}"
            order = _timed(timetable, moment, SIGNALLERS, text)._replace(lapses=True)
            order = order.because("it can go sooner than issued", *news, Lead(moment, False))
        else:
            continue
        yield order


def announcement(timetable: Timetable, moments: list[Moment]) -> Iterator[Order]:
    """One order for all the stops at which a train is notably late."""
    least = max(timetable.least_hold, LEAST_ANNOUNCED)
    if not (late := [own for own in moments if own.delay >= least and _is_public(own)]):
        return
    first, worst = late[0], max(late, key=lambda moment: moment.delay)
    delay, who = _in_minutes(worst.delay), first.who
    size = "up to " * (delay != _in_minutes(first.delay)) + format_duration(delay)
    text = f"Announce {first.train.whole_name} as {size} late {'from' if late[1:] else 'at'}"
    subject = who, "announce"
    order = Order(first.due, who, STATIONS, f"{text} {first.place}", (delay,), subject=subject)
    yield order.because(*_why_late(worst))


def _timed(timetable: Timetable, moment: Moment, actor: str, text: str) -> Order:
    who, verb = moment.who, moment.verb
    return Order(
        moment.time,
        who,
        actor,
        text,
        decision=(verb, moment.stop, moment.time),
        subject=_subject(moment),
        pin=pins.time(timetable.published, moment),
        lapses=moment.time < timetable.now,
    )


def _subject(moment: Moment) -> Hashable:
    return moment.stop, moment.verb == "reach"


def _hold(timetable: Timetable, first: Moment, last: Moment) -> Order:
    clock = format_clock(first.time)
    if first.verb == "leave":
        verb = "Stop" if first.call.is_pass else "Hold"
        actor, text = SIGNALLERS, f"{verb} {first.who} at {first.place} until {clock}"
    else:
        goal = f"to {first.verb} {first.place} at {clock}"
        stop, slow = f"Stop {first.who} on the line, {goal}", f"Slow {first.who} {goal}"
        actor, text = (SIGNALLERS, stop) if _is_caught(first) else (DRIVERS, slow)
    order = _timed(timetable, first, actor, text)._replace(time=first.ready)
    if first.binding:
        remark = remark_on(first) + f" as far as {last.place}" * (last.call is not first.call)
        return order.because(remark, Lead(first.binding.root or first))
    # An issued time that followed a report looks like a wait, once that report is revised.
    is_reported = first.call.breakdown > 0 or any(event.delay for event in first.events)
    order = order._replace(lapses=order.lapses or is_reported)
    if first.events[-1].issued == first.time:
        return order.because("the issued plan has that time", Lead(EARLIER_PLAN))
    return order.because(CHOSEN, Lead(first, is_sure=False))


def _why_early(moment: Moment) -> tuple[str, Lead]:
    if any(event.pinned is not None for event in moment.events):
        return "that time is pinned", Lead(pinned_time(moment))
    return CHOSEN, Lead(moment.train.whole_name, is_sure=False)


def _why_late(worst: Moment) -> tuple[str, Lead]:
    """What last made the train lose time, before its worst moment."""
    moment = worst
    while reason := moment.binding:
        source = reason.source
        if reason.root and reason.root is not EARLIER_PLAN:
            return reason.root.clause, Lead(reason.root)
        if reason.remark:
            return f"{reason.remark} at {moment.place}", Lead(moment)
        if not isinstance(source, Moment) or source.delay <= 0:
            break
        if source.train is not moment.train:
            return f"its vehicle comes from {source.who}", Lead(moment)
        moment = source
    return f"it loses time at {moment.place}", Lead(moment)


def _is_public(moment: Moment) -> bool:
    """Whether stations show its time: a departure from a stop, or the last arrival."""
    return not moment.call.is_pass and (moment.verb == "leave" or moment.following is None)


def _in_minutes(seconds: int) -> int:
    return (seconds + 30) // 60 * 60


def _gain(moment: Moment) -> int:
    """How much more it is ahead of the issued plan than the train's moment before."""

    def lead(own: Moment | None) -> int:
        issued = own and own.events[-1].issued
        return max(0, issued - own.time) if own and issued else 0

    return lead(moment) - lead(moment.previous)


def _is_brief(moment: Moment, least: int) -> bool:
    """Whether the signals see to a wait: a slowing, or a planned stop that is a little longer."""
    if moment.verb != "leave" and moment.previous:
        return moment.delay - moment.previous.delay < max(least, BRIEF_SLOWING)
    return not moment.call.is_pass and moment.time - moment.ready < least


def _is_caught(moment: Moment) -> bool:
    """Whether a train that is on the line already must lose more than any slowing can."""
    start = moment.previous
    return start is not None and start.is_past and moment.time - moment.ready > LONG_SLOWING
