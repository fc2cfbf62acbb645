"""When each event of a train was to be expected, with no other train about."""

from collections.abc import Iterator, Mapping, Sequence

from domains.rail.problem.entity import NEVER
from domains.rail.problem.remembering import remembered
from domains.rail.problem.trains import Call, Event, Run, Train


def ready(event: Event, is_continued: bool) -> int:
    """The time of the issued plan, or else of the timetable, and no sooner than a delay allows."""
    if not is_continued:
        return event.planned + event.delay
    if event.issued is None:
        return NEVER
    return max(event.issued, event.planned + event.delay) if event.delay else event.issued


def due(stay: Call | Run, began: int, is_continued: bool) -> int:
    """When a stay that began at this time was to end."""
    planned = max(0, stay.end.planned - stay.start.planned)
    if is_continued:
        duration = _issued_duration(stay, planned)
    else:
        restrictions = stay.track.restrictions if stay.track else ()
        restricted = (r.min_run for r in restrictions if r.start <= began < r.until)
        duration = max(planned, *restricted, 0) + stay.breakdown
    return max(began + duration, ready(stay.end, is_continued))


def _issued_duration(stay: Call | Run, planned: int) -> int:
    """A wait in the issued plan absorbs a delay, and holds the breakdowns that were known."""
    least = stay.least - stay.issued_gain if isinstance(stay, Run) else stay.least
    duration = max(planned, least) if isinstance(stay, Run) else planned
    if stay.start.issued is not None and stay.end.issued is not None:
        duration = min(duration, stay.end.issued - stay.start.issued)
    broken_down = min(least, planned) + stay.breakdown if stay.breakdown else 0
    return max(duration, broken_down, 0)


def up_to_last_observation(
    train: Train, observed: Mapping[object, int], is_continued: bool
) -> dict[Event, int]:
    """The train's times that far. In a gap it is no later than at its next observation."""
    inputs = is_continued, [observed.get(event.key) for event in train.events()]
    return remembered(train, "known", inputs, lambda: _filled_in(train, observed, is_continued))


def _filled_in(
    train: Train, observed: Mapping[object, int], is_continued: bool
) -> dict[Event, int]:
    events, times, began = train.events(), dict[Event, int](), 0
    ending = {stay.end: stay for stay in train.stays() if stay.start is not stay.end}
    for seen in (event for event in events if event.key in observed):
        time, gap = observed[seen.key], events[len(times) : events.index(seen)]
        least = _least_times([ending.get(event) for event in (*gap, seen)], time - began)
        for number, event in enumerate(gap):
            stay = ending.get(event)
            expected = due(stay, began, is_continued) if stay else ready(event, is_continued)
            usual = event.planned if event.issued is None else event.issued
            likely = min(expected, max(usual, event.planned + time - seen.planned))
            latest = time - sum(least[number + 1 :])
            began = times[event] = min(max(likely, began + least[number]), latest)
        began = times[seen] = time
    return times


def _least_times(stays: Sequence[Call | Run | None], span: int) -> list[int]:
    """How long each stay lasted at least. Runs that cannot fit into the span shrink alike."""
    least = [
        max(0, min(stay.least - stay.issued_gain, stay.end.planned - stay.start.planned))
        if isinstance(stay, Run)
        else 0
        for stay in stays
    ]
    total = sum(least)
    return [own * span // total for own in least] if total > span else least


def is_as_issued(train: Train, known: Mapping[Event, int], now: int) -> bool:
    """Whether nothing that has been reported corrects the train's past in the issued plan."""
    too_soon = remembered(train, "issued too soon", None, lambda: list(_issued_too_soon(train)))
    if any(time < now and event not in known for event, time in too_soon):
        return False
    return not known or all(known.get(e, e.issued) == e.issued for e in train.events())


def _issued_too_soon(train: Train) -> Iterator[tuple[Event, int]]:
    """The events that the issued plan has before they are due, with its times."""
    ending = {stay.end: stay for stay in train.stays() if stay.start is not stay.end}
    for event in train.events():
        if (stay := ending.get(event)) is None:
            soonest = ready(event, True)
        else:
            soonest = NEVER if stay.start.issued is None else due(stay, stay.start.issued, True)
        if event.issued is not None and event.issued < soonest:
            yield event, event.issued
