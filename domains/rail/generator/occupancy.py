"""Who is planned on each track and platform, and when there is room for another train."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import NamedTuple

from domains.rail.generator.track_layout import HEADWAY_S, OPPOSITE_SEPARATION_S, Section, Station
from domains.rail.generator.trains import Train

BUFFER_S = 30
"""The time that is planned between two trains, beyond what the signalling needs."""


class Booking(NamedTuple):
    entry: int
    exit: int
    train: Train
    number: int
    """The number of the train's call or section."""


class TrainSequence:
    """The bookings of one track or platform. Trains leave in the order in which they enter."""

    def __init__(self, has_headway: bool) -> None:
        self.bookings: list[Booking] = []
        self._has_headway = has_headway
        self._gap_s = BUFFER_S + (HEADWAY_S if has_headway else OPPOSITE_SEPARATION_S)

    def book(self, booking: Booking) -> None:
        insort(self.bookings, booking, key=lambda other: other.entry)

    def since(self, time: int) -> Iterator[Booking]:
        """The stays that have not ended before a time."""
        first = bisect_left(self.bookings, time, key=lambda booking: booking.exit)
        return (self.bookings[place] for place in range(first, len(self.bookings)))

    def entry_behind(self, entry: int, exit_: int, duration_s: int) -> int:
        """The earliest entry for a stay of this duration, behind a train with these times."""
        return self._gap_s + (max(entry, exit_ - duration_s) if self._has_headway else exit_)

    def first_room(self, time: int, duration_s: int) -> int:
        """The first entry from `time` on at which a stay of this duration fits."""
        for other in self.since(time - self._gap_s):
            if self.entry_behind(time, time + duration_s, other.exit - other.entry) <= other.entry:
                break
            time = max(time, self.entry_behind(other.entry, other.exit, duration_s))
        return time


class Occupancy:
    """The bookings of every track and platform."""

    def __init__(self) -> None:
        self.tracks: dict[tuple[Section, int], TrainSequence] = {}
        self.platforms: dict[tuple[Station, int], TrainSequence] = {}

    def track(self, train: Train, number: int) -> TrainSequence:
        """The track that a train takes over a section."""
        section = train.sections[number]
        key = section, section.track(train.forward)
        if key not in self.tracks:
            self.tracks[key] = TrainSequence(has_headway=section.is_double)
        return self.tracks[key]

    def platform(self, station: Station, platform: int) -> TrainSequence:
        if (station, platform) not in self.platforms:
            self.platforms[station, platform] = TrainSequence(has_headway=False)
        return self.platforms[station, platform]

    def book(self, train: Train) -> None:
        for number, call in enumerate(train.calls):
            stay = Booking(call.arrival, call.departure, train, number)
            self.platform(call.station, call.platform).book(stay)
            if number < len(train.sections):
                run = Booking(call.departure, train.calls[number + 1].arrival, train, number)
                self.track(train, number).book(run)
