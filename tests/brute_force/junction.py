"""Small random junctions, and their optimum by trying every route and every order."""

import math
from itertools import combinations, product
from random import Random

from recovery.text.clock import format_clock, parse_clock


def random_instance(seed):
    """A single line, a loop of two tracks, and a single line, or a second exit."""
    rng = Random(seed)

    def block(name, *circuits):
        seconds = [rng.randint(5, 40) for _ in circuits]
        times = {
            "running": {"t": seconds},
            "clearing": {"t": [rng.randint(0, 9) for _ in circuits]},
        }
        return {
            "name": name,
            "circuits": list(circuits),
            **times,
            "release": f"{rng.randint(1, 6)}s",
        }

    blocks, routes, trains = [], [], []
    for way, (start, end) in ("e", "ad"), ("w", "da"):
        blocks += [block(f"{way}0", start), block(f"{way}9", end), block(f"{way}8", f"{way}x")]
        for track in "12":
            blocks += [
                block(f"{way}{track}", f"{start}s", f"p{track}"),
                block(f"{way}p{track}", f"p{track}"),
            ]
            routes += [
                {"name": f"{way}{track}", "blocks": [f"{way}0", f"{way}{track}", f"{way}9"]},
                {"name": f"{way}{track}x", "blocks": [f"{way}0", f"{way}{track}", f"{way}8"]},
                {"name": f"{way}{track}in", "blocks": [f"{way}0", f"{way}{track}"]},
                {"name": f"{way}{track}out", "blocks": [f"{way}p{track}", f"{way}9"]},
            ]
    has_reuse = seed % 3 == 0
    for number in range(3 if has_reuse or seed % 2 else 2):
        way, entry = rng.choice("ew"), 600 + rng.randint(0, 60)
        names = rng.sample([f"{way}1", f"{way}2", f"{way}1x"], rng.randint(1, 2))
        stop = {"name": "P", "circuits": ["p1", "p2"], "dwell": f"{rng.randint(0, 30)}s"}
        stops = [stop | {"departure": format_clock(entry + rng.randint(0, 120))}] * rng.randint(
            0, 1
        )
        if has_reuse and number:
            names, stops = [f"{way}{track}{('in', 'out')[number - 1]}" for track in "12"], []
        times = {"entry": format_clock(entry), "exit": format_clock(entry + rng.randint(40, 160))}
        own = {"weight": rng.choice([1, 1, 2.5]), "routes": names, "stops": stops}
        trains.append({"name": f"T{number}", "type": "t", **times, **own})
    ends = {
        "from_stop": "P" if trains[0]["stops"] else None,
        "to_stop": "P" if trains[1]["stops"] else None,
    }
    return {
        "format": "recover-junction",
        "version": 1,
        "aspects": rng.randint(2, 4),
        "formation": f"{rng.randint(0, 15)}s",
        "blocks": blocks,
        "routes": routes,
        "trains": trains,
        "connections": [{"from": "T0", "to": "T1", "min_time": "20s", **ends}] * (seed % 4 == 1),
        "reuses": [{"from": "T1", "to": "T2", "min_time": "30s"}] * has_reuse,
    }


def optimum(data):
    """A train may wait on any circuit here, not only at signals."""
    choices = product(*(train["routes"] for train in data["trains"]))
    return min(_best_on(data, routes) for routes in choices)


def _seconds(text):
    return int(text.removesuffix("s"))


def _best_on(data, route_names):
    blocks = {block["name"]: block for block in data["blocks"]}
    routes = {route["name"]: route["blocks"] for route in data["routes"]}
    edges, held, exits, stops, circuits = [], [], [], {}, []
    for t, (train, name) in enumerate(zip(data["trains"], route_names, strict=True)):
        edges.append((None, (t, 0), parse_clock(train["entry"])))
        firsts, own, n = [], {}, 0
        for block in (blocks[b] for b in routes[name]):
            firsts.append(n)
            reference = firsts[max(0, len(firsts) + 1 - data["aspects"])]
            for circuit, run, clear in zip(
                block["circuits"], block["running"]["t"], block["clearing"]["t"], strict=True
            ):
                gap = clear + _seconds(block["release"]) + _seconds(data["formation"])
                own[circuit] = (t, reference), [((t, n + 1), gap)]
                edges.append(((t, n), (t, n + 1), run))
                for stop in (stop for stop in train["stops"] if circuit in stop["circuits"]):
                    edges.append(((t, n), (t, n + 1), run + _seconds(stop["dwell"])))
                    edges.append((None, (t, n + 1), parse_clock(stop["departure"])))
                    stops[t] = n, run
                n += 1
        held.append(own)
        exits.append((t, n))
        circuits.append(list(own))
    for link in data["connections"]:
        source, run = ((0, stops[0][0]), stops[0][1]) if link["from_stop"] else (exits[0], 0)
        edges.append((source, (1, stops[1][0] + 1 if link["to_stop"] else 0), run + 20))
    if data["reuses"]:
        if circuits[1][-1] != circuits[2][0]:
            return math.inf
        edges.append((exits[1], (2, 0), 30))
        held[1][circuits[1][-1]][1].append(((2, 0), _seconds(data["formation"])))
    pairs = [
        [
            [(end, b[c][0], gap) for end, gap in a[c][1]]
            for a, b in ((held[s], held[t]), (held[t], held[s]))
        ]
        for s, t in combinations(range(len(held)), 2)
        if not (data["reuses"] and s == 1)
        for c in held[s].keys() & held[t].keys()
    ]

    def search(edges, pairs):
        if (times := _earliest(edges)) is None:
            return math.inf
        if pairs:
            return min(search(edges + order, pairs[1:]) for order in pairs[0])
        delays = (
            times[end] - parse_clock(t["exit"])
            for end, t in zip(exits, data["trains"], strict=True)
        )
        return sum(
            t["weight"] * max(0, delay) for t, delay in zip(data["trains"], delays, strict=True)
        )

    return search(edges, pairs)


def _earliest(edges):
    times = {None: 0}
    for _ in range(20):
        before = dict(times)
        for earlier, later, gap in edges:
            times[later] = max(times.get(later, 0), times.get(earlier, 0) + gap)
        if times == before:
            return times
    return None
