"""The rules `trains` and `calls`: a plan is about the trains and calls of its instance."""

from collections import Counter
from collections.abc import Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.trains import Call, Train
from checkers.timetable.plan import Plan
from checkers.timetable.plan_file import WrittenCall, WrittenTrain
from recovery.verdict import Violation


def match(timetable: Timetable, written: list[WrittenTrain]) -> tuple[Plan, list[Violation]]:
    """The part of the plan that fits the instance, and why the rest does not."""
    counts = Counter(train.name for train in written)
    plan, found = Plan(), list(_same_trains(timetable, counts))
    for name, calls in written:
        train = timetable.trains.get(name)
        if train is None or counts[name] > 1:
            continue
        if calls is None:
            plan.cancelled.append(train)
        elif faults := list(_same_places(train, calls)) or list(_same_keys(train, calls)):
            found += faults
        else:
            plan.add(train, calls)
    return plan, found


def _same_trains(timetable: Timetable, counts: Counter[str]) -> Iterator[Violation]:
    for name, count in counts.items():
        if name not in timetable.trains:
            yield Violation("trains", f"Train {name} is not in the timetable.", (name,))
        elif count > 1:
            yield Violation("trains", f"Train {name} is listed {count} times.", (name,))
    for name in timetable.trains:
        if name not in counts:
            yield Violation("trains", f"Train {name} is missing from the plan.", (name,))


def _same_places(train: Train, calls: list[WrittenCall]) -> Iterator[Violation]:
    """Only the first difference: the calls after it are out of step."""
    who = (train.name,)
    for number, (call, written) in enumerate(zip(train.calls, calls, strict=False), start=1):
        if written.station != (where := call.place.name):
            message = f"Call {number} of train {train.name} is at {written.station}, not {where}."
            yield Violation("calls", message, who, where, call.entry.planned)
            return
    if len(calls) < len(train.calls):
        call = train.calls[len(calls)]
        message = f"The calls of train {train.name} end before the one at {call.place.name}."
        yield Violation("calls", message, who, call.place.name, call.entry.planned)
    elif len(calls) > len(train.calls):
        extra, last = calls[len(train.calls)], train.calls[-1].place.name
        message = f"Train {train.name} goes on to {extra.station}, but should end at {last}."
        yield Violation("calls", message, who, extra.station, extra.arrival)


def _same_keys(train: Train, calls: list[WrittenCall]) -> Iterator[Violation]:
    for call, written in zip(train.calls, calls, strict=True):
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
