"""From connections, dependencies, turn-rounds and couplings as they are written to links."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.names import NO_TRAIN, call_at, place_named, train_named
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Line
from domains.rail.problem.links import Connection, Coupling, TurnRound, Vehicle
from domains.rail.problem.trains import Call, Train
from recovery.text.clock import DAY, format_clock
from recovery.text.faults import Faults
from recovery.text.spot import Spot


class Links:
    def __init__(self, line: Line, trains: Mapping[str, Train]) -> None:
        self._line, self._trains = line, trains
        self.connections: list[Connection] = []
        self.couplings: list[Coupling] = []
        self.turn_rounds: list[TurnRound] = []
        self.spares: dict[str, Vehicle] = {}
        self._forms: dict[Train, Train] = {}
        self._tied: set[Call] = set()
        """The first and last calls that a turn-round or a coupling has."""

    def add_all(self, file: schema.TimetableFile, top: Spot, faults: Faults) -> None:
        readers: dict[str, Callable[[Any, Spot], None]] = {
            "turn_rounds": self._add_turn_round,
            "connections": self._add_connection,
            "dependencies": self._add_dependency,
            "couplings": self._add_coupling,
            "spares": self._add_spare,
        }
        for key, add in readers.items():
            for number, written in enumerate(getattr(file, key)):
                with faults.caught():
                    add(written, top / key / number)

    def _add_connection(self, written: schema.Connection, spot: Spot) -> None:
        station = place_named(self._line, written.station, spot / "station")
        feeder = train_named(self._trains, written.feeder, spot / "from")
        onward = train_named(self._trains, written.onward, spot / "to")
        if feeder is onward:
            problem = f"{feeder.name} cannot connect with itself."
            raise (spot / "to").error(f"{problem} Name another train.")
        arrival = call_at(feeder, station, written.from_visit, spot, "from_visit")
        departure = call_at(onward, station, written.to_visit, spot, "to_visit")
        fix = "Name a station where both trains stop."
        if arrival.is_pass or not arrival.has_arrival:
            raise (spot / "from").error(f"{feeder.name} has no arrival at {station.name}. {fix}")
        if departure.is_pass or not departure.has_departure:
            raise (spot / "to").error(f"{onward.name} has no departure at {station.name}. {fix}")
        _require_in_order(feeder, arrival, onward, departure, spot)
        terms = _terms(written, spot)
        self.connections.append(Connection(feeder, arrival, onward, departure, *terms))

    def _add_dependency(self, written: schema.Dependency, spot: Spot) -> None:
        first, earlier = self._event(written.earlier, spot / "from")
        second, later = self._event(written.later, spot / "to")
        if first is second:
            raise (spot / "to").error(f"{first.name} cannot depend on itself. Name another train.")
        sides = written.earlier.event == "departure", written.later.event == "arrival"
        terms = _terms(written, spot)
        self.connections.append(
            Connection(first, earlier, second, later, *terms, "dependency", *sides)
        )

    def _event(self, written: schema.TrainEvent, spot: Spot) -> tuple[Train, Call]:
        train = train_named(self._trains, written.train, spot / "train")
        place = place_named(self._line, written.station, spot / "station")
        call = call_at(train, place, written.visit, spot)
        if place.is_junction or not getattr(call, f"has_{written.event}"):
            problem = f"{train.name} has no {written.event} at a station {place.name}."
            raise (spot / "event").error(f"{problem} Name another event.")
        return train, call

    def _add_coupling(self, written: schema.Coupling, spot: Spot) -> None:
        """The first to arrive turns round into the last to leave. The others keep their order."""
        arriving = self._members(written.arriving, -1, spot / "from")
        leaving = self._members(written.leaving, 0, spot / "to")
        for (first, _), (second, _) in product(arriving, leaving):
            self._require_turning(first, second, spot, is_shunted=False)
        coupling = Coupling([t for t, _ in arriving], [t for t, _ in leaving], written.min_time)
        self._turn(coupling.turn_round())
        if len(arriving) == len(leaving) == 1:
            return
        for train, call in arriving + leaving:
            if train.cancel_cost is not None:
                problem = f"{train.name} splits or merges, so it cannot be cancelled."
                raise spot.error(f'{problem} Remove its "cancel_cost".')
            self._tied.add(call)
        self.couplings.append(coupling)
        self.connections += coupling.ties()

    def _members(self, names: list[str], end: int, spot: Spot) -> list[tuple[Train, Call]]:
        """One side of a coupling, in its planned order."""
        trains = spot.look_up_all(names, self._trains, NO_TRAIN)
        return sorted(((t, t.calls[end]) for t in trains), key=lambda pair: pair[1].start.planned)

    def _add_turn_round(self, written: schema.TurnRound, spot: Spot) -> None:
        first = train_named(self._trains, written.first, spot / "from")
        second = train_named(self._trains, written.second, spot / "to")
        self._require_turning(first, second, spot, is_shunted=written.shunted)
        self._turn(TurnRound(first, second, written.min_time, written.shunted))

    def _add_spare(self, written: schema.Spare, spot: Spot) -> None:
        station = place_named(self._line, written.station, spot / "station")
        if station.is_junction:
            raise (spot / "station").error(f"{station.name} is a junction. Name a station.")
        if written.name in self._trains:
            raise (spot / "name").error(f"a train is called {written.name}. Give another name.")
        spare = Vehicle(
            written.name, station.name, written.vehicle_type, written.start, written.cost
        )
        (spot / "name").define(written.name, spare, self.spares)

    def _turn(self, turn: TurnRound) -> None:
        self.turn_rounds.append(turn)
        self._forms[turn.first] = turn.second
        self._tied |= {turn.first.calls[-1], turn.second.calls[0]}

    def _require_turning(
        self, first: Train, second: Train, spot: Spot, *, is_shunted: bool
    ) -> None:
        end, start = first.calls[-1], second.calls[0]
        if self._tied & {end, start}:
            taken = f"{first.name} forms" if end in self._tied else f"{second.name} is formed by"
            raise spot.error(f"{taken} another train already. Keep one turn-round or coupling.")
        if end.place is not start.place:
            problem = f"{first.name} ends at {end.place.name}, but {second.name} starts at"
            raise spot.error(f"{problem} {start.place.name}. Name trains that meet.")
        if end.has_departure or start.has_arrival:
            times = f'the last "departure" of {first.name} and the first "arrival" of {second.name}'
            raise spot.error(f"the turn-round says how long the vehicle stays. Remove {times}.")
        if not is_shunted and end.track is not start.track:
            problem = f"{first.name} and {second.name} are planned at different platforms."
            raise spot.error(f'{problem} Plan the same one, or a turn-round with "shunted": true.')
        if is_shunted and end.place.sidings == 0:
            problem = f"{end.place.name} has no sidings for the vehicle of {first.name}."
            raise spot.error(f'{problem} Raise its "sidings", or remove "shunted".')
        if self._leads_to(second, first):
            problem = f"the turn-rounds from {second.name} lead back to it, in a cycle."
            raise spot.error(f"{problem} Remove one of them.")
        _require_in_order(first, end, second, start, spot)

    def _leads_to(self, train: Train, goal: Train) -> bool:
        while train is not goal and train in self._forms:
            train = self._forms[train]
        return train is goal


def _terms(
    written: schema.Connection | schema.Dependency, spot: Spot
) -> tuple[int, int, float | None]:
    most = NEVER if written.max_time is None else written.max_time
    if most < written.min_time:
        raise (spot / "max_time").error('it is less than "min_time". Raise it.')
    return written.min_time, most, written.break_cost


def _require_in_order(first: Train, end: Call, second: Train, start: Call, spot: Spot) -> None:
    arrival, departure = end.start.planned, start.end.planned
    if departure < arrival:
        raise spot.error(
            f"time runs backwards: {second.name} leaves at {format_clock(departure)}, before "
            f"{first.name} arrives at {format_clock(arrival)}. Correct it, or if that is after "
            f'midnight, write its times from "{format_clock(departure + DAY)}" on.'
        )
