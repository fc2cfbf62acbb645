"""The trains and buses as passengers see them: where and when they stop."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from checkers.timetable.values import Written, duration, given, names, time
from recovery.text.clock import parse_clock

DEFAULT_CHANGE_S = 120


class Stop(NamedTuple):
    number: int
    """Among the calls of the whole train."""
    station: str
    arrival: int
    departure: int
    picks_up: bool = True
    sets_down: bool = True


class Service(NamedTuple):
    """One part of a train, or one run of a bus."""

    train: str | None
    """The whole train's name. None for a bus."""
    capacity: int | None
    stops: list[Stop]


Served = tuple[str, Iterable[tuple[int, int, int]]]
"""A part in a plan: its train, and each stop that it serves as number, arrival and departure."""


def published_services(data: Written) -> list[Service]:
    usual = given(data, "defaults", {}).get("train_capacity")
    return [
        Service(str(train["name"]), given(train, "capacity", usual), list(_stops(train["calls"])))
        for train in data["trains"]
    ]


def _stops(calls: list[Written]) -> Iterator[Stop]:
    for number, call in enumerate(calls):
        if call.get("pass") is None:
            arrival = parse_clock(call.get("arrival") or call["departure"])
            departure = parse_clock(call.get("departure") or call["arrival"])
            rules = call.get("picks_up") is not False, call.get("sets_down") is not False
            yield Stop(number, str(call["station"]), arrival, departure, *rules)


def planned_services(trains: Iterable[Service], parts: Iterable[Served]) -> Iterator[Service]:
    named = {train.train: train for train in trains}
    for name, served in parts:
        known = {stop.number: stop for stop in named[name].stops}
        stops = [
            Stop(number, known[number].station, arrival, departure, *known[number][4:])
            for number, arrival, departure in served
        ]
        yield Service(name, named[name].capacity, stops)


def buses(data: Written, latest: int) -> list[Service]:
    """Each run, in the order that they take at one time. None leaves after `latest`."""
    runs = []
    for bus in (own for own in given(data, "incidents", ()) if own["type"] == "replacement_bus"):
        one, other = names(bus, "between", ())
        until, run = min(time(bus, "until", latest + 1), latest + 1), duration(bus, "run", 0)
        for leaves in range(time(bus, "from", 0), until, duration(bus, "every", 0)):
            for start, end in (one, other), (other, one):
                stops = [Stop(0, start, leaves, leaves), Stop(1, end, leaves + run, leaves + run)]
                runs.append(Service(None, bus.get("capacity"), stops))
    return sorted(runs, key=_bus_order)


def _bus_order(bus: Service) -> tuple[str, str, int, float]:
    start, end = bus.stops
    return start.station, end.station, end.arrival, bus.capacity or float("inf")


def change_times(data: Written) -> dict[str, int]:
    """By station, in the order of the file."""
    usual = duration(given(data, "defaults", {}), "change_time", DEFAULT_CHANGE_S)
    least = {str(station["name"]): usual for station in data["stations"]}
    ends = {str(train["name"]): train["calls"][-1]["station"] for train in data["trains"]}
    links = [(link["station"], link) for link in given(data, "connections", ())]
    links += [(ends[str(link["from"][0])], link) for link in given(data, "couplings", ())]
    turns = given(data, "turn_rounds", ())
    links += [(ends[str(turn["from"])], turn) for turn in turns if not turn.get("shunted")]
    for station, link in links:
        least[str(station)] = min(least[str(station)], duration(link, "min_time", 0))
    return {
        str(station["name"]): duration(station, "change_time", least[str(station["name"])])
        for station in data["stations"]
    }
