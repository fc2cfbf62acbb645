"""What ties trains together: connections, and the turn-rounds that make them one vehicle."""

from typing import NamedTuple

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.line import Line
from domains.rail.formats.timetable.trains import Call, Train, TurnRound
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
    most = NEVER if written.max_time is None else written.max_time
    if most < written.min_time:
        raise (spot / "max_time").error('it is less than "min_time". Raise it.')
    return Connection(
        feeder, arrival, onward, departure, written.min_time, most, written.break_cost
    )


def resolve_vehicles(
    written: list[schema.TurnRound], trains: dict[str, Train], spot: Spot
) -> list[list[Train]]:
    """Each vehicle's trains, in order."""
    for number, turn in enumerate(written):
        _add_turn_round(turn, trains, spot / number)
    vehicles = [[train] for train in trains.values() if not train.formed_by]
    for vehicle in vehicles:
        while vehicle[-1].forms:
            vehicle.append(vehicle[-1].forms.second)
    return vehicles


def _add_turn_round(written: schema.TurnRound, trains: dict[str, Train], spot: Spot) -> None:
    first = (spot / "from").look_up(written.first, trains, NO_TRAIN)
    second = (spot / "to").look_up(written.second, trains, NO_TRAIN)
    if first.forms or second.formed_by:
        taken = f"{first.name} forms" if first.forms else f"{second.name} is formed by"
        raise spot.error(f"{taken} another train already. Keep one turn-round.")
    end, start = first.calls[-1], second.calls[0]
    if end.place is not start.place:
        problem = f"{first.name} ends at {end.place.name}, but {second.name} starts at"
        raise spot.error(f"{problem} {start.place.name}. Name trains that meet.")
    if end.has_departure or start.has_arrival:
        fix = (
            f'Remove the last "departure" of {first.name} and the first "arrival" of {second.name}.'
        )
        raise spot.error(f"the turn-round says how long the vehicle stays. {fix}")
    if not written.shunted and end.track is not start.track:
        problem = f"{first.name} and {second.name} are planned at different platforms."
        raise spot.error(f'{problem} Plan the same one, or add "shunted": true.')
    if _leads_to(second, first):
        problem = f"the turn-rounds from {second.name} lead back to it, in a cycle."
        raise spot.error(f"{problem} Remove one of them.")
    _require_in_order(first, end, second, start, spot)
    first.forms = second.formed_by = TurnRound(first, second, written.min_time, written.shunted)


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
