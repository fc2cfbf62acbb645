"""The routing rules of the passengers' checker, one passenger at a time and by trying every way."""

import math
from collections import Counter
from functools import cache
from itertools import pairwise
from random import Random

from recovery.text.clock import format_clock, parse_clock, parse_duration

STATIONS = ["Dell", "Alder", "Cedar", "Brook"]


def route(services, change_times, journeys):
    """Each journey's arrival, its rides, and whether it was left behind.

    A service is (name or None, capacity, stops), and a stop is (station, arrival, departure,
    picks up, sets down). They are given in the order that their departures take at one time.
    """
    departures = sorted(
        (stops[at][2], n, at)
        for n, (_, _, stops) in enumerate(services)
        for at in range(len(stops) - 1)
    )

    def ready_after(n, at):
        stops = services[n][2]
        return max(stops[at][1] + change_times[stops[at][0]], stops[at - 1][2] + 1)

    @cache
    def waiting(station, after, goal):
        """`after` is a departure, or a time alone."""
        ways = [
            riding(n, at, goal)
            for time, n, at in departures
            if (time, n, at) > after and services[n][2][at][0] == station and services[n][2][at][3]
        ]
        return min(ways, default=(math.inf, 0))

    def alighting(n, at, goal):
        station, arrival, _, _, sets_down = services[n][2][at]
        if sets_down and station == goal:
            return arrival, 1
        arrival, rides = waiting(station, (ready_after(n, at),), goal)
        return (arrival, rides + 1) if sets_down and arrival < math.inf else (math.inf, 0)

    def riding(n, at, goal):
        ways = [alighting(n, end, goal) for end in range(at + 1, len(services[n][2]))]
        return min(ways, default=(math.inf, 0))

    where = {p: (origin, ready) for p, (ready, origin, _) in enumerate(journeys)}
    aboard = [set() for _ in services]
    arrivals, rides, refused = {}, [[] for _ in journeys], set()
    for time, n, at in departures:
        _, capacity, stops = services[n]
        for p, (station, ready) in sorted(where.items()):
            goal, way = journeys[p][2], riding(n, at, journeys[p][2])
            is_there = station == stops[at][0] and ready <= time and stops[at][3]
            if is_there and way[0] < math.inf and way <= waiting(station, (time, n, at), goal):
                if len(aboard[n]) == capacity:
                    refused.add(p)
                else:
                    aboard[n].add(p)
                    rides[p].append([n, at])
                    del where[p]
        for p in list(aboard[n]):
            goal = journeys[p][2]
            if alighting(n, at + 1, goal) < riding(n, at + 1, goal):
                aboard[n].remove(p)
                rides[p][-1].append(at + 1)
                if stops[at + 1][0] == goal:
                    arrivals[p] = stops[at + 1][1]
                else:
                    where[p] = stops[at + 1][0], ready_after(n, at + 1)
    return [(arrivals.get(p, math.inf), rides[p], p in refused) for p in range(len(journeys))]


