"""The cost of a valid plan, term by term.

`line_wait` runs from `max_wait` after the train could have arrived: after the longest of its
planned, least and restricted run, plus any breakdown, and not before `now`, its planned arrival or
a `late` one. Each part pays `final_delay` at its own end, and `delay` at skipped stops too. A
cancelled train pays nothing but its cancellation.
"""

from collections.abc import Iterable

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.prices import Piece
from checkers.timetable.occupations import occupations
from checkers.timetable.plan import Plan, Visit
from checkers.timetable.rules.capacity import excess
from checkers.timetable.rules.links import broken_connections
from checkers.timetable.service_cost import cancellation, new_service_orders, service_terms


def breakdown(timetable: Timetable, plan: Plan) -> dict[str, float]:
    prices, service, visits = timetable.prices, timetable.service, plan.visits.values()
    stops = [visit for visit in visits if not visit.call.passes]
    last_stops = [visit for visit in stops if visit.call is visit.train.calls[-1]]
    other_tracks = sum(leg.track_name != leg.run.track for leg in plan.legs)
    other_platforms = sum(visit.platform_name != visit.call.platform for visit in visits)
    unplanned_stops = sum(visit.is_unplanned_stop and not visit.train.like for visit in visits)
    broken = [link for link, _ in broken_connections(timetable, plan)]
    terms = {
        "delay": _delay_cost("delay", prices.delay, stops),
        "final_delay": _delay_cost("final_delay", prices.final_delay, last_stops),
        "track_change": prices.track_change * other_tracks,
        "platform_change": prices.platform_change * other_platforms,
        "unplanned_stop": prices.unplanned_stop * unplanned_stops,
        "broken_connection": sum(
            link.break_cost or 0 for link in broken if link.rule == "connection"
        ),
        "cancellation": sum(cancellation(service, train) for train in plan.cancelled),
    }
    for term in "delay", "final_delay", "broken_connection":
        terms[term] *= prices.share
    occupied = occupations(plan) if timetable.capacities else {}
    rare = {
        "broken_dependency": sum(
            link.break_cost or 0 for link in broken if link.rule == "dependency"
        ),
        "over_capacity": sum(stay.cost for stay in excess(timetable, plan, occupied)),
        "detour": sum(detour.cost for _, detour in plan.detours),
        "early": prices.early * sum(stop.train.priority * _lead(stop) for stop in stops),
        "line_wait": prices.line_wait * _seconds_on_line(plan, timetable.now),
        "instability": prices.instability * _new_orders(timetable, plan),
        **(service_terms(service, plan) if service else {}),
    }
    terms |= {term: cost for term, cost in rare.items() if cost}
    return {term: _tidied(cost) for term, cost in terms.items()}


def _seconds_on_line(plan: Plan, now: int) -> int:
    """By how much the runs that are under way overstay their sections' `max_wait`."""
    seconds = 0
    for leg in (leg for leg in plan.legs if leg.run.start.is_past and not leg.run.end.is_past):
        run, began = leg.run, leg.start.departure
        if leg.track and run.section.max_wait is not None:
            planned = run.end.planned - run.start.planned
            needed = max(planned, run.min_run, leg.track.restricted_run(began))
            due = max(
                began + needed + (run.breakdown or 0), run.end.planned + (run.end.late_by or 0)
            )
            seconds += max(0, leg.end.arrival - max(due, now) - run.section.max_wait)
    return seconds


def _new_orders(timetable: Timetable, plan: Plan) -> int:
    """What is still to come and is neither as published nor as issued, but for moving up."""
    if timetable.notice is None:
        return 0
    count = sum(train.issued_ends is not None for train in plan.cancelled)
    count += new_service_orders(timetable.service, plan) if timetable.service else 0
    for call, visit in plan.visits.items():
        platforms = call.platform, call.issued_platform
        count += not call.entry.is_past and visit.platform_name not in platforms
    for leg in (leg for leg in plan.legs if not leg.run.start.is_past):
        event = leg.run.start
        count += leg.track_name not in (leg.run.track, leg.run.issued_track)
        if event.issued is not None and not leg.start.call.passes:
            count += leg.start.departure > max(event.planned, event.issued)
    return count


def _delay_cost(term: str, curve: list[Piece], stops: Iterable[Visit]) -> float:
    cost: float = 0
    for stop in stops:
        delay = _delay(stop)
        for after, step, per_second in stop.train.curves.get(term, curve):
            if delay > after:
                cost += stop.train.priority * (step + per_second * (delay - after))
    return cost


def _delay(stop: Visit) -> int:
    """A stop's delay: on departure at the first stop, and on arrival at all others."""
    if stop.call.run:
        return stop.arrival - stop.call.run.end.planned
    assert stop.call.departure
    return stop.departure - stop.call.departure.planned


def _lead(stop: Visit) -> int:
    return max(0, stop.call.departure.planned - stop.departure) if stop.call.departure else 0


def _tidied(cost: float) -> float:
    """A cost without the noise of binary fractions, and an int if it is whole."""
    cost = round(cost, 8)
    return int(cost) if cost == int(cost) else cost
