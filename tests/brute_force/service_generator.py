"""Seeded tiny lines on which the service may change."""

import random
from itertools import pairwise

from recovery.text.clock import format_clock, parse_clock

START, MINUTE = 8 * 3600, 60


def random_line(seed):
    """3 or 4 stations, 2 to 4 trains and 1 to 3 vehicles, with no incident."""
    rng = random.Random(seed)
    names = "ABCD"[: rng.choice([3, 4, 4])]
    track = rng.choice(
        [{"tracks": "double"}, {"tracks": "double", "headway": "2min"}] * 2 + [{"tracks": "single"}]
    )
    stations = [_station(rng, name, name in names[1:-1]) for name in names]
    types = rng.choice([[None], [None], ["tram", "metro"], ["tram", None]])
    line = {
        "format": "recover-timetable",
        "version": 2,
        "defaults": {
            "turn_time": f"{rng.choice([2, 4, 6])}min",
            "skip_gain": f"{rng.choice([0, 45, 120])}s",
        },
        "costs": {
            "lost_stop": rng.choice([200, 700, 2000, 4000]),
            "cut": rng.choice([0, 300, 1500]),
            "vehicle_change": rng.choice([60, 200, 700]),
            "empty_run": rng.choice([1, 2, 4]),
            "imbalance": rng.choice([0, 500, 1500, 4000]),
        },
        "stations": stations,
        "sections": [{"from": a, "to": b, **track} for a, b in pairwise(names)],
        "trains": [],
        "turn_rounds": [],
    }
    runs = {frozenset(pair): rng.randint(3, 6) * MINUTE for pair in pairwise(names)}
    duties = rng.choice([[2], [3], [1, 1], [2, 1], [2, 2], [2, 2], [1, 1, 1], [2, 1, 1]])
    for number, count in enumerate(duties):
        _add_duty(rng, line, runs, count, rng.choice(types), is_up=number % 2 == 0)
    for train in line["trains"] if len(types) > 1 else ():
        if rng.random() < 0.5:
            train["allowed_vehicle_types"] = [kind for kind in types if kind]
    if rng.random() < 0.4:
        ready = format_clock(START + rng.choice([-30, 10, 20]) * MINUTE)
        spare = {"name": "Spare", "station": rng.choice(names), "from": ready}
        kind = rng.choice(types)
        spare |= {"cost": rng.choice([0, 150, 600])} | ({"vehicle_type": kind} if kind else {})
        line["spares"] = [spare]
    return line


def _station(rng, name, is_on_the_way):
    sidings = rng.choice([None, None, None, 1, 1] if is_on_the_way else [None, None, None, 0, 1])
    station = {"name": name, "platforms": 2, "can_turn": is_on_the_way and rng.random() < 0.75}
    return station if sidings is None else station | {"sidings": sidings}


def _add_duty(rng, line, runs, count, kind, is_up):
    """A vehicle that shuttles, mostly over the whole line."""
    stations = line["stations"][:: 1 if is_up else -1]
    if len(stations) == 4 and rng.random() < 0.15:
        stations = stations[:-1]
    time, before = START + rng.randrange(15) * MINUTE, None
    for _ in range(count):
        train = {"name": f"T{len(line['trains']) + 1}", "calls": []}
        time = _add_calls(rng, train, stations, runs, time, is_up)
        if before:
            shunted = stations[0].get("sidings") != 0 and rng.random() < 0.2
            turn = {"from": before["name"], "to": train["name"], "min_time": "3min"}
            line["turn_rounds"].append(turn | {"shunted": shunted})
            if not shunted:
                train["calls"][0]["platform"] = before["calls"][-1]["platform"]
        train |= {"vehicle_type": kind} if kind else {}
        train |= rng.choice([{}] * 6 + [{"priority": 2}, {"cancel_cost": 1500}, {"lost_stop": 40}])
        line["trains"].append(train)
        time += rng.choice([4, 6, 12]) * MINUTE
        stations, is_up, before = stations[::-1], not is_up, train


def _add_calls(rng, train, stations, runs, time, is_up):
    """Returns the time at which the train ends."""
    platform, previous = "1" if is_up else "2", None
    for station in stations:
        call = {"station": station["name"], "platform": platform}
        if previous:
            time += runs[frozenset((previous["name"], station["name"]))]
            call["arrival"] = format_clock(time)
        if previous and station is not stations[-1]:
            call |= {} if station["can_turn"] else {"allowed_platforms": [platform]}
            if rng.random() < 0.08:
                call["pass"] = call.pop("arrival")
            else:
                time += rng.choice([1, 2]) * MINUTE
                call |= {"lost_stop": 30} if rng.random() < 0.2 else {}
        if station is not stations[-1] and "pass" not in call:
            call["departure"] = format_clock(time)
        train["calls"].append(call)
        previous = station
    return time


def random_instance(seed):
    """A line with a closure, a delay or a cancellation, which may strike with trains under way."""
    line, rng = random_line(seed), random.Random(f"incidents {seed}")
    kinds = rng.choice(["c", "c", "c", "l", "l", "x", "cl", "xl", "cx"])
    # On single track the replay may have to take a guess back, which the search's own does not.
    is_under_way = line["sections"][0]["tracks"] == "double" and rng.random() < 0.4
    now = START + rng.randrange(1, 25) * MINUTE if is_under_way else 0
    makers = {"c": _closure, "l": _delay, "x": _cancellation}
    incidents = [makers[kind](rng, line, now) for kind in kinds]
    return line | {"incidents": incidents} | ({"now": format_clock(now)} if now else {})


def _closure(rng, line, now):
    """Mostly in the middle of the line, where trains may turn on both sides."""
    section = rng.choice(line["sections"] + 4 * line["sections"][1:-1])
    start = now or START + rng.randrange(-10, 15) * MINUTE
    closure = {"type": "closed_track", "between": [section["from"], section["to"]]}
    closure["from"] = format_clock(start)
    if rng.random() < 0.7:
        closure["until"] = format_clock(start + rng.choice([10, 20, 40, 90]) * MINUTE)
    return closure


def _delay(rng, line, now):
    leaving = [(t, c) for t in line["trains"] for c in t["calls"] if "departure" in c]
    to_come = [(train, call) for train, call in leaving if parse_clock(call["departure"]) >= now]
    train, call = rng.choice(to_come or leaving)
    delay = f"{rng.choice([3, 8, 15, 40])}min"
    return {"type": "late", "train": train["name"], "station": call["station"], "delay": delay}


def _cancellation(rng, line, now):
    return {"type": "cancelled", "train": rng.choice(line["trains"])["name"], "whole": True}
