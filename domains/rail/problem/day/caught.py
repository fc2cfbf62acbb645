"""The trains that a closure finds on its tracks."""

from collections.abc import Iterator

from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import listed


def caught_notes(timetable: Timetable) -> Iterator[str]:
    """A plan lets them run on, which only the controller can know to be safe."""
    caught: dict[str, list[str]] = {}
    for train in timetable.trains:
        if train.calls[0].end.is_past and not train.calls[-1].start.is_past:
            for stay in (own for own in train.stays() if _is_caught(own, timetable.now)):
                caught.setdefault(stay.where.name, []).append(train.name)
            yield from _shut_out(train, timetable.now)
    for where, names in caught.items():
        who = f"Train {names[0]} is" if len(names) == 1 else f"Trains {listed(names)} are"
        yield (
            f"{who} already on a closed track of {where}. The plan lets a train there run on: "
            "if one cannot, say so with --breakdown."
        )


def _shut_out(train: Train, now: int) -> Iterator[str]:
    for run, call in zip(train.runs, train.calls[1:], strict=True):
        due = max(now, call.start.planned)
        closed = (any(a <= due < b for a, b in own.closures) for own in call.allowed)
        if run.start.is_past and not run.end.is_past and call.allowed and all(closed):
            yield (
                f"Train {train.name} is on the line to {call.place.name}, which is closed, and "
                "must stand there. To let it in, begin the closure later or leave a platform open."
            )


def _is_caught(stay: Call | Run, now: int) -> bool:
    closures = stay.taken.closures if stay.taken and not stay.end.is_past else ()
    return any(start <= max(now, stay.end.planned - 1) and now < until for start, until in closures)
