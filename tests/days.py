"""A railway and an airline as their controllers see them: the plan on paper, and possible news.

Nothing here asks the product what a flag means or what a plan says. Times are seconds of the day.
"""

import csv
import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from recovery.text.clock import format_clock, parse_clock

EXAMPLES = Path(__file__).parents[1] / "instances"
MINUTE, HOUR = 60, 3600


class Event(NamedTuple):
    who: str
    place: str
    kind: str
    """Either "arrival" or "departure"."""


class Entry(NamedTuple):
    """What a plan says of an event. A plan is a dict of these, less what it cancels."""

    time: int
    using: str | None
    """The platform or the aircraft."""
    detail: object
    """A departure's next place and track, or a flight's passengers."""


class News(NamedTuple):
    flag: str
    text: str
    subject: tuple
    """Later news about the same subject replaces this."""
    is_kept: Callable[[dict, int], bool]
    """Whether a plan takes it into account from a given time on."""
    event: Event | None = None
    """The one that a delay, a pin or an actual time is about."""
    milder: Callable[[int], "News | None"] = lambda now: None
    """Better news about the same subject, if there can be any at that time."""

    @property
    def is_pin(self):
        return self.flag in ("pin", "protect")


class Operator:
    """What railways and airlines share. Each kind of news is made for a departure to come."""

    source: dict
    """The instance, whose one incident is `filed`."""
    filed: News
    published: dict[Event, Entry]
    stops: set[Event]
    """The published events, less those of a train that only passes."""
    notice: int
    pace: int
    """The usual minutes of a delay."""

    def incidents(self):
        return self.delay, self.cancellation

    def pins(self):
        return self.time_pin, self.cancelling_pin

    def delay(self, rng, plan, event):
        return self.delayed(event, rng.randint(self.pace // 2, 2 * self.pace))

    def delayed(self, event, minutes):
        def is_kept(plan, now):
            least = self.published[event].time + minutes * MINUTE
            return event not in plan or not now <= plan[event].time < least

        def milder(_):
            return self.delayed(event, minutes // 3) if minutes > 2 else None

        text = f"{self.name(event)}={minutes}min"
        return News("delay", text, ("delay", event), is_kept, event, milder)

    def cancellation(self, rng, plan, event):
        def is_kept(plan, now):
            return not any(e.who == event.who for e in self.departures(plan, now))

        return News("cancel", event.who, ("cancel", event.who), is_kept)

    def blocked(self, flag, what, start, end, stays, unit=MINUTE):
        """News that none of a plan's `stays`, each a start and an end, may reach into a period."""

        def is_kept(plan, now):
            return not any(now <= enters < end and start < leaves for enters, leaves in stays(plan))

        def milder(now):
            sooner = (max(now, start) // unit + 1) * unit
            return self.blocked(flag, what, start, sooner, stays, unit) if sooner < end else None

        text = f"{what},{format_clock(start)}-{format_clock(end)}"
        return News(flag, text, (flag, what), is_kept, milder=milder)

    def period(self, rng, entry):
        start = whole_minute(entry.time)
        return start, start + rng.randint(self.pace, 3 * self.pace) * MINUTE

    def time_pin(self, rng, plan, event):
        time = plan[event].time + rng.randint(1, self.pace // 2) * MINUTE
        text = f"{self.name(event)}={format_clock(time)}"
        return pin(text, event, lambda entry: entry and entry.time == time)

    def cancelling_pin(self, rng, plan, event):
        first = next(own for own in self.published if own.who == event.who)
        return pin(f"{event.who},cancelled", first, lambda entry: entry is None)

    def actual(self, event, time):
        def is_kept(plan, _):
            return event in plan and plan[event].time == time

        text = f"{self.name(event)}={format_clock(time)},event={event.kind}"
        return News("actual", text, ("actual", event), is_kept, event)

    def decided_by(self, event, plan):
        """The event until which this one's cancellation can be taken back."""
        return event

    def departures(self, plan, since):
        leaving = (event for event in plan if event in self.stops and event.kind == "departure")
        return [event for event in leaving if plan[event].time >= since]


def pin(text, event, is_right):
    return News("pin", text, ("pin", event.who), lambda plan, _: is_right(plan.get(event)), event)


def whole_minute(time):
    return time - time % MINUTE


class Railway(Operator):
    notice, pace = MINUTE, 10

    def __init__(self, data):
        self._calls = {(t["name"], c["station"]): c for t in data["trains"] for c in t["calls"]}
        self._platforms = {own["name"]: own.get("platforms", 1) for own in data["stations"]}
        self._formed_by = {own["to"]: own["from"] for own in data.get("turn_rounds", ())}
        self.published = self._entries(data)
        self.stops = {e for e in self.published if "pass" not in self._calls[e.who, e.place]}
        late = self.departures(self.published, 0)[-1]
        self.filed = self.delayed(late, 5)
        incident = {"type": "late", "train": late.who, "station": late.place, "delay": "5min"}
        self.source = data | {"now": None, "incidents": [incident]}

    @classmethod
    def example(cls):
        return cls(json.loads((EXAMPLES / "rail/valley-line.json").read_text()))

    def name(self, event):
        return f"{event.who}@{event.place}"

    def read(self, path):
        return self._entries(json.loads(path.read_text()))

    def incidents(self):
        return *super().incidents(), self.closure

    def pins(self):
        return *super().pins(), self.platform_pin

    def decided_by(self, event, plan):
        """The vehicle's last arrival: there the train is cut short, or is not formed."""
        made = [own for own in plan if own.who == event.who]
        forerunner = [own for own in self.published if own.who == self._formed_by.get(event.who)]
        return (made or forerunner or [event])[-1]

    def closure(self, rng, plan, event):
        ends = {event.place, plan[event].detail[0]}

        def runs(plan):
            for left, entry in plan.items():
                if entry.detail and {left.place, entry.detail[0]} == ends:
                    yield entry.time, plan[Event(left.who, entry.detail[0], "arrival")].time

        return self.blocked("close", "..".join(sorted(ends)), *self.period(rng, plan[event]), runs)

    def platform_pin(self, rng, plan, event):
        platforms = self._platforms[event.place]
        names = platforms if isinstance(platforms, list) else range(1, platforms + 1)
        if not (others := [str(name) for name in names if str(name) != plan[event].using]):
            return None
        platform, arrival = rng.choice(others), event._replace(kind="arrival")
        text, taken = (
            f"{self.name(event)},platform={platform}",
            arrival if arrival in plan else event,
        )
        return pin(text, taken, lambda entry: entry and entry.using in (platform, None))

    def _entries(self, data):
        """A platform or track that the timetable leaves out is the only one, and is None."""
        entries = {}
        for train in data["trains"]:
            who = train["name"]
            for call, onward in pairwise([*train.get("calls", ()), None]):
                way = onward and (onward["station"], self._choice(who, onward, "track"))
                for kind, detail in ("arrival", None), ("departure", way):
                    if time := call.get(kind, call.get("pass")):
                        entry = Entry(
                            parse_clock(time), self._choice(who, call, "platform"), detail
                        )
                        entries[Event(who, call["station"], kind)] = entry
        return entries

    def _choice(self, who, call, key):
        return str(call[key]) if key in self._calls[who, call["station"]] else None


class Airline(Operator):
    """The example, less its maintenance: an aircraft that is grounded far from it has no plan."""

    notice, pace = 30 * MINUTE, 60
    MIDNIGHT = datetime.fromisoformat("2025-03-10T00:00+01:00")

    def __init__(self):
        folder = EXAMPLES / "air/own-schedule"
        flights, bookings, fleet = (
            folder / f"{n}.csv" for n in ("flights", "bookings", "aircraft")
        )
        self._families = {row["aircraft"]: row["family"] for row in rows(fleet)}
        self.published = self._entries(flights, bookings)
        self.stops = set(self.published)
        self.filed = self.delayed(Event("XQ114", "S01", "departure"), 25)
        self.source = {
            "flights.csv": flights.read_text(),
            "bookings.csv": bookings.read_text(),
            "aircraft.csv": "\n".join(
                line.rsplit(",", 4)[0] for line in fleet.read_text().splitlines()
            ),
            "disruptions.csv": "kind,flight,delay_minutes\ndelay,XQ114,25",
            "settings.csv": "setting,value\ntime_zone,Europe/Paris\nend,2025-03-11T00:00",
        }

    def name(self, event):
        return event.who

    def read(self, path):
        return self._entries(path / "plan_flights.csv", path / "plan_bookings.csv")

    def incidents(self):
        return *super().incidents(), self.outage, self.capacity_cut

    def pins(self):
        return *super().pins(), self.aircraft_pin, self.protection

    def cancellation(self, rng, plan, event):
        """It replaces the flight's delay."""
        return super().cancellation(rng, plan, event)._replace(subject=("delay", event))

    def outage(self, rng, plan, event):
        aircraft = plan[event].using

        def flights(plan):
            for left, entry in plan.items():
                if left.kind == "departure" and entry.using == aircraft:
                    yield entry.time, plan[landing(plan, left.who)].time

        return self.blocked("ground", aircraft, *self.period(rng, plan[event]), flights)

    def capacity_cut(self, rng, plan, event):
        def take_offs(plan):
            times = (plan[own].time for own in plan if own[1:] == event[1:])
            return [(time, time + 1) for time in times]

        what, start = f"{event.place},departures=0", plan[event].time // HOUR * HOUR
        end = start + rng.randint(1, 2) * HOUR
        return self.blocked("capacity", what, start, end, take_offs, unit=HOUR)

    def aircraft_pin(self, rng, plan, event):
        own = plan[event].using
        family = [name for name, kind in self._families.items() if kind == self._families[own]]
        aircraft = rng.choice([name for name in family if name != own])
        text = f"{event.who},aircraft={aircraft}"
        return pin(text, event, lambda entry: entry and entry.using == aircraft)

    def protection(self, rng, plan, event):
        """The flight waits for the one that lands nearest to its departure."""
        landings = [own for own in self.published if own[1:] == (event.place, "arrival")]
        feeder = min(
            (own for own in landings if own in plan),
            key=lambda own: abs(plan[own].time - plan[event].time),
            default=None,
        )

        def is_kept(plan, _):
            lands = plan[feeder].time if feeder in plan else math.inf
            return event in plan and lands + 30 * MINUTE <= plan[event].time

        subject = "pin", event.who
        return feeder and News("protect", f"{feeder.who}>{event.who}", subject, is_kept, event)

    def _entries(self, flights, bookings):
        aboard = defaultdict(Counter)
        for party in rows(bookings):
            legs, cabins = party["flights"].split(" + "), party["cabin"].split(" + ")
            for leg, cabin in zip(legs, cabins * len(legs), strict=False):
                aboard[leg][party["booking"], cabin] += int(party["passengers"])
        return {
            Event(row["flight"], row[place], kind): Entry(
                int((datetime.fromisoformat(row[kind]) - self.MIDNIGHT).total_seconds()),
                row["aircraft"],
                dict(aboard[row["flight"]]),
            )
            for row in rows(flights)
            if "cancelled" not in row.get("status", "")
            for kind, place in (("departure", "origin"), ("arrival", "destination"))
        }


def landing(plan, flight):
    return next(event for event in plan if (event.who, event.kind) == (flight, "arrival"))


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
