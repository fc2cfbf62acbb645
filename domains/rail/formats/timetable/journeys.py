"""A plan as trains' visits, and the ways to get one: from the graph, a file or the timetable."""

from typing import Any, NamedTuple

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
"""A cancelled train has no visits."""


def from_graph(timetable: Timetable, layout: Layout, plan: Plan) -> Journeys:
    starts = (plan >> TICK_BITS).tolist()

    def taken(stay: Stay | None) -> tuple[int, str | None]:
        for option in layout.options[stay] if stay else ():
            if starts[option.operation] != NONE:
                return starts[option.operation], option.track.name
        return NONE, None

    def visits(train: Train) -> list[Visit]:
        runs = [(NONE, None), *map(taken, train.runs), (starts[layout.leaving[train]], None)]
        found = []
        for number, call in enumerate(train.calls):
            (arrival, platform), departure = taken(call), runs[number + 1][0]
            arrival = departure if call.place.is_junction else arrival
            departure = departure if call.has_departure else arrival
            found.append(Visit(arrival, departure, platform, runs[number][1]))
        return found if found[0].platform else []

    return {train: visits(train) for train in timetable.trains}


def as_planned(train: Train) -> list[Visit]:
    tracks = [None, *(_name(run.track) for run in train.runs)]
    return [
        Visit(call.start.planned, call.end.planned, _name(call.track), track)
        for call, track in zip(train.calls, tracks, strict=True)
    ]


def from_file(timetable: Timetable, plan: PlanData) -> Journeys | None:
    """From a well-formed plan. None if its trains or calls are not the timetable's."""
    written = {str(train["name"]): train.get("calls") or [] for train in plan["trains"]}
    journeys = {}
    for train in timetable.trains:
        stations = [str(call["station"]) for call in written.get(train.name, [])]
        if train.name not in written or stations not in ([], [c.place.name for c in train.calls]):
            return None
        journeys[train] = list(map(_read_visit, written[train.name]))
    return journeys


def to_file(journeys: Journeys) -> PlanData:
    trains: list[dict[str, Any]] = []
    for train, visits in journeys.items():
        calls = list(map(_write_visit, train.calls, visits))
        trains.append({"name": train.name, **({"calls": calls} if calls else {"cancelled": True})})
    return {**PLAN_FORMAT, "trains": trains}


def time_to_change(connection: Connection, journeys: Journeys) -> int | None:
    """None if either train is cancelled."""
    feeder, onward = connection.feeder, connection.onward
    if not (journeys[feeder] and journeys[onward]):
        return None
    departure = journeys[onward][onward.calls.index(connection.departure)].departure
    return departure - journeys[feeder][feeder.calls.index(connection.arrival)].arrival


def is_kept(connection: Connection, journeys: Journeys) -> bool:
    lag = time_to_change(connection, journeys)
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
