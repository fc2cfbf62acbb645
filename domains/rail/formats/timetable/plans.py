"""A plan's JSON file, to and from trains' visits. What is read has been found well-formed."""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from domains.rail.problem.journeys import Journeys, ListedTrain, Visit, as_planned, carried_over
from domains.rail.problem.remembering import remembered
from domains.rail.problem.service.told import usual_formation
from domains.rail.problem.service.workings import End
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.plugins import PlanData
from recovery.text.clock import format_clock, parse_clock
from recovery.text.errors import InputError

PLAN_FORMAT = {"format": "recover-timetable-plan", "version": 2}
ISSUED = "--start-from"
Written = dict[str, Any]


def written_plan(timetable: Timetable, journeys: Journeys) -> PlanData:
    """The trains come in their published order, each with its later parts; then the empty runs."""
    parts: dict[str, list[Written]] = {train.name: [] for train in timetable.published.trains}
    names = {End(train.whole_name, train.calls[-1].number): train.name for train in journeys}
    for train, visits in journeys.items():
        if calls := list(map(_written_visit, train.calls, visits)):
            keys = {
                "part_of": train.part_of,
                "like": train.like,
                "added": bool(train.addition),
                **_written_formation(timetable, train, names),
                "detours": [detour.number for detour in train.taken],
            }
            written = {"name": train.name, **{k: v for k, v in keys.items() if v}, "calls": calls}
            parts.setdefault(train.whole_name, []).append(written)
    trains = (own or [{"name": name, "cancelled": True}] for name, own in parts.items())
    return {**PLAN_FORMAT, "trains": [written for own in trains for written in own]}


def _written_formation(timetable: Timetable, train: Train, names: Mapping[End, str]) -> Written:
    if not timetable.service:
        return {}
    feeder, is_shunted, vehicle = formation = timetable.working_of(train).formation
    is_at_origin = not (train.like or train.calls[0].number)
    if is_at_origin and formation == usual_formation(timetable.uncut, train.whole_name):
        return {}
    if feeder:
        return {"formed_by": names.get(feeder, feeder.train), "shunted": is_shunted}
    return {"vehicle": vehicle, "own_vehicle": not vehicle}


def journeys_in(timetable: Timetable, plan: PlanData) -> Journeys | None:
    """A plan's visits. None if its trains or calls are not the timetable's, even cut short."""
    written, journeys = _by_name(plan), dict[Train, Sequence[Visit]]()
    for planned in timetable.trains:
        if _is_new(timetable.published.named[planned.name], written):
            journeys[planned] = as_planned(planned)
            continue
        if (own := written.get(planned.name)) is None:
            return None
        visits = visits_of(own)
        if train := _taking(planned, own) if visits else planned:
            journeys[train] = [visit for _, visit in visits]
        elif other := as_run(timetable.published.named[planned.name], own):
            train = planned.taking([detour.number for detour in other.taken])
            journeys[train] = carried_over(train, other, [visit for _, visit in visits])
        else:
            return None
    return journeys


def extents_in(published: Timetable, plan: PlanData, cancelled: Container[str]) -> Journeys:
    """The published trains as far as an issued plan runs them. Raises InputError if it cannot.

    A plan of version 1 leaves out the trains that incidents have `cancelled`.
    """
    written, journeys = _by_name(plan), dict[Train, Sequence[Visit]]()
    for planned in published.trains:
        if _is_new(planned, written):
            journeys[planned] = as_planned(planned)
            continue
        if planned.name not in written and planned.name not in cancelled:
            fix = f"Name a plan for this timetable, or add --cancel {planned.name}."
            raise InputError(ISSUED, f"the issued plan lacks train {planned.name}. {fix}")
        train, visits = _extent(planned, written.get(planned.name, {}))
        journeys[train] = visits
    return journeys


