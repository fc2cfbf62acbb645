"""A control area in the junction format: a double-track line, its stations and one bifurcation."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from random import Random
from typing import Any, NamedTuple

from recovery.text.clock import format_clock, parse_clock
from recovery.text.errors import InputError

Entry = dict[str, Any]
MOST_STATIONS = 8
MAIN_PLATFORMS = 6
LINE_CIRCUITS, BRANCH_CIRCUITS = 8, 6
"""The circuits of each track between two stations, and on the branch."""
SWITCH_M, PLATFORM_M, LINE_M = 60, 200, (350, 650)
CROSSING_KMH = 40
FIRST_ENTRY_S = 6 * 3600
DWELL_S, CHANGE_S, TURN_S = 60, 180, 300
LATE_SHARE = 0.2


class Kind(NamedTuple):
    kmh: int
    metres: int


KINDS = {"express": Kind(140, 300), "regional": Kind(110, 150), "freight": Kind(70, 600)}
MIX = ("regional", "express", "regional", "freight", "regional")


class Area:
    """The area's circuits and blocks, made as routes ask for them. Direction 0 is east."""

    def __init__(self, rng: Random, stations: int) -> None:
        self._rng, self.stations, self.main = rng, stations, (stations - 1) // 2
        self._metres: dict[str, int] = {}
        self.blocks: dict[str, Entry] = {}

    def platforms(self, station: int, direction: int) -> list[int]:
        """The platforms that a train can reach, the one straight ahead first."""
        count = MAIN_PLATFORMS if station == self.main else 2
        return sorted(range(count), key=lambda n: abs(n - (count // 2 - 1 + direction)))

    def platform_circuits(self, station: int, platform: int, direction: int) -> list[str]:
        return [f"S{station + 1}p{platform + 1}{end}" for end in "we"][:: 1 - 2 * direction]

    def arriving(self, station: int, platform: int, direction: int) -> str:
        throat = self._throat(station, platform, direction, "we"[direction])
        circuits = throat + self.platform_circuits(station, platform, direction)
        return self._block(circuits, is_slow=len(throat) > 1)

    def starting(self, station: int, platform: int, direction: int) -> str:
        return self._block(self.platform_circuits(station, platform, direction), is_slow=True)

    def leaving(self, station: int, platform: int, direction: int) -> str:
        throat = self._throat(station, platform, direction, "ew"[direction])[::-1]
        return self._block(throat, is_slow=len(throat) > 1)

    def line(self, link: int, direction: int, *, is_branch: bool) -> list[str]:
        """A link's blocks. Link n lies west of station n; the branch leaves `fork` halfway."""
        track = [f"L{link + 1}t{direction + 1}c{n + 1}" for n in range(LINE_CIRCUITS)]
        west, east = track[: LINE_CIRCUITS // 2], track[LINE_CIRCUITS // 2 :]
        if link == self.fork:
            branch = [f"Bt{direction + 1}c{n + 1}" for n in range(BRANCH_CIRCUITS)]
            crossing = ["J2"] * (is_branch and direction == 0)
            east = [f"J{direction + 1}", *crossing, *(branch if is_branch else east)]
        step = 1 - 2 * direction
        return [self._block(half[::step], is_slow=False) for half in (west, east)[::step]]

    @property
    def fork(self) -> int:
        return min(self.main + 2, self.stations)

    def _throat(self, station: int, platform: int, direction: int, side: str) -> list[str]:
        """The circuits from the line's track across to the platform's."""
        track = self.platforms(station, direction)[0]
        step = 1 if platform >= track else -1
        return [f"S{station + 1}{side}{n + 1}" for n in range(track, platform + step, step)]

    def _block(self, circuits: list[str], *, is_slow: bool) -> str:
        name = f"{circuits[0]}-{circuits[-1]}"
        if name not in self.blocks:
            metres = list(map(self._length, circuits))
            speeds = {k: (CROSSING_KMH if is_slow else kind.kmh) / 3.6 for k, kind in KINDS.items()}
            self.blocks[name] = {
                "name": name,
                "circuits": circuits,
                "running": {k: [round(m / speed) for m in metres] for k, speed in speeds.items()},
                "clearing": {
                    k: [round(KINDS[k].metres / v)] * len(metres) for k, v in speeds.items()
                },
            }
        return name

    def _length(self, circuit: str) -> int:
        usual = PLATFORM_M if "p" in circuit else SWITCH_M
        drawn = self._rng.randint(*LINE_M) if circuit[0] in "LB" else usual
        return self._metres.setdefault(circuit, drawn)


class Service(NamedTuple):
    kind: str
    direction: int
    stations: Sequence[int]
    """The stations on the train's way, in running order."""
    takes_branch: bool = False
    starts_inside: bool = False
    ends_inside: bool = False


def draw_junction(seed: int, size: Mapping[str, float], disruptions: Collection[str]) -> Entry:
    """A junction's JSON data, with up to a quarter fewer trains than `size` says."""
    if size["stations"] > MOST_STATIONS:
        problem = f"a junction's routes double with each station. Give at most {MOST_STATIONS}."
        raise InputError("--stations", problem)
    for kind in set(disruptions) - {"late"}:
        raise InputError("--disruption", f'a junction has no "{kind}". Use "late" or "none".')
    rng, late = Random(f"{seed} junction"), Random(f"{seed} late")
    area, routes, trains = (
        Area(rng, int(size["stations"])),
        dict[tuple[str, ...], str](),
        list[Entry](),
    )
    count = int(size["trains"]) - rng.randint(0, int(size["trains"]) // 4)
    reuses, unhindered = [], 0
    for number, service in zip(range(count), _services(area, rng), strict=False):
        ways = list(_ways(area, service))
        names = [routes.setdefault(way, f"R{len(routes) + 1}") for way in ways]
        entry = FIRST_ENTRY_S + int(3600 * size["hours"] * (number + rng.random()) / count * 0.6)
        if service.starts_inside:
            entry = unhindered + TURN_S
            reuses.append(
                {"from": trains[-1]["name"], "to": f"T{number + 1}", "min_time": f"{TURN_S}s"}
            )
        stops, unhindered = _stops(area, service, ways[0], entry)
        if disruptions and late.random() < LATE_SHARE:
            entry += 60 * late.randint(int(size["min_delay"]), int(size["max_delay"]))
        timing = {"type": service.kind, "entry": format_clock(entry)}
        trains.append({"name": f"T{number + 1}", **timing, "routes": names, "stops": stops})
    return {
        "format": "recover-junction",
        "version": 1,
        "name": f"A generated junction of {area.stations} stations, seed {seed}",
        "note": "Generated data: the area, its trains and their delays are invented.",
        "blocks": list(area.blocks.values()),
        "routes": [{"name": name, "blocks": list(way)} for way, name in routes.items()],
        "trains": trains,
        "connections": list(_connections(trains, f"S{area.main + 1}")),
        "reuses": reuses,
    }


def _services(area: Area, rng: Random) -> Iterator[Service]:
    """Endless services. Some turn round at the main station, and some take the branch."""
    local = range(area.main + 1)
    for number in range(10**6):
        direction, kind = number % 2, MIX[number % len(MIX)]
        takes_branch = number % 4 in (2, 3) if number < 4 else rng.random() < 0.6
        stations = range(area.fork if takes_branch else area.stations)[:: 1 - 2 * direction]
        yield Service(kind, direction, stations, takes_branch)
        if number % 12 == 3:
            yield Service("regional", 0, local, ends_inside=True)
            yield Service("regional", 1, local[::-1], starts_inside=True)


def _ways(area: Area, service: Service) -> Iterator[tuple[str, ...]]:
    """A service's routes, the planned one first. Freight keeps straight but at the main station."""
    direction, choices = service.direction, []

    def line(link: int) -> list[list[str]]:
        return [area.line(link, direction, is_branch=service.takes_branch)]

    for station in service.stations:
        is_first = service.starts_inside and station == service.stations[0]
        is_last = service.ends_inside and station == service.stations[-1]
        platforms = area.platforms(station, 0 if is_first else direction)
        platforms = platforms[: 1 if service.kind == "freight" and station != area.main else None]
        enter = area.starting if is_first else area.arriving
        choices += [] if is_first else [line(station + direction)]
        choices.append(
            [
                [
                    enter(station, n, direction),
                    *([] if is_last else [area.leaving(station, n, direction)]),
                ]
                for n in platforms
            ]
        )
    choices += [] if service.ends_inside else [line(service.stations[-1] + 1 - direction)]
    return (tuple(block for blocks in way for block in blocks) for way in product(*choices))


def _stops(area: Area, service: Service, way: Sequence[str], entry: int) -> tuple[list[Entry], int]:
    """A service's stops with their planned departures, and then the planned exit."""
    calling = {"regional": service.stations, "express": [area.main], "freight": []}[service.kind]
    stops, time = [], entry
    for place, block in enumerate(area.blocks[name] for name in way):
        time += sum(block["running"][service.kind])
        for station in calling if 0 < place < len(way) - 1 else ():
            platforms = area.platforms(station, service.direction)
            ends = [area.platform_circuits(station, n, service.direction)[-1] for n in platforms]
            if block["circuits"][-1] in ends:
                time += DWELL_S
                times = {"dwell": f"{DWELL_S}s", "departure": format_clock(time)}
                stops.append({"name": f"S{station + 1}", "circuits": ends, **times})
    return stops, time


def _connections(trains: list[Entry], station: str) -> Iterator[Entry]:
    """Connections from the first train that calls there to the next that leaves in time."""
    calls = sorted(
        (parse_clock(stop["departure"]), train["name"])
        for train in trains
        for stop in train["stops"]
        if stop["name"] == station
    )
    for time, feeder in calls[:1]:
        for onward in [name for later, name in calls if later >= time + CHANGE_S][:1]:
            stops = {"from_stop": station, "to_stop": station}
            yield {"from": feeder, "to": onward, **stops, "min_time": f"{CHANGE_S}s"}
