"""Finds the decisions that a plan takes back from the one before, with no news to explain that.

It reads only the plans' files and the feed's times, and shares no code with the search.

A *decision* is still to come, and is one of: whether a train runs, from where to where and with
which vehicle; a track or platform; a skipped stop; the order of two trains on a track or platform;
and a hold, which is withdrawn if the train now leaves a station a minute sooner.

A train has *news* if the feed cancels it, or moves one of its times by 30 s or more from where it
was at the train's last news; or if it turns out to have run 30 s or more off the issued plan.
That news *bears on* the train, and on any changed train that is tied to one that it bears on:
by a vehicle, a connection, or the same track or platform within five minutes.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from recovery.text.clock import format_clock, parse_clock

NEWS, HOLD, NEAR = 30, 60, 300


class Stay(NamedTuple):
    track: str
    enters: int
    leaves: int
    is_skipped: bool = False


class Reversals:
    def __init__(self, timetable):
        self._connections = [(own.feeder.name, own.onward.name) for own in timetable.connections]
        self._usual = {turn.second.name: turn.first.name for turn in timetable.turn_rounds}
        self._known, self._issued = {}, None
        self.rounds_without_news = self.with_news = 0
        self.without_news = []
        """A sentence for each."""

    def judge(self, snapshot, plan):
        """Takes in the plan that was issued after a snapshot."""
        news, old, new = self._reported(snapshot), self._issued, _Plan(plan, self._usual)
        self._issued, now = new, snapshot.now
        if old is None:
            return
        news |= {name for name in new.stays if _has_strayed(old, new, name, now)}
        self.rounds_without_news += not news
        found = list(_reversed(old, new, now))
        changed = {name for names, _ in found for name in names} | _moved(old, new) | news
        pairs = [
            *self._connections,
            *old.formations,
            *new.formations,
            *_near(old, new, changed, now),
        ]
        ties = [set(pair) for pair in pairs if changed.issuperset(pair)]
        ties += _rivals([*old.formations, *new.formations], changed)
        while further := {name for tie in ties if tie & news for name in tie} - news:
            news |= further
        for names, what in found:
            if news.isdisjoint(names):
                self.without_news.append(f"{format_clock(now)}: {' and '.join(names)}: {what}")
            else:
                self.with_news += 1

    def _reported(self, snapshot):
        news, now = set(), snapshot.now
        for name, times in snapshot.expected.items():
            known = self._known.get(name, {})
            if times is None or known is None:
                is_news = times is not known
            else:
                expected = {e: max(now, known.get(e, e.planned)) for e in (*known, *times)}
                moves = (max(now, times.get(e, now)) - time for e, time in expected.items())
                is_news = max(map(abs, moves), default=0) >= NEWS
            if is_news or self._issued is None:
                self._known[name] = times
                news.add(name)
        return news


class _Plan:
    """By the names of whole trains. `usual` has the train that forms each as published."""

    def __init__(self, plan, usual):
        self.stays, self.workings = defaultdict(dict), defaultdict(list)
        wholes = {own["name"]: own.get("part_of", own["name"]) for own in plan["trains"]}
        self.formations = []
        for train in plan["trains"]:
            name, calls = wholes[train["name"]], train.get("calls", [])
            source = wholes.get(train.get("formed_by"), train.get("vehicle"))
            source = source or (None if train.get("own_vehicle") else usual.get(train["name"]))
            self.formations += [(source, name)] * bool(source)
            ends = [call["station"] for call in (*calls[:1], *calls[-1:])]
            self.workings[name].append((*ends, source))
            for before, call in zip([None, *calls], calls, strict=False):
                arrival = parse_clock(call.get("arrival") or call["departure"])
                departure = parse_clock(call.get("departure") or call["arrival"])
                if before:
                    section = tuple(sorted((before["station"], call["station"])))
                    left = parse_clock(before["departure"])
                    self.stays[name][section] = Stay(call["track"], left, arrival)
                at = Stay(call.get("platform"), arrival, departure, call.get("skipped", False))
                self.stays[name][call["station"],] = at


def _pairs(old, new, name):
    """A train's stays that both plans have."""
    before, after = old.stays.get(name, {}), new.stays.get(name, {})
    return [(place, before[place], after[place]) for place in before if place in after]


def _has_strayed(old, new, name, now):
    """The new plan's past is what the checker has found to follow from the feed."""
    for _, was, is_ in _pairs(old, new, name):
        for issued, time in zip(was[1:3], is_[1:3], strict=True):
            if abs(time - issued) >= NEWS if time < now else issued <= now - NEWS:
                return True
    before = old.stays.get(name, {})
    return any(own.enters < now and place not in before for place, own in new.stays[name].items())


def _moved(old, new):
    return {
        name
        for name in new.stays
        if any(abs(was.leaves - is_.leaves) >= NEWS for _, was, is_ in _pairs(old, new, name))
    }


def _reversed(old, new, now):
    """Each decision that differs, with the trains that it is about."""
    on_track = defaultdict(list)
    for name in sorted({*old.workings, *new.workings}):
        if (was := old.workings.get(name)) != (is_ := new.workings.get(name)):
            yield (name,), f"it ran as {was}, and now as {is_}"
        for place, was, is_ in _pairs(old, new, name):
            where = " - ".join(place)
            if is_.leaves < now:
                continue
            if (was.track, was.is_skipped) != (is_.track, is_.is_skipped):
                yield (name,), f"another track or stop at {where}"
            elif was.track:
                on_track[where, was.track].append((name, was.enters, is_.enters))
            if len(place) == 1 and was.leaves - is_.leaves >= HOLD:
                yield (name,), f"its hold at {where} is withdrawn"
    for (where, _), entries in on_track.items():
        for one, other in combinations(entries, 2):
            if (one[1] < other[1]) != (one[2] < other[2]):
                yield (one[0], other[0]), f"their order at {where} is turned round"


def _near(old, new, names, now):
    on_track = defaultdict(list)
    for plan in old, new:
        for name in names:
            for place, stay in plan.stays.get(name, {}).items():
                if stay.leaves + NEAR >= now:
                    on_track[place, stay.track].append((name, stay))
    for stays in on_track.values():
        for (one, first), (other, second) in combinations(stays, 2):
            if first.enters < second.leaves + NEAR and second.enters < first.leaves + NEAR:
                yield one, other


def _rivals(formations, names):
    """The changed trains that get one train's vehicle, in either plan."""
    formed = defaultdict(set)
    for source, name in formations:
        formed[source] |= {name} & names
    return list(formed.values())
