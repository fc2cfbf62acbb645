"""What ties one train to another: connections and turn-rounds."""

from collections.abc import Iterable
from dataclasses import dataclass

from checkers.timetable.instance.trains import Call, Train
from checkers.timetable.values import Written, duration, given


@dataclass(frozen=True)
class Connection:
    feeder: Train
    arriving: Call
    onward: Train
    departing: Call
    min_time: int
    max_time: int | None
    break_cost: float | None


@dataclass(frozen=True)
class TurnRound:
    first: Train
    second: Train
    min_time: int
    shunted: bool


def read_connections(data: Written, trains: dict[str, Train]) -> list[Connection]:
    return [_read_connection(written, trains) for written in given(data, "connections", ())]


def read_turn_rounds(data: Written, trains: dict[str, Train]) -> list[TurnRound]:
    return [
        TurnRound(
            trains[str(written["from"])],
            trains[str(written["to"])],
            duration(written, "min_time", 0),
            given(written, "shunted", False),
        )
        for written in given(data, "turn_rounds", ())
    ]


def vehicles(trains: Iterable[Train], turn_rounds: list[TurnRound]) -> dict[Train, Train]:
    """The first train of each train's vehicle."""
    forms = {turn.first: turn.second for turn in turn_rounds}
    formed = set(forms.values())
    vehicle_of = {}
    for first in trains:
        train = None if first in formed else first
        while train:
            vehicle_of[train] = first
            train = forms.get(train)
    return vehicle_of


def _read_connection(written: Written, trains: dict[str, Train]) -> Connection:
    feeder, onward = trains[str(written["from"])], trains[str(written["to"])]
    return Connection(
        feeder,
        feeder.call_at(written["station"], given(written, "from_visit", 1)),
        onward,
        onward.call_at(written["station"], given(written, "to_visit", 1)),
        duration(written, "min_time", 0),
        duration(written, "max_time", None),
        written.get("break_cost"),
    )
