"""Why there is no first plan, and what the user can do about it."""

from collections.abc import Sequence
from itertools import compress

from domains.air.methods.planner import Planner
from domains.air.model.instance import AirInstance
from domains.air.model.lookups import original_plan
from domains.air.model.network import IMPOSED, NONE, OPEN
from domains.air.model.solution import Solution
from domains.air.problem.maintenance import deferral_text
from domains.air.problem.problem import Problem
from recovery.solving.run import FirstPlanRefused, NoPlan
from recovery.verdict import Violation

ROTATION_RULES = ("initial_position", "continuity", "turn_round", "transit")
"""The past breaks these when one flight's disruption is reported, but not its knock-on."""


def no_crew(instance: AirInstance, planner: Planner) -> NoPlan:
    """Names the pins, or else the flight, for which no crew was found."""
    problem, flights = instance.problem, instance.compiler.flights
    names = problem.crewing.crews if problem.crewing else {}
    astray = set(compress(names, planner.rosters.members["missed"]))
    vacant = [own.key for own in compress(flights, planner.schedule.flights["vacancies"])]
    pins = [n for n, pin in enumerate(problem.pins) if pin.crew in astray or pin.key in vacant]
    if pins:
        return clashing_pins(instance, pins)
    flight = problem.names.flight(vacant[0]) if vacant else "a ferry"
    reason = f"No legal crew was found for {flight}, which an aircraft cannot do without."
    return NoPlan(
        f"{reason} Add a reserve, or defer that aircraft's maintenance.", (), proven=False
    )


def clashing_pins(instance: AirInstance, flags: Sequence[int]) -> NoPlan:
    """Names the pins with these numbers as the reason."""
    names = tuple(instance.problem.pins[flag].text for flag in flags)
    fix = "Drop or change one." if names[1:] else "Drop or change it."
    reason = f"No plan was found that keeps {' together with '.join(names)}. {fix}"
    return NoPlan(reason, names, proven=False)


def broken_rule(instance: AirInstance, refusal: FirstPlanRefused) -> NoPlan:
    """A rule that is broken in the same way when nothing more is flown cannot be kept."""
    flights, bookings, _ = original_plan(instance.network)
    flights["aircraft"][instance.network.flights["status"] == OPEN] = NONE
    settled = instance.check(instance.encode(Solution(flights, bookings[:0]))).violations
    for violation in refusal.verdict.violations:
        if violation in settled:
            return NoPlan(_unmendable(instance, violation), violation.who, proven=True)
    return refusal


def _unmendable(instance: AirInstance, violation: Violation) -> str:
    shuttles = compress(instance.problem.aircraft, instance.network.aircraft["is_surface"])
    if shuttle := next((name for name in shuttles if name in violation.who), None):
        return (
            f"{shuttle} is a surface shuttle. No plan may move or cancel its trips, and the "
            f"disruptions leave it no way to make them all. {violation.message} "
            "Drop the shuttle's disruption, or also delay or cancel the trips that it upsets."
        )
    fix = "If a flight that has left was late or did not fly, say so with --delay or --cancel."
    reason = f"What can no longer be changed breaks a rule. {violation.message}"
    return f"{reason} {fix}" if violation.rule in ROTATION_RULES else reason


def stuck_aircraft(instance: AirInstance, aircraft: int, *, proven: bool) -> NoPlan:
    """Names an aircraft, and the duties that it finds no way to."""
    plane = instance.network.aircraft[aircraft]
    name, flights, duties = instance.compiler.aircraft[aircraft].id, instance.network.flights, []
    if (flights["status"][flights["aircraft"] == aircraft] == IMPOSED).any():
        duties.append("fly its flights with imposed delays at exactly their new times")
    hangar = instance.problem.hangars.get(name)
    for due in hangar.due.values() if hangar else ():
        time = instance.problem.names.moment(due.last_start)
        duties.append(f"reach its maintenance at {' or '.join(due.airports)} by {time}")
    if len(instance.network.stands) and not proven:
        duties.append("keep within the parking stands")
    if instance.network.rules["requires_positions"][0] and not proven:
        duties.append("end where its model is wanted")
    where = f"{name}, which is at {instance.compiler.airports[plane['airport']]},"
    task = f"{' and '.join(duties)}.{_how_to_defer(instance.problem, name)}"
    if proven:
        return NoPlan(f"Aircraft {where} cannot {task}", (name,), proven=True)
    return NoPlan(f"No way was found for aircraft {where} to {task}", (name,), proven=False)


def _how_to_defer(problem: Problem, name: str) -> str:
    """The advice to defer a maintenance. Empty under the challenge's rules, which have none."""
    hangar, aircraft = problem.hangars.get(name), problem.aircraft[name]
    if not (hangar and hangar.due and problem.replays_past):
        return ""
    flags = [f'--defer "{deferral_text(problem.names, aircraft, place)}"' for place in hangar.due]
    return (
        f" If the engineers put {'one' if flags[1:] else 'it'} off, --ground with a period books "
        f"another time. To plan without it, add {' or '.join(flags)}"
    )
