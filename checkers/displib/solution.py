"""Reading a DISPLIB solution, and tying each event to its operation and its train's others."""

from dataclasses import dataclass
from typing import Any

from checkers.displib.problem import Operation, Problem
from checkers.displib.shape import ShapeChecker
from recovery.text.document import Document
from recovery.text.words import shown

_EVENT_KEYS = ("time", "train", "operation")
_LARGEST = 2**63 - 1


@dataclass(slots=True)
class Event:
    """The start of one operation, at a position in the solution's list."""

    position: int
    time: int
    train: int
    index: int
    """The operation's number within its train."""
    operation: Operation | None = None
    """The operation, or None if the problem has no such one."""
    # Positions, not events: objects that refer to each other would keep the collector busy.
    before: int | None = None
    """The position of the same train's previous event."""
    after: int | None = None


@dataclass(frozen=True)
class Solution:
    """A DISPLIB solution whose format has been checked."""

    events: list[Event]
    last_events: dict[int, Event]
    """The last event of each train."""
    claimed_cost: float | None


def read_solution(problem: Problem, document: Document) -> Solution:
    """The solution in `document`, or an InputError if it breaks the format."""
    shape, data = ShapeChecker(document, "solution_format"), document.data
    shape.need_object(data, (), ("events", "objective_value"), required=("events",))
    shape.need_list(data["events"], ("events",))
    if type(data.get("objective_value", 0)) not in (int, float):
        fault = f"{shown(data['objective_value'])} is not a number."
        raise shape.error(("objective_value",), f"{fault} Write the cost, or leave the key out.")
    events = [_read_event(shape, event, position) for position, event in enumerate(data["events"])]
    return Solution(events, _link(problem, events), data.get("objective_value"))


def _read_event(shape: ShapeChecker, written: Any, position: int) -> Event:
    if not _is_plainly_valid(written):
        shape.need_object(written, ("events", position), _EVENT_KEYS, required=_EVENT_KEYS)
        for key in _EVENT_KEYS:
            # A negative number breaks a rule of the plan, not the format.
            shape.need_integer(written[key], ("events", position, key), -_LARGEST, _LARGEST)
    return Event(position, written["time"], written["train"], written["operation"])


def _is_plainly_valid(written: Any) -> bool:
    """A fast test of an event. One that fails it goes through the checks that say why."""
    if type(written) is not dict or len(written) != len(_EVENT_KEYS):
        return False
    for key in _EVENT_KEYS:
        value = written.get(key)
        if type(value) is not int or not 0 <= value <= _LARGEST:
            return False
    return True


def _link(problem: Problem, events: list[Event]) -> dict[int, Event]:
    """Fills in each event's operation and neighbours, and returns each train's last event."""
    latest: dict[int, Event] = {}
    for event in events:
        if not 0 <= event.train < len(problem.trains):
            continue
        operations = problem.trains[event.train]
        if 0 <= event.index < len(operations):
            event.operation = operations[event.index]
        if previous := latest.get(event.train):
            event.before, previous.after = previous.position, event.position
        latest[event.train] = event
    return latest
