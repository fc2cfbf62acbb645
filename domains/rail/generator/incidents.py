"""What goes wrong, placed where it gets in the way of other trains.

Nothing strikes before `now`, so the past is as planned, and every closure ends. The planned order
of trains therefore always gives a plan, however late.
"""

from collections.abc import Iterator, Mapping
from itertools import takewhile
from random import Random
from typing import Any, TypeVar

from domains.rail.generator.holds import Hold, impact_of
from domains.rail.generator.occupancy import Booking, Occupancy, TrainSequence
from domains.rail.generator.track_layout import Section
from domains.rail.generator.trains import FREIGHT, Train
from recovery.text.clock import format_clock, format_duration

Incident = dict[str, Any]
Place = TypeVar("Place")

FIRST_STRIKE = (0.15, 0.6)
"""The part of the timetable in which the trouble starts, so that there is a past and a future."""
NOTICE_MINUTES = (1, 5)
WINDOW_S = 5400
"""Incidents begin within this time of `now`."""
WORTHWHILE_SAVING = 0.6
"""The `Impact.saving` from which a delay makes a change of order worth while."""
PERIOD_MINUTES = (20, 45)
RESTRICTED_SPEED = 0.6
"""A restriction's speed as a share of a freight train's, so that all lose time."""
BUSIEST = 5
"""A closure or a restriction strikes one of so many places, or more if more are to strike."""


class Incidents:
    """Chooses the present, and draws the incidents of each kind after it."""

    def __init__(
        self, rng: Random, trains: list[Train], occupancy: Occupancy, size: Mapping[str, float]
    ) -> None:
        self._trains, self._occupancy, self._size = trains, occupancy, size
        self._first = self._first_hold(rng)
        noticed = self._first.due // 60 * 60 - 60 * rng.randint(*NOTICE_MINUTES)
        # The reader would doubt a `now` before the first train.
        self.now = max(noticed, trains[0].calls[0].departure)

    def draw(self, rng: Random, kind: str) -> list[Incident]:
        draw = {
            "late": self._late_trains,
            "breakdown": self._breakdowns,
            "closed_track": self._closed_tracks,
            "closed_platform": self._closed_platforms,
            "speed_restriction": self._speed_restrictions,
        }[kind]
        count = rng.randint(1, int(self._size["incidents"]))
        return [{"type": kind, **incident} for incident in draw(rng, count)]

    def _late_trains(self, rng: Random, count: int) -> Iterator[Incident]:
        for train, number, delay_s in self._add_holds(rng, [self._first], count):
            station = train.calls[number].station.name
            yield {"train": train.name, "station": station, "delay": format_duration(delay_s)}

    def _breakdowns(self, rng: Random, count: int) -> Iterator[Incident]:
        for train, number, delay_s in self._add_holds(rng, [], count) or [self._first]:
            # A train has no dwell at its first call, so there it fails just after leaving.
            station, section = train.calls[number].station, train.sections[number]
            place = {"station": station.name} if number else _between(section)
            yield {"train": train.name, **place, "duration": format_duration(delay_s)}

    def _closed_tracks(self, rng: Random, count: int) -> Iterator[Incident]:
        """Closures, where trains can get by on the other track if there is such a place."""
        tracks = self._in_use(self._occupancy.tracks)
        spared = {key: d for key, d in tracks.items() if key[0].is_double and key[0].is_two_way}
        for (section, track), period in self._busy_periods(rng, spared or tracks, count):
            yield {**_between(section), "tracks": [str(track)], **period}

    def _closed_platforms(self, rng: Random, count: int) -> Iterator[Incident]:
        platforms = self._in_use(self._occupancy.platforms)
        spared = {key: sequence for key, sequence in platforms.items() if key[0].platforms > 2}
        for (station, platform), period in self._busy_periods(rng, spared or platforms, count):
            yield {"station": station.name, "platforms": [str(platform)], **period}

    def _speed_restrictions(self, rng: Random, count: int) -> Iterator[Incident]:
        speed_kmh = 5 * round(RESTRICTED_SPEED * FREIGHT.speed * self._size["speed_kmh"] / 5)
        tracks = self._in_use(self._occupancy.tracks)
        for (section, track), period in self._busy_periods(rng, tracks, count):
            yield {**_between(section), "tracks": [str(track)], **period, "speed_kmh": speed_kmh}

    def _holds(self, rng: Random) -> list[Hold]:
        """The possible holds: at main stations, where other trains have room to get by."""
        minutes = int(self._size["min_delay"]), int(self._size["max_delay"])
        holds = [
            Hold(train, number, 60 * rng.randint(*minutes))
            for train in self._trains
            for number, call in enumerate(train.calls[:-1])
            if call.stops and call.station.is_main
        ]
        rng.shuffle(holds)
        return holds

    def _first_hold(self, rng: Random) -> Hold:
        """A worthwhile hold, in the middle of the timetable if possible; or else the worst."""
        holds = self._holds(rng)
        start, end = min(hold.due for hold in holds), max(hold.due for hold in holds)
        earliest, latest = (start + share * (end - start) for share in FIRST_STRIKE)
        holds.sort(key=lambda hold: not earliest <= hold.due <= latest)
        return max(
            holds, key=lambda h: min(impact_of(h, self._occupancy).saving, WORTHWHILE_SAVING)
        )

    def _add_holds(self, rng: Random, holds: list[Hold], count: int) -> list[Hold]:
        """Adds holds up to `count`, of late trains that are not in each other's way."""
        late = {hold.train for hold in holds}
        hindered = {train for h in holds for train in impact_of(h, self._occupancy).hindered}
        for hold in self._holds(rng):
            if len(holds) == count:
                break
            if 0 <= hold.due - self.now < WINDOW_S and hold.train not in late | hindered:
                impact = impact_of(hold, self._occupancy)
                if impact.saving >= WORTHWHILE_SAVING / 2 and not impact.hindered & late:
                    holds.append(hold)
                    late.add(hold.train)
                    hindered |= impact.hindered
        return holds

    def _in_use(self, sequences: Mapping[Place, TrainSequence]) -> dict[Place, list[Booking]]:
        """The places that trains enter soon after `now`, with those trains."""
        end, found = self.now + WINDOW_S, {}
        for place, sequence in sequences.items():
            soon = takewhile(lambda booking: booking.entry < end, sequence.since(self.now))
            if bookings := [booking for booking in soon if booking.entry >= self.now]:
                found[place] = bookings
        return found

    def _busy_periods(
        self, rng: Random, places: Mapping[Place, list[Booking]], count: int
    ) -> Iterator[tuple[Place, Incident]]:
        """Some busy places, each with a period that begins just before a train is due."""
        busiest = sorted(places, key=lambda place: -len(places[place]))[: max(BUSIEST, count)]
        for place in rng.sample(busiest, min(count, len(busiest))):
            start = rng.choice(places[place][:-1] or places[place]).entry // 60 * 60
            start = max(start, self.now)
            until = start + 60 * rng.randint(*PERIOD_MINUTES)
            yield place, {"from": format_clock(start), "until": format_clock(until)}


def _between(section: Section) -> Incident:
    return {"between": [section.inner.name, section.outer.name]}
