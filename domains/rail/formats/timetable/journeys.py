"""A plan as trains' visits, and the ways to get one: from the graph, a file or the timetable."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from checkers.timetable import Settled
from domains.rail.formats.timetable.compile import Layout
from domains.rail.formats.timetable.line import Track
from domains.rail.formats.timetable.links import Connection
from domains.rail.formats.timetable.resolve import Timetable
from domains.rail.formats.timetable.trains import Call, Stay, Train
from domains.rail.model.graph import NONE, TICK_BITS, Plan
from recovery.plugins import PlanData
from recovery.text.clock import format_clock, parse_clock

PLAN_FORMAT = {"format": "recover-timetable-plan", "version": 1}


class Visit(NamedTuple):
    arrival: int
    departure: int
    platform: str | None
    track: str | None
    """From the previous call."""


Journeys = dict[Train, list[Visit]]
"""A cancelled train has no visits. One that takes detours is there as `Train.taking` gives it."""


def from_graph(timetable: Timetable, layout: Layout, plan: Plan) -> Journeys:
    starts = (plan >> TICK_BITS).tolist()

    def taken(stay: Stay | None) -> tuple[int, str | None]:
        for option in layout.options.get(stay, ()) if stay else ():
            if starts[option.operation] != NONE:
                return starts[option.operation], option.track.name
        return NONE, None

    def journey(planned: Train) -> tuple[Train, list[Visit]]:
        detours = [detour for detour in planned.detours if taken(detour.runs[0])[1] is not None]
        train = planned.taking(sorted(detours, key=lambda detour: detour.first))
        runs = [(NONE, None), *map(taken, train.runs), (starts[layout.leaving[planned]], None)]
        found = []
        for number, call in enumerate(train.calls):
            (arrival, platform), departure = taken(call), runs[number + 1][0]
            arrival = departure if call.place.is_junction else arrival
            departure = departure if call.has_departure else arrival
            found.append(Visit(arrival, departure, platform, runs[number][1]))
        return train, found if found[0].platform else []

    return dict(map(journey, timetable.trains))


def as_planned(train: Train) -> list[Visit]:
    tracks = [None, *(_name(run.track) for run in train.runs)]
    return [
        Visit(call.start.planned, call.end.planned, _name(call.track), track)
        for call, track in zip(train.calls, tracks, strict=True)
    ]


def from_file(timetable: Timetable, plan: PlanData) -> Journeys | None:
    """From a well-formed plan. None if its trains or calls are not the timetable's."""
    written, journeys = {str(train["name"]): train for train in plan["trains"]}, {}
    for planned in timetable.trains:
        own = written.get(planned.name, {})
        calls, numbers = own.get("calls") or [], own.get("detours") or []
        detours = [d for d in planned.detours if d.number in numbers and calls]
        train = planned.taking(sorted(detours, key=lambda detour: detour.first))
        stations = [str(call["station"]) for call in calls]
        overlap = any(one.last > other.first for one, other in pairwise(train.taken))
        if not own or overlap or stations not in ([], [call.place.name for call in train.calls]):
            return None
        journeys[train] = list(map(_read_visit, calls))
    return journeys


def to_file(journeys: Journeys, settled: Settled | None = None) -> PlanData:
    trains: list[dict[str, Any]] = []
    for train, visits in journeys.items():
        calls = list(map(_write_visit, train.calls, visits))
        numbers = [*(settled.detours.get(train.name, ()) if settled else ())]
        numbers += (detour.number for detour in train.taken)
        detours = {"detours": numbers} if numbers else {}
        course = {**detours, "calls": calls} if calls else {"cancelled": True}
        trains.append({"name": train.name, **course})
    trains += ({"name": name, "cancelled": True} for name in (settled.cancelled if settled else ()))
    return {**PLAN_FORMAT, "trains": trains}


def lags(connections: Sequence[Connection], journeys: Journeys) -> list[int | None]:
    """From each one's earlier event to its later. None if either is cancelled or bypassed."""
    times = {}
    for train, visits in journeys.items() if connections else ():
        for call, visit in zip(train.calls, visits, strict=False):
            times[call.start], times[call.end] = visit.arrival, visit.departure
    pairs = ((link.earlier, link.later) for link in connections)
    return [times[b] - times[a] if a in times and b in times else None for a, b in pairs]


def is_kept(connection: Connection, lag: int | None) -> bool:
    return lag is not None and connection.least <= lag <= connection.most


def _name(track: Track | None) -> str | None:
    return track.name if track else None


def _read_visit(call: dict[str, Any]) -> Visit:
    times = [parse_clock(call[key]) for key in ("arrival", "departure") if call.get(key)] or [0]
    names = (None if call.get(key) is None else str(call[key]) for key in ("platform", "track"))
    return Visit(times[0], times[-1], *names)


def _write_visit(call: Call, visit: Visit) -> dict[str, str]:
    written = {
        "station": call.place.name,
        "arrival": call.has_arrival and format_clock(visit.arrival),
        "departure": call.has_departure and format_clock(visit.departure),
        "platform": visit.platform,
        "track": visit.track,
    }
    return {key: value for key, value in written.items() if isinstance(value, str)}
