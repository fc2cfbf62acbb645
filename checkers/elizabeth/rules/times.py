"""The rules on one course's times: the past, its stops and its runs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from checkers.elizabeth.incident import Incident
from checkers.elizabeth.line import Band
from checkers.elizabeth.rules.wording import fault
from checkers.elizabeth.workings import UNKNOWN, Working
from recovery.text.clock import format_clock
from recovery.verdict import Violation

MOST_EARLY = 300


def past(incident: Incident, working: Working) -> Iterator[Violation]:
    """What has happened stands, and all else is at `now` or later."""
    name, calls, last = working.name, working.calls, len(working.calls) - 1
    for place, real in incident.realized.get(name, {}).items():
        has_left = real.departure is not None
        is_lost = place < working.first and (has_left or place > 0)
        if is_lost or place + has_left > working.first + last:
            yield fault("past", name, calls[0].node, calls[0].departure, "a run it made is cut")
            break
    plans = working.planned or calls
    for place, (call, real, planned) in enumerate(zip(calls, working.past, plans, strict=True)):
        events = [("arrives", call.arrival, real.arrival)] if place else []
        events += [("leaves", call.departure, real.departure)] if place < last else []
        for verb, time, happened in events:
            if happened is None and time < incident.now:
                problem = f"it {verb} before the present, {format_clock(incident.now)}"
                yield fault("past", name, call.node, time, problem)
            elif happened not in (None, time):
                problem = f"it really {verb} at {format_clock(happened)}"
                yield fault("past", name, call.node, time, problem)
        if real is not UNKNOWN and call.track != (track := real.track or planned.track):
            yield fault("past", name, call.node, call.arrival, f'it really took track "{track}"')
        if 0 < place < last and real.departure is not None:
            is_instant = planned.stops and planned.arrival == planned.departure
            if call.stops != (stood := is_instant or real.departure != real.arrival):
                problem = f"it really {'stopped' if stood else 'passed'}"
                yield fault("past", name, call.node, call.arrival, problem)


def stops(incident: Incident, working: Working) -> Iterator[Violation]:
    name, calls, last = working.name, working.calls, len(working.calls) - 1
    for call in (call for call in (calls[0], calls[-1]) if not call.stops):
        yield fault("dwell", name, call.node, call.arrival, "it starts or ends with a PASS")
    for place, (call, real) in enumerate(zip(calls[:last], working.past, strict=False)):
        if real.departure is not None:
            continue
        node, leaves = call.node, call.departure
        planned = working.course.calls[working.first + place] if working.course else None
        if planned and call.stops and leaves < planned.departure - MOST_EARLY:
            problem = f"it leaves {planned.departure - leaves} s early, and may by {MOST_EARLY}"
            yield fault("early_departure", name, node, leaves, problem)
        delay = incident.late_departures.get(name)
        if planned and not place and delay is not None and leaves < planned.departure + delay:
            problem = f"it cannot leave before {format_clock(planned.departure + delay)}"
            yield fault("late_departure", name, node, leaves, problem)
        arrives = call.arrival if place else real.arrival if working.first else None
        if arrives is None:
            continue
        dwell, least = leaves - arrives, planned.departure - planned.arrival if planned else 0
        if not call.stops and dwell:
            yield fault("dwell", name, node, arrives, "a PASS must arrive and leave at once")
        if call.stops and dwell < least:
            yield fault("dwell", name, node, arrives, f"it stops for {dwell} s, and needs {least}")
        if max(0, dwell) < (extended := incident.train_dwells.get((name, node), 0)):
            problem = f"it stands for {dwell} s, and is forecast to for {extended}"
            yield fault("train_extended_dwell", name, node, arrives, problem)
        for band in _slowing(incident.slow_stops.get(node, ()), arrives, leaves, least):
            if call.stops:
                problem = f"it stops for {dwell} s, and at that time needs {band.value}"
                yield fault("station_extended_dwell", name, node, arrives, problem)


def runs(incident: Incident, working: Working) -> Iterator[Violation]:
    for (start, end), real in zip(pairwise(working.calls), working.past[1:], strict=True):
        if real.arrival is not None:
            continue
        link, took = (start.node, end.node), end.arrival - start.departure
        least = incident.line.run_times[link][start.stops, end.stops]
        if took < least:
            problem = f"it runs to {end.node} in {took} s, and needs {least}"
            yield fault("run_time", working.name, start.node, start.departure, problem)
        for band in _slowing(incident.slow_runs.get(link, ()), start.departure, end.arrival, least):
            problem = f"it runs to {end.node} in {took} s, and at that time needs {band.value}"
            yield fault("extended_run_time", working.name, start.node, start.departure, problem)


def _slowing(bands: Sequence[Band], start: int, end: int, usual: int) -> Iterator[Band]:
    """The periods that a stay overlaps, though it neither takes their time nor waits them out."""
    for band in bands:
        overlaps = start < band.end and end > band.start
        if overlaps and end < min(start + band.value, band.end + usual):
            yield band
