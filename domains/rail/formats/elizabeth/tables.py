"""A plan as the contest's tables SCHEDULE and ROLLING_STOCK_DUTY."""

from collections.abc import Iterator
from functools import lru_cache

from checkers.elizabeth import Plan
from recovery.text.clock import DAY, REMEMBERED
from recovery.text.writing import csv_table

SCHEDULE = (
    *("TRAIN_COURSE_ID", "SEQ", "REV_SEQ", "NODE", "ARRIVAL_SECONDS", "ARRIVAL_HHMMSS"),
    *("DEPARTURE_SECONDS", "DEPARTURE_HHMMSS", "Track", "Activity"),
)
DUTIES = (
    *("DUTY_ID", "SEQ", "REV_SEQ", "Comp idx", "START_TIME_SECONDS", "START_TIME_HHMMSS"),
    *("END_TIME_SECONDS", "END_TIME_HHMMSS", "START_NODE", "END_NODE", "EVENT_TYPE"),
    "TRAIN_COURSE_ID",
)


def tables_of(plan: Plan) -> list[bytes]:
    return [csv_table(SCHEDULE, _calls(plan)), csv_table(DUTIES, _duties(plan))]


def _calls(plan: Plan) -> Iterator[tuple[object, ...]]:
    for name, calls in plan.courses.items():
        for number, call in enumerate(calls, 1):
            arrival = _time(call.arrival) if number > 1 else (None, None)
            departure = _time(call.departure) if number < len(calls) else (None, None)
            place, activity = (number, len(calls) + 1 - number), "STOP" if call.stops else "PASS"
            yield name, *place, call.node, *arrival, *departure, call.track, activity


def _duties(plan: Plan) -> Iterator[tuple[object, ...]]:
    for duty, names in plan.duties.items():
        events, end = list[tuple[object, ...]](), None
        for name in names:
            start = plan.courses[name][0]
            if end:
                times = *_time(end.arrival), *_time(start.departure)
                events.append((*times, end.node, start.node, "CHANGE_END", None))
            end = plan.courses[name][-1]
            times = *_time(start.departure), *_time(end.arrival)
            events.append((*times, start.node, end.node, "TRAIN", name))
        for index, event in enumerate(events):
            yield duty, index + 1, len(events) - index, index, *event


@lru_cache(REMEMBERED)
def _time(seconds: int) -> tuple[int, str]:
    days, rest = divmod(seconds, DAY)
    clock = f"{rest // 3600:02}:{rest // 60 % 60:02}:{rest % 60:02}"
    return seconds, f"{days}d {clock}" if days else clock
