"""What ties trains together: connections and dependencies, turn-rounds and couplings."""

from itertools import pairwise, product
from typing import NamedTuple

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.line import Line
from domains.rail.formats.timetable.trains import Call, Event, Train, TurnRound
from domains.rail.model.graph import NEVER
from recovery.text.clock import DAY, format_clock
from recovery.text.spot import Spot

NO_TRAIN = "there is no train"


class Connection(NamedTuple):
    feeder: Train
    arrival: Call
    onward: Train
    departure: Call
    least: int
    most: int
    break_cost: float | None
    kind: str = "connection"
    """Or "dependency", "coupling" or "pin". These need not lead from an arrival to a departure."""
    from_departure: bool = False
    to_arrival: bool = False

    @property
    def earlier(self) -> Event:
        return self.arrival.end if self.from_departure else self.arrival.start

    @property
    def later(self) -> Event:
        return self.departure.start if self.to_arrival else self.departure.end


def resolve_connection(
    written: schema.Connection, line: Line, trains: dict[str, Train], spot: Spot
) -> Connection:
    station = line.place(written.station, spot / "station")
    feeder = (spot / "from").look_up(written.feeder, trains, NO_TRAIN)
    onward = (spot / "to").look_up(written.onward, trains, NO_TRAIN)
    if feeder is onward:
        raise (spot / "to").error(f"{feeder.name} cannot connect with itself. Name another train.")
    arrival = feeder.call_at(station, written.from_visit, spot, "from_visit")
    departure = onward.call_at(station, written.to_visit, spot, "to_visit")
    fix = "Name a station where both trains stop."
    if arrival.is_pass or not arrival.has_arrival:
        raise (spot / "from").error(f"{feeder.name} has no arrival at {station.name}. {fix}")
    if departure.is_pass or not departure.has_departure:
        raise (spot / "to").error(f"{onward.name} has no departure at {station.name}. {fix}")
    _require_in_order(feeder, arrival, onward, departure, spot)
    return Connection(feeder, arrival, onward, departure, *_terms(written, spot))


def resolve_dependency(
    written: schema.Dependency, line: Line, trains: dict[str, Train], spot: Spot
) -> Connection:
    first, earlier = _event(written.earlier, line, trains, spot / "from")
    second, later = _event(written.later, line, trains, spot / "to")
    if first is second:
        raise (spot / "to").error(f"{first.name} cannot depend on itself. Name another train.")
    sides = written.earlier.event == "departure", written.later.event == "arrival"
    least, most, cost = _terms(written, spot)
    return Connection(first, earlier, second, later, least, most, cost, "dependency", *sides)


def _event(
    written: schema.TrainEvent, line: Line, trains: dict[str, Train], spot: Spot
) -> tuple[Train, Call]:
    train = (spot / "train").look_up(written.train, trains, NO_TRAIN)
    call = train.call_at(line.place(written.station, spot / "station"), written.visit, spot)
    if call.place.is_junction or not getattr(call, f"has_{written.event}"):
        problem = f"{train.name} has no {written.event} at a station {call.place.name}."
        raise (spot / "event").error(f"{problem} Name another event.")
    return train, call


def _terms(
    written: schema.Connection | schema.Dependency, spot: Spot
) -> tuple[int, int, float | None]:
    most = NEVER if written.max_time is None else written.max_time
    if most < written.min_time:
        raise (spot / "max_time").error('it is less than "min_time". Raise it.')
    return written.min_time, most, written.break_cost


