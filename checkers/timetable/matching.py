"""The rules `trains`, `detour` and `calls`: a plan has the trains and calls of its instance."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.trains import Call, Detour, Train
from checkers.timetable.plan import Plan
from checkers.timetable.plan_file import WrittenCall, WrittenTrain
from recovery.verdict import Violation


def match(timetable: Timetable, written: list[WrittenTrain]) -> tuple[Plan, list[Violation]]:
    """The part of the plan that fits the instance, and why the rest does not."""
    counts = Counter(train.name for train in written)
    plan, found = Plan(), list(_same_trains(timetable, counts))
    for name, calls, numbers in written:
        if name in timetable.withdrawn and calls is not None:
            message = f"Train {name} runs, but an incident has cancelled it."
            found.append(Violation("cancellation", message, (name,)))
        train = timetable.trains.get(name)
        if train is None or counts[name] > 1:
            continue
        if calls is None:
            plan.cancelled.append(train)
            continue
        detours, way = train.taken(numbers), train.way(numbers)
        expected = [call for _, call in way]
        faults = list(_possible_detours(train, detours, numbers))
        faults = faults or list(_same_places(train, expected, calls))
        if faults := faults or list(_same_keys(train, expected, calls)):
            found += faults
        else:
            plan.add(train, way, calls)
            plan.detours += [(train, detour) for detour in detours]
    return plan, found


def _possible_detours(
    train: Train, detours: list[Detour], numbers: Sequence[int]
) -> Iterator[Violation]:
    who, takes = (train.name,), f"Train {train.name} takes"
    if len(detours) < len(numbers):
        yield Violation("detour", f"{takes} a detour that it does not have.", who)
    if any(one.last > other.first for one, other in pairwise(detours)):
        yield Violation("detour", f"{takes} two detours that overlap.", who)
    expected = {detour.number for detour in train.expected_detours()}
    for detour in train.taken(expected.symmetric_difference(numbers)):
        fork = train.calls[detour.first]
        if fork.departure and fork.departure.is_past:
            way = "another way" if detour.number in expected else "a detour"
            message = f"{takes} {way} from {fork.place.name}, which it has already left."
            yield Violation("past", message, who, fork.place.name, fork.departure.happened_at)


def _same_trains(timetable: Timetable, counts: Counter[str]) -> Iterator[Violation]:
    for name, count in counts.items():
        if name not in timetable.trains and name not in timetable.withdrawn:
            yield Violation("trains", f"Train {name} is not in the timetable.", (name,))
        elif count > 1:
            yield Violation("trains", f"Train {name} is listed {count} times.", (name,))
    for name in timetable.trains:
        if name not in counts:
            yield Violation("trains", f"Train {name} is missing from the plan.", (name,))


def _same_places(
    train: Train, expected: list[Call], calls: list[WrittenCall]
) -> Iterator[Violation]:
    """A train's first wrong call: the calls after it are out of step."""
    who = (train.name,)
    for number, (call, written) in enumerate(zip(expected, calls, strict=False), start=1):
        if written.station != (where := call.place.name):
            message = f"Call {number} of train {train.name} is at {written.station}, not {where}."
            yield Violation("calls", message, who, where, call.entry.planned)
            return
    if len(calls) < len(expected):
        call = expected[len(calls)]
        message = f"The calls of train {train.name} end before the one at {call.place.name}."
        yield Violation("calls", message, who, call.place.name, call.entry.planned)
    elif len(calls) > len(expected):
        extra, last = calls[len(expected)], train.calls[-1].place.name
        message = f"Train {train.name} goes on to {extra.station}, but should end at {last}."
        yield Violation("calls", message, who, extra.station, extra.arrival)


def _same_keys(train: Train, expected: list[Call], calls: list[WrittenCall]) -> Iterator[Violation]:
    for call, written in zip(expected, calls, strict=True):
        if (call.arrival is None) != (written.arrival is None):
            yield _wrong_key(train, call, written, "arrival")
        if (call.departure is None) != (written.departure is None):
            yield _wrong_key(train, call, written, "departure")
        if (call.platform is None) != (written.platform is None):
            yield _wrong_key(train, call, written, "platform")
        if (call.run is None) != (written.track is None):
            yield _wrong_key(train, call, written, "track")


def _wrong_key(train: Train, call: Call, written: WrittenCall, key: str) -> Violation:
    fault = "needs" if getattr(written, key) is None else "must not have"
    message = f'The call of train {train.name} at {call.place.name} {fault} the key "{key}".'
    return Violation("calls", message, (train.name,), call.place.name, call.entry.planned)
