"""The timetable as GTFS sees it: trips and their stop times, each tied to calls of trains."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from domains.rail.problem.trains import Call, Portion, StopTime, Train, Trip

TrainCall = tuple[Train, Call]


@dataclass(eq=False)
class TripStop:
    """A row of stop_times.txt."""

    station: str
    stop_id: str | None
    sequence: int | None
    arrival: int
    departure: int
    calls: list[TrainCall]
    """Two where the trip goes on as another train."""
    arriving: TrainCall | None
    leaving: TrainCall | None
    """The calls whose arrival and departure are this row's. A call may stand for several rows."""


@dataclass(eq=False)
class TripRun:
    """One trip on one day, or one run of a frequency. It may be several trains in a row."""

    trip: Trip
    parts: list[tuple[Train, Portion | None]] = field(default_factory=list)

    @property
    def trains(self) -> list[Train]:
        return [train for train, _ in self.parts]

    @property
    def name(self) -> str:
        train, portion = self.parts[0]
        return (portion or train).name

    @property
    def start(self) -> int:
        return self.parts[0][0].calls[0].end.planned

    @property
    def end(self) -> int:
        return self.parts[-1][0].calls[-1].start.planned

    @cached_property
    def stops(self) -> list[TripStop]:
        found: dict[object, TripStop] = {}
        for stop in (stop for part in self.parts for stop in _stops(*part)):
            before = found.setdefault(stop if stop.sequence is None else stop.sequence, stop)
            if before is not stop:
                before.calls += stop.calls
                before.departure, before.leaving = stop.departure, stop.leaving
        return list(found.values())


def trip_runs(trains: Iterable[Train], portions: Sequence[Portion] = ()) -> list[TripRun]:
    """The trains' trips, in their order. A train without a trip_id is a trip of its own."""
    runs, coupled = dict[object, TripRun](), defaultdict[str, list[Portion]](list)
    for own in portions:
        coupled[own.train].append(own)
    for train in trains:
        for portion in None, *coupled[train.name] * (not train.addition):
            trip = (portion or train).trip
            if train.addition == "added_train":  # one by flag is published under its name
                trip = trip._replace(id=trip.id or train.name)
            run = runs.setdefault(key_of(trip) if trip.id else train, TripRun(trip))
            run.parts.append((train, portion))
    for run in runs.values():
        run.parts.sort(key=lambda part: part[0].calls[0].end.planned)
    return list(runs.values())


def key_of(trip: Trip) -> tuple[str | None, int | None, str | None]:
    return trip.id, trip.start_time, trip.date


def _stops(train: Train, portion: Portion | None) -> Iterator[TripStop]:
    for number, call in enumerate(call for call in train.calls if not call.is_pass):
        rows = call.stop_times
        arrival = rows[0].arrival if rows else call.start.planned
        departure = rows[-1].departure if rows else call.end.planned
        if portion:
            rows = (StopTime(None, portion.sequences[number], arrival, departure),)
        rows = rows or (StopTime(call.stop_id, call.stop_sequence, arrival, departure),)
        for row in rows:
            arriving = (train, call) if call.has_arrival and row is rows[0] else None
            leaving = (train, call) if call.has_departure and row is rows[-1] else None
            yield TripStop(call.place.name, *row, [(train, call)], arriving, leaving)
