"""The instance, with every default resolved and every incident tied to what it strikes."""

from dataclasses import dataclass

from checkers.timetable.instance.incidents import add_incidents
from checkers.timetable.instance.line import Capacity, read_line
from checkers.timetable.instance.links import (
    Connection,
    TurnRound,
    read_connections,
    read_coupling,
    read_turn_rounds,
    vehicles,
)
from checkers.timetable.instance.past import replay
from checkers.timetable.instance.pins import Pin, read_pins
from checkers.timetable.instance.prices import Prices, read_prices
from checkers.timetable.instance.trains import Train, read_trains
from checkers.timetable.values import given, time
from recovery.text.document import Document


@dataclass(frozen=True)
class Timetable:
    trains: dict[str, Train]
    connections: list[Connection]
    turn_rounds: list[TurnRound]
    vehicles: dict[Train, Train]
    """For each train, the first train of its vehicle."""
    now: int
    prices: Prices
    capacities: dict[str, Capacity]
    pins: list[Pin]


def read_timetable(document: Document) -> Timetable:
    """The instance in `document`, which must have been validated."""
    data = document.data
    line = read_line(data)
    trains = read_trains(data, line)
    add_incidents(data, line, trains)
    turn_rounds, connections = read_turn_rounds(data, trains), read_connections(data, trains)
    for turn, ties in (read_coupling(written, trains) for written in given(data, "couplings", ())):
        turn_rounds.append(turn)
        connections += ties
    vehicle_of = vehicles(trains.values(), turn_rounds)
    now = time(data, "now", 0)
    replay(list(trains.values()), turn_rounds, vehicle_of, now)
    prices, pins = read_prices(data), read_pins(data, line, trains)
    return Timetable(
        trains, connections, turn_rounds, vehicle_of, now, prices, line.capacities, pins
    )
