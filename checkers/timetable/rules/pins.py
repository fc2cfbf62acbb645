"""A plan keeps each pin."""

from collections.abc import Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.pins import Pin, Side
from checkers.timetable.instance.trains import Call, Event
from checkers.timetable.plan import Plan, Visit
from checkers.timetable.values import duration, given, time
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Violation


def pins(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    for pin in timetable.pins:
        if fault := _fault(pin, plan):
            who, call = tuple(side.train.name for side in pin.sides), pin.sides[0].call
            call = call or pin.sides[0].train.calls[0]
            when = visit.departure if (visit := plan.visit_at(call)) else call.entry.planned
            yield Violation("pin", f"Train {who[0]} is pinned {fault}.", who, call.place.name, when)


def _fault(pin: Pin, plan: Plan) -> str | None:
    written, kind = pin.written, pin.written["type"]
    if kind == "cancelled":
        return None if pin.sides[0].train in plan.cancelled else "as cancelled, but it runs"
    if lost := next(_not_made(pin, plan), None):
        return lost
    if kind == "runs":
        return _not_whole(pin.sides[0], plan)
    if kind == "formed":
        return _wrong_vehicle(pin.sides[0], str(written["by"]), plan)
    visits = [plan.visit_at(side.call) for side in pin.sides if side.call]
    if None in visits:  # a train with the wrong calls has its own violation
        return None
    own, *others = filter(None, visits)
    if kind in ("ends", "starts"):
        is_kept = own.call is own.train.calls[-1 if kind == "ends" else 0]
        return None if is_kept else f"to {kind[:-1]} at {own.where}, but it does not"
    if kind == "skips":
        is_kept = own.is_skipped or own.call.passes
        return None if is_kept else f"to skip {own.where}, but it stops there"
    if kind == "stops":
        return f"to stop at {own.where}, but it skips that" if own.is_skipped else None
    if kind == "time":
        event = given(written, "event", "departure" if own.call.departure else "arrival")
        wanted, found = format_clock(time(written, "time", 0)), format_clock(getattr(own, event))
        return _unless_equal(f"to its {event} at {own.where} at", wanted, found)
    if kind == "platform":
        return _unless_equal(f"at {own.where} to platform", written["platform"], own.platform_name)
    if kind == "track":
        leg = next(leg for leg in plan.legs if leg.run is pin.sides[0].run)
        return _unless_equal(f"from {own.where} to track", written["track"], leg.track_name)
    if kind == "order":
        return _wrong_order(own, others[0])
    return _missed(own, others[0], duration(written, "min_time", 0))


def _not_made(pin: Pin, plan: Plan) -> Iterator[str]:
    for number, (train, call, run) in enumerate(pin.sides):
        if train in plan.cancelled:
            yield f"in a way that needs {train.name} to run, but that is cancelled"
        elif call and plan.cut_off.issuperset(_needed(pin, number, call)):
            yield f"in a way that needs {train.name} at {call.place.name}, but that is cut short"
        elif call and (
            call in plan.bypassed
            or (run and plan.visit_at(call) and all(leg.run is not run for leg in plan.legs))
        ):
            yield f"at a place that {train.name} bypasses, by a detour near {call.place.name}"


def _needed(pin: Pin, side: int, call: Call) -> list[Event | None]:
    """The events of a call, of which the plan must make one for a pin."""
    kind = pin.written["type"]
    if kind == "connection":
        return [call.departure if side else call.arrival]
    if kind in ("time", "order", "track"):
        return [getattr(call, given(pin.written, "event", "departure")) or call.arrival]
    return [event for _, event in call.events()]


def _not_whole(side: Side, plan: Plan) -> str | None:
    for part in (part for part in plan.parts if part.train.whole is side.train):
        if (part.train.start, part.train.end) != (side.train.start, side.train.end):
            return (
                f"to run, but it runs only from {part.visits[0].where} to {part.visits[-1].where}"
            )
        for visit in (visit for visit in part.skipped if not visit.call.entry.is_past):
            return f"to run with all its stops, but it skips {visit.where}"
    return None


def _wrong_vehicle(side: Side, by: str, plan: Plan) -> str | None:
    for part in (part for part in plan.parts if part.train.whole is side.train):
        if part.feeder and part.feeder.train.whole.name == by:
            return None
        vehicle = None if part.feeder else part.vehicle
        if vehicle and vehicle.cost is not None and vehicle.name == by:
            return None
    return f"to be formed by {by}, but it is not" if plan.is_complete else None


def _unless_equal(what: str, wanted: object, found: str | None) -> str | None:
    return None if str(wanted) == found else f"{what} {wanted}, but the plan has {found}"


def _wrong_order(first: Visit, second: Visit) -> str | None:
    if first.departure < second.departure:
        return None
    times = f"{format_clock(first.departure)} and {format_clock(second.departure)}"
    other = f"{second.train.name} leaves {second.where}"
    return f"to leave {first.where} before {other}, but they leave at {times}"


def _missed(feeder: Visit, onward: Visit, least: int) -> str | None:
    if onward.departure - feeder.arrival >= least:
        return None
    link = f"to connect with {onward.train.name} at {feeder.where} in {format_duration(least)}"
    times = format_clock(feeder.arrival), format_clock(onward.departure)
    return f"{link}, but it arrives at {times[0]} and that leaves at {times[1]}"
