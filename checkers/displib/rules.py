"""The rules of a DISPLIB plan, one function each."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from checkers.displib.problem import Problem
from checkers.displib.solution import Event, Solution
from recovery.verdict import Violation

Lock = tuple[Event, float]
"""The event that took a resource, and the time from which other trains may have it."""


def violations(problem: Problem, solution: Solution) -> list[Violation]:
    """A solution's violations in the official verifier's order: by event, then as listed here."""
    events = solution.events
    at_events = [
        *time_order(events),
        *bad_reference(problem, events),
        *start_lb(events),
        *start_ub(events),
        *min_duration(events),
        *not_successor(events),
        *not_entry(events),
        *resource_conflict(events),
    ]
    at_events.sort(key=lambda violation: violation.event or 0)
    return [*at_events, *every_train_finishes(problem, solution)]


def time_order(events: list[Event]) -> Iterator[Violation]:
    """Going down the list, time never decreases."""
    for above, event in pairwise(events):
        if event.time < above.time:
            yield _at(event, "time_order", f"but is listed after an event at {above.time}")


def bad_reference(problem: Problem, events: list[Event]) -> Iterator[Violation]:
    """Each event names a train and an operation that exist."""
    for event in events:
        if event.operation is None:
            missing = "operation" if 0 <= event.train < len(problem.trains) else "train"
            yield _at(event, "bad_reference", f"but the problem has no such {missing}")


def start_lb(events: list[Event]) -> Iterator[Violation]:
    """No operation starts before its lower bound."""
    for event in events:
        if event.operation and event.time < (bound := event.operation.get("start_lb", 0)):
            yield _at(event, "start_lb", f"before its earliest start, {bound}")


def start_ub(events: list[Event]) -> Iterator[Violation]:
    """No operation starts after its upper bound."""
    for event in events:
        if event.operation and event.time > (bound := event.operation.get("start_ub", event.time)):
            yield _at(event, "start_ub", f"after its latest start, {bound}")


def min_duration(events: list[Event]) -> Iterator[Violation]:
    """A train stays in each operation for its least duration."""
    for event in events:
        if event.operation and event.after is not None:
            following, least = events[event.after], event.operation.get("min_duration", 0)
            if following.time < event.time + least:
                fault = f"but operation {event.index} lasts from {event.time} for at least {least}"
                yield _at(following, "min_duration", fault)


def not_successor(events: list[Event]) -> Iterator[Violation]:
    """A train goes from each operation to one of its successors."""
    for event in events:
        if event.operation and event.after is not None:
            following = events[event.after]
            if following.operation and following.index not in event.operation["successors"]:
                fault = f"but that is not a successor of operation {event.index}"
                yield _at(following, "not_successor", fault)


def not_entry(events: list[Event]) -> Iterator[Violation]:
    """A train's first event is its entry."""
    for event in events:
        if event.before is None and event.operation and event.index != 0:
            yield _at(event, "not_entry", "but has not started its entry, operation 0")


def resource_conflict(events: list[Event]) -> Iterator[Violation]:
    """A train takes a resource only once every other train has left and released it."""
    locks: dict[str, list[Lock]] = {}
    for event in events:
        if not event.operation or "resources" not in event.operation:
            continue
        left = inf if event.after is None else events[event.after].time
        clashes: dict[int, tuple[str, Lock]] = {}
        for item in event.operation["resources"]:
            resource = item["resource"]
            standing = [(event, left + item.get("release_time", 0))]
            for lock in locks.get(resource, ()):
                holder, free_from = lock
                if event.time < free_from or _is_still_there(holder, event):
                    if holder.train != event.train:
                        if not _follows_on(events, event, resource, holder):
                            clashes.setdefault(holder.train, (resource, lock))
                        if _is_stranded(holder):
                            continue  # Reported once, not for every train that comes later.
                    standing.append(lock)
            locks[resource] = standing
        if clashes:
            yield _conflict(event, list(clashes.values()))


def every_train_finishes(problem: Problem, solution: Solution) -> Iterator[Violation]:
    """Every train has events, and the last is its exit."""
    for train, operations in enumerate(problem.trains):
        last, who = solution.last_events.get(train), (f"train {train}",)
        if last is None:
            yield Violation("train_missing", f"Train {train} has no events.", who)
        elif last.operation and last.operation["successors"]:
            message = (
                f"Train {train} ends in operation {last.index}, "
                f"not in its exit, operation {len(operations) - 1}."
            )
            yield Violation("not_finished", message, who, f"operation {last.index}", last.time)


def _is_still_there(holder: Event, event: Event) -> bool:
    """Whether the holder has not moved on. At equal times, the order of the list decides."""
    return holder.after is None or holder.after > event.position


def _is_stranded(holder: Event) -> bool:
    """Whether the train's events end here, short of its exit."""
    return holder.after is None and bool(holder.operation and holder.operation["successors"])


def _follows_on(events: list[Event], event: Event, resource: str, holder: Event) -> bool:
    """Whether a clash only repeats a fault further up: of time order, or over this resource."""
    if holder.time > event.time:
        return True
    previous = None if event.before is None else events[event.before].operation
    return any(item["resource"] == resource for item in (previous or {}).get("resources", ()))


def _conflict(event: Event, clashes: list[tuple[str, Lock]]) -> Violation:
    resource, (holder, free_from) = clashes[0]
    if holder.after is None:
        state = "never leaves it"
    elif event.time < free_from:
        state = f"keeps it shut until {free_from}"
    else:
        state = f"leaves it only further down the list, at event {holder.after}"
    message = f'{_starts(event)}, which needs "{resource}", but train {holder.train} {state}.'
    who = (f"train {event.train}", *(f"train {other.train}" for _, (other, _) in clashes))
    return Violation("resource_conflict", message, who, resource, event.time, event.position)


def _at(event: Event, rule: str, fault: str) -> Violation:
    who, where = (f"train {event.train}",), f"operation {event.index}"
    return Violation(rule, f"{_starts(event)}, {fault}.", who, where, event.time, event.position)


def _starts(event: Event) -> str:
    return (
        f"In event {event.position}, train {event.train} starts "
        f"operation {event.index} at time {event.time}"
    )
