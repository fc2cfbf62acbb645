"""A controller's pins, tied to the calls and runs that they are about."""

from typing import NamedTuple

from checkers.timetable.instance.line import Line
from checkers.timetable.instance.prices import may_change_service
from checkers.timetable.instance.trains import Call, Run, Train
from checkers.timetable.values import Written, given, names


class Side(NamedTuple):
    """A train, and where a pin holds it. On a section, `call` is the one that it leaves."""

    train: Train
    call: Call | None = None
    run: Run | None = None


class Pin(NamedTuple):
    written: Written
    sides: tuple[Side, ...]
    """Two for an order or a connection."""


def read_pins(data: Written, line: Line, trains: dict[str, Train]) -> list[Pin]:
    pins = []
    for written in given(data, "pins", ()):
        roles = {"train": "visit", "before": "before_visit", "to": "to_visit"}
        sides = tuple(
            _side(written, line, trains[str(written[role])], given(written, visit, 1))
            for role, visit in roles.items()
            if written.get(role) is not None
        )
        if written["type"] == "cancelled" and not may_change_service(data):
            sides[0].train.cancel_cost = sides[0].train.cancel_cost or 0
        if written["type"] == "time" and (call := sides[0].call):
            named = given(written, "event", "departure" if call.departure else "arrival")
            for key, event in call.events():
                event.is_pinned |= key == named or call.platform is None
        pins.append(Pin(written, sides))
    return pins


def _side(written: Written, line: Line, train: Train, visit: int) -> Side:
    if written.get("station") is not None:
        return Side(train, train.call_at(written["station"], visit))
    if written.get("between") is None:
        return Side(train)
    start, end = names(written, "between", ())
    run = train.run_over(line.ways[start, end].section, visit)
    return Side(train, next(call for call in train.calls if call.departure is run.start), run)
