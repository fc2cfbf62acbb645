"""A plan's parts, empty runs and formations. What is read has been found well-formed."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from domains.rail.formats.timetable.plans import (
    ISSUED,
    Written,
    as_run,
    extents_in,
    is_possible,
    visits_of,
)
from domains.rail.problem.journeys import Journeys, Visit, as_planned, carried_over
from domains.rail.problem.service.cutting import part_names
from domains.rail.problem.service.empty_runs import empty_run
from domains.rail.problem.service.told import usual_formation
from domains.rail.problem.service.workings import OWN_VEHICLE, End, Formation, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.plugins import PlanData
from recovery.text.errors import InputError


class _Listed(NamedTuple):
    """A part or an empty run as a plan has it."""

    train: Train
    visits: Sequence[Visit]
    written: Written


def service_in(
    timetable: Timetable, plan: PlanData, cancelled: Container[str]
) -> tuple[Service, Journeys]:
    """A plan's service, and its visits in terms of the published trains.

    Raises InputError if it is not a plan for this timetable. `cancelled` is as for `extents_in`.
    """
    written = {str(own["name"]): own for own in plan["trains"]}
    extents = extents_in(timetable.published, plan, cancelled)
    listed = [_Listed(t, own, written.get(t.name, {})) for t, own in extents.items() if own]
    further = list(_further(timetable, plan))
    ends = {str(own.written.get("name")): _end(own.train) for own in listed + further}
    workings = (
        Working(train.whole_name, train.calls[0].number, train.calls[-1].number, formation)
        for train, _, entry in listed + further
        for formation in [_formation(timetable, train, entry, ends)]
    )
    service = Service.of(workings, {t.name: t for t, _, _ in further if _is_new(timetable, t)})
    return service, {**extents, **{_named(timetable, service, t): v for t, v, _ in further}}


def _is_new(timetable: Timetable, train: Train) -> bool:
    """Whether this is an empty run that the timetable does not have."""
    known = timetable.named.get(train.name)
    return bool(train.like) and not (known and known.key is train.key)


def _end(train: Train) -> End:
    return End(train.whole_name, train.calls[-1].number)


def _named(timetable: Timetable, service: Service, piece: Train) -> Train:
    """A later part gets the name that a worked timetable gives it, whatever the plan calls it."""
    if not piece.part_of:
        return piece
    parts = service.by_train[piece.part_of]
    names = part_names(timetable, timetable.published.named[piece.part_of], parts)
    return replace(piece, name=names[[part.first for part in parts].index(piece.calls[0].number)])


def _further(timetable: Timetable, plan: PlanData) -> Iterator[_Listed]:
    for entry in plan["trains"]:
        if (source := entry.get("part_of") or entry.get("like")) is None or not entry.get("calls"):
            continue
        visits = [visit for _, visit in visits_of(entry)]
        published = timetable.published.named.get(str(source))
        train = published and visits and as_run(published, entry)
        if published and train and entry.get("like") is not None:
            train = _empty_run(timetable, published, train, str(entry["name"]), visits[0].departure)
        elif train:
            train = replace(train, part_of=train.name)
        if not train or not all(is_possible(train, visits)):
            raise _misfit(f"runs {entry['name']} in a way that the timetable does not have")
        yield _Listed(train, visits, entry)


def _empty_run(timetable: Timetable, like: Train, way: Train, name: str, leaves: int) -> Train:
    """The issued plan's run of that name, if this is it."""
    first, last = way.calls[0].number, way.calls[-1].number
    issued = timetable.named.get(name)
    is_same_way = issued and (issued.like, issued.calls[0].number) == (like.name, first)
    if issued and is_same_way and last <= issued.calls[-1].number:
        return issued.stretch(first, last)
    return empty_run(timetable.line, like, first, last, leaves, name)


def _formation(
    timetable: Timetable, train: Train, written: Written, ends: Mapping[str, End]
) -> Formation:
    if (feeder := written.get("formed_by")) is not None:
        if str(feeder) not in ends:
            raise _misfit(f"forms {written['name']} by {feeder}, which it does not run")
        return Formation(ends[str(feeder)], bool(written.get("shunted")))
    if (vehicle := written.get("vehicle")) is not None:
        published = timetable.published
        begins = (own := published.named.get(str(vehicle))) and not published.turn_before(own)
        if not begins and all(spare.name != str(vehicle) for spare in published.spares):
            raise _misfit(f"has a vehicle {vehicle} that the timetable does not")
        return Formation(vehicle=str(vehicle))
    is_usual = not (written.get("own_vehicle") or train.like or train.calls[0].number)
    return usual_formation(timetable, train.whole_name) if is_usual else OWN_VEHICLE


def _misfit(problem: str) -> InputError:
    fix = "Name a plan for this timetable; `recover check` lists the differences."
    return InputError(ISSUED, f"the issued plan {problem}. {fix}")


def fitted_journeys(timetable: Timetable, listed: Journeys) -> Journeys:
    """A plan's visits for a worked timetable, whose parts may be others than the plan's."""
    parts = defaultdict[str, list[tuple[Train, Sequence[Visit]]]](list)
    for train, visits in listed.items():
        parts[train.whole_name] += [(train, visits)] * bool(visits)
    journeys = dict[Train, Sequence[Visit]]()
    for piece in timetable.trains:
        first, last = piece.calls[0].number, piece.calls[-1].number
        for other, visits in parts[piece.whole_name]:
            ends = other.calls[0].number, other.calls[-1].number
            if ends[0] < last and first < ends[1] and other.like == piece.like:
                train = piece.taking([detour.number for detour in other.taken])
                is_same = ends == (first, last)
                journeys[train] = visits if is_same else carried_over(train, other, visits)
                break
        else:
            journeys[piece] = as_planned(piece)
    return journeys
