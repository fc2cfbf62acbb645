"""A plan's service against the published one: its parts, its gaps, and which forms which."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.service.told import usual_formation
from domains.rail.problem.service.workings import End, Formation, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.text.clock import format_clock


class Gap(NamedTuple):
    """A stretch of a published train that is not run, by the numbers of its end calls."""

    train: Train
    first: int
    last: int

    @property
    def is_whole(self) -> bool:
        return self.last - self.first == len(self.train.runs)

    @property
    def way(self) -> str:
        start, end = (self.train.calls[number].place.name for number in (self.first, self.last))
        return f"from {start} to {end}"


class Part(NamedTuple):
    """A part of a train, or an empty run, with its times."""

    working: Working
    train: Train
    visits: Sequence[Visit]

    @property
    def name(self) -> str:
        """That of the whole train. An order names the station too, which tells the part."""
        return self.working.train

    @property
    def origin(self) -> str:
        return self.train.calls[0].place.name

    @property
    def goal(self) -> str:
        return self.train.calls[-1].place.name

    @property
    def departure(self) -> int:
        return self.visits[0].departure

    @property
    def arrival(self) -> int:
        return self.visits[-1].arrival


class Circulation:
    """It takes no account of incidents, so an issued plan reads as it did when it was issued."""

    def __init__(self, published: Timetable, service: Service, journeys: Journeys) -> None:
        self.published, self.service = published, service
        timed = {(t.whole_name, t.calls[0].number): (t, own) for t, own in journeys.items() if own}
        self.parts = {own: Part(own, *timed[own.start]) for own in service.workings}
        self.gaps = [gap for train in published.trains for gap in self._gaps(train)]
        self._before = {(gap.train.name, gap.last): gap for gap in self.gaps}
        self._after = {(gap.train.name, gap.first): gap for gap in self.gaps}

    def gap_up_to(self, end: tuple[str, int]) -> Gap | None:
        return self._before.get(end)

    def gap_from(self, end: tuple[str, int]) -> Gap | None:
        return self._after.get(end)

    def ending_at(self, end: tuple[str, int] | None) -> Part | None:
        working = self.service.ending.get(End(*end)) if end else None
        return self.parts[working] if working else None

    def feeder(self, part: Part) -> Part | None:
        return self.ending_at(part.working.formation.feeder)

    def follower(self, part: Part) -> Part | None:
        working = self.service.following.get(part.working.end)
        return self.parts[working] if working else None

    def next_train(self, part: Part) -> Part | None:
        """The vehicle's next part with passengers."""
        later = self.follower(part)
        return self.next_train(later) if later and later.train.like else later

    def last_of(self, part: Part) -> Part:
        """The vehicle's last working."""
        while later := self.follower(part):
            part = later
        return part

    def usual(self, part: Part) -> Formation | None:
        """The published formation, if the part starts where a train is published to."""
        is_at_origin = not (part.train.like or part.working.first)
        return usual_formation(self.published, part.name) if is_at_origin else None

    def vehicle_of(self, part: Part) -> str:
        """A part's vehicle in a sentence. Nobody knows one by a train of the day before."""
        day, today = part.train.trip.date, self.published.date
        if day and today and day < today and not part.train.like:
            return f"the vehicle stabled since {format_clock(part.arrival)}"
        return f"the vehicle of {part.name}"

    def is_spare(self, vehicle: str | None) -> bool:
        return vehicle is not None and vehicle not in self.published.named

    def _gaps(self, train: Train) -> Iterator[Gap]:
        parts = self.service.by_train.get(train.name, ())
        edges = [0, *(end for part in parts for end in (part.first, part.last)), len(train.runs)]
        pairs = zip(edges[::2], edges[1::2], strict=True)
        return (Gap(train, first, last) for first, last in pairs if first < last)
