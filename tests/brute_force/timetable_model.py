"""A timetable as demands on event times, read from the raw JSON without the checker's help.

A demand `(event, later, gap)` says that `later` is at least `gap` after `event`. A choice is a list
of `(fee, demands)`, of which a plan takes one.
"""

from fractions import Fraction
from itertools import pairwise, product
from math import ceil, inf
from types import SimpleNamespace
from typing import NamedTuple

from recovery.text.clock import format_clock, parse_clock, parse_duration
from tests.brute_force.timetable_replay import Move, goes_first, replay

ORIGIN = 0
"""The event that stays at 00:00."""

PRICE_KEYS = ("delay", "final_delay", "track_change", "platform_change", "unplanned_stop")
PRESETS = {
    "delay": (1000, 1000, 1, 1, 1),
    "stability": (1, 1, 1000, 1000, 1000),
    "balanced": (1, 1, 30, 30, 15),
}
LAYOUTS = {
    "single": ["1"],
    "double": [{"name": "1", "direction": "forward"}, {"name": "2", "direction": "backward"}],
}


class Stay(NamedTuple):
    resource: tuple
    vehicle: str
    forward: bool
    enter: int
    leave: int
    gap: int
    """The separation, or the headway if `follows`."""
    opposite_gap: int
    follows: bool
    stands_after: float = inf
    """A train that has been on a track for so long stands there."""


class Route(NamedTuple):
    train: SimpleNamespace
    platforms: tuple
    tracks: tuple
    """One for each call: None at the first."""
    price: Fraction
    demands: list
    choices: list
    stays: list


