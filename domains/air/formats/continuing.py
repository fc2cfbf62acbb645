"""Planning again: from the published schedule, an issued plan and all flags, to a new problem."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from checkers.roadef import Problem, Solution
from checkers.roadef.airline import Names, Schedule
from checkers.roadef.issued.baseline import baseline, misfits, with_created
from checkers.roadef.problem import Flight
from checkers.roadef.wording import counted
from domains.air.formats.incidents import disrupted, overruled
from domains.air.formats.record import Record
from recovery.plugins import Incidents
from recovery.text.errors import InputError


def continued(
    schedule: Schedule, issued: Solution, record: Record, incidents: Incidents
) -> Schedule:
    problem = schedule.problem
    if misfit := next(misfits(problem, issued), None):
        fault = f"this plan was not made for this instance. {misfit.message}"
        raise InputError("--start-from", f"{fault} Name the plan that was issued.")
    names = issued.wording
    if not isinstance(names, Names):
        names = Names.of_roadef(with_created(problem, issued, {}))
    created = [flight.key for flight in issued.flights if flight.key not in problem.flights]
    delays = {key: record.created_delays.get(names.label(key), 0) for key in created}
    published = Schedule(with_created(problem, issued, delays), names)
    news = disrupted(published, incidents, keeps_latest=True)
    present = overruled(Schedule(baseline(news, issued), names), incidents)
    return Schedule(replace(present, notes=(*present.notes, *_given_up(present))), names)


def _given_up(problem: Problem) -> Iterator[str]:
    """They are in no cost and no count, which would read as if all were well."""
    assert problem.issued
    stranded = sum(problem.itineraries[party].passengers for party in problem.issued.stranded)
    if lost := stranded + sum(problem.issued.cancelled.values()):
        yield (
            f"The issued plan has cancelled or stranded {counted(lost, 'passenger')}. "
            "Planning again does not bring them to their destination, even if seats come free."
        )


def created_delays(
    schedule: Schedule, original: Problem, flights: Iterable[Flight]
) -> dict[str, int]:
    """Of the flights that earlier rounds have created."""
    problem, names = schedule
    published = problem.published.flights
    return {
        names.label(flight.key): delay
        for flight in flights
        if flight.key in published and flight.key not in original.flights
        if (delay := flight.departure - published[flight.key].departure) > 0
    }
