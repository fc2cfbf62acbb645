"""How long runs and stops last. One that ended in the past is not judged.

A run or stop has no greatest duration if its end was due before `now`, if it begins with an
observed event, or if the issued plan has the train in it. Nor has a run that has begun on a section
with a `max_wait`. A speed restriction raises `min_run` and `max_run` before breakdowns, braking and
acceleration are added. A breakdown at a pass forces a stop of the longer of its duration and
`min_dwell`. A plan of version 1 has no `max_wait`, unless the timetable gives one.
"""

from collections.abc import Iterator

from checkers.timetable.instance.line import Junction
from checkers.timetable.instance.trains import Call
from checkers.timetable.plan import Leg, Plan
from checkers.timetable.rules.wording import at_visit, on_leg
from recovery.text.clock import format_duration
from recovery.verdict import Violation

_CAUSES = {
    "min_run": "",
    "min_dwell": "",
    "speed_restriction": " under the speed restriction",
    "breakdown": " with its breakdown",
    "braking": " with braking and acceleration",
}


def least_run(plan: Plan) -> Iterator[Violation]:
    """A run is long enough. The rule is the first that it fails, as the demands add up."""
    for leg in plan.legs:
        run, took = leg.run, leg.end.arrival - leg.start.departure
        restricted = max(leg.min_run, _restricted_run(leg))
        with_breakdown = restricted + (run.breakdown or 0)
        least = with_breakdown + _lost_to_stops(leg)
        if took < least and not run.end.is_past:
            demands = {
                "min_run": leg.min_run,
                "speed_restriction": restricted,
                "breakdown": with_breakdown,
                "braking": least,
            }
            rule = next(rule for rule, demand in demands.items() if took < demand)
            yield on_leg(rule, leg, _too_short(rule, demands[rule]))


def max_run(plan: Plan) -> Iterator[Violation]:
    """A run is short enough, unless the train is held, is late at its end or breaks down."""
    for leg in plan.legs:
        run = leg.run
        is_caught = run.start.is_past and run.section.max_wait is not None
        if run.max_run is None or run.end.is_overdue or is_caught:
            continue
        if run.breakdown is None and run.end.late_by is None:
            most = max(run.max_run, _restricted_run(leg)) + _lost_to_stops(leg)
            if leg.end.arrival - leg.start.departure > most:
                yield on_leg("max_run", leg, f"but may take {format_duration(most)} at most")


def least_dwell(plan: Plan) -> Iterator[Violation]:
    """A stop is long enough, with its breakdown too. A pass or a skipped stop need not be one."""
    for call, visit in plan.visits.items():
        if not call.arrival or not call.departure or call.departure.is_past:
            continue
        stood = visit.departure - visit.arrival
        if stood < 0:
            yield at_visit("min_dwell", visit, "so it leaves before it arrives")
        elif visit.is_skipped:
            continue
        elif stood < call.min_dwell and (stood or not call.passes):
            yield at_visit("min_dwell", visit, _too_short("min_dwell", call.min_dwell))
        elif call.breakdown is not None and stood < (least := _broken_down_dwell(call)):
            yield at_visit("breakdown", visit, _too_short("breakdown", least))


def max_dwell(plan: Plan) -> Iterator[Violation]:
    """A stop is short enough, unless the train is held, is late at its end or breaks down."""
    for call, visit in plan.visits.items():
        if call.max_dwell is None or not call.departure or call.departure.is_overdue:
            continue
        excused = call.breakdown is not None or call.departure.late_by is not None
        if visit.departure - visit.arrival > call.max_dwell and not excused:
            fault = f"but may stand there for {format_duration(call.max_dwell)} at most"
            if isinstance(call.place, Junction):
                fault = "but a junction holds no train"
            yield at_visit("max_dwell", visit, fault)


def _restricted_run(leg: Leg) -> int:
    return leg.track.restricted_run(leg.start.departure) if leg.track else 0


def _lost_to_stops(leg: Leg) -> int:
    acceleration = leg.start.call.acceleration if leg.start.is_unplanned_stop else 0
    return acceleration + (leg.end.call.braking if leg.end.is_unplanned_stop else 0)


def _broken_down_dwell(call: Call) -> int:
    duration = call.breakdown or 0
    return max(duration, call.min_dwell, 1) if call.passes else call.min_dwell + duration


def _too_short(rule: str, least: int) -> str:
    return f"but needs at least {format_duration(least)}{_CAUSES[rule]}"
