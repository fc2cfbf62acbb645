"""A course as a train, with the running times and headways of the stops that it makes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

from checkers.elizabeth import Incident
from domains.rail.formats.elizabeth.infrastructure import DIRECTIONS, Infrastructure
from domains.rail.formats.elizabeth.past import UNKNOWN, Past
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Track
from domains.rail.problem.trains import Call, Event, Run, Train, Trip

MOST_EARLY = 300
KINDS = list(product((False, True), repeat=2))
"""Whether a run has a stop at each end. After these comes the kind that has begun."""


class Courses:
    """Makes trains of the contest's courses."""

    def __init__(self, incident: Incident, past: Past, infrastructure: Infrastructure) -> None:
        self._incident, self._past, self._infrastructure = incident, past, infrastructure
        self._headways = {
            (link, front): (*(own[front + behind] for behind in KINDS), 0)
            for link, own in incident.line.headways.items()
            for front in KINDS
        }

    def train(self, name: str, before: Train | None, is_followed: bool) -> Train:
        """A course as a train. `before` is its unit's last, if that holds the platform for it."""
        course, realized = self._incident.line.courses[name], self._past.of(name)
        stops, places = self._past.stops(name), range(min(realized, default=0), len(course.calls))
        calls = [self._call(name, place, places, stops[place]) for place in places]
        if before:
            came = before.calls[-1]
            calls[0] = replace(calls[0], is_covered=True, allowed=came.allowed, track=came.track)
            calls[0] = replace(calls[0], taken=calls[0].taken and came.taken)
        if is_followed:
            calls[-1] = replace(calls[-1], is_booked=True)
        has_ended = calls[-1].start.happened <= self._incident.now
        return Train(
            name=name,
            priority=float(course.has_passengers and not has_ended),
            cancel_cost=None,
            calls=tuple(calls),
            runs=tuple(self._run(*ends) for ends in pairwise(calls)),
            trip=Trip(),
        )

    def stopping(self, train: Train, stops: Sequence[bool]) -> Train:
        """A copy that stops at just these calls. It shares the stays that this leaves alone."""
        calls = [
            call
            if stopping != call.is_pass
            else replace(
                call,
                is_pass=not stopping,
                is_skipped=not stopping,
                least=0,
                most=NEVER if stopping else 0,
            )
            for call, stopping in zip(train.calls, stops, strict=True)
        ]
        runs = (
            run if ends == old else self._run(*ends)
            for run, ends, old in zip(
                train.runs, pairwise(calls), pairwise(train.calls), strict=True
            )
        )
        return replace(train, calls=tuple(calls), runs=tuple(runs), detours=())

    def _call(self, name: str, place: int, places: range, stops: bool) -> Call:
        incident, course = self._incident, self._incident.line.courses[name]
        planned, real = course.calls[place], self._past.of(name).get(place, UNKNOWN)
        node = self._infrastructure.line.places[planned.node]
        has_departure = place < places[-1]
        has_arrival = place > places[0] or (place > 0 and real.departure is None)
        start = end = _event(planned.arrival, real.arrival)
        if has_departure:
            link = planned.node, course.calls[place + 1].node
            earliest = self._after_last_entry(link, stops, course.calls[place + 1].stops)
            late = incident.late_departures.get(name) if place == places[0] else None
            end = Event(
                planned.departure,
                max_early=0 if late == 0 else MOST_EARLY if stops else NEVER,
                delay=late or 0,
                happened=NEVER if real.departure is None else real.departure,
                is_observed=real.departure is not None,
                not_before=earliest,
            )
        start = start if has_arrival else end
        least = planned.departure - planned.arrival if stops and start is not end else 0
        extended = incident.train_dwells.get((name, planned.node), 0)
        usable = incident.line.nodes[planned.node].tracks[course.direction]
        if place == places[-1]:
            usable = self._infrastructure.usable[planned.node, course.direction]
        elif planned.track not in usable:
            usable = [planned.track]
        return Call(
            start=start,
            end=end,
            track=node.platforms[planned.track],
            allowed=_platforms(node.platforms, [real.track] if real.track else usable),
            direction=DIRECTIONS[course.direction],
            least=least,
            most=NEVER if stops else 0,
            breakdown=0 if end.is_past or start is end else max(0, extended - least),
            taken=node.platforms[real.track or planned.track] if start.is_past else None,
            is_booked=not end.is_past,
            place=node,
            is_pass=not stops,
            has_arrival=has_arrival,
            has_departure=has_departure,
            braking=0,
            acceleration=0,
            number=place,
        )

    def _after_last_entry(self, link: tuple[str, str], stops: bool, stops_next: bool) -> int:
        """The headway behind the past. Where a stop may yet be skipped, the longest that fits."""
        if link not in self._past.entries:
            return 0
        time, front = self._past.entries[link]
        slowed = self._incident.slow_stops
        kinds = product({stops, stops and not slowed}, {stops_next, stops_next and not slowed})
        return time + max(self._headways[link, front][KINDS.index(kind)] for kind in kinds)

    def _run(self, start: Call, end: Call) -> Run:
        link, kind = (start.place.name, end.place.name), (not start.is_pass, not end.is_pass)
        section, track, direction = self._infrastructure.links[link]
        headways, has_begun = self._headways[link, kind], start.end.is_past
        return Run(
            start=start.end,
            end=end.start,
            track=track,
            allowed=(track,),
            direction=direction,
            least=self._incident.line.run_times[link][kind],
            taken=track if has_begun else None,
            is_booked=not end.start.is_past,
            section=section,
            headway=max(1, headways[KINDS.index(kind)]),
            headways=headways,
            kind=len(KINDS) if has_begun else KINDS.index(kind),
        )


def _event(planned: int, happened: int | None) -> Event:
    if happened is None:
        return Event(planned, NEVER)
    return Event(planned, happened=happened, is_observed=True)


def _platforms(platforms: Mapping[str, Track], names: Collection[str]) -> tuple[Track, ...]:
    return tuple(platforms[name] for name in names)
