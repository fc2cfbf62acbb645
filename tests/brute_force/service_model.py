"""The rules for changing the service of a generated line, read from the raw JSON.

A *working* is a part or an empty run, and a *duty* is a vehicle with its workings in order.
"""

from collections import Counter
from itertools import combinations, pairwise, product
from math import inf
from typing import NamedTuple

from recovery.text.clock import parse_clock, parse_duration
from tests.brute_force.timetable_model import ORIGIN, Model

NEVER = 10**7


class Working(NamedTuple):
    train: str
    first: int
    last: int
    skips: tuple = ()
    is_empty: bool = False


class Vehicle(NamedTuple):
    name: str
    type: str | None
    station: str
    ready: int
    cost: int = 0
    own_to: str | None = None
    """The train whose own vehicle it is."""


class Day:
    """A line, its vehicles and its past."""

    def __init__(self, instance):
        self.data, self.prices = instance, instance["costs"]
        self.now = parse_clock(instance.get("now", "00:00"))
        self.stations = {station["name"]: station for station in instance["stations"]}
        self.published = {train["name"]: train for train in instance["trains"]}
        self.calls = {name: train["calls"] for name, train in self.published.items()}
        self.turns = {turn["to"]: turn for turn in instance["turn_rounds"]}
        gone = {incident["train"] for incident in self.incidents("cancelled")}
        self.trains = [name for name in self.published if name not in gone]
        self.skip_gain = parse_duration(instance["defaults"]["skip_gain"])
        self.turn_time = parse_duration(instance["defaults"]["turn_time"])
        self.late = {
            (late["train"], self._number(late)): parse_duration(late["delay"])
            for late in self.incidents("late")
        }
        self._replay()
        self._read_vehicles()

    def incidents(self, kind):
        return [incident for incident in self.data["incidents"] if incident["type"] == kind]

    def _number(self, incident):
        return [call["station"] for call in self.calls[incident["train"]]].index(
            incident["station"]
        )

    def _replay(self):
        """Fills `past` and `held`, by train, call and event."""
        turns = [
            t for t in self.turns.values() if t["from"] in self.trains and t["to"] in self.trains
        ]
        lates = [late for late in self.incidents("late") if late["train"] in self.trains]
        standing = self.data | {
            "trains": [self.published[name] for name in self.trains],
            "turn_rounds": turns,
            "incidents": lates + self.incidents("closed_track"),
        }
        model = Model(standing, set())
        names = {
            getattr(call, key): (name, number, key)
            for name, train in model.trains.items()
            for number, call in enumerate(train.calls)
            for key in ("arrival", "departure")
        }
        self.past = {names[event]: time for event, time in model.past.items()}
        self.held = {names[event] for event in model.held}
        self.is_shunted = {turn["from"]: turn["shunted"] for turn in turns}

    def _read_vehicles(self):
        self.vehicles, self.wanted, self.types = [], Counter(), {}
        forms = {turn["from"]: name for name, turn in self.turns.items()}
        for first in (name for name in self.published if name not in self.turns):
            duty = [first]
            while duty[-1] in forms:
                duty.append(forms[duty[-1]])
            kind = next(filter(None, (self.published[t].get("vehicle_type") for t in duty)), None)
            self.types |= dict.fromkeys(duty, kind)
            ready = self.planned(first, 0, "departure")
            self.vehicles.append(Vehicle(first, kind, self.station(first, 0), ready))
            self.wanted[self.station(duty[-1], -1), kind] += 1
        for spare in self.data.get("spares", ()):
            kind, ready = spare.get("vehicle_type"), parse_clock(spare["from"])
            self.vehicles.append(
                Vehicle(spare["name"], kind, spare["station"], ready, spare["cost"])
            )
            self.wanted[spare["station"], kind] += 1
        for name in (name for name in self.trains if name in self.turns):
            is_needed = self.has_started(name) or any(train == name for train, _ in self.late)
            if self.turns[name]["from"] not in self.trains and is_needed:
                self.vehicles.append(
                    Vehicle("", self.types[name], self.station(name, 0), 0, 0, name)
                )
        self.depots = {station for station, _ in self.wanted}
        termini = self.depots | {self.station(name, -1) for name in self.published}
        self.yards = {
            name for name, own in self.stations.items() if own.get("sidings", name in termini)
        }

    def station(self, train, number):
        return self.calls[train][number]["station"]

    def planned(self, train, number, key):
        call = self.calls[train][number]
        return parse_clock(call.get("pass") or call[key])

    def stops(self, train):
        return [number for number, call in enumerate(self.calls[train]) if "pass" not in call]

    def min_run(self, working, number):
        """To that call."""
        train = working.train
        run = self.planned(train, number, "arrival") - self.planned(train, number - 1, "departure")
        return run - min(self.skip_gain, run // 2) if number - 1 in working.skips else run

    def closures(self, train, number):
        """The periods for which the section before that call is closed."""
        ends = {self.station(train, number - 1), self.station(train, number)}
        return [
            (parse_clock(own["from"]), parse_clock(own["until"]) if "until" in own else inf)
            for own in self.incidents("closed_track")
            if set(own["between"]) == ends
        ]

    def has_started(self, train):
        return (train, 0, "departure") in self.past

    def last_left(self, train):
        """The number of the last call that the train has left, or -1."""
        return max((n for t, n, key in self.past if (t, key) == (train, "departure")), default=-1)

    def trapped_until(self, part):
        """When the last closure ahead of a part ends, if the part has started."""
        if part.is_empty or part.first or not self.has_started(part.train):
            return 0
        ahead = range(self.last_left(part.train) + 1, len(self.calls[part.train]))
        return max((until for n in ahead for _, until in self.closures(part.train, n)), default=0)

    def ways_to_run(self, train):
        """Each list of parts that the train may run as, with its price."""
        parts = [
            Working(train, first, last, skips)
            for first, last in product(self.stops(train), range(len(self.calls[train])))
            if first < last
            for skips in _subsets([n for n in self.stops(train) if first < n < last])
        ]
        parts = list(filter(self._is_allowed, parts))
        pairs = [(one, other) for one, other in product(parts, parts) if one.last < other.first]
        for way in [(), *((part,) for part in parts), *pairs]:
            if not self.has_started(train) or (way and way[0].first == 0):
                yield way, self._price_of_running(train, way)

    def _is_allowed(self, part):
        train, left = part.train, self.last_left(part.train)
        turning = [
            n for n in self.stops(train) if self.stations[self.station(train, n)]["can_turn"]
        ]
        may_end = part.last in (*turning, len(self.calls[train]) - 1) or (
            self.trapped_until(part) > self.now and not any(left < n < part.last for n in turning)
        )
        is_reached = any((train, number, "arrival") in self.past for number in part.skips)
        return may_end and part.first in (0, *turning) and part.last > left and not is_reached

    def _price_of_running(self, train, parts):
        written, runs = self.published[train], len(self.calls[train]) - 1
        if not parts and "cancel_cost" in written:
            return written["cancel_cost"]
        is_run = [any(part.first <= n < part.last for part in parts) for n in range(runs)]
        gaps = sum(before and not own for before, own in pairwise([True, *is_run]))
        skipped = {number for part in parts for number in part.skips}
        lost = (n for n in self.stops(train) if not is_run[max(0, n - 1)] or n in skipped)
        usual = written.get("lost_stop", self.prices["lost_stop"])
        worth = sum(self.calls[train][number].get("lost_stop", usual) for number in lost)
        return gaps * self.prices["cut"] + written.get("priority", 1) * worth

    def fits(self, vehicle, train):
        allowed = self.published[train].get("allowed_vehicle_types", ())
        return vehicle.type in (self.types[train], *allowed)

    def empty_runs(self, vehicle, station):
        """Those that the vehicle can make from a station, but only one of any that are alike."""
        runs = {}
        for train in (train for train in self.published if self.fits(vehicle, train)):
            for first, last in combinations(self.stops(train), 2):
                if self.station(train, first) == station:
                    calls = self.calls[train][first : last + 1]
                    way = tuple((call["station"], call["platform"]) for call in calls)
                    runs.setdefault(way, Working(train, first, last, is_empty=True))
        return list(runs.values())

    def published_turn(self, before, working):
        """The published turn-round between two workings, if there is one."""
        turn = self.turns.get(working.train)
        if not turn or working.is_empty or before.is_empty or working.first:
            return None
        is_same = before.train == turn["from"] and before.last == len(self.calls[before.train]) - 1
        return turn if is_same else None

    def min_turn(self, before, working):
        turn = self.published_turn(before, working)
        return parse_duration(turn["min_time"]) if turn else self.turn_time

    def is_put_away(self, working):
        train, last = working.train, working.last
        is_over = last == len(self.calls[train]) - 1 and (train, last, "arrival") in self.past
        if not is_over or working.is_empty:
            return False
        return self.is_shunted.get(train, self.can_stable(working) or self._is_followed(train))

    def _is_followed(self, train):
        """Whether another train has been at the platform since this one ended there."""

        def platform(name, number):
            return self.station(name, number), self.calls[name][number]["platform"]

        ended = self.past[train, len(self.calls[train]) - 1, "arrival"]
        later = (event[:2] for event, time in self.past.items() if time > ended)
        return any(platform(*call) == platform(train, -1) for call in later)

    def can_stable(self, working):
        return self.station(working.train, working.last) in self.depots | self.yards

    def ways_to_turn(self, before, working):
        """Whether the turn-round may be shunted, or not, or both."""
        turn = self.published_turn(before, working)
        if turn and self.has_started(working.train):
            return [turn["shunted"]]
        if self.is_put_away(before):
            return [True]
        is_yard = self.station(before.train, before.last) in self.yards
        return [False, True] if is_yard or (turn and turn["shunted"]) else [False]

    def may_end_day(self, working):
        return (
            self.can_stable(working)
            or self.is_put_away(working)
            or self.trapped_until(working) == inf
        )


def _subsets(items):
    return [chosen for size in range(len(items) + 1) for chosen in combinations(items, size)]


class Worked(Model):
    """The timetable whose trains are the workings of some duties. `shunted` has those so formed."""

    def __init__(self, day, duties, shunted, price):
        self.day, self.duties, self.shunted = day, duties, shunted
        self.names = _names(duties)
        turns, trains, lates = [], [], []
        for at, name in self.names.items():
            working = self._working(at)
            trains.append(self._as_train(working, name))
            lates += self._lates(working, name)
            if at[1]:
                before = at[0], at[1] - 1
                least = day.min_turn(self._working(before), working)
                turn = {"from": self.names[before], "to": name, "min_time": f"{least}s"}
                turns.append(turn | {"shunted": at in shunted})
        incidents = lates + day.incidents("closed_track")
        super().__init__(
            day.data | {"trains": trains, "turn_rounds": turns, "incidents": incidents}, set()
        )
        self.price += price
        self.demands += [(event, ORIGIN, 1 - NEVER) for event in range(1, self.never)]
        for at in self.names:
            self._demand(at)
        self._share_sidings()

    def _working(self, at):
        return self.duties[at[0]][1][at[1]]

    def _calls(self, at):
        return self.trains[self.names[at]].calls

    def _as_train(self, working, name):
        """An empty run's calls are stops of no length, planned at midnight and worth nothing."""
        calls = []
        for number in range(working.first, working.last + 1):
            call = dict(self.day.calls[working.train][number])
            if number == working.last and "pass" in call:
                call["arrival"] = call.pop("pass")
            if working.is_empty:
                call |= {"pass": None, "arrival": "00:00", "departure": "00:00"}
            if number in working.skips:
                call["min_dwell"] = 0
            if number > working.first:
                call["min_run"] = f"{self.day.min_run(working, number)}s"
            calls.append(call)
        calls[0]["arrival"] = calls[-1]["departure"] = None
        priority = 0 if working.is_empty else self.day.published[working.train].get("priority", 1)
        return {"name": name, "calls": calls, "priority": priority}

    def _lates(self, working, name):
        for (train, number), delay in self.day.late.items():
            if train == working.train and working.first <= number < working.last:
                late = {"type": "late", "train": name, "station": self.day.station(train, number)}
                yield from [] if working.is_empty else [late | {"delay": f"{delay}s"}]

    def _replay(self):
        """The past is that of the published service."""
        self.past, self.held, self.never = {}, set(), len(self.planned)
        self.planned.append(NEVER)
        for at in self.names:
            working = self._working(at)
            for number, call in enumerate(
                [] if working.is_empty else self._calls(at), working.first
            ):
                for key in (key for key in ("arrival", "departure") if getattr(call, key)):
                    if (event := (working.train, number, key)) in self.day.past:
                        self.past[getattr(call, key)] = self.day.past[event]
                    elif event in self.day.held:
                        self.held.add(getattr(call, key))

    def _on_platforms(self, train, platforms):
        """A vehicle that is left where it cannot be stabled never leaves its platform."""
        is_left = any(
            self.names[duty, len(own) - 1] == train.name
            and not (self.day.can_stable(own[-1]) or self.day.is_put_away(own[-1]))
            for duty, (_, own) in enumerate(self.duties)
            if own
        )
        for stay, closures in super()._on_platforms(train, platforms):
            is_last = is_left and stay.enter == train.calls[-1].arrival
            yield stay._replace(leave=self.never) if is_last else stay, closures

    def _demand(self, at):
        working, calls = self._working(at), self._calls(at)
        for call in (calls[number - working.first] for number in working.skips):
            self.demands.append((call.departure, call.arrival, 0))
        if not at[1]:
            start, ready = calls[0].departure, self.duties[at[0]][0].ready
            self.earliest[start] = max(self.earliest[start], ready)

    def _share_sidings(self):
        """A station with `sidings` has one, and holds one vehicle after the other."""
        stays = []
        for duty, place in self.names:
            end, onward = self._calls((duty, place))[-1], (duty, place + 1)
            if self.day.stations[end.place].get("sidings") != 1:
                continue
            if onward in self.shunted:
                if (leaves := self._calls(onward)[0].departure) not in self.past:
                    stays.append((end.place, duty, end.arrival, leaves))
            elif onward not in self.names and end.place not in self.day.depots:
                stays.append((end.place, duty, end.arrival, None))
        for one, other in combinations(stays, 2):
            are_there = one[2] in self.past and other[2] in self.past
            if one[0] == other[0] and one[1] != other[1] and not are_there:
                orders = (one, other), (other, one)
                self.choices.append([(0, [(a[3], b[2], 1)]) for a, b in orders if a[3]])

    def plan(self, routes, times):
        timed = {own["name"]: own for own in super().plan(routes, times)["trains"]}
        for at, name in self.names.items():
            working, entry, vehicle = self._working(at), timed[name], self.duties[at[0]][0]
            if working.is_empty or name != working.train:
                entry["like" if working.is_empty else "part_of"] = working.train
            if at[1]:
                entry |= {"formed_by": self.names[at[0], at[1] - 1], "shunted": at in self.shunted}
            else:
                entry |= {"own_vehicle": True} if vehicle.own_to else {"vehicle": vehicle.name}
            for number in working.skips:
                entry["calls"][number - working.first]["skipped"] = True
        lost = [
            {"name": name, "cancelled": True} for name in self.day.published if name not in timed
        ]
        return {
            "format": "recover-timetable-plan",
            "version": 2,
            "trains": [*timed.values(), *lost],
        }


def _names(duties):
    """The name of each working, by its duty and its place in that."""
    places = {(d, n): w for d, (_, own) in enumerate(duties) for n, w in enumerate(own)}
    names, empties = {}, 0
    for at, working in sorted(places.items(), key=lambda item: item[1].first):
        empties += working.is_empty
        later = working.train in names.values()
        name = f"{working.train} later" if later else working.train
        names[at] = f"Empty {empties}" if working.is_empty else name
    return names
