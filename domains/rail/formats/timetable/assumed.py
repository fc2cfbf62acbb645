"""Where a plan relies on what is only assumed of the line."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from domains.rail.formats.timetable.plans import Written
from domains.rail.problem.line import Section
from domains.rail.problem.timetable import Timetable
from recovery.plan.explanation import listed
from recovery.plugins import PlanData
from recovery.text.clock import parse_clock

Route = tuple[str, str, str, str]
"""A station and its platform, and the next place and the track to it."""
Wait = tuple[int, int, str]
"""When a train enters a section and when it leaves, and its name."""


def notes_on_assumed(timetable: Timetable, plan: PlanData) -> Iterator[str]:
    """The note on such stations at which a valid plan has yet to turn or cross over."""
    places = timetable.line.places
    if not (assumed := {name: own.assumed for name, own in places.items() if own.assumed}):
        return
    usual, users = set(_published_routes(timetable.published)), dict[str, list[str]]()
    for train in plan["trains"]:
        calls = train.get("calls") or ()
        for number, call in enumerate(calls):
            if (station := str(call["station"])) not in assumed:
                continue
            turns = number == 0 and "formed_by" in train
            crosses = "crossovers" in assumed[station] and not usual >= {*_routes(calls, number)}
            if (turns or crosses) and _time(call) >= timetable.now:
                users.setdefault(station, []).append(str(train.get("part_of") or train["name"]))
    if users:
        uses = [f"{station} ({listed([*dict.fromkeys(own)], 3)})" for station, own in users.items()]
        yield (
            f"Trains turn or cross over at {listed(uses, len(uses))}, where the import only "
            "assumed that they can. Check that before you issue the plan."
        )


def notes_on_queues(timetable: Timetable, plan: PlanData) -> Iterator[str]:
    """The note on the sections of unknown length on which a valid plan has trains queue."""
    queues = {
        f"{section.name} ({listed([*dict.fromkeys(names)], 3)})"
        for (section, _), waits in _waits_without_limit(timetable, plan).items()
        if (names := list(_together(waits)))
    }
    if queues:
        yield (
            f"Trains wait one behind another on {listed(sorted(queues), len(queues))}, where "
            'nothing limits how many. If they do not fit, give the section a "length_km".'
        )


def _waits_without_limit(
    timetable: Timetable, plan: PlanData
) -> dict[tuple[Section, str], list[Wait]]:
    """By section and track: the runs to come that lose more than a headway, with no limit."""
    unlimited = {
        ends: section
        for ends, section in timetable.line.sections.items()
        if section.headway and section.max_wait is None
        if not (section.length_km or section.capacity.hard)
    }
    waits = defaultdict[tuple[Section, str], list[Wait]](list)
    for train in plan["trains"] if unlimited else ():
        name = str(train.get("part_of") or train.get("like") or train["name"])
        runs = timetable.published.named[name].runs
        planned = {run.section.name: run.end.planned - run.start.planned for run in runs}
        for one, other in pairwise(train.get("calls") or ()):
            section = unlimited.get(frozenset((str(one["station"]), str(other["station"]))))
            if section and section.name in planned:
                enters, leaves = _time(one), parse_clock(other.get("arrival") or other["departure"])
                lost = leaves - enters - planned[section.name]
                if lost > (section.headway or 0) and leaves > timetable.now:
                    waits[section, str(other["track"])].append((enters, leaves, str(train["name"])))
    return waits


def _together(waits: Iterable[Wait]) -> Iterator[str]:
    """The trains whose waits on one track overlap."""
    for (_, leaves, ahead), (enters, _, behind) in pairwise(sorted(waits)):
        if enters < leaves:
            yield from (ahead, behind)


def _time(call: Mapping[str, str]) -> int:
    return parse_clock(call.get("departure") or call["arrival"])


def _routes(calls: Sequence[Written], number: int) -> Iterator[Route]:
    call = calls[number]
    for other, run in (number - 1, number), (number + 1, number + 1):
        if 0 <= other < len(calls):
            names = call["station"], call["platform"], calls[other]["station"], calls[run]["track"]
            yield str(names[0]), str(names[1]), str(names[2]), str(names[3])


def _published_routes(published: Timetable) -> Iterator[Route]:
    """They use no assumed crossover, and so show which track leads to which platform without."""
    for train in published.trains:
        for one, run, other in zip(train.calls, train.runs, train.calls[1:], strict=False):
            for call, neighbour in (one, other), (other, one):
                if call.place.assumed and call.track and run.track:
                    yield call.place.name, call.track.name, neighbour.place.name, run.track.name
