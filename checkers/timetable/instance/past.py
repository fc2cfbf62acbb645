"""Which events have already happened, and when."""

from collections.abc import Iterable

from checkers.timetable.instance.links import TurnRound
from checkers.timetable.instance.trains import Train


def mark_past(trains: Iterable[Train], turn_rounds: list[TurnRound], now: int) -> None:
    """`trains` lists each train after the one that forms it."""
    formed_by = {turn.second: turn for turn in turn_rounds}
    expected_end: dict[Train, int] = {}
    for train in trains:
        delay = 0
        if turn := formed_by.get(train):
            delay = max(0, expected_end[turn.first] + turn.min_time - train.calls[0].entry.planned)
        expected_end[train] = _mark_train(train, delay, now)


def _mark_train(train: Train, delay: int, now: int) -> int:
    """Carries the delay along the train, and returns the expected time of its last event."""
    expected = 0
    for call in train.calls:
        on_the_way = call.run.breakdown if call.run else None
        for event, breakdown in (call.arrival, on_the_way), (call.departure, call.breakdown):
            if event:
                delay = max(delay + (breakdown or 0), event.late_by or 0)
                expected = event.planned + delay
                if expected < now:
                    event.happened_at = expected
    return expected