def add_coupling(
    written: schema.Coupling, trains: dict[str, Train], spot: Spot
) -> list[Connection]:
    """The first to arrive turns round into the last to leave. The others keep their order."""
    arriving = [
        (t, t.calls[-1]) for t in (spot / "from").look_up_all(written.arriving, trains, NO_TRAIN)
    ]
    leaving = [
        (t, t.calls[0]) for t in (spot / "to").look_up_all(written.leaving, trains, NO_TRAIN)
    ]
    for side in arriving, leaving:
        side.sort(key=lambda pair: pair[1].start.planned)
    for (first, _), (second, _) in product(arriving, leaving):
        _require_turning(first, second, spot, is_shunted=False)
    _turn(TurnRound(arriving[0][0], leaving[-1][0], written.min_time, False))
    if len(arriving) == len(leaving) == 1:
        return []
    for train, call in arriving + leaving:
        if train.cancel_cost is not None:
            problem = f"{train.name} splits or merges, so it cannot be cancelled."
            raise spot.error(f'{problem} Remove its "cancel_cost".')
        assert call.track, "A train ends at a station."
        call.allowed, call.is_covered, gap = (
            [call.track],
            call is not arriving[0][1],
            call.track.separation,
        )
    steps = [(*pair, gap, False, True) for pair in pairwise(arriving)]
    steps += [(arriving[-1], leaving[0], written.min_time, False, False)]
    steps += [(*pair, gap, True, False) for pair in pairwise(leaving)]
    ties = [
        Connection(*a, *b, least, NEVER, None, "coupling", *sides) for a, b, least, *sides in steps
    ]
    for tie in ties:
        tie.later.awaits += ((tie.earlier, tie.least),)
    return ties


def vehicles_of(trains: dict[str, Train]) -> list[list[Train]]:
    """Each vehicle's trains, in order."""
    vehicles = [[train] for train in trains.values() if not train.formed_by]
    for vehicle in vehicles:
        while vehicle[-1].forms:
            vehicle.append(vehicle[-1].forms.second)
    return vehicles


def add_turn_round(written: schema.TurnRound, trains: dict[str, Train], spot: Spot) -> None:
    first = (spot / "from").look_up(written.first, trains, NO_TRAIN)
    second = (spot / "to").look_up(written.second, trains, NO_TRAIN)
    _require_turning(first, second, spot, is_shunted=written.shunted)
    _turn(TurnRound(first, second, written.min_time, written.shunted))


def _turn(turn: TurnRound) -> None:
    turn.first.forms = turn.second.formed_by = turn
    turn.second.calls[0].is_covered = not turn.shunted


def _require_turning(first: Train, second: Train, spot: Spot, *, is_shunted: bool) -> None:
    end, start = first.calls[-1], second.calls[0]
    forms = first.forms or end.is_covered
    if forms or second.formed_by or start.is_covered:
        taken = f"{first.name} forms" if forms else f"{second.name} is formed by"
        raise spot.error(f"{taken} another train already. Keep one turn-round or coupling.")
    if end.place is not start.place:
        problem = f"{first.name} ends at {end.place.name}, but {second.name} starts at"
        raise spot.error(f"{problem} {start.place.name}. Name trains that meet.")
    if end.has_departure or start.has_arrival:
        fix = (
            f'Remove the last "departure" of {first.name} and the first "arrival" of {second.name}.'
        )
        raise spot.error(f"the turn-round says how long the vehicle stays. {fix}")
    if not is_shunted and end.track is not start.track:
        problem = f"{first.name} and {second.name} are planned at different platforms."
        raise spot.error(f'{problem} Plan the same one, or a turn-round with "shunted": true.')
    if _leads_to(second, first):
        problem = f"the turn-rounds from {second.name} lead back to it, in a cycle."
        raise spot.error(f"{problem} Remove one of them.")
    _require_in_order(first, end, second, start, spot)


def _leads_to(train: Train, goal: Train) -> bool:
    while train is not goal and train.forms:
        train = train.forms.second
    return train is goal


def _require_in_order(first: Train, end: Call, second: Train, start: Call, spot: Spot) -> None:
    arrival, departure = end.start.planned, start.end.planned
    if departure < arrival:
        raise spot.error(
            f"time runs backwards: {second.name} leaves at {format_clock(departure)}, before "
            f"{first.name} arrives at {format_clock(arrival)}. Correct it, or if that is after "
            f'midnight, write its times from "{format_clock(departure + DAY)}" on.'
        )
