"""The published vehicles: their types, the trains that they work, and where they may be left.

A vehicle's type is the first `vehicle_type` among its published trains. A train *fits* that type,
its own and its `allowed_vehicle_types`. A vehicle with no type fits only the trains whose published
vehicle has none. A turn-round between the same two calls as a published one keeps that one's
`min_time`, and any other takes the station's `turn_time`.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from checkers.timetable.instance.line import Line, Station
from checkers.timetable.instance.links import Links, TurnRound
from checkers.timetable.instance.trains import Stop, Train
from checkers.timetable.plan_file import WrittenTrain
from checkers.timetable.values import Written, given, names, time


class Vehicle(NamedTuple):
    name: str
    type: str | None
    station: str
    ready: int = 0
    """A spare's `from`, or else the published departure of its first train."""
    cost: float | None = None
    """None unless it is a spare."""


class Formation(NamedTuple):
    """Where a train gets its vehicle: from an arrival, or by name. With neither it has its own."""

    arrival: Stop | None = None
    shunted: bool = False
    vehicle: str | None = None


OWN_VEHICLE = Formation()


class Fleet:
    """It is read before incidents cut the trains short."""

    def __init__(self, data: Written, line: Line, trains: dict[str, Train], links: Links) -> None:
        self.vehicles: dict[str, Vehicle] = {}
        self.types: dict[str, str | None] = {}
        """For each train, the type of its published vehicle."""
        self.fitting: dict[str, set[str | None]] = {}
        self.published: dict[Stop, Formation] = {}
        """By each train's first call."""
        self.wanted = Counter[tuple[str, str | None]]()
        """How many vehicles should end the day at each station, by type."""
        self._min_times: dict[tuple[Stop, Stop], int] = {}
        self._add_vehicles(data, trains, links.published_turn_rounds())
        for spare in map(_read_spare, given(data, "spares", ())):
            self.vehicles[spare.name] = spare
            self.wanted[spare.station, spare.type] += 1
        self.depots = {station for station, _ in self.wanted}
        termini = self.depots | {train.calls[-1].place.name for train in trains.values()}
        self.yards = {
            name
            for name, station in line.stations.items()
            if station.sidings or (station.sidings is None and name in termini)
        }

    def _add_vehicles(
        self, data: Written, trains: dict[str, Train], turn_rounds: list[TurnRound]
    ) -> None:
        written = {str(train["name"]): train for train in data["trains"]}
        forms = {turn.first: turn.second for turn in turn_rounds}
        formed = set(forms.values())
        for first in (train for train in trains.values() if train not in formed):
            worked = [first]
            while worked[-1] in forms:
                worked.append(forms[worked[-1]])
            own_types = [_type(written[train.name]) for train in worked]
            kind = next((own for own in own_types if own is not None), None)
            for train, own in zip(worked, own_types, strict=True):
                allowed = names(written[train.name], "allowed_vehicle_types", ())
                self.types[train.name] = kind
                self.fitting[train.name] = {kind, kind if own is None else own, *allowed}
            origin = first.calls[0]
            assert origin.departure
            vehicle = Vehicle(first.name, kind, origin.place.name, origin.departure.planned)
            self.vehicles[first.name] = vehicle
            self.published[first.start] = Formation(vehicle=first.name)
            self.wanted[worked[-1].calls[-1].place.name, kind] += 1
        for turn in turn_rounds:
            self.publish(turn)

    def can_stable(self, station: str) -> bool:
        return station in self.depots or station in self.yards

    def publish(self, turn: TurnRound) -> None:
        """Makes a turn-round count as published."""
        self.published[turn.second.start] = Formation(turn.first.end, turn.shunted)
        self._min_times[turn.first.end, turn.second.start] = turn.min_time
        self.fitting[turn.second.name].add(self.types[turn.first.name])

    def formation(
        self, written: WrittenTrain, start: Stop, ends: Mapping[str, Stop]
    ) -> Formation | None:
        """What a plan's entry says of its vehicle. `ends` has the last stop of each entry."""
        if written.own_vehicle:
            return OWN_VEHICLE
        if written.vehicle is not None:
            return Formation(vehicle=written.vehicle)
        if written.formed_by is None:
            return self.published.get(start)
        arrival = ends.get(written.formed_by)
        return Formation(arrival, written.shunted) if arrival else None

    def turn_round(self, first: Train, second: Train, shunted: bool) -> TurnRound:
        """The turn-round between two parts or empty runs, before any breakdown is added."""
        station = first.calls[-1].place
        assert isinstance(station, Station)
        min_time = self._min_times.get((first.end, second.start), station.turn_time)
        return TurnRound(first, second, min_time, shunted)


def _read_spare(written: Written) -> Vehicle:
    name, station = str(written["name"]), str(written["station"])
    ready, cost = time(written, "from", 0), given(written, "cost", 0)
    return Vehicle(name, _type(written), station, ready, cost)


def _type(written: Written) -> str | None:
    return None if written.get("vehicle_type") is None else str(written["vehicle_type"])
