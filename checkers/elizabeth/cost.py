"""The contest's cost, in pounds. Only passenger courses count."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise, repeat
from typing import NamedTuple

from checkers.elizabeth.incident import Incident
from checkers.elizabeth.line import Band, Course
from checkers.elizabeth.plan import Plan
from checkers.elizabeth.workings import Working, workings_in
from recovery.text.clock import DAY

SKIP_FACTORS = (35, 15)
"""The factors for a course's two skipped stops of least value. The others count once."""
FREE_DELAY, DELAY_A_MINUTE = 180, 125
GAP_A_MINUTE = 150
REFERENCE_STATIONS = (("PADTLL", "WB"), ("WCHAPXR", "EB"))
TERMS = ("skipped_stop", "delay", "frequency")


class Charge(NamedTuple):
    term: str
    course: str
    node: str
    allowed: int
    made: int
    """The planned and the new time; for a gap, the threshold and its length."""
    cost: float


def breakdown(incident: Incident, plan: Plan) -> Mapping[str, float]:
    """The cost of any plan, valid or not. A course off its planned way counts as cancelled."""
    totals = dict.fromkeys(TERMS, 0.0)
    for charge in charges(incident, plan):
        totals[charge.term] += charge.cost
    return {term: round(total, 2) for term, total in totals.items()}


def charges(incident: Incident, plan: Plan) -> Iterator[Charge]:
    workings = workings_in(incident, plan)
    for name, course in incident.line.courses.items():
        if course.has_passengers:
            yield from _skipped_stops(incident, name, course, workings.get(name))
    served = [own for own in workings.values() if own.course and own.course.has_passengers]
    for working in served:
        last, planned = working.calls[-1], working.planned[-1].arrival
        if last.arrival > incident.now and last.arrival - planned >= FREE_DELAY:
            cost = (last.arrival - planned) * DELAY_A_MINUTE / 60
            yield Charge("delay", working.name, last.node, planned, last.arrival, cost)
    for node, direction in REFERENCE_STATIONS:
        yield from _gaps(incident, node, [own for own in served if own.direction == direction])


def _skipped_stops(
    incident: Incident, name: str, course: Course, working: Working | None
) -> Iterator[Charge]:
    made = dict(enumerate(working.calls, working.first)) if working else {}
    values = incident.line.station_values
    recorded = min(incident.realized.get(name, [0]))
    lost = sorted(
        (value, call.node, call.arrival)
        for place, call in enumerate(course.calls)
        if call.stops and place >= recorded and not (place in made and made[place].stops)
        # A stop of no value, as in a siding, must not use up the largest factor.
        if (value := _at(values.get((call.node, course.direction), ()), call.arrival % DAY))
    )
    for (value, node, time), factor in zip(lost, chain(SKIP_FACTORS, repeat(1)), strict=False):
        yield Charge("skipped_stop", name, node, time, time, value * factor)


def _gaps(incident: Incident, node: str, workings: Sequence[Working]) -> Iterator[Charge]:
    arrivals = sorted(
        (call.arrival, working.name)
        for working in workings
        for call in working.calls[1:]
        if call.node == node and call.stops
    )
    for (earlier, _), (later, name) in pairwise(arrivals):
        threshold = max(_at(incident.line.thresholds, time) for time in (earlier, later))
        if later > incident.now and later - earlier > threshold > 0:
            cost = (later - earlier - threshold) * GAP_A_MINUTE / 60
            yield Charge("frequency", name, node, threshold, later - earlier, cost)


def _at(bands: Sequence[Band], time: int) -> int:
    return next((band.value for band in bands if band.start <= time < band.end), 0)
