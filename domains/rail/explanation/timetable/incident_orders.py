"""The orders that an incident gives by itself: to run buses, and to resume when it is lifted."""

from collections.abc import Iterator, Sequence

from domains.rail.explanation.actors import DRIVERS, SIGNALLERS, STATIONS
from domains.rail.explanation.timetable.extents import extent, located
from domains.rail.explanation.timetable.news import wording
from domains.rail.explanation.timetable.orders import Order
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Closure, Fact, ReplacementBus, TrackIncident
from domains.rail.problem.line import Line
from domains.rail.problem.passengers.travel import Bus
from recovery.plan.roots import Lead, Root
from recovery.situation.lifts import cut_short
from recovery.text.clock import format_clock, format_duration


def bus_orders(instance: TimetableInstance, *, is_issued: bool) -> Iterator[Order]:
    """The plan that `is_issued` did not know of the buses that this round has brought."""
    day, situation = instance.day, instance.situation
    for notice in (own for own in situation.incidents if own.flag == "bus"):
        bus = notice.fact.facts[0].bus
        # A record does not say what was new in its round, so a bus that has yet to run counts.
        is_new = bus.start >= day.now if situation.is_recorded else notice.is_new
        if bus.until > day.now and not (is_issued and is_new):
            yield _bus_order(bus, instance.timetable.published.line, day.of(Closure))


def resumptions(instance: TimetableInstance) -> Iterator[Order]:
    """For each closure, restriction and bus service that the round has lifted while it held."""
    line, now = instance.timetable.published.line, instance.day.now
    for notice in cut_short(instance, instance.situation, ("close", "slow", "bus")):
        facts: Sequence[Fact] = notice.fact.facts
        if isinstance(facts[0], ReplacementBus):
            places: Sequence[str] = facts[0].bus.ends
            who, actor = _bus_name(places), STATIONS
            text = f"End the replacement buses {located(places)}"
        else:
            places = extent(line, [own for own in facts if isinstance(own, TrackIncident)])
            where = located(places)
            who, actor, text = " - ".join(places), DRIVERS, f"Resume line speed {where}"
            if isinstance(facts[0], Closure):
                actor, text = SIGNALLERS, f"Resume normal running {where}"
        order, clause = Order(now, who, actor, text, (notice.id,)), wording(line, notice, True)
        remark = clause.replace(f" {located(places)}", "")
        yield order.because(remark, Lead(Root(clause)))._replace(lapses=True)


def _bus_order(bus: Bus, line: Line, closures: Sequence[Closure]) -> Order:
    until = f" until {format_clock(bus.until)}" * (bus.until < NEVER)
    seats = f", each for {bus.capacity} passengers" if bus.capacity else ""
    service = f"between {bus.ends[0]} and {bus.ends[1]}"
    text = (
        f"Run replacement buses {service} every {format_duration(bus.every)}, "
        f"from {format_clock(bus.start)}{until}{seats}"
    )
    who = _bus_name(bus.ends)
    order = Order(bus.start, who, STATIONS, text, (bus,), subject=who)
    meanwhile = [own for own in closures if own.start < bus.until and bus.start < own.until]
    places = extent(line, meanwhile)
    if not set(places).isdisjoint(bus.ends):
        clause = f"the line is closed {located(places)}"
        return order.because(clause, Lead(Root(clause)))
    return order.because("they are laid on", Lead(Root(f"the buses {service} are laid on")))


def _bus_name(ends: Sequence[str]) -> str:
    return f"Buses {ends[0]} - {ends[1]}"
