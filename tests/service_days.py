"""Days of random news on tiny lines whose service may change."""

import random
from itertools import combinations
from typing import NamedTuple

import recovery
from recovery.text.clock import format_clock, parse_clock
from tests.brute_force import timetable_generator
from tests.brute_force.service_generator import MINUTE, random_line
from tests.brute_force.timetable_model import without_nulls

ROUNDS = 5


class Round(NamedTuple):
    line: dict
    result: recovery.Result


def play(seed):
    """Each round of a day. One whose news is refused, or leaves no plan, issues nothing."""
    rng = random.Random(f"day {seed}")
    line = _intricate(rng, seed) if seed % 2 else _with_links(rng, random_line(f"day {seed}"))
    now, latest = min(_planned(train["calls"][0]) for train in line["trains"]) - 8 * MINUTE, None
    pace = 3 if seed % 2 else 1
    for _ in range(ROUNDS):
        now += rng.choice([0, 30, *(minutes * MINUTE // pace for minutes in (3, 6, 10, 17, 24))])
        news, issued = _Desk(rng, line, latest, now).news(), latest and latest.plan
        try:
            instance = recovery.read(line, incidents=news, issued=issued)
        except recovery.InputError:
            continue
        result = recovery.solve(instance, iterations=600, workers=1)
        yield Round(line, result)
        latest = result if result.plan else latest


def _intricate(rng, seed):
    """A line with junctions, branches, reversing trains and limits, whose service may change."""
    line = without_nulls(timetable_generator.random_instance(seed))
    costs = line.get("costs", {})
    prices = {"lost_stop": rng.choice([50, 400]), "cut": 60, "vehicle_change": 40, "imbalance": 300}
    line["costs"] = ({"preset": costs} if isinstance(costs, str) else costs) | prices
    line["defaults"] = line.get("defaults", {}) | {"turn_time": "1min", "skip_gain": "20s"}
    for station in line["stations"]:
        station["can_turn"] = rng.random() < 0.7
    for train in line["trains"]:
        train["name"] = str(train["name"])
    line["spares"] = [{"name": "Spare", "station": rng.choice(line["stations"])["name"]}]
    return line | {"version": 2, "now": None}


def _with_links(rng, line):
    """Some lines get a connection, a limit on waiting, a coupling, or detours around B."""
    stops = [(t["name"], c) for t in line["trains"] for c in t["calls"]]
    changes = [
        {"from": one, "to": other, "station": arriving["station"], "break_cost": 400}
        for (one, arriving), (other, leaving) in combinations(stops, 2)
        if one != other and arriving["station"] == leaving["station"]
        if arriving.get("arrival", "99") < leaving.get("departure", "")
    ]
    if changes and rng.random() < 0.25:
        line["connections"] = [rng.choice(changes) | rng.choice([{}, {}, {"break_cost": None}])]
    if rng.random() < 0.3:
        line["defaults"]["max_wait"], line["costs"]["line_wait"] = "2min", 1
    turns = [turn for turn in line["turn_rounds"] if not turn["shunted"]]
    if turns and rng.random() < 0.15:
        _couple(rng, line, turns[0])
    if rng.random() < 0.2:
        line["sections"].append({"from": "A", "to": "C", "tracks": "double"})
        for train in line["trains"]:
            if len(ends := [c["station"] for c in train["calls"] if c["station"] in "AC"]) == 2:
                way = [{"station": ends[1], "min_run": "12min"}]
                train["detours"] = [{"from": ends[0], "cost": 200, "calls": way}]
    return line


def _couple(rng, line, turn):
    """A turn-round becomes a coupling, at which mostly a further train splits off or merges."""
    trains = {train["name"]: train for train in line["trains"]}
    side, shift = rng.choice([("to", 7 * MINUTE), ("from", -7 * MINUTE)])
    calls = [
        call | {key: format_clock(parse_clock(call[key]) + shift) for key in _times(call)}
        for call in trains[turn[side]]["calls"]
    ]
    line["turn_rounds"].remove(turn)
    line["couplings"] = [{"from": [turn["from"]], "to": [turn["to"]], "min_time": "3min"}]
    if rng.random() < 0.7:
        line["trains"].append({"name": "Other", "calls": calls})
        line["couplings"][0][side].append("Other")
    for name in turn["from"], turn["to"]:
        trains[name].pop("cancel_cost", None)


def _times(call):
    return [key for key in ("arrival", "departure", "pass") if key in call]


def _planned(call):
    return parse_clock(call[_times(call)[-1]])


class _Desk:
    """Makes a round's flags."""

    def __init__(self, rng, line, latest, now):
        self.rng, self.line, self.latest, self.now = rng, line, latest, now

    def news(self):
        makers = [*4 * [self.closure], *3 * [self.delay], *2 * [self.lift], *2 * [self.pin]]
        makers += [self.cancellation, self.breakdown, self.skip, self.platform]
        makers += [self.other_train, self.actual, self.actual]
        news = {"now": format_clock(self.now)}
        for make in self.rng.sample(makers, self.rng.choice([0, 1, 1, 1, 2])):
            news |= make()
        return news

    def stop(self):
        """A train and one of its stops, if possible one that is planned for later."""
        stops = [(t, c) for t in self.line["trains"] for c in t["calls"] if "pass" not in c]
        ahead = [(t, c) for t, c in stops if _planned(c) >= self.now]
        train, call = self.rng.choice(ahead or stops)
        return f"{train['name']}@{call['station']}"

    def train(self):
        return self.rng.choice(self.line["trains"])["name"]

    def closure(self):
        rng, names = self.rng, [station["name"] for station in self.line["stations"]]
        start = self.now + rng.choice([0, 0, 5, 12]) * MINUTE
        until = rng.choice(["", *(format_clock(start + n * MINUTE) for n in (10, 25, 70))])
        period = f"{format_clock(start)}-{until}"
        if rng.random() < 0.15:
            return {"close": f"{rng.choice(names)},{period},platforms={rng.choice('12')}"}
        section = rng.choice(self.line["sections"])
        return {"close": f"{section['from']}..{section['to']},{period}"}

    def delay(self):
        return {"delay": f"{self.stop()}={self.rng.choice([1, 4, 12, 35])}min"}

    def breakdown(self):
        return {"breakdown": f"{self.stop()}={self.rng.choice([5, 25])}min"}

    def cancellation(self):
        return {"cancel": self.train()}

    def skip(self):
        return {"forecast": f"{self.stop()}=skipped"}

    def platform(self):
        return {"forecast": f"{self.stop()}=platform {self.rng.choice('12')}"}

    def other_train(self):
        """An added train, or other calls for a published one."""
        rng, leaves = self.rng, self.now + self.rng.choice([2, 9]) * MINUTE
        origin, goal = (station["name"] for station in rng.sample(self.line["stations"], 2))
        flag, name = rng.choice([("add-train", "Extra"), ("replace-train", self.train())])
        times = format_clock(leaves), format_clock(leaves + 20 * MINUTE)
        return {flag: f"{name}@{origin}={times[0]}; {goal}={times[1]}"}

    def actual(self):
        """Mostly near a departure that the issued plan has made, and otherwise of any."""
        made = [
            (f"{entry.get('part_of', entry['name'])}@{call['station']}", time)
            for entry in (self.latest.plan["trains"] if self.latest else ())
            for call in entry.get("calls", ())
            if "like" not in entry
            and (time := parse_clock(call.get("departure", "99:00"))) < self.now
        ]
        stop, time = self.rng.choice([*made, (self.stop(), self.now)])
        time = min(self.now, time + self.rng.choice([0, 90]))
        return {"actual": f"{stop}={format_clock(time)}{self.rng.choice(['', ',event=arrival'])}"}

    def lift(self):
        ids = [own.id for own in self.latest.incidents] if self.latest else []
        return {"lift": self.rng.choice([*ids, "all"])} if ids else {}

    def pin(self):
        rng = self.rng
        sources = [own["name"] for own in self.line["trains"] + self.line.get("spares", [])]
        pins = [f"{self.stop()},{kind}" for kind in ("ends", "starts", "skips", "stops")]
        pins += [f"{self.train()},{kind}" for kind in ("runs", "cancelled")]
        return {"pin": rng.choice([*pins, f"{self.train()},formed-by={rng.choice(sources)}"])}
