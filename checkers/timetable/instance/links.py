"""What ties one train to another: connections, dependencies, turn-rounds and couplings."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from checkers.timetable.instance.line import Station
from checkers.timetable.instance.trains import Call, Train
from checkers.timetable.values import Written, duration, given, names


@dataclass(frozen=True)
class Connection:
    feeder: Train
    arriving: Call
    onward: Train
    departing: Call
    min_time: int
    max_time: int | None
    break_cost: float | None
    rule: str = "connection"
    """Or "dependency", or "coupling". These name their own events."""
    events: tuple[str, str] = ("arrival", "departure")


@dataclass(frozen=True)
class TurnRound:
    first: Train
    second: Train
    min_time: int
    shunted: bool


class Coupling(NamedTuple):
    """The trains that still come to a coupling, and the turn-round that holds its platform."""

    arriving: list[Train]
    leaving: list[Train]
    turn: TurnRound | None


class Links:
    """The links of the published timetable, less those that a situation makes void."""

    def __init__(self, data: Written, trains: dict[str, Train]) -> None:
        self.turn_rounds = _read_turn_rounds(data, trains)
        self.connections = [_read_connection(one, trains) for one in given(data, "connections", ())]
        self.connections += (_read_dependency(o, trains) for o in given(data, "dependencies", ()))
        self._couplings = [
            (
                _members(one, "from", trains),
                _members(one, "to", trains),
                duration(one, "min_time", 0),
            )
            for one in given(data, "couplings", ())
        ]
        self._ends = {train: (train.calls[0], train.calls[-1]) for train in trains.values()}
        self.splits_and_merges: list[Coupling] = []

    def published_turn_rounds(self) -> list[TurnRound]:
        """With those of the couplings. Ask before any are dropped."""
        return self.turn_rounds + [
            TurnRound(arriving[0][0], leaving[-1][0], min_time, False)
            for arriving, leaving, min_time in self._couplings
        ]

    def keep_those_of(self, trains: Iterable[Train]) -> None:
        """Drops the links of the trains, stops and events that have been cancelled.

        A coupling holds among the trains that still come to it.
        """
        left = set(trains)

        def has(train: Train, call: Call, key: str) -> bool:
            is_passed = call.is_skipped and call.passes
            return train in left and call in train.calls and getattr(call, key) and not is_passed

        self.connections = [
            link
            for link in self.connections
            if has(link.feeder, link.arriving, link.events[0])
            and has(link.onward, link.departing, link.events[1])
        ]
        self.turn_rounds = [
            turn
            for turn in self.turn_rounds
            if has(turn.first, self._ends[turn.first][1], "arrival")
            and has(turn.second, self._ends[turn.second][0], "departure")
        ]
        for arriving, leaving, min_time in self._couplings:
            is_renaming, held = len(arriving) + len(leaving) == 2, None
            arriving = [(train, call) for train, call in arriving if has(train, call, "arrival")]
            leaving = [(train, call) for train, call in leaving if has(train, call, "departure")]
            if arriving and leaving:
                held, ties = _couple(arriving, leaving, min_time)
                self.turn_rounds.append(held)
                self.connections += ties
            if not is_renaming:
                sides = [train for train, _ in arriving], [train for train, _ in leaving]
                self.splits_and_merges.append(Coupling(*sides, held))

    def release(self, now: int) -> None:
        """Drops what would bind a settled train, or one that is known to have left."""
        self.connections = [
            link
            for link in self.connections
            if link.break_cost is not None or not (link.feeder.is_settled or link.onward.is_settled)
        ]
        self.turn_rounds = [turn for turn in self.turn_rounds if _holds(turn, now)]
        formed = {turn.second.calls[0] for turn in self.turn_rounds}
        for tie in (link for link in self.connections if link.rule == "coupling"):
            tie.departing.is_coupled |= tie.departing not in formed


def _holds(turn: TurnRound, now: int) -> bool:
    if turn.first.is_settled or turn.second.is_settled or turn.second.is_observed:
        return False
    arrival, departure = turn.first.calls[-1].entry.issued, turn.second.calls[0].entry.issued
    return departure is None or departure >= now or (arrival is not None and arrival <= departure)


def _members(written: Written, side: str, trains: dict[str, Train]) -> list[tuple[Train, Call]]:
    """One side of a coupling, in its planned order."""
    own = (trains[name] for name in dict.fromkeys(names(written, side, ())))
    pairs = ((train, train.calls[-1 if side == "from" else 0]) for train in own)
    return sorted(pairs, key=lambda pair: pair[1].entry.planned)


def _couple(
    arriving: list[tuple[Train, Call]], leaving: list[tuple[Train, Call]], min_time: int
) -> tuple[TurnRound, list[Connection]]:
    """The turn-round that holds the platform, and the order of the events within it."""
    members = arriving + leaving
    turn, ties = TurnRound(arriving[0][0], leaving[-1][0], min_time, False), []
    for (train, call), (following, then) in pairwise(members) if len(members) > 2 else ():
        assert isinstance(call.place, Station) and call.platform
        events = (
            "arrival" if call.arrival else "departure",
            "arrival" if then.arrival else "departure",
        )
        gap = call.place.platforms[call.platform].separation if events[0] == events[1] else min_time
        call.allowed_platforms = then.allowed_platforms = (call.platform,)
        then.is_coupled, then.entry.awaits = then is not leaving[-1][1], (call.entry, gap)
        ties.append(Connection(train, call, following, then, gap, None, None, "coupling", events))
    return turn, ties


def _read_turn_rounds(data: Written, trains: dict[str, Train]) -> list[TurnRound]:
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


def _read_dependency(written: Written, trains: dict[str, Train]) -> Connection:
    def end(side: Written) -> tuple[Train, Call]:
        train = trains[str(side["train"])]
        return train, train.call_at(side["station"], given(side, "visit", 1))

    earlier, later = written["from"], written["to"]
    times = duration(written, "min_time", 0), duration(written, "max_time", None)
    events = earlier["event"], later["event"]
    return Connection(
        *end(earlier), *end(later), *times, written.get("break_cost"), "dependency", events
    )
