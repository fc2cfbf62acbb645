"""Between the contest's plans and a timetable's journeys."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from checkers.elizabeth import Incident, Plan
from checkers.elizabeth.cost import charges
from checkers.elizabeth.courses import Call
from domains.rail.formats.elizabeth.courses import Courses
from domains.rail.problem.journeys import Journeys, ListedTrain, Visit, as_planned
from domains.rail.problem.service.workings import Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.plan.changes import Change, Counts, TimeText
from recovery.text.clock import format_duration


def written(incident: Incident, timetable: Timetable, journeys: Journeys) -> Plan:
    """The contest's plan for some journeys, which need not have the courses that are over."""
    named, courses = {train.name: (train, own) for train, own in journeys.items()}, {}
    for name in incident.line.courses:
        train, visits = named.get(name) or _as_run(timetable.named[name])
        courses[name] = [
            Call(
                call.place.name,
                *_times(train, number, visit),
                str(visit.platform),
                not call.is_pass,
            )
            for number, (call, visit) in enumerate(zip(train.calls, visits, strict=True))
        ]
    return Plan(courses, {duty: list(names) for duty, names in incident.line.duties.items()})


def journeys_in(courses: Courses, timetable: Timetable, plan: Plan) -> Journeys | None:
    """Each of the timetable's trains, cut and stopping as the plan has it."""
    journeys = dict[Train, Sequence[Visit]]()
    for train in timetable.trains:
        if not (calls := plan.courses.get(train.name)):
            journeys[train] = []
            continue
        nodes, own = [call.place.name for call in train.calls], [call.node for call in calls]
        first = next((n for n in range(len(nodes)) if nodes[n : n + len(own)] == own), None)
        if first is None:
            return None
        made = train if own == nodes else train.between(first, first + len(own) - 1)
        if (stops := [call.stops for call in calls]) != _stops(made):
            made = courses.stopping(made, stops)
        journeys[made] = _visits(made, calls)
    return journeys


def modelled(timetable: Timetable, plan: Plan) -> Journeys | None:
    """The plan's journeys, if each runs whole and with stops that its train has a choice of."""
    journeys = dict[Train, Sequence[Visit]]()
    for train in timetable.trains:
        calls = plan.courses.get(train.name, ())
        ways = (train.taking(n) for n in [(), *([detour.number] for detour in train.detours)])
        made = next((way for way in ways if _stops(way) == [call.stops for call in calls]), None)
        if made is None:
            return None
        journeys[made] = _visits(made, calls)
    return journeys


def listed_in(timetable: Timetable, plan: Plan) -> Iterator[ListedTrain]:
    tracks = {
        (start.place.name, end.place.name): run.allowed[0].name
        for train in timetable.trains
        for start, run, end in zip(train.calls, train.runs, train.calls[1:], strict=False)
    }
    for name, calls in (dict.fromkeys(timetable.named, ()) | dict(plan.courses)).items():
        links = pairwise(["", *(call.node for call in calls)])
        visits = [
            (call.node, Visit(call.arrival, call.departure, call.track, tracks.get(link)))
            for link, call in zip(links, calls, strict=True)
        ]
        yield ListedTrain(name, visits, None, None, None, None, False)


def service_of(journeys: Journeys) -> Service:
    """The stretch that each train runs."""
    running = (train for train, visits in journeys.items() if visits)
    return Service.of((Working(t.name, t.calls[0].number, t.calls[-1].number) for t in running), {})


def changes(incident: Incident, plan: Plan) -> tuple[list[Change], Counts]:
    """What a valid plan pays for, and what else it decides but for times and tracks."""
    found = [*_priced(incident, plan), *_unpriced(incident, plan)]
    count = Counter(kind for kind, _ in {(change.kind, change.who) for change in found})
    states = {"cut_short": count["cut_short"], "skipping_stops": count["skipped_stop"]}
    trains = {
        "on_time": len(incident.line.courses) - count["delay"] - count["cancellation"],
        "late": count["delay"],
        "cancelled": count["cancellation"],
        **{state: n for state, n in {**states, "added": count["added_train"]}.items() if n},
    }
    return found, {"trains": trains}


def _priced(incident: Incident, plan: Plan) -> Iterator[Change]:
    for term, course, node, allowed, made, cost in charges(incident, plan):
        shown = format_duration if term == "frequency" else TimeText.of
        values = ("stop", "no stop") if term == "skipped_stop" else (shown(allowed), shown(made))
        yield Change(term, course, node, *values, round(cost, 2))


def _unpriced(incident: Incident, plan: Plan) -> Iterator[Change]:
    line = incident.line
    for name, course in line.courses.items():
        planned = course.calls[min(incident.realized.get(name, [0])) :]
        if name not in plan.courses:
            leaves = TimeText.of(planned[0].departure)
            yield Change("cancellation", name, _ends(planned), leaves, "cancelled", 0)
        elif len(calls := plan.courses[name]) < len(planned):
            yield Change("cut_short", name, _ends(calls), _ends(planned), _ends(calls), 0)
    for name, calls in plan.courses.items():
        if name not in line.courses:
            yield Change("added_train", name, _ends(calls), "", TimeText.of(calls[0].departure), 0)
    was, is_now = _formations(line.duties), _formations(plan.duties)
    for name, before in is_now.items():
        if was.get(name, before) != before:
            yield Change("vehicle_change", name, plan.courses[name][0].node, was[name], before, 0)


def _formations(duties: Mapping[str, Sequence[str]]) -> dict[str, str]:
    pairs = (zip(names, ["a stabled unit", *names], strict=False) for names in duties.values())
    return {name: before for own in pairs for name, before in own}


def _ends(calls: Sequence[Call]) -> str:
    return f"{calls[0].node} - {calls[-1].node}"


def _stops(train: Train) -> list[bool]:
    return [not call.is_pass for call in train.calls]


def _times(train: Train, number: int, visit: Visit) -> tuple[int, int]:
    arrival = visit.arrival if number else visit.departure
    return arrival, visit.departure if number < len(train.runs) else arrival


def _as_run(train: Train) -> tuple[Train, list[Visit]]:
    return train, [
        Visit(call.start.happened, call.end.happened, call.taken.name if call.taken else None, None)
        for call in train.calls
    ]


def _visits(train: Train, calls: Sequence[Call]) -> list[Visit]:
    visits = [
        Visit(call.arrival, call.departure, call.track, planned.track)
        for call, planned in zip(calls, as_planned(train), strict=True)
    ]
    visits[0] = visits[0]._replace(arrival=min(visits[0].arrival, train.calls[0].start.happened))
    return visits
