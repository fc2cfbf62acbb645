"""The published timetable in its situation, with every default resolved and the past worked out."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from checkers.timetable.instance.additions import with_added_trains
from checkers.timetable.instance.curtailing import curtail
from checkers.timetable.instance.incidents import add_incidents, add_observations
from checkers.timetable.instance.issued import add_issued, settle
from checkers.timetable.instance.line import Capacity, read_line
from checkers.timetable.instance.links import Connection, Links, TurnRound, vehicles
from checkers.timetable.instance.past import mark_past
from checkers.timetable.instance.pins import Pin, read_pins
from checkers.timetable.instance.prices import Prices, may_change_service, read_prices
from checkers.timetable.instance.service import Service
from checkers.timetable.instance.standing import assign_platforms, fail_at_ends
from checkers.timetable.instance.trains import Train, read_trains
from checkers.timetable.passengers.prices import has_demand
from checkers.timetable.plan_file import read_plan
from checkers.timetable.values import Written, duration, given, time
from recovery.text.document import Document

if TYPE_CHECKING:
    from checkers.timetable.passengers.account import Passengers

DEFAULT_NOTICE_S = 60


@dataclass(frozen=True)
class Timetable:
    trains: dict[str, Train]
    withdrawn: Collection[str]
    """The trains that incidents cancel. They are not among `trains`."""
    connections: list[Connection]
    turn_rounds: list[TurnRound]
    """Those that stand. Where the service may change, a plan makes its own."""
    vehicles: dict[Train, Train]
    """For each train, the first train of its vehicle."""
    now: int
    notice: int | None
    """None if no plan has been issued."""
    prices: Prices
    capacities: dict[str, Capacity]
    pins: list[Pin]
    service: Service | None
    """None unless a plan may change the service."""
    passengers: "Passengers | None" = None


def read_timetable(document: Document, situation: Mapping[str, object] | None = None) -> Timetable:
    """The instance in `document`, which must have been validated, and so must the `situation`.

    That has "now", "incidents", "observations" and "pins", which replace the file's own, and the
    plan that was "issued".
    """
    data = with_added_trains({**document.data, **(situation or {})})
    if not has_demand(data):
        return _with_cancellations(data)
    from checkers.timetable.passengers.account import Passengers

    return replace(_with_cancellations(data), passengers=Passengers(document.data, data))


def _with_cancellations(data: Written) -> Timetable:
    incidents = given(data, "incidents", ())
    cancelled = {str(one["train"]): () for one in incidents if one["type"] == "cancelled"}
    has_past = time(data, "now", 0) or data.get("observations")
    if not has_past or not cancelled.keys() - _never_left(data):
        return _read(data, cancelled)
    running = _read({**data, "pins": None}, {})
    whole = {str(one["train"]) for one in incidents if one.get("whole")}
    return _read(data, {name: _made(running, name, name in whole) for name in cancelled})


def _never_left(data: Written) -> set[str]:
    """The trains that the issued plan cancels, and that nobody has seen."""
    issued = given(data, "issued", {"trains": ()})["trains"]
    parted = {str(train.get("part_of")) for train in issued}
    seen = {str(one["train"]) for one in given(data, "observations", ())}
    return {str(train["name"]) for train in issued if train.get("cancelled")} - parted - seen


def _made(timetable: Timetable, name: str, is_whole: bool) -> Collection[tuple[int, str]]:
    """A cancelled train's past events, each as its call's number and its name.

    One that only the replay takes to its end, or anywhere if it `is_whole`, has never run.
    """
    if not (train := timetable.trains.get(name)):
        return ()
    is_replayed = timetable.notice is None and not train.is_observed
    if is_replayed and (is_whole or train.calls[-1].entry.is_past):
        return ()
    return {(c.number, key) for c in train.calls for key, event in c.events() if event.is_past}


def _read(data: Written, cancelled: Mapping[str, Collection[tuple[int, str]]]) -> Timetable:
    line, now = read_line(data), time(data, "now", 0)
    trains, notice, issued = read_trains(data, line), None, None
    add_incidents(data, line, trains)
    add_observations(data, trains)
    links, pins = Links(data, trains), read_pins(data, line, trains)
    service = Service(data, line, trains, links) if may_change_service(data) else None
    if data.get("issued") is not None:
        notice = duration(data, "notice", DEFAULT_NOTICE_S)
        issued = read_plan(Document("the issued plan", data["issued"]))
    if service:
        service.add_issued(trains, issued)
    elif issued is not None:
        add_issued(trains, issued)
    withdrawn = curtail(trains, cancelled, now, notice or 0)
    trains = {name: train for name, train in trains.items() if name not in withdrawn}
    links.keep_those_of(trains.values())
    running = list(trains.values())
    if service:
        links.turn_rounds = service.stand(trains, links, notice is not None)
        running = service.parts
    elif notice is not None:
        settle(trains.values(), links, now, notice)
    links.release(now)
    assign_platforms({*trains.values(), *running}, links)
    fail_at_ends(trains.values(), links)
    vehicle_of = vehicles(running, links.turn_rounds)
    mark_past(running, links.turn_rounds, vehicle_of, now, notice is not None)
    if service:
        service.note_past(links.turn_rounds)
    return Timetable(
        trains=trains,
        withdrawn=withdrawn,
        connections=links.connections,
        turn_rounds=links.turn_rounds,
        vehicles=vehicle_of,
        now=now,
        notice=notice,
        prices=read_prices(data),
        capacities=line.capacities,
        pins=pins,
        service=service,
    )
