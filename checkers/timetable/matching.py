"""The rules by which a plan has the trains and calls of its instance, or stretches of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from checkers.timetable.formations import form
from checkers.timetable.instance import Timetable
from checkers.timetable.instance.parts import continue_empty_run, empty_run, part_of, stretch
from checkers.timetable.instance.service import Service
from checkers.timetable.instance.trains import Call, Detour, Train
from checkers.timetable.plan import Part, Plan
from checkers.timetable.plan_file import WrittenCall, WrittenTrain
from checkers.timetable.rules.wording import at_start
from recovery.verdict import Violation


def match(timetable: Timetable, written: list[WrittenTrain]) -> tuple[Plan, list[Violation]]:
    """The part of the plan that fits the instance, and why the rest does not."""
    service, plan = timetable.service, Plan(timetable.turn_rounds, timetable.vehicles)
    counts = Counter(entry.name for entry in written)
    found = list(_same_trains(timetable, written, counts))
    for entry in written:
        name = entry.name if entry.part_of is None else entry.part_of
        if name in timetable.withdrawn and entry.calls is not None and entry.like is None:
            message = f"Train {name} runs, but an incident has cancelled it."
            found.append(Violation("cancellation", message, (name,)))
        if not service and (faults := list(_changes_of_service(entry))):
            found += faults
        elif counts[entry.name] > 1 or (_is_further(entry) and _is_published(timetable, entry)):
            continue
        elif service and entry.like is not None:
            found += _add_empty_run(service, plan, entry, entry.like)
        elif train := timetable.trains.get(name):
            if entry.calls is None:
                plan.cancelled.append(train)
            elif service:
                found += _add_part(service, plan, train, entry)
            else:
                found += _add(plan, train, entry, 0)
    if service:
        found += _cut_trains(plan)
        plan.is_complete = not found
        unformed = form(service, plan)
        found += unformed if plan.is_complete else ()
    return plan, found


def _is_further(entry: WrittenTrain) -> bool:
    """Whether it is a later part or an empty run."""
    return entry.part_of is not None or entry.like is not None


def _is_published(timetable: Timetable, entry: WrittenTrain) -> bool:
    return entry.name in timetable.trains or entry.name in timetable.withdrawn


def _changes_of_service(entry: WrittenTrain) -> Iterator[Violation]:
    """The keys that only a timetable with `lost_stop` allows."""

    def refusal(what: str) -> str:
        return f'Train {entry.name} {what}, which needs "lost_stop" in the timetable\'s "costs".'

    who = (entry.name,)
    if entry.part_of is not None:
        yield Violation("part", refusal(f"runs as a part of train {entry.part_of}"), who)
    if entry.like is not None:
        yield Violation("empty_run", refusal("runs empty"), who)
    if entry.formed_by is not None or entry.vehicle is not None or entry.own_vehicle:
        yield Violation("vehicle", refusal("is given its vehicle by the plan"), who)
    for call in entry.calls or ():
        if call.skipped:
            message = refusal(f"skips {call.station}")
            yield Violation("skip", message, who, call.station, call.arrival)


def _add(plan: Plan, train: Train, entry: WrittenTrain, skip_gain: int) -> list[Violation]:
    numbers, calls = entry.detours, entry.calls or []
    detours, way = train.taken(numbers), train.way(numbers)
    expected = [call for _, call in way]
    faults = list(_possible_detours(train, detours, numbers))
    faults = faults or list(_same_places(train, expected, calls))
    if not (faults := faults or list(_same_keys(train, expected, calls))):
        plan.add(train, way, entry, skip_gain)
        plan.detours += [(train, detour) for detour in detours]
    return faults


def _add_part(service: Service, plan: Plan, train: Train, entry: WrittenTrain) -> list[Violation]:
    way, calls = train.way(entry.detours), entry.calls or []
    first, last = train.calls[0], train.calls[-1]
    if len(calls) < len(way):
        if own := stretch(way, calls, passing=("start", "end")):
            first, last = own[0][1], own[-1][1]
        elif calls:  # so that the fault is found at the first call that is out of step
            stops = (call for call in train.calls[:-1] if not call.passes)
            first = next((call for call in stops if call.place.name == calls[0].station), first)
    part = part_of(train, first.number, last.number, entry.name)
    return _add(plan, part, entry, service.skip_gain)


def _add_empty_run(service: Service, plan: Plan, entry: WrittenTrain, name: str) -> list[Violation]:
    like, calls, who = service.published_train(name), entry.calls or [], (entry.name,)
    if not like:
        message = f"Empty run {entry.name} follows train {name}, which is not in the timetable."
        return [Violation("empty_run", message, who)]
    if entry.detours or not (way := stretch(like.way(()), calls)):
        message = f"Empty run {entry.name} does not follow train {name} between two of its stops."
        where, when = (calls[0].station, calls[0].departure) if calls else (None, None)
        return [Violation("empty_run", message, who, where, when)]
    first, last = way[0][1].number, way[-1][1].number
    same = (own for own in service.parts if own.like == name and own.start == (entry.name, first))
    issued = next(same, None)
    leaves = issued.calls[0].entry.planned if issued else calls[0].departure or 0
    run = empty_run(entry.name, like, first, last, leaves)
    if issued:
        continue_empty_run(run, issued)
    return _add(plan, run, entry, 0)


def _cut_trains(plan: Plan) -> Iterator[Violation]:
    """Finds the events that are cut off. A train's parts are apart, and the first has its name."""
    cut, cancelled = defaultdict[Train, list[Part]](list), set(plan.cancelled)
    for part in (part for part in plan.parts if part.train.part_of):
        cut[part.train.whole].append(part)
    for part in (part for part in plan.parts if part.train in cut):
        cut[part.train].append(part)
    for train, parts in cut.items():
        parts.sort(key=lambda part: part.train.start)
        made = {event for part in parts for call in part.train.calls for _, event in call.events()}
        plan.cut_off |= {event for call in train.calls for _, event in call.events()} - made
        if train in cancelled:
            yield at_start("part", parts[0], f"but train {train.name} is listed as cancelled")
        for one, other in pairwise(parts):
            if one.train.end >= other.train.start:
                fault = f"but train {one.train.name} runs to {one.visits[-1].where}"
                yield at_start("part", other, f"{fault}, and two parts need a run between them")
            elif other.train.name == train.name:
                yield at_start("part", one, f"but only the first part may be named {train.name}")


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


def _same_trains(
    timetable: Timetable, written: list[WrittenTrain], counts: Counter[str]
) -> Iterator[Violation]:
    for name, entry in {entry.name: entry for entry in written}.items():
        whole = name if entry.part_of is None else entry.part_of
        is_known = whole in timetable.trains or whole in timetable.withdrawn
        if not is_known and entry.like is None:
            yield Violation("trains", f"Train {whole} is not in the timetable.", (name,))
        elif counts[name] > 1:
            yield Violation("trains", f"Train {name} is listed {counts[name]} times.", (name,))
        elif _is_further(entry) and _is_published(timetable, entry):
            message = f"Train {name} is published. A later part or an empty run needs another name."
            yield Violation("trains", message, (name,))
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
