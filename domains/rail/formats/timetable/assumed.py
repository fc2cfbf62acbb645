"""Where a plan relies on what an import only assumed of the line."""

from collections.abc import Iterator, Mapping, Sequence

from domains.rail.formats.timetable.plans import Written
from domains.rail.problem.timetable import Timetable
from recovery.plan.explanation import listed
from recovery.plugins import PlanData
from recovery.text.clock import parse_clock

Route = tuple[str, str, str, str]
"""A station and its platform, and the next place and the track to it."""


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
