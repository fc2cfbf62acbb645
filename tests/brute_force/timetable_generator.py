"""Random timetables that are small enough to enumerate, and between them use every key."""

import random
from itertools import pairwise, permutations
from math import prod
from types import SimpleNamespace

from recovery.text.clock import format_clock, format_duration

MAX_ROUTE_COMBINATIONS = 1000

TWO_WAY, FORWARD, BACKWARD = "both", "forward", "backward"
LAYOUTS = [
    ("single", {"1": TWO_WAY}),
    (None, {"1": TWO_WAY}),
    ("double", {"1": FORWARD, "2": BACKWARD}),
    ("list", {"1": TWO_WAY, "2": TWO_WAY}),
    ("list", {"1": TWO_WAY, "2": TWO_WAY}),
    ("list", {"1": FORWARD, "2": TWO_WAY}),
    ("list", {"1": FORWARD, "2": BACKWARD, "relief": TWO_WAY}),
]


def random_instance(seed):
    return _Generator(random.Random(seed)).instance()


class _Generator:
    """Draws the trains first, then only such limits as their planned routes and times keep."""

    def __init__(self, rng):
        self.rng = rng
        self.start = rng.choice([8 * 3600, 8 * 3600, 24 * 3600 - 300])
        self.places, self.sections, self.trains, self.turn_rounds = {}, {}, [], []
        # A train that may not wait on the line has a reason to make unplanned stops.
        self.no_waiting = self._chance(0.35)
        self._draw_line()
        for number in range(rng.choice([2, 3, 3, 3, 4])):
            self._draw_train("ABCD"[number] if self._chance(0.9) else 100 + number)
        self._narrow_choices()

    def instance(self):
        rng, places = self.rng, self.places.values()
        data = {
            "format": "recover-timetable",
            "version": 1,
            "stations": [self._station(place) for place in places if place.platforms],
            "sections": [self._section(section) for section in self.sections.values()],
            "trains": [self._train(train) for train in rng.sample(self.trains, len(self.trains))],
        }
        lists = {
            "junctions": [self._junction(place) for place in places if not place.platforms],
            "connections": self._connections(),
            "turn_rounds": self.turn_rounds,
            "incidents": [self._incident() for _ in range(rng.choice([0, 1, 1, 2, 2, 3, 4]))],
        }
        data |= {key: items for key, items in lists.items() if items}
        data |= self._maybe(0.6, now=format_clock(self._now()))
        data |= self._maybe(0.7, costs=self._costs())
        data |= self._maybe(0.5, defaults=self._separations(0.5) | self._stop_losses(0.6))
        return data | self._maybe(0.1, name="A generated line", note="Nothing here is real.")

    def _now(self):
        """Mostly a little after a planned departure, when a train that must wait is waiting."""
        if self._chance(0.1):
            return self.start + self.rng.randrange(0, 420, 10)
        departure = self.rng.choice(self._runs())[0].departure
        return departure + self.rng.choice([0, 1, 30, 60, 120, 180, 240, 360, 480])

    def _chance(self, probability):
        return self.rng.random() < probability

    def _maybe(self, probability, **keys):
        """Each key with that probability. One that is left out is sometimes written as null."""
        drawn = {key: value if self._chance(probability) else None for key, value in keys.items()}
        return {k: value for k, value in drawn.items() if value is not None or self._chance(0.02)}

    def _duration(self, *seconds):
        return format_duration(self.rng.choice(seconds))

    def _some(self, names, including=()):
        """A part of `names` that is not empty."""
        kept = {*including} or {self.rng.choice(list(names))}
        return [name for name in names if name in kept or self._chance(0.35)]

    def _draw_line(self):
        """A row of places, and sometimes a branch from one in the middle."""
        count = 3 if self.no_waiting else self.rng.choice([2, 3, 3, 3, 4, 4])
        names = ["Alder", "Brook", "Cedar", "Dale"][:count]
        for name in names:
            self._draw_place(name, name in names[1:-1] and self._chance(0.3))
        for ends in pairwise(names):
            self._draw_section(*ends)
        if len(names) == 3 and self._chance(0.25):
            self._draw_place("Elm", is_junction=False)
            self._draw_section(names[1], "Elm")

    def _draw_place(self, name, is_junction):
        platforms = self.rng.choice([["1"], ["1", "2"], ["1", "2"], ["north", "south"]])
        through = ["main"] if self._chance(0.25) else []
        if is_junction:
            platforms, through = [], []
        self.places[name] = SimpleNamespace(name=name, platforms=platforms, through=through)

    def _draw_section(self, start, end):
        form, tracks = self.rng.choice(LAYOUTS)
        section = SimpleNamespace(ends=(start, end), form=form, tracks=tracks)
        section.length_km = self.rng.choice([None, 2, 3.3, 4.5])
        self.sections[frozenset(section.ends)] = section

    def _neighbours(self, name):
        ends = (section.ends for section in self.sections.values())
        return [other for pair in ends if name in pair for other in pair if other != name]

    def _draw_path(self, start):
        """A walk from station to station, which may reverse at one."""
        path, length = [start], 3 if self.no_waiting else self.rng.choice([2, 3, 3, 4])
        while len(path) < length or not self.places[path[-1]].platforms:
            onward = [name for name in self._neighbours(path[-1]) if name not in path[-2:]]
            if not onward and not self._chance(0.2):
                break
            path.append(self.rng.choice(onward or [path[-2]]))
        return path

    def _draw_train(self, name):
        rng = self.rng
        formed_by = self.trains[-1] if self.trains and self._chance(0.22) else None
        stations = [place.name for place in self.places.values() if place.platforms]
        if self._chance(0.6):
            stations = [name for name in stations if len(self._neighbours(name)) == 1]
        path = self._draw_path(formed_by.calls[-1].place if formed_by else rng.choice(stations))
        calls = [self._draw_call(path, at) for at in range(len(path))]
        if formed_by:
            time = self._draw_turn_round(formed_by, name, calls[0])
        else:
            time = self.start + rng.randrange(0, 480, rng.choice([1, 30, 30]))
        for call in calls:
            time += call.run
            call.arrival = time
            time += call.dwell
            call.departure = time
        if formed_by or not calls[0].dwell:
            calls[0].arrival = None
        if not calls[-1].dwell:
            calls[-1].departure = None
        self.trains.append(SimpleNamespace(name=name, calls=calls))

    def _draw_call(self, path, at):
        rng, place, inner = self.rng, self.places[path[at]], 0 < at < len(path) - 1
        reverses = inner and path[at - 1] == path[at + 1]
        passes = not place.platforms or (inner and not reverses and self._chance(0.65))
        call = SimpleNamespace(place=place.name, passes=passes, section=None, run=0, track=None)
        stands = not passes and self._chance(0.9 if inner else 0.25)
        call.dwell = rng.choice([30, 60, 120]) if stands else 0
        call.platforms = place.platforms + (place.through if passes else [])
        call.platform = rng.choice(call.platforms) if call.platforms else None
        call.tracks, call.limits = [], {}
        if at:
            call.section = section = self.sections[frozenset(path[at - 1 : at + 1])]
            against = BACKWARD if section.ends[1] == place.name else FORWARD
            call.tracks = [name for name, way in section.tracks.items() if way != against]
            call.track, call.run = rng.choice(call.tracks), rng.choice([60, 90, 120, 180, 245])
        return call

    def _draw_turn_round(self, first, name, start):
        """Shapes the two ends, and returns the second train's departure."""
        end, min_time = first.calls[-1], self.rng.choice([0, 60, 120])
        turn = {"from": first.name, "to": name, "min_time": format_duration(min_time)}
        turn |= self._maybe(0.5, shunted=self._chance(0.7))
        self.turn_rounds.append(turn)
        end.departure, end.dwell, start.dwell = None, 0, 0
        if not turn.get("shunted"):
            start.platform = end.platform
        return end.arrival + min_time + self.rng.choice([0, 30, 120])

    def _narrow_choices(self):
        """Writes `allowed_platforms` and `allowed_tracks` until the routes can be enumerated."""
        calls = [call for train in self.trains for call in train.calls]
        free = [(call, kind) for call in calls for kind in ("platform", "track")]
        free = [(call, kind) for call, kind in free if len(getattr(call, f"{kind}s")) > 1]
        self.rng.shuffle(free)
        stops = 2 ** sum(call.passes and bool(call.platforms) for call in calls)
        combinations = stops * prod(len(getattr(call, f"{kind}s")) for call, kind in free)
        for call, kind in free:
            if combinations > MAX_ROUTE_COMBINATIONS or self._chance(0.08):
                options = getattr(call, f"{kind}s")
                allowed = self._some(options, including=[getattr(call, kind)])
                call.limits[f"allowed_{kind}s"] = allowed
                combinations = combinations // len(options) * len(allowed)

    def _runs(self):
        return [pair for train in self.trains for pair in pairwise(train.calls)]

    def _separations(self, probability):
        same, opposite = self._duration(1, 10, 45, 60), self._duration(1, 20, 60, 90)
        return self._maybe(probability, separation=same, opposite_separation=opposite)

    def _stop_losses(self, probability):
        braking, acceleration = self._duration(0, 10, 30), self._duration(0, 15, 40)
        return self._maybe(probability, braking=braking, acceleration=acceleration)

    def _station(self, place):
        written = {"name": place.name} | self._separations(0.15)
        if place.platforms != ["1"] or self._chance(0.5):
            counted = place.platforms[0] == "1" and self._chance(0.7)
            written["platforms"] = len(place.platforms) if counted else list(place.platforms)
        return written | ({"through_tracks": list(place.through)} if place.through else {})

    def _junction(self, place):
        used = [(a.track, b.track) for a, b in self._runs() if a.place == place.name]
        if all(one == other for one, other in used) and self._chance(0.6):
            return {"name": place.name, "routes": "straight"}
        if used and self._chance(0.6):
            pairs = sorted({tuple(sorted(pair)) for pair in [*used, ("1", "1")]})
            return {"name": place.name, "routes": [self.rng.sample(pair, 2) for pair in pairs]}
        return {"name": place.name} | self._maybe(0.3, routes="any")

    def _section(self, section):
        written = {"from": section.ends[0], "to": section.ends[1]}
        if section.form == "list":
            written["tracks"] = [self._track(section, name) for name in section.tracks]
        elif section.form:
            written["tracks"] = section.form
        if section.length_km:
            written["length_km"] = section.length_km
        written |= self._maybe(0.4, headway=self._duration(20, 45, 90))
        return written | self._separations(0.15)

    def _track(self, section, name):
        written = {"name": name}
        if section.tracks[name] != TWO_WAY or self._chance(0.2):
            written["direction"] = section.tracks[name]
        runs = [run for run in self._runs() if run[1].section is section and run[1].track == name]
        for place in (self.places[end] for end in section.ends):
            if place.platforms and self._chance(0.3):
                used = [call.platform for run in runs for call in run if call.place == place.name]
                reached = self._some(place.platforms + place.through, including=used)
                written.setdefault("platforms", {})[place.name] = reached
        return name if len(written) == 1 else written

    def _train(self, train):
        rng = self.rng
        written = {"name": train.name, "calls": [self._call(call) for call in train.calls]}
        written |= self._maybe(0.35, priority=rng.choice([2, 3, 0.5, 1.5]))
        written |= self._maybe(0.3, cancel_cost=rng.choice([0, 100, 400, 1500, 200_000]))
        return written | self._maybe(0.2, headway=self._duration(30, 120)) | self._stop_losses(0.25)

    def _call(self, call):
        written = {"station": call.place} | call.limits
        times = {"arrival": call.arrival, "departure": call.departure}
        for key, time in ({"pass": call.arrival} if call.passes else times).items():
            if time is not None:
                written[key] = format_clock(time)
        if place_has_choice := len(call.platforms + self.places[call.place].through) > 1:
            written["platform"] = self._name(call.platform)
        if call.platform and not place_has_choice:
            written |= self._maybe(0.3, platform=call.platform)
        if call.section:
            written |= self._run_keys(call)
        return written | self._dwell_keys(call)

    def _name(self, name):
        return int(name) if name.isdigit() and self._chance(0.2) else name

    def _run_keys(self, call):
        track = self._name(call.track)
        written = {"track": track} if len(call.tracks) > 1 else self._maybe(0.3, track=track)
        written |= self._maybe(0.5, min_run=self._duration(call.run - 30, call.run - 10))
        most = self._duration(call.run, call.run + 40)
        return written | self._maybe(1 if self.no_waiting else 0.2, max_run=most)

    def _dwell_keys(self, call):
        if call.platform is None or None in (call.arrival, call.departure):
            return {}
        if not call.passes:
            least = self._maybe(0.5, min_dwell=self._duration(0, call.dwell // 2))
            return least | self._maybe(0.2, max_dwell=self._duration(call.dwell, call.dwell + 90))
        if self._chance(0.15):
            return {"max_dwell": 0}
        least, most = self._duration(20, 45), self._duration(60, 200)
        return self._maybe(0.3, min_dwell=least, max_dwell=most) | self._stop_losses(0.25)

    def _connections(self):
        possible = [
            (feeder, arriving, onward, departing)
            for feeder, onward in permutations(self.trains, 2)
            for arriving in feeder.calls[1:]
            for departing in onward.calls[:-1]
            if arriving.place == departing.place
            and not (arriving.passes or departing.passes)
            and arriving.arrival <= departing.departure
        ]
        count = min(len(possible), self.rng.choice([0, 1, 1, 2]))
        return [self._connection(*ends) for ends in self.rng.sample(possible, count)]

    def _connection(self, feeder, arriving, onward, departing):
        gap = departing.departure - arriving.arrival
        written = {"from": feeder.name, "to": onward.name, "station": arriving.place}
        written |= self._visit("from_visit", feeder, arriving, "place")
        written |= self._visit("to_visit", onward, departing, "place")
        written |= self._maybe(0.8, min_time=self._duration(gap, gap // 2))
        written |= self._maybe(0.3, max_time=self._duration(gap, gap + 60))
        return written | self._maybe(0.6, break_cost=self.rng.choice([20, 150.5, 600, 100_000]))

    def _visit(self, key, train, call, attribute):
        same = [c for c in train.calls if getattr(c, attribute) is getattr(call, attribute)]
        number = next(number for number, other in enumerate(same, start=1) if other is call)
        return {key: number} if len(same) > 1 or self._chance(0.05) else {}

    def _incident(self):
        train = self.rng.choice(self.trains)
        kinds = [self._late, self._breakdown, self._closed_track, self._closed_platform, self._slow]
        return self.rng.choices(kinds, weights=[4, 2, 2, 2, 3])[0](train)

    def _late(self, train):
        call = self.rng.choice([train.calls[0], *train.calls])
        written = {"type": "late", "train": train.name, "station": call.place}
        written["delay"] = self._duration(20, 60, 125, 300, 600)
        events = [key for key in ("arrival", "departure") if getattr(call, key) is not None]
        written |= self._maybe(0.4, event=self.rng.choice(events) if call.platform else "arrival")
        return written | self._visit("visit", train, call, "place")

    def _breakdown(self, train):
        written = {"type": "breakdown", "train": train.name}
        written["duration"] = self._duration(30, 100, 300)
        calls = [c for c in train.calls if c.platform and c.departure is not None]
        if calls and self._chance(0.6):
            call = self.rng.choice(calls)
            return written | {"station": call.place} | self._visit("visit", train, call, "place")
        call = self.rng.choice(train.calls[1:])
        written["between"] = self.rng.sample(call.section.ends, 2)
        return written | self._visit("visit", train, call, "section")

    def _closed_track(self, train):
        call = self.rng.choice(train.calls[1:])
        return {"type": "closed_track"} | self._on_tracks(call)

    def _closed_platform(self, train):
        call = self.rng.choice([call for call in train.calls if call.platform])
        place = self.places[call.place]
        written = {"type": "closed_platform", "station": place.name}
        written |= self._maybe(0.7, platforms=self._some(place.platforms + place.through))
        return written | self._period(call.arrival or call.departure)

    def _slow(self, train):
        call = self.rng.choice(train.calls[1:])
        written = {"type": "speed_restriction"} | self._on_tracks(call)
        if call.section.length_km and self._chance(0.6):
            return written | {"speed_kmh": self.rng.choice([30, 47.5, 70])}
        return written | {"min_run": self._duration(100, 200, 400)}

    def _on_tracks(self, call):
        written = {"between": self.rng.sample(call.section.ends, 2)}
        written |= self._maybe(0.6, tracks=self._some(call.section.tracks))
        return written | self._period(call.arrival - call.run)

    def _period(self, around):
        start = around + self.rng.randrange(-180, 180, 30)
        until = start + self.rng.choice([60, 150, 300, 600])
        written = self._maybe(0.8, **{"from": format_clock(start)})
        return written | self._maybe(0.85, until=format_clock(until))

    def _costs(self):
        rng = self.rng
        preset = rng.choice(["balanced", "delay", "stability"])
        if self._chance(0.4):
            return preset
        written = self._maybe(0.4, preset=preset, delay=self._curve(), final_delay=self._curve())
        for key in "track_change", "platform_change", "unplanned_stop":
            written |= self._maybe(0.4, **{key: rng.choice([0, 5, 12.5, 200])})
        return written

    def _curve(self):
        if self._chance(0.35):
            return self.rng.choice([0, 0.25, 2, 5])
        return [self._piece() for _ in range(self.rng.randint(1, 3))]

    def _piece(self):
        prices = {"step": self.rng.choice([50, 500]), "per_second": self.rng.choice([0.5, 1, 3])}
        written = {key: prices[key] for key in self._some(prices)}
        return written | self._maybe(0.7, after=self._duration(30, 60, 180))
