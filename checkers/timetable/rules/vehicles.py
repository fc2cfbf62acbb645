"""Which vehicle may work a train, and where a vehicle may be shunted or left.

A vehicle is *put away* if it has arrived before `now` to be shunted; or with no train to form, at a
depot, a yard or a platform that another train has entered since. It then works only shunted.

Besides a depot or a yard, a vehicle may end its day where an incident has ended its train, where a
trapped part ends before a closure with no end, where it is put away, and where the issued plan
leaves it. Unless it is put away, it then holds its platform for good. At a yard with `sidings` that
is no depot, it takes a siding for good.

An unused vehicle leaves no sooner than its first train was published to, unless it works that train
from its origin. A breakdown at the origin of a train that has not started is that of the vehicle
which was to form it: another vehicle may take the train on time.
"""

from collections.abc import Iterator

from checkers.timetable.instance.fleet import OWN_VEHICLE
from checkers.timetable.instance.service import Service
from checkers.timetable.plan import Part, Plan
from checkers.timetable.rules.service import is_trapped
from checkers.timetable.rules.wording import at_end, at_start
from recovery.text.clock import format_clock
from recovery.verdict import Violation


def vehicle(service: Service, plan: Plan) -> Iterator[Violation]:
    """A train's vehicle is one that it may have, fits it, and is ready."""
    for part in plan.parts:
        if part.train.calls[0].entry.is_past:  # the rule `past` judges what has started
            continue
        if fault := _not_allowed(service, part) or _unfit(service, part) or _not_ready(part):
            yield at_start("vehicle", part, fault)


def _not_allowed(service: Service, part: Part) -> str | None:
    start, origin = part.train.start, part.train.calls[0]
    if part.formation in (None, service.fleet.published.get(start)):
        return None
    if origin.arrival:
        return "but comes onto the line there with its published vehicle"
    if start in service.coupled_starts:
        return "but splits or merges there, and must be formed as published"
    if part.feeder and part.feeder.train.end in service.coupled_ends:
        return f"but train {part.feeder.train.name}, which is to form it, splits or merges there"
    if part.formation == OWN_VEHICLE and start not in service.may_have_own:
        return "but has no vehicle of its own there"
    return None


def _unfit(service: Service, part: Part) -> str | None:
    if not part.vehicle or part.vehicle.type in service.fleet.fitting[part.published]:
        return None
    kind = "has no type" if part.vehicle.type is None else f"is of type {part.vehicle.type}"
    return f"but vehicle {part.vehicle.name} {kind}, and does not fit it"


def _not_ready(part: Part) -> str | None:
    own, start = part.vehicle, part.visits[0]
    if not own or part.feeder or start.departure >= own.ready:
        return None
    if part.train.whole.name == own.name and not start.call.original:
        return None
    return f"but vehicle {own.name} is not ready until {format_clock(own.ready)}"


def failed_vehicles(service: Service, plan: Plan) -> Iterator[Violation]:
    """A vehicle that has broken down at an origin works nothing until it is mended."""
    for part in plan.parts:
        failure, start = (
            part.formation and service.failure(part.formation, part.train.start),
            part.visits[0],
        )
        if failure and start.departure < failure.until and not start.call.entry.is_past:
            fault = f"but its vehicle stands broken down there until {format_clock(failure.until)}"
            yield at_start("breakdown", part, fault)


def shunting(service: Service, plan: Plan) -> Iterator[Violation]:
    """A vehicle is shunted at a yard, or where that stands already; and must be if put away."""
    for part in plan.parts:
        start, formation, feeder = part.train.start, part.formation, part.feeder
        if not feeder or not formation or part.train.calls[0].entry.is_past:
            continue
        whose = f"the vehicle of train {feeder.train.name}"
        if formation.arrival in service.put_away:
            if not formation.shunted:
                yield at_start("past", part, f"but {whose} has been put away and must be shunted")
        elif (
            formation.shunted
            and part.visits[0].where not in service.fleet.yards
            and formation not in (service.fleet.published.get(start), service.formations.get(start))
        ):
            yield at_start("stabling", part, f"but {whose} cannot be shunted there")


def end_of_day(service: Service, plan: Plan) -> Iterator[Violation]:
    """A vehicle ends its day at a depot or a yard, unless it has no choice or that stands."""
    if not all(part.formation for part in plan.parts):
        return
    for part in (part for part in plan.parts if not part.forms):
        train, station = part.train, part.visits[-1].where
        if not (
            service.fleet.can_stable(station)
            or train.end in service.stabled
            or train.end in service.put_away
            or (not train.like and train.end == train.whole.end and service.ends_early(train.whole))
            or is_trapped(train, None)
        ):
            yield at_end("stabling", part, "but its vehicle forms no train and cannot stay there")