def journeys_of(data):
    counts, order = Counter(), [station["name"] for station in data["stations"]]
    for flow in data["demand"]:
        counts[flow["origin"], flow["destination"], flow["hour"]] += flow["journeys"]
    journeys = [
        (hour * 3600 + (2 * i + 1) * 1800 // n, origin, destination)
        for (origin, destination, hour), n in counts.items()
        for i in range(n)
    ]
    return sorted(journeys, key=lambda own: (own[0], order.index(own[1]), order.index(own[2])))


def _services(data, parts):
    trains = {train["name"]: train for train in data["trains"]}
    return [
        (
            name,
            trains[name].get("capacity"),
            [
                (call["station"], arrival, departure, call["picks_up"], call["sets_down"])
                for number, arrival, departure in stops
                for call in [trains[name]["calls"][number]]
            ],
        )
        for name, stops in sorted(parts)
    ]


def _buses(data):
    runs = [
        (a, b, time + parse_duration(bus["run"]), bus.get("capacity") or math.inf, time)
        for bus in data["incidents"]
        for a, b in (bus["between"], bus["between"][::-1])
        for time in range(
            parse_clock(bus["from"]), parse_clock(bus["until"]), parse_duration(bus["every"])
        )
    ]
    return [
        (None, capacity, [(a, time, time, True, True), (b, arrival, arrival, True, True)])
        for a, b, arrival, capacity, time in sorted(runs)
    ]


def as_published(data):
    """Each train as a part: its name, and each stop's number, arrival and departure."""
    return [
        (
            train["name"],
            [
                (number, parse_clock(call["arrival"]), parse_clock(call["departure"]))
                for number, call in enumerate(train["calls"])
            ],
        )
        for train in data["trains"]
    ]


def outcome(data, parts):
    """The seconds that are lost in all, and the counts."""
    changing = {own["name"]: parse_duration(own["change_time"]) for own in data["stations"]}
    most, journeys = parse_duration(data["costs"]["stranded_after"]), journeys_of(data)
    published, planned = sorted(as_published(data)), _services(data, parts) + _buses(data)
    before = route(_services(data, published), changing, journeys)
    after = route(planned, changing, journeys)
    ready, leaves, calls = {}, {}, {train["name"]: train["calls"] for train in data["trains"]}
    for name, stops in parts:
        for (start, _, departure), (end, arrival, _) in pairwise(stops):
            leaves[name, start] = departure
            ready[name, end] = max(arrival + changing[calls[name][end]["station"]], departure + 1)
    seconds, counts = 0, Counter(journeys=len(journeys))
    for (due, way, was_refused), (arrival, rides, is_refused) in zip(before, after, strict=True):
        lost = max(0, arrival - due) if due < math.inf else 0
        seconds += min(lost, most)
        counts["never_carried"] += due == math.inf
        counts["late"] += 0 < lost <= most
        counts["stranded"] += lost > most
        counts["left_behind"] += is_refused and not was_refused
        counts["by_bus"] += any(planned[n][0] is None for n, _, _ in rides)
        counts["missed_changes"] += lost > 0 and any(
            ready.get((published[a][0], end), -1) > leaves.get((published[b][0], start), math.inf)
            for (a, _, end), (b, start, _) in pairwise(way)
        )
    counts["minutes_lost"] = (seconds + 30) // 60
    return seconds, +counts


def tiny_day(seed):
    """A timetable on four stations that are all joined, and a plan's parts. Times often tie."""
    rng = Random(seed)
    has_limits, trains = rng.random() < 0.6, []
    for name in rng.sample("ABCDEFGHIJKLMN", rng.randint(5, 14)):
        time, calls = 8 * 3600 + 300 * rng.randrange(20), []
        for _ in range(rng.randint(2, 5)):
            station = rng.choice([s for s in STATIONS if not calls or s != calls[-1]["station"]])
            leaves = time + rng.choice([0, 0, 300])
            times = {"arrival": format_clock(time), "departure": format_clock(leaves)}
            rules = {key: rng.random() < 0.9 for key in ("picks_up", "sets_down")}
            calls.append({"station": station, **times, **rules})
            time = leaves + rng.choice([0, 300, 300, 600])
        capacity = {"capacity": rng.randint(1, 8)} if has_limits and rng.random() < 0.8 else {}
        trains.append({"name": name, "calls": calls, **capacity})
    data = {
        "format": "recover-timetable",
        "version": 2,
        "costs": {"stranded_after": "40min"},
        "stations": [{"name": s, "change_time": rng.choice(["0", "5min"])} for s in STATIONS],
        "sections": [{"from": a, "to": b} for a in STATIONS for b in STATIONS if a < b],
        "trains": trains,
        "demand": [
            {"origin": a, "destination": b, "hour": rng.choice([7, 8, 8, 9])}
            | {"journeys": rng.randint(1, 6)}
            for a, b in (rng.sample(STATIONS, 2) for _ in range(12))
        ],
        "incidents": [
            {"type": "replacement_bus", "between": rng.sample(STATIONS, 2), "from": "08:00"}
            | {"until": "08:40", "run": rng.choice(["5min", "20min"]), "every": "15min"}
            | ({"capacity": rng.randint(1, 3)} if has_limits else {})
            for _ in range(rng.choice([0, 0, 1, 2]))
        ],
    }
    return data, [part for train in as_published(data) for part in _disturbed(rng, *train)]


def _disturbed(rng, name, stops):
    delay, late = 0, []
    for number, arrival, departure in stops:
        held = rng.choice([0, 0, 0, 0, 300, 900])
        late.append((number, arrival + delay, departure + delay + held))
        delay += held
    kind, at = rng.randrange(8), rng.randrange(len(late))
    parts = {0: [], 1: [late[:at], late[at:]], 2: [late[:at] + late[at + 1 :]]}.get(kind, [late])
    return [(name, part) for part in parts if len(part) > 1]