def _extent(planned: Train, written: Written) -> tuple[Train, Sequence[Visit]]:
    """Most trains are alike in all the plans of a day, and are read once."""

    def read() -> tuple[Train, Sequence[Visit]]:
        visits = [visit for _, visit in visits_of(written)]
        train = as_run(planned, written) if visits else planned
        if not train or not all(is_possible(train, visits)):
            fix = "Name a plan for this timetable; `recover check` lists the differences."
            problem = f"the issued plan has other calls for {planned.name} than the timetable."
            raise InputError(ISSUED, f"{problem} {fix}")
        return train, visits

    return remembered(planned, "extent", written, read, copy_of)


def copy_of(train: Written) -> Written:
    """A written train that shares nothing with this one but texts and numbers."""
    copy = {key: [*own] if isinstance(own, list) else own for key, own in train.items()}
    return copy | {"calls": [*map(dict.copy, copy["calls"])]} if copy.get("calls") else copy


def visits_of(train: Written) -> list[tuple[str, Visit]]:
    """A written train's places, each with its visit. A call with no time is left out."""
    found = []
    for call in train.get("calls") or ():
        if arrival := call.get("arrival") or call.get("departure"):
            times = parse_clock(arrival), parse_clock(call.get("departure") or arrival)
            names = _name(call.get("platform")), _name(call.get("track"))
            found.append((str(call["station"]), Visit(*times, *names, bool(call.get("skipped")))))
    return found


def listed_train(train: Written) -> ListedTrain:
    visits = [] if train.get("cancelled") else visits_of(train)
    keys = "part_of", "like", "formed_by", "vehicle"
    part_of, like, formed_by, vehicle = (_name(train.get(key)) for key in keys)
    is_shunted = bool(train.get("shunted"))
    return ListedTrain(str(train["name"]), visits, part_of, like, formed_by, vehicle, is_shunted)


def _name(written: object) -> str | None:
    return None if written is None else str(written)


def _is_new(published: Train, written: Mapping[str, Written]) -> bool:
    """Whether incidents have added the train, or changed its calls, since the plan was made."""
    if (own := written.get(published.name)) is None:
        return published.addition == "added_train"
    is_added = published.addition or own.get("added")
    return bool(is_added and visits_of(own) and not as_run(published, own))


def _by_name(plan: PlanData) -> dict[str, Written]:
    return {str(train["name"]): train for train in plan["trains"]}


def _taking(planned: Train, written: Written) -> Train | None:
    """The train on the written detours, if it then has the written calls."""
    train = planned.taking(written.get("detours") or ())
    overlap = any(one.last > other.first for one, other in pairwise(train.taken))
    stations = [str(call["station"]) for call in written["calls"]]
    has_times = all(call.get("arrival") or call.get("departure") for call in written["calls"])
    fits = has_times and not overlap and stations == [call.place.name for call in train.calls]
    return train if fits else None


def as_run(published: Train, written: Written) -> Train | None:
    """The train from a stop to a later station that has the written calls: the nearest in time."""
    if train := _taking(published, written):
        return train
    (start, visit), (end, _) = visits_of(written)[0], visits_of(written)[-1]
    stops = [(n, call) for n, call in enumerate(published.calls) if not call.is_pass]
    parts = (
        _taking(published.between(first, last), written)
        for first, origin in stops
        for last, goal in enumerate(published.calls)
        if first < last and (origin.place.name, goal.place.name) == (start, end)
    )
    return min(
        filter(None, parts),
        key=lambda part: abs(part.calls[0].end.planned - visit.departure),
        default=None,
    )


def is_possible(train: Train, visits: Sequence[Visit]) -> Iterator[bool]:
    """Whether each platform and track exists, and time runs forwards."""
    for run, call, visit in zip((None, *train.runs), train.calls, visits, strict=False):
        yield visit.platform in (call.tracks or [None])
        yield visit.track in (run.tracks if run else [None])
    times = [time for visit in visits for time in visit[:2]]
    yield times == sorted(times)


def _written_visit(call: Call, visit: Visit) -> Written:
    written: Written = {"station": call.place.name}
    if call.has_arrival:
        written["arrival"] = format_clock(visit.arrival)
    if call.has_departure:
        written["departure"] = format_clock(visit.departure)
    if visit.platform is not None:
        written["platform"] = visit.platform
    if visit.track is not None:
        written["track"] = visit.track
    return written | {"skipped": True} if visit.skips else written
