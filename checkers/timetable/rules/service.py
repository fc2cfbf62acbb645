"""Where a train may be cut, which stops it may skip, and what the past has settled of that.

Two parts have at least one run between them. A part may start or end where it does in the issued
plan. It is *trapped* once it has started towards a closure that is not over at `now`. It may then
also end at a pass, which counts as a stop that is planned at the time of passing. A skipping train
arrives and leaves in the same second, and never skips an end of its part.

A part or empty run that has started runs at least to the call that it is bound for, and an empty
run goes no further than issued. One that has reached its last call has ended there.
"""

from collections.abc import Iterable, Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.fleet import OWN_VEHICLE, Formation
from checkers.timetable.instance.line import Resource, Station
from checkers.timetable.instance.service import Service
from checkers.timetable.instance.trains import Call, Event, Stop, Train
from checkers.timetable.plan import Part, Plan
from checkers.timetable.rules.wording import at_end, at_start, at_visit
from recovery.text.clock import format_clock
from recovery.verdict import Violation


def part_ends(timetable: Timetable, service: Service, plan: Plan) -> Iterator[Violation]:
    """A train is cut where trains can turn, where it was issued or pinned so, or if trapped."""
    pinned = {(pin.written["type"], pin.sides[0].call) for pin in timetable.pins}
    for part in plan.parts:
        train = part.train
        start, end = train.calls[0].original, train.calls[-1].original
        if start and not (
            _can_turn(start) or train.start in service.starts or ("starts", start) in pinned
        ):
            yield at_start("part", part, _why_not(start))
        if end and not (
            _can_turn(end)
            or train.end in service.ends
            or ("ends", end) in pinned
            or (is_trapped(train, timetable.now) and not _runs_past_a_turn(train))
        ):
            yield at_end("part", part, _why_not(end))


def _why_not(call: Call) -> str:
    return "but has no planned stop there" if call.passes else "but no train can turn there"


def _can_turn(call: Call) -> bool:
    return isinstance(call.place, Station) and call.place.can_turn and not call.passes


def _ahead(part: Train) -> list[Call]:
    """The calls of a part's whole train after the last that the part has left."""
    left = [call.number for call in part.calls if call.departure and call.departure.is_past]
    behind = max(left, default=part.calls[0].number)
    return [call for call in part.whole.calls if call.number > behind]


def _runs_past_a_turn(part: Train) -> bool:
    return any(_can_turn(call) for call in _ahead(part) if call.number < part.calls[-1].number)


def is_trapped(part: Train, now: int | None) -> bool:
    """Whether a part has started towards a closure that is not over at `now`, or for None, ever."""

    def is_closed(resource: Resource) -> bool:
        ends = (period.until for period in resource.closures)
        return any(until is None or (now is not None and until > now) for until in ends)

    for call in _ahead(part) if part.calls[0].entry.is_past and not part.like else ():
        tracks = call.run.section.tracks.values() if call.run else ()
        platforms = call.place.platforms.values() if isinstance(call.place, Station) else ()
        if any(map(is_closed, (*tracks, *platforms))):
            return True
    return False