class Model:
    """The instance with one set of trains cancelled."""

    def __init__(self, instance, cancelled):
        self.data = data = without_nulls(instance)
        self.now = parse_clock(data.get("now", "00:00"))
        self.defaults = data.get("defaults", {})
        self.stations = {str(station["name"]): station for station in data["stations"]}
        self.junctions = {str(junction["name"]): junction for junction in data.get("junctions", [])}
        self.prices = _prices(data.get("costs", {}))
        self.planned, self.late = [0], {}
        self.trains = {str(written["name"]): self._train(written) for written in data["trains"]}
        for turn in data.get("turn_rounds", []):
            self._link(turn)
        self.past = {}
        self._read_delays()
        self._replay()
        for train in self.trains.values():
            train.cancelled = train.name in cancelled
            if train.waits_for and train.waits_for.name in cancelled:
                train.waits_for = None

        self.earliest = [0] + [self._bound(event) for event in range(1, len(self.planned))]
        self.demands = [(event, ORIGIN, -time) for event, time in self.past.items()]
        self.choices, self.price, self.possible = [], 0, True
        for train in self.trains.values():
            self._cancel(train) if train.cancelled else self._run(train)
        for connection in data.get("connections", []):
            self._connect(connection)
        running = [train for train in self.trains.values() if not train.cancelled]
        self.priced = [priced for train in running for priced in self._priced_events(train)]
        self.routes = [sorted(self._routes(t), key=lambda route: route.price) for t in running]
        self.routes.sort(key=len)

    def delay_cost(self, times):
        return sum(
            step + per_second * (times[event] - due)
            for event, due, step, per_second in self.priced
            if times[event] > due
        )

    def finds_its_vehicle(self, route, routes):
        """Whether an unshunted vehicle would stay at one platform."""
        return all(
            one.platforms[-1] == other.platforms[0]
            for placed in routes
            for one, other in [(route, placed), (placed, route)]
            if one.train.waits_for is other.train
        )

    def orders(self, route, routes):
        """For each platform or track that `route` shares with another, who goes first."""
        return [
            [(0, goes_first(one, other)), (0, goes_first(other, one))]
            for placed in routes
            for one, other in product(placed.stays, route.stays)
            if one.resource == other.resource and one.vehicle != other.vehicle
        ]

    def plan(self, routes, times):
        calls = {route.train.name: _written_calls(route, times) for route in routes}
        trains = [
            {"name": name, "calls": calls[name]}
            if name in calls
            else {"name": name, "cancelled": True}
            for name in self.trains
        ]
        return {"format": "recover-timetable-plan", "version": 2, "trains": trains}

    def _train(self, written):
        calls = []
        for source in written["calls"]:
            call = SimpleNamespace(source=source, place=str(source["station"]), section=None)
            call.passes = "pass" in source
            call.arrival = self._event(source.get("pass", source.get("arrival")))
            call.departure = self._event(source.get("pass", source.get("departure")))
            if calls:
                call.section = self._section([calls[-1].place, call.place])
                call.forward = str(call.section["to"]) == call.place
            calls.append(call)
        calls[0].forward = calls[1].forward
        name = str(written["name"])
        return SimpleNamespace(name=name, source=written, calls=calls, turn=None, waits_for=None)

    def _event(self, clock):
        if clock is None:
            return None
        self.planned.append(parse_clock(clock))
        return len(self.planned) - 1

    def _section(self, ends):
        ends = set(map(str, ends))
        return next(s for s in self.data["sections"] if {str(s["from"]), str(s["to"])} == ends)

    def _link(self, turn):
        first, second = self.trains[str(turn["from"])], self.trains[str(turn["to"])]
        second.turn = SimpleNamespace(first=first, min_time=parse_duration(turn["min_time"]))
        if not turn.get("shunted"):
            first.waits_for = second

    def _vehicle(self, train):
        return self._vehicle(train.turn.first) if train.turn else train.name

    def _incidents(self, kind):
        return [incident for incident in self.data.get("incidents", []) if incident["type"] == kind]

    def _call(self, train, station, visit):
        return [c for c in self.trains[str(train)].calls if c.place == str(station)][visit - 1]

    def _read_delays(self):
        """Fills `late` and `broken`, both by the event that ends the run or dwell."""
        self.broken = {}
        for late in self._incidents("late"):
            call = self._call(late["train"], late["station"], late.get("visit", 1))
            on_arrival = call.passes or call is self.trains[str(late["train"])].calls[-1]
            event = getattr(call, late.get("event", "arrival" if on_arrival else "departure"))
            self.late[event] = max(self.late.get(event, 0), parse_duration(late["delay"]))
        for fault in self._incidents("breakdown"):
            visit = fault.get("visit", 1)
            if "station" in fault and self._fails_at_an_end(fault):
                continue
            if "station" in fault:
                event = self._call(fault["train"], fault["station"], visit).departure
            else:
                section, train = self._section(fault["between"]), self.trains[str(fault["train"])]
                event = [call.arrival for call in train.calls if call.section is section][visit - 1]
            self.broken[event] = self.broken.get(event, 0) + parse_duration(fault["duration"])

    def _fails_at_an_end(self, fault):
        """With no dwell, it holds the vehicle between its trains, and at the origin blocks."""
        train, lasts = self.trains[str(fault["train"])], parse_duration(fault["duration"])
        call = self._call(train.name, fault["station"], fault.get("visit", 1))
        if call.arrival and call.departure:
            return False
        formed = (t for t in self.trains.values() if t.turn and t.turn.first is train)
        if turn := next(formed).turn if call.arrival else train.turn:
            turn.min_time += lasts
        if call.departure:
            call.failed = getattr(call, "failed", 0) + lasts
            self.late[call.departure] = max(self.late.get(call.departure, 0), call.failed)
            if not (turn and turn.first.waits_for):
                start, platform = self.planned[call.departure], self._platforms(call)[0]
                period = {"from": format_clock(start), "until": format_clock(start + call.failed)}
                closure = {"station": call.place, "platforms": [platform], **period}
                self.data["incidents"].append({"type": "closed_platform", **closure})
        return True

    def _replay(self):
        """Fills `past` and `held`, from every train on its planned route."""
        moves, stays = [], []
        for train in self.trains.values():
            platforms = [self._platforms(call)[0] for call in train.calls]
            tracks = [
                planned for planned, _ in map(self._tracks, train.calls, [None, *train.calls])
            ]
            moves.append(list(self._moves(train, tracks)))
            stays += [*self._on_platforms(train, platforms), *self._on_tracks(train, tracks)]
        stays = [(stay, [_period(closure) for closure in closures]) for stay, closures in stays]
        self.past, self.held = replay(self, moves, stays)

    def _moves(self, train, tracks):
        previous = None
        turn = train.turn and (train.turn.first.calls[-1].arrival, train.turn.min_time)
        for call, track in zip(train.calls, tracks, strict=True):
            events = [event for event in (call.arrival, call.departure) if event]
            restrictions = self._restrictions(call.section, track) if call.section else []
            for together in [events] if call.place in self.junctions else [[e] for e in events]:
                yield Move(together, previous, restrictions, turn)
                previous, restrictions, turn = together[-1], [], None

    def _bound(self, event):
        return self.past.get(event, max(self.now, self.planned[event] + self.late.get(event, 0)))

    def _cancel(self, train):
        self.price += _exact(train.source["cancel_cost"])
        if any(event in self.past for event in _events(train)):
            self.possible = False

    def _run(self, train):
        """The demands that hold whatever the train's route."""
        for before, call in pairwise(train.calls):
            if call.arrival not in self.past:
                least = self._min_run(before, call) + self.broken.get(call.arrival, 0)
                self.demands.append((before.departure, call.arrival, least))
        for call in train.calls:
            if call.passes:
                self.demands.append((call.arrival, call.departure, 0))
            elif call.arrival and call.departure and call.departure not in self.past:
                planned = self.planned[call.departure] - self.planned[call.arrival]
                least = _seconds("min_dwell", planned, call.source)
                least += self.broken.get(call.departure, 0)
                most = _seconds("max_dwell", None, call.source)
                self.demands += self._lasting(call.arrival, call.departure, least, most)
        if turn := train.turn:
            self.possible &= not turn.first.cancelled
            if (departure := train.calls[0].departure) not in self.past:
                self.demands.append((turn.first.calls[-1].arrival, departure, turn.min_time))

    def _min_run(self, before, call):
        return _seconds("min_run", self._planned_run(before, call), call.source)

    def _planned_run(self, before, call):
        return self.planned[call.arrival] - self.planned[before.departure]

    def _max_wait(self, section):
        if "headway" not in section:
            return _seconds("max_wait", None, section)
        usual = _seconds("headway", 0, section) if "length_km" in section else None
        return _seconds("max_wait", usual, section, self.defaults)

    def _lasting(self, start, end, least, most):
        unlimited = end in self.late or end in self.broken or end in self.held
        return _between(start, end, least, None if unlimited else most)

    def _connect(self, link):
        arrival = self._call(link["from"], link["station"], link.get("from_visit", 1)).arrival
        departure = self._call(link["to"], link["station"], link.get("to_visit", 1)).departure
        if departure in self.past:
            return
        choice = [(_exact(link["break_cost"]), [])] if "break_cost" in link else []
        if not any(self.trains[str(link[end])].cancelled for end in ("from", "to")):
            least, most = _seconds("min_time", 0, link), _seconds("max_time", None, link)
            choice.insert(0, (0, _between(arrival, departure, least, most)))
        self.choices.append(choice)

    def _priced_events(self, train):
        first, *others = train.calls
        events = [first.departure, *(call.arrival for call in others if not call.passes)]
        priority = _exact(train.source.get("priority", 1))
        for key, event in [*(("delay", event) for event in events), ("final_delay", events[-1])]:
            for after, step, per_second in self.prices[key]:
                yield event, self.planned[event] + after, priority * step, priority * per_second

    def _routes(self, train):
        calls = train.calls
        planned_platforms, platform_options = zip(*map(self._platforms, calls), strict=True)
        planned_tracks, track_options = zip(*map(self._tracks, calls, [None, *calls]), strict=True)
        for platforms, tracks in product(product(*platform_options), product(*track_options)):
            if not self._is_joined(calls, platforms, tracks):
                continue
            changes = self.prices["platform_change"] * _differences(platforms, planned_platforms)
            changes += self.prices["track_change"] * _differences(tracks, planned_tracks)
            stays, closures = self._occupy(train, platforms, tracks)
            for stops in product(*map(self._stop_options, calls)):
                price = changes + self.prices["unplanned_stop"] * sum(stops)
                demands, zones = self._timing(train, tracks, stops)
                yield Route(train, platforms, tracks, price, demands, zones + closures, stays)

    def _platforms(self, call):
        """The planned platform, and those that the train may take."""
        if call.place in self.junctions:
            return None, [None]
        station = self.stations[call.place]
        names = station.get("platforms", 1)
        names = list(range(1, names + 1) if isinstance(names, int) else names)
        names = _names(names + (station.get("through_tracks", []) if call.passes else []))
        allowed = [
            name for name in names if name in _names(call.source.get("allowed_platforms", names))
        ]
        planned = str(call.source.get("platform", allowed[0]))
        return planned, [planned] if (call.arrival or call.departure) in self.past else allowed

    def _tracks(self, call, before):
        if before is None:
            return None, [None]
        against = "backward" if call.forward else "forward"
        tracks = _tracks_of(call.section)
        names = [name for name, track in tracks.items() if track.get("direction") != against]
        allowed = _names(call.source.get("allowed_tracks", names))
        planned = str(call.source.get("track", allowed[0]))
        return planned, [planned] if before.departure in self.past else allowed

    def _stop_options(self, call):
        if not call.passes:
            return [False]
        if call.departure in self.past:
            return [self.past[call.departure] > self.past[call.arrival]]
        if call.departure in self.broken:
            return [True]
        return [False] if call.place in self.junctions else [False, True]

    def _is_joined(self, calls, platforms, tracks):
        for at in range(1, len(calls)):
            reached = _tracks_of(calls[at].section)[tracks[at]].get("platforms", {})
            for end in at - 1, at:
                listed = reached.get(calls[end].place)
                if listed is not None and platforms[end] not in _names(listed):
                    return False
            routes = self.junctions.get(calls[at].place, {}).get("routes", "any")
            pair = sorted(tracks[at : at + 2])
            if routes == "straight" and pair[0] != pair[1]:
                return False
            if isinstance(routes, list) and pair not in [sorted(_names(r)) for r in routes]:
                return False
        return True

    def _timing(self, train, tracks, stops):
        """The demands of passes and runs, and a choice for each run under a restriction."""
        demands, choices = [], []
        for at, (before, call) in enumerate(pairwise(train.calls), start=1):
            if call.passes and call.departure not in self.past:
                demands += self._passing(call, stops[at])
            if call.arrival in self.past:
                continue
            extra = self.broken.get(call.arrival, 0)
            if stops[at - 1]:
                extra += _seconds("acceleration", 0, before.source, train.source, self.defaults)
            if stops[at]:
                extra += _seconds("braking", 0, call.source, train.source, self.defaults)
            zones = list(self._zones(before, call, tracks[at], extra))
            if len(zones) == 1:
                demands += zones[0]
            else:
                choices.append([(0, zone) for zone in zones])
        return demands, choices

    def _passing(self, call, stops):
        if not stops:
            return _between(call.arrival, call.departure, 0, 0)
        least = max(1, _seconds("min_dwell", 1, call.source), self.broken.get(call.departure, 0))
        most = _seconds("max_dwell", None, call.source)
        return self._lasting(call.arrival, call.departure, least, most)

    def _zones(self, before, call, track, extra):
        """Cuts time wherever a restriction starts or ends. The train enters in one of the parts."""
        restrictions = self._restrictions(call.section, track)
        cuts = sorted({0, *(time for r in restrictions for time in r[:2] if time is not None)})
        for start, end in pairwise([*cuts, None]):
            slow = [s for a, b, s in restrictions if a <= start and (b is None or start < b)]
            least, wait = self._min_run(before, call), self._max_wait(call.section)
            most = None if wait is None else max(least, self._planned_run(before, call)) + wait
            most = _seconds("max_run", most, call.source)
            most = None if wait is not None and before.departure in self.past else most
            least = max([least, *slow]) + extra
            most = None if most is None else max([most, *slow]) + extra
            entry = _between(ORIGIN, before.departure, start, None if end is None else end - 1)
            yield entry + self._lasting(before.departure, call.arrival, least, most)

    def _restrictions(self, section, track):
        return [
            (*_period(incident), _restricted_run(incident, section))
            for incident in self._on_track("speed_restriction", section, track)
        ]

    def _on_track(self, kind, section, track):
        return [
            incident
            for incident in self._incidents(kind)
            if self._section(incident["between"]) is section
            and track in _names(incident.get("tracks", [track]))
        ]

    def _occupy(self, train, platforms, tracks):
        """The stays, and a choice for each closure on the way."""
        found = [*self._on_platforms(train, platforms), *self._on_tracks(train, tracks)]
        choices = []
        for stay, closures in found:
            for start, until in map(_period, [] if stay.enter in self.past else closures):
                after = [] if until is None else [(0, [(ORIGIN, stay.enter, until)])]
                choices.append([(0, [(stay.leave, ORIGIN, -start)]), *after])
        return [stay for stay, _ in found], choices

    def _on_platforms(self, train, platforms):
        for call, platform in zip(train.calls, platforms, strict=True):
            handed_over = train.turn and train.turn.first.waits_for and call is train.calls[0]
            if platform is None or handed_over:
                continue
            enter, leave = call.arrival or call.departure, call.departure or call.arrival
            if train.waits_for and call is train.calls[-1]:
                leave = train.waits_for.calls[0].departure
            closures = [
                incident
                for incident in self._incidents("closed_platform")
                if str(incident["station"]) == call.place
                and platform in _names(incident.get("platforms", [platform]))
            ]
            resource, gaps = (call.place, platform), self._gaps(self.stations[call.place])
            stay = Stay(resource, self._vehicle(train), call.forward, enter, leave, *gaps, False)
            yield stay, closures

    def _on_tracks(self, train, tracks):
        for (before, call), track in zip(pairwise(train.calls), tracks[1:], strict=True):
            section, follows = call.section, "headway" in call.section
            gap, opposite_gap = self._gaps(section)
            if follows:
                gap = max(_seconds("headway", 0, section), _seconds("headway", 0, train.source))
            resource, events = (
                (section["from"], section["to"], track),
                (before.departure, call.arrival),
            )
            vehicle = self._vehicle(train)
            stay = Stay(resource, vehicle, call.forward, *events, gap, opposite_gap, follows)
            if (wait := self._max_wait(section)) is not None:
                stay = stay._replace(stands_after=self._planned_run(before, call) + wait)
            yield stay, self._on_track("closed_track", section, track)

    def _gaps(self, place):
        same = _seconds("separation", 30, place, self.defaults)
        return same, _seconds("opposite_separation", same, place, self.defaults)


