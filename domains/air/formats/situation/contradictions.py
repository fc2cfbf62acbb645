"""Notices that cannot all be true, or be kept."""

from collections.abc import Iterator, Mapping, Sequence

from domains.air.formats import times
from domains.air.problem.clashes import clashes
from domains.air.problem.entities import Flight, Key
from domains.air.problem.facts import (
    Cancellation,
    Delay,
    Diversion,
    Fact,
    Observation,
    Pin,
    Slot,
)
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of
from recovery.situation.notices import Notice
from recovery.situation.situation import Situation
from recovery.text.errors import InputError
from recovery.text.faults import Faults


def require_consistent(problem: Problem, situation: Situation[Fact]) -> None:
    """Raises InputError for each notice that contradicts another, the past or the schedule."""
    faults, obstacles = Faults(), clashes(problem)
    for notice, fault in _contradictions(problem, situation.notices):
        faults.add(InputError(str(notice), fault))
    for pin in situation.pins:
        if isinstance(pin.fact, Pin) and (obstacle := obstacles.get(pin.fact)):
            fix = "Drop or change the pin." if pin.is_new else f"Add --lift {pin.id}."
            faults.add(InputError(str(pin), f"it clashes with {obstacle}. {fix}"))
    for key in _forgotten_diversions(problem):
        fault = (
            f"it has {problem.names.label(key)} diverted, and its aircraft has flown on from there"
        )
        faults.add(
            InputError("--start-from", f"{fault}. Give that diversion again, with --divert.")
        )
    faults.raise_any()


def _forgotten_diversions(problem: Problem) -> Iterator[Key]:
    """The issued plan's diversions that are not in force, though the past needs them."""
    diverted = problem.issued.diverted if problem.issued else frozenset()
    for key in sorted(diverted.difference(problem.diversions)):
        if flight := problem.past.get(key):
            rotation = problem.flown_by[flight.aircraft or ""]
            onward = rotation[rotation.index(flight) + 1 :]
            if onward and onward[0].origin != flight.destination:
                yield key


def _contradictions(
    problem: Problem, notices: Sequence[Notice[Fact]]
) -> Iterator[tuple[Notice[Fact], str]]:
    label, first = problem.names.directory.label, dict[tuple[object, ...], Notice[Fact]]()
    cancelled: Mapping[Key, Notice[Fact]] = {
        notice.fact.key: notice for notice in notices if isinstance(notice.fact, Cancellation)
    }
    for notice in notices:
        fact = notice.fact
        if not isinstance(fact, Delay | Slot | Diversion | Observation):
            continue
        if first.setdefault((notice.kind, notice.subjects), notice) is not notice:
            state = "reported" if isinstance(fact, Observation) else "disrupted"
            yield notice, f"{label(fact.key)} is already {state}. Keep one of the two."
        elif (struck := cancelled.get(fact.key)) and (
            notice.is_new or isinstance(fact, Diversion | Observation)
        ):
            fix = "Drop one of the two." if struck.is_new else f"Add --lift {struck.id}."
            yield notice, f"{label(fact.key)} is cancelled. {fix}"
        elif isinstance(fact, Observation) and _is_in_unclear_zone(problem, fact, notice.text):
            fix = 'Add the time\'s offset from UTC, as in "10:45+01:00".'
            yield notice, f"{label(fact.key)} is diverted to an airport in another zone. {fix}"
        elif isinstance(fact, Observation):
            yield from ((notice, fault) for fault in _impossible(problem, fact))
        elif isinstance(fact, Diversion):
            yield from ((notice, fault) for fault in _impossible_diversion(problem, fact))


def _is_in_unclear_zone(problem: Problem, seen: Observation, text: str) -> bool:
    """Whether a diverted flight's landing was read as the local time of its planned destination."""
    if not (seen.is_arrival and (diversion := problem.diversions.get(seen.key))):
        return False
    airports = diversion.airport, problem.known_flights[seen.key].destination
    offsets = {
        moment_of(seen.time, problem.names.zones.shown_in(at)).utcoffset() for at in airports
    }
    written = text.partition(",")[0].partition("=")[2].strip()
    return len(offsets) > 1 and times.stamp(written).zone is None


def _impossible(problem: Problem, seen: Observation) -> Iterator[str]:
    present = problem.present
    if seen.time > present:
        fix = "Give a later --now, or for what is only expected, --delay."
        yield f"it is after the present, {problem.names.stamp(present)}. {fix}"
    elif problem.past[seen.key].duration <= 0:
        yield "the flight would land before it has left. Correct one of its times."
    elif seen.key in problem.extras and not (
        seen.aircraft or problem.issued_flights[seen.key].aircraft
    ):
        yield 'the issued plan has called this flight off. Say who flew it: add ",aircraft=F-GKXA".'
    elif whereabouts := _elsewhere(problem, problem.past[seen.key]):
        fix = 'Add ",aircraft=" with the one that flew it, or correct the flight before'
        yield f"{whereabouts}. {fix} with --actual or --cancel."


def _impossible_diversion(problem: Problem, diversion: Diversion) -> Iterator[str]:
    key, names = diversion.key, problem.names
    (expected, is_ordered), gone = problem.expected(key), problem.past[key]
    is_seen = any(own.key == key and not own.is_arrival for own in problem.facts_of(Observation))
    due = gone.departure if is_seen else max(expected.departure, problem.delayed_departure(key))
    if diversion.arrival and diversion.arrival <= due:
        leaves = names.stamp(due, gone.origin)
        yield f"it would land before it leaves at {leaves}. Correct the time, or add --actual."
    elif not (is_ordered or key in problem.observed):
        yield "it was not to be flown. Say when it left, and who flew it, with --actual."
    elif whereabouts := _elsewhere(problem, gone):
        yield f"{whereabouts}. Say who flew it with --actual, or correct the flight before."


def _elsewhere(problem: Problem, observed: Flight) -> str | None:
    """Where an observed flight's aircraft is instead, by a flight that is only assumed."""
    aircraft = problem.aircraft[observed.aircraft or ""]
    rotation = problem.flown_by[aircraft.id]
    if aircraft.is_surface or not (place := rotation.index(observed)):
        return None
    before, names = rotation[place - 1], problem.names
    is_in_place = before.destination == observed.origin and before.arrival <= observed.departure
    if is_in_place or before.key in problem.observed:
        return None
    landing = f"{before.destination} at {names.stamp(before.arrival, before.destination)}"
    return f"{aircraft.id} is taken to land from {names.label(before.key)} in {landing}"