def breakdowns(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """A train gets to where it breaks down, unless it is pinned as cancelled or never could."""
    excused = {pin.sides[0].train for pin in timetable.pins if pin.written["type"] == "cancelled"}
    cut = dict.fromkeys(part.train.part_of for part in plan.parts if part.train.part_of)
    for train in (own for own in (*plan.cancelled, *cut) if own not in excused):
        for where, event in _failures(train):
            if train not in cut or event in plan.cut_off:
                message = f"Train {train.name} breaks down at {where}, but the plan cuts that off."
                yield Violation("breakdown", message, (train.name,), where, event.planned)


def _failures(train: Train) -> Iterator[tuple[str, Event]]:
    """Each breakdown's place and the arrival that it needs, up to a closure with no end."""

    def never_opens(resources: Iterable[Resource]) -> bool:
        return any(period.until is None for own in resources for period in own.closures)

    for call in train.calls:
        if (run := call.run) and never_opens(run.section.tracks.values()):
            return
        if run and run.breakdown:
            yield run.section.name, run.end
        if isinstance(call.place, Station) and never_opens(call.place.platforms.values()):
            return
        if call.breakdown and call.arrival:
            yield call.place.name, call.arrival


def skips(timetable: Timetable, service: Service, plan: Plan) -> Iterator[Violation]:
    """A train skips only a stop that nothing needs, and does not stand there."""
    skipped = [(part, visit) for part in plan.parts for visit in part.skipped]
    needs = _needs(timetable) if skipped else {}
    for part, visit in skipped:
        call = visit.call
        if part.train.like or call.passes:
            yield at_visit("skip", visit, "but has no planned stop there to skip")
        elif visit is part.visits[0] or visit is part.visits[-1]:
            yield at_visit("skip", visit, "but cannot skip the stop at which it starts or ends")
        elif call.entry.is_past:
            if call not in service.skips:
                yield at_visit("past", visit, "but has stopped there, and can no longer skip it")
        elif need := "a breakdown" if call.breakdown else needs.get(call):
            yield at_visit("skip", visit, f"but cannot skip a stop with {need}")
        elif visit.departure != visit.arrival:
            yield at_visit("skip", visit, "but must not stand at a stop that it skips")


def _needs(timetable: Timetable) -> dict[Call, str]:
    """What names each stop. A `stops` pin has its own violation."""
    needs = {
        side.call: "a pin"
        for pin in timetable.pins
        for side in pin.sides
        if side.call and not side.run and pin.written["type"] not in ("skips", "stops")
    }
    for link in timetable.connections:
        needs[link.arriving] = needs[link.departing] = f"a {link.rule}"
    return needs


def past_skips(service: Service, plan: Plan) -> Iterator[Violation]:
    """An issued skip stays once the train has reached the stop, unless it now ends there."""
    visits = (plan.visits.get(call) for call in service.skips if call.entry.is_past)
    for visit in sorted(filter(None, visits), key=lambda own: (own.arrival, own.train.name)):
        if not visit.is_skipped and visit.call.arrival and visit.call.departure:
            yield at_visit("past", visit, "but was ordered to skip that stop and has reached it")


def past_parts(service: Service, plan: Plan) -> Iterator[Violation]:
    """What has started keeps its first call and its vehicle, and runs as far as it has come."""
    parts = {part.train.start: part for part in plan.parts}
    arrivals = {part.train.end for part in plan.parts}
    cancelled = set(plan.cancelled)
    for issued in service.parts:
        origin = issued.calls[0]
        if origin.entry.happened_at is None or issued.whole in cancelled:
            continue
        part = parts.get(issued.start)
        if not part or part.train.like != issued.like:
            where, when = origin.place.name, origin.entry.happened_at
            message = (
                f"Train {issued.name} already started from {where} at {format_clock(when)}, "
                "but does not in the plan."
            )
            yield Violation("past", message, (issued.name,), where, when)
        elif fault := _wrong_end(issued, part):
            yield at_end("past", part, fault)
        elif part.formation not in (None, kept := past_formation(service, issued, arrivals)):
            yield at_start("past", part, f"but has already started with {_vehicle(kept)}")


def _wrong_end(issued: Train, part: Part) -> str | None:
    end, last = issued.calls[-1], part.train.calls[-1]
    if last.number > end.number and end.entry.is_past:
        return f"but has already ended at {end.place.name}"
    if last.number > end.number and issued.like:
        return f"but has left for {end.place.name}, and an empty run goes no further than issued"
    if last.number < end.number:
        leaves = issued.calls[max(0, last.number - issued.calls[0].number)].departure
        if leaves and leaves.happened_at is not None:
            return f"but has already gone on from there at {format_clock(leaves.happened_at)}"
    return None


def past_formation(service: Service, part: Train, arrivals: set[Stop]) -> Formation:
    """The formation of a part that has started, in a plan whose parts end with these arrivals."""
    formation = service.formations.get(part.start, OWN_VEHICLE)
    return OWN_VEHICLE if formation.arrival and formation.arrival not in arrivals else formation


def _vehicle(formation: Formation) -> str:
    if formation.arrival:
        how = "shunted" if formation.shunted else "turned at the platform"
        return f"the vehicle of train {formation.arrival[0]}, {how}"
    return "a vehicle of its own" if formation.vehicle is None else f"vehicle {formation.vehicle}"
