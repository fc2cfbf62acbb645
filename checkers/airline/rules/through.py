"""A through flight stays on one aircraft, or a direct flight replaces both of its legs."""

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, named, of_flight
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation


def violations(day: Situation, plan: Plan) -> Violations:
    for second, first in day.schedule.through.items():
        is_bound = second not in day.past and first not in day.diverted
        if is_bound and first in plan.flown and second in plan.flown:
            yield from _back_to_back(plan, plan.flown[first], plan.flown[second])
    replaced: dict[str, Flight] = {}
    for name, legs in day.schedule.skips.items():
        if direct := plan.flown.get(name):
            for leg in legs:
                yield from _replaces(day, direct, leg, plan.flown.get(leg) or replaced.get(leg))
                replaced[leg] = direct


def _back_to_back(plan: Plan, first: Flight, second: Flight) -> Violations:
    continues = f"continues {named(first.id)} as a through flight"
    rotation = plan.rotations.get(first.aircraft or "")
    if first.aircraft != second.aircraft:
        fault = f"{continues}, but is flown by {second.aircraft}, and that one by {first.aircraft}"
        yield of_flight("through_flight", second, fault)
    elif rotation and rotation.index(second) != rotation.index(first) + 1:
        fault = f"{continues}, but is not the next flight of {first.aircraft} after it"
        yield of_flight("through_flight", second, fault)


def _replaces(day: Situation, direct: Flight, leg: str, rival: Flight | None) -> Violations:
    """The rival is the leg itself if that is flown, or another direct flight that replaces it."""
    replaces = f"skips a stop in place of {named(leg)}"
    if rival and not (direct.id in day.past and rival.id in day.past):
        fault = "which is flown too" if rival.id == leg else f"as does {named(rival.id)}"
        yield of_flight("direct_flight", direct, f"{replaces}, {fault}")
    elif leg in day.cancelled and direct.id not in day.past:
        yield of_flight("direct_flight", direct, f"{replaces}, which the disruption cancels")
