"""The instance, with each train's routes spelt out circuit by circuit."""

from dataclasses import dataclass
from typing import NamedTuple

from checkers.timetable.values import Written, duration, given, time
from recovery.text.clock import parse_clock
from recovery.text.document import Document

ASPECTS, FORMATION_S, RELEASE_S = 3, 15, 5


class Passage(NamedTuple):
    """One track circuit of a route."""

    circuit: str
    running: int
    clearing: int
    release: int
    reference: int
    """The place in the route of the circuit whose entry reserves this one."""


class Stop(NamedTuple):
    circuits: list[str]
    dwell: int
    departure: int


@dataclass(frozen=True)
class Train:
    name: str
    weight: float
    entry: int
    exit: int
    routes: dict[str, list[Passage]]
    stops: dict[str, Stop]


class Link(NamedTuple):
    """A connection, or a re-use of rolling stock."""

    first: str
    second: str
    min_time: int
    first_stop: str | None
    second_stop: str | None


@dataclass(frozen=True)
class Junction:
    """A junction instance: its trains, their connections, and re-uses of rolling stock."""

    formation: int
    trains: dict[str, Train]
    connections: list[Link]
    reuses: list[Link]


def read_junction(document: Document) -> Junction:
    """The instance in `document`, which must have been validated."""
    data = document.data
    blocks = {str(block["name"]): block for block in data["blocks"]}
    routes = {
        str(route["name"]): [blocks[str(b)] for b in route["blocks"]] for route in data["routes"]
    }
    trains = [_train(written, routes, data) for written in data["trains"]]
    links = ([*map(_link, given(data, key, ()))] for key in ("connections", "reuses"))
    return Junction(duration(data, "formation", FORMATION_S), {t.name: t for t in trains}, *links)


def _train(written: Written, routes: dict[str, list[Written]], data: Written) -> Train:
    own = {str(n): _passages(routes[str(n)], str(written["type"]), data) for n in written["routes"]}
    stops = {
        str(stop["name"]): Stop(
            [*map(str, stop["circuits"])], duration(stop, "dwell", 0), time(stop, "departure", 0)
        )
        for stop in given(written, "stops", ())
    }
    unhindered = entry = parse_clock(written["entry"])
    for passage in next(iter(own.values())):
        unhindered += passage.running
        for stop in (stop for stop in stops.values() if passage.circuit in stop.circuits):
            unhindered = max(unhindered + stop.dwell, stop.departure)
    exit_ = time(written, "exit", unhindered)
    return Train(str(written["name"]), given(written, "weight", 1), entry, exit_, own, stops)


def _passages(blocks: list[Written], kind: str, data: Written) -> list[Passage]:
    passages, firsts = list[Passage](), []
    for number, block in enumerate(blocks):
        firsts.append(len(passages))
        reference = firsts[max(0, number - (given(data, "aspects", ASPECTS) - 2))]
        release = duration(block, "release", duration(data, "release", RELEASE_S))
        clearing = given(block, "clearing", {}).get(kind) or [0] * len(block["circuits"])
        for circuit, *times in zip(
            block["circuits"], block["running"][kind], clearing, strict=True
        ):
            passages.append(Passage(str(circuit), times[0], times[1], release, reference))
    return passages


def _link(written: Written) -> Link:
    stops = (
        None if written.get(key) is None else str(written[key]) for key in ("from_stop", "to_stop")
    )
    return Link(str(written["from"]), str(written["to"]), duration(written, "min_time", 0), *stops)
