"""The rules of a timetable that may leave some trains without a plan, and doing without them."""

import copy
from collections.abc import Collection, Iterator
from typing import Any

from domains.rail.formats.timetable.compile import compile_timetable
from domains.rail.formats.timetable.resolve import Timetable, resolve
from domains.rail.formats.timetable.trains import Call, Run
from domains.rail.model.graph import Graph
from domains.rail.model.instance import Rule
from recovery.text.document import Document

CALL_LIMITS = ("max_run", "max_dwell", "allowed_tracks", "allowed_platforms", "max_late")
SEPARATION = "separation"
HEAD_ON = 'If trains meet head-on by "now", add a "late" incident for the one that was held.'


def rules_of(data: Any, timetable: Timetable, vehicles: Collection[int]) -> Iterator[Rule]:
    """A rule's place is where the file states it."""
    trains = {train.name: train for number in vehicles for train in timetable.vehicles[number]}
    if timetable.now:
        yield Rule('what has happened by "now"', ("now",), advice=HEAD_ON * (len(vehicles) > 1))
    for number, incident in enumerate(data.get("incidents") or ()):
        yield Rule(f"incidents[{number}] ({incident['type']})", ("incidents", number))
    for number, pin in enumerate(data.get("pins") or ()):
        named = tuple(str(pin[key]) for key in ("train", "before", "to") if key in pin)
        if trains.keys() & named:
            name = pin.get("note") or f"pins[{number}] ({pin['type']})"
            yield Rule(str(name), ("pins", number), named)
    for number, link in enumerate(data.get("connections") or ()):
        ends = str(link["from"]), str(link["to"])
        if link.get("break_cost") is None and trains.keys() & ends:
            name = f"the connection from {link['from']} to {link['to']} at {link['station']}"
            yield Rule(name, ("connections", number), ends)
    for key in "dependencies", "couplings":
        for number, link in enumerate(data.get(key) or ()):
            sides = link["from"], link["to"]
            names = (
                [side["train"] for side in sides]
                if key == "dependencies"
                else [*sides[0], *sides[1]]
            )
            if link.get("break_cost") is None and trains.keys() & map(str, names):
                yield Rule(f"{key}[{number}]", (key, number), tuple(map(str, names)))
    for number, train in enumerate(data["trains"]):
        if str(train["name"]) in trains and train.get("max_late") is not None:
            yield Rule(f'"max_late" of {train["name"]}', ("trains", number, "max_late"))
        for position, call in enumerate(train["calls"] if str(train["name"]) in trains else ()):
            for key in (key for key in CALL_LIMITS if call.get(key) is not None):
                name = f'"{key}" of {train["name"]} at {call["station"]}'
                yield Rule(name, ("trains", number, "calls", position, key))
    for where in dict.fromkeys(stay.where for train in trains.values() for stay in train.stays()):
        limit = " or the capacity" * bool(where.capacity.hard)
        yield Rule(f"the separation of trains{limit} at {where.name}", (SEPARATION, where.name))


def graph_without(document: Document, rules: Collection[Rule]) -> Graph:
    """Raises InputError if the file makes no sense without them."""
    data, places = copy.deepcopy(document.data), [rule.place for rule in rules]
    for *path, last in sorted((place for place in places if place[0] != SEPARATION), reverse=True):
        holder = data
        for step in path:
            holder = holder[step]
        del holder[last]
    graph, layout = compile_timetable(resolve(Document(document.source, data)))
    for stay, options in layout.options.items():
        if isinstance(stay, Call | Run) and (SEPARATION, stay.where.name) in places:
            numbers = [option.operation for option in options]
            graph.operations["end_use"][numbers] = graph.operations["first_use"][numbers]
    return graph
