"""A guess at the plan before there is one, from which the first weights come."""

from collections.abc import Iterator

from domains.rail.methods.passengers.bound import closed_periods
from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.scope import is_disturbed
from domains.rail.problem.service.course import Course
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Run, Train

LONGEST_HOLD = 20 * 60
"""A train that a closure would hold for longer is taken to be turned short, if it may be."""


def forecast_alone(timetable: Timetable) -> Journeys:
    """Each train as if it were alone. Empty if all would run as published."""
    trains = [own for own in timetable.trains if not (own.like or own.is_cancelled)]
    disturbed = {train for train in trains if is_disturbed(timetable, train)}
    if not disturbed and not timetable.withdrawn:
        return {}
    journeys = {train: as_planned(train) for train in trains if train not in disturbed}
    for train in (own for own in trains if own in disturbed):
        for part in _parts(timetable, train) if timetable.prices.service else [train]:
            passings = Course(timetable, part, {}).passings(part.calls[0].number)
            journeys[part] = [Visit(own.arrival, own.departure, None, None) for own in passings]
    return journeys


def _parts(timetable: Timetable, train: Train) -> Iterator[Train]:
    blocked = [n for n, run in enumerate(train.runs) if _is_blocked(run, timetable.now)]
    if not blocked:
        yield train
        return
    turning = [n for n, call in enumerate(train.calls) if call.place.can_turn and not call.is_pass]
    if last := max((n for n in turning if n <= blocked[0]), default=0):
        yield train.between(0, last)
    if (first := min((n for n in turning if n > blocked[-1]), default=NEVER)) < len(train.runs):
        yield train.between(first, len(train.runs))


def _is_blocked(run: Run, now: int) -> bool:
    periods = () if run.start.is_past else closed_periods(run.section, now)
    return any(a < run.end.planned and run.start.planned + LONGEST_HOLD < b for a, b in periods)
