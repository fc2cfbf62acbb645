"""Cuts trains short, as incidents and the issued plan demand, but never where they have been."""

from collections.abc import Collection, Mapping

from checkers.timetable.instance.trains import Call, Train

Made = Collection[tuple[int, str]]
"""Events that have happened, each as its call's number and its name."""


def curtail(
    trains: dict[str, Train], cancelled: Mapping[str, Made], now: int, notice: int
) -> set[str]:
    """Returns the names of the trains of which nothing is left."""
    withdrawn = set()
    for name, train in trains.items():
        stops = [call for call in train.calls if not call.passes]
        wanted = [call for call in stops if not _is_dropped(train, call, now, notice)]
        if name in cancelled:
            wanted = _around(train, stops, cancelled[name])
        elif len(wanted) < len(stops):
            wanted += _around(train, stops, _known(train, now))
        else:
            continue
        if len(numbers := {call.number for call in wanted}) > 1:
            _cut(train, min(numbers), max(numbers))
        else:
            withdrawn.add(name)
    return withdrawn


def _is_dropped(train: Train, call: Call, now: int, notice: int) -> bool:
    """What the issued plan cuts off stays so, once it is too late to take that back."""
    if call.is_skipped or not train.issued_ends:
        return call.is_skipped
    first, last = train.issued_ends
    if call.number < first:
        return train.calls[0].entry.planned < now + notice
    return call.number > last and (train.calls[last].entry.issued or 0) < now


def _known(train: Train, now: int) -> Made:
    return {
        (call.number, key)
        for call in train.calls
        for key, event in call.events()
        if event.observed is not None or (event.issued is not None and event.issued < now)
    }


def _around(train: Train, stops: list[Call], made: Made) -> list[Call]:
    """The stops before and after all the calls that the train has reached or is bound for."""
    rejoins = {d.first: d.last for d in train.detours.values() if d.number in train.issued_detours}
    reached = [number for number, _ in made]
    reached += [
        rejoins.get(number, number + 1)
        for number, key in made
        if key == "departure" and number < len(train.calls) - 1
    ]
    if not reached:
        return []
    before = [call for call in stops if call.number <= min(reached)]
    return [before[-1], next(call for call in stops if call.number >= max(reached))]


def _cut(train: Train, first: int, last: int) -> None:
    start, *between, end = calls = train.calls[first : last + 1]
    if first:
        start.arrival = start.run = start.breakdown = None
    if end is not train.calls[-1]:
        end.departure = end.breakdown = None
    for call in between:
        if call.is_skipped and call.departure:
            call.passes, call.min_dwell, call.max_dwell = True, 1, None
            call.departure.planned = call.entry.planned
    train.calls = calls
    train.detours = {
        number: detour._replace(first=detour.first - first, last=detour.last - first)
        for number, detour in train.detours.items()
        if first <= detour.first and detour.last <= last
    }
