"""Which vehicle works each part and empty run, and the part of the rule `vehicle` that finds it.

A part that starts at its train's origin may have a vehicle of its own if the train has a `late`
incident, and an incident keeps its vehicle from coming. So may any part that has one in the issued
plan, or has started although the plan does not make the arrival that brought its vehicle. A first
call with an arrival is formed as published, and a last call with a departure forms nothing.
"""

from collections.abc import Iterator
from dataclasses import replace

from checkers.timetable.instance.fleet import Formation, Vehicle
from checkers.timetable.instance.links import vehicles
from checkers.timetable.instance.service import Service
from checkers.timetable.instance.trains import Call, Stop
from checkers.timetable.plan import Part, Plan
from checkers.timetable.rules.wording import at_start
from recovery.verdict import Violation


def form(service: Service, plan: Plan) -> list[Violation]:
    """Gives each part its vehicle, and the plan its turn-rounds. Returns why some have none."""
    fleet, found = service.fleet, []
    ends = {part.train.name: part.train.end for part in plan.parts}
    arrivals = {part.train.end: part for part in plan.parts}
    taken: dict[str, Part] = {}
    fault: str | None
    for part in plan.parts:
        formation = fleet.formation(part.written, part.train.start, ends)
        if formation is None:
            fault = _why_unformed(part)
        elif formation.arrival:
            fault = _turn(part, formation.arrival, arrivals)
        else:
            fault = _call_out(service, part, formation, taken)
        if fault:
            found.append(at_start("vehicle", part, fault))
        else:
            part.formation = formation
    for first in (part for part in plan.parts if part.vehicle and not part.feeder):
        while first.forms:
            first.forms.vehicle, first = first.vehicle, first.forms
    found += _circles(plan)
    _add_turn_rounds(service, plan)
    if plan.is_complete and not found:
        plan.left = _left_at_platforms(service, plan)
    return found


def _why_unformed(part: Part) -> str:
    if (name := part.written.formed_by) is not None:
        return f"but the plan does not run train {name}, which is to form it"
    return 'but has no vehicle: it needs "formed_by" or "vehicle"'


def _turn(part: Part, arrival: Stop, arrivals: dict[Stop, Part]) -> str | None:
    if not (feeder := arrivals.get(arrival)):
        return f"but has no vehicle: train {arrival[0]}, which should form it, does not end there"
    name, end = feeder.train.name, feeder.visits[-1]
    if end.call.place is not part.visits[0].call.place:
        return f"but train {name}, which is to form it, ends at {end.where}"
    if end.call.departure:
        return f"but train {name}, which is to form it, leaves the line there"
    if feeder.forms:
        return f"but the vehicle of train {name} forms train {feeder.forms.train.name} too"
    feeder.forms, part.feeder = part, feeder
    return None


def _call_out(
    service: Service, part: Part, formation: Formation, taken: dict[str, Part]
) -> str | None:
    station, name = part.visits[0].where, formation.vehicle
    if name is None:
        part.vehicle = Vehicle(part.train.name, service.fleet.types[part.published], station)
        return None
    if not (vehicle := service.fleet.vehicles.get(name)):
        return f"but the timetable has no vehicle or spare {name}"
    if vehicle.station != station:
        return f"but vehicle {name} stands at {vehicle.station}"
    if name in taken:
        return f"but vehicle {name} begins its day with train {taken[name].train.name} too"
    part.vehicle, taken[name] = vehicle, part
    return None


def _circles(plan: Plan) -> Iterator[Violation]:
    """Trains that only form each other have no vehicle. One link of each circle is undone."""
    seen = set[Part]()
    for part in (part for part in plan.parts if not part.vehicle):
        earlier: Part | None = part
        while earlier and earlier not in seen:
            seen.add(earlier)
            earlier = earlier.feeder
            if earlier is part and part.feeder:
                fault = f"but train {part.feeder.train.name}, which is to form it, has no vehicle"
                yield at_start("vehicle", part, f"{fault} but the one that this train brings")
                part.feeder.forms = None
                part.feeder = part.formation = None


def _add_turn_rounds(service: Service, plan: Plan) -> None:
    plan.turn_rounds = []
    for part in plan.parts:
        start, feeder, formation = part.train.start, part.feeder, part.formation
        if feeder and formation and (start, formation) not in service.freed:
            turn = service.fleet.turn_round(feeder.train, part.train, formation.shunted)
            failure = service.failure(formation, start)
            lost = (feeder.train.calls[-1].breakdown or 0) + (failure.duration if failure else 0)
            plan.turn_rounds.append(replace(turn, min_time=turn.min_time + lost) if lost else turn)
    plan.vehicles = vehicles((part.train for part in plan.parts), plan.turn_rounds)


def _left_at_platforms(service: Service, plan: Plan) -> set[Call]:
    return {
        end
        for part in plan.parts
        if not (part.forms or (end := part.train.calls[-1]).departure)
        and not (service.fleet.can_stable(end.place.name) or part.train.end in service.put_away)
    }