def _between(start, end, least, most):
    return [(start, end, least)] + ([] if most is None else [(end, start, -most)])


def _written_calls(route, times):
    calls = []
    for call, platform, track in zip(route.train.calls, route.platforms, route.tracks, strict=True):
        written = {"station": call.place}
        for key, event in ("arrival", call.arrival), ("departure", call.departure):
            written[key] = event and format_clock(times[event])
        calls.append(without_nulls({**written, "platform": platform, "track": track}))
    return calls


def _events(train):
    return [event for call in train.calls for event in (call.arrival, call.departure) if event]


def _tracks_of(section):
    tracks = section.get("tracks", "single")
    tracks = LAYOUTS[tracks] if isinstance(tracks, str) else tracks
    tracks = [track if isinstance(track, dict) else {"name": track} for track in tracks]
    return {str(track["name"]): track for track in tracks}


def _period(incident):
    until = parse_clock(incident["until"]) if "until" in incident else None
    return parse_clock(incident.get("from", "00:00")), until


def _restricted_run(incident, section):
    if "min_run" in incident:
        return parse_duration(incident["min_run"])
    return ceil(Fraction(3600 * _exact(section["length_km"]), _exact(incident["speed_kmh"])))


def _prices(costs):
    costs = {"preset": costs} if isinstance(costs, str) else costs
    preset = dict(zip(PRICE_KEYS, PRESETS[costs.get("preset", "balanced")], strict=True))
    written = {**preset, **costs}
    prices = {key: _exact(written[key]) for key in PRICE_KEYS[2:]}
    for key in PRICE_KEYS[:2]:
        curve = written[key] if isinstance(written[key], list) else [{"per_second": written[key]}]
        prices[key] = [
            (_seconds("after", 0, p), _exact(p.get("step", 0)), _exact(p.get("per_second", 0)))
            for p in curve
        ]
    return prices


def _seconds(key, default, *sources):
    """The duration in the first of `sources` that gives it."""
    return next((parse_duration(source[key]) for source in sources if key in source), default)


def _exact(number):
    return number if isinstance(number, int) else Fraction(str(number))


def _names(values):
    return [str(value) for value in values]


def _differences(chosen, planned):
    return sum(one != other for one, other in zip(chosen, planned, strict=True))


def without_nulls(value):
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    return [without_nulls(item) for item in value] if isinstance(value, list) else value
