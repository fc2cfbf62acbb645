"""An airline's facts as the core's notices, and the problem that a situation makes of them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from domains.air.formats.airline.airports import usual_airport
from domains.air.formats.situation.absences import FLAGS
from domains.air.formats.values import limit_text
from domains.air.problem.additions import with_diversions
from domains.air.problem.crews.staffing import Staffing
from domains.air.problem.entities import KINDS, SIDES, Key, Route
from domains.air.problem.facts import (
    Absence,
    Cancellation,
    CapacityCut,
    Deferral,
    Delay,
    Diversion,
    Fact,
    Incident,
    Observation,
    Outage,
    Pin,
    Slot,
)
from domains.air.problem.maintenance import deferral_text
from domains.air.problem.problem import Problem
from recovery.situation.notices import Notice
from recovery.situation.situation import Situation
from recovery.text.values import quoted


def notice_of(problem: Problem, fact: Fact, flag: str, text: str) -> Notice[Fact]:
    """A cancellation replaces a delay and a slot, and a pin those that decide no more than it."""
    match fact:
        case Delay(key):
            return Notice("incident", flag, text, fact, _about(key, "time"))
        case Cancellation(key):
            return Notice("incident", flag, text, fact, _about(key, "time", "slot", "flown"))
        case Slot(key):
            return Notice("incident", flag, text, fact, _about(key, "slot"))
        case Diversion(key):
            return Notice("incident", flag, text, fact, _about(key, "destination"))
        case Outage(aircraft, start, end):
            return Notice("incident", flag, text, fact, _about(aircraft, "outage"), start, end)
        case Absence(crew, _, start, end):
            return Notice("incident", flag, text, fact, _about(crew, "absence"), start, end)
        case Deferral(aircraft, slot):
            return Notice("incident", flag, text, fact, _about(aircraft, ("maintenance", slot)))
        case CapacityCut(airport, start, end):
            sides = [side for side in (*SIDES, "stands") if getattr(fact, side) is not None]
            return Notice("incident", flag, text, fact, _about(airport, *sides), start, end)
        case Observation(key, _, is_arrival):
            return Notice("observation", flag, text, fact, _about(key, is_arrival))
        case Pin(_, key, is_flown, departure, aircraft, feeder):
            decided = {"flown": not feeder, "time": departure, "aircraft": aircraft, feeder: feeder}
            aspects = [aspect for aspect, value in decided.items() if value or not is_flown]
            return Notice("pin", flag, text, fact, _about(key, *aspects, *_places(problem, fact)))


def _places(problem: Problem, pin: Pin) -> Iterator[Hashable]:
    """The places in a flight's crew that a pin decides. A rank's only one goes by the rank."""
    if not (crewing := problem.crewing):
        return
    if not pin.is_flown:
        yield from (("rank", crew.rank) for crew in crewing.crews.values())
        yield from (("crew", name) for name in crewing.crews)
    elif pin.crew:
        rank, tail = crewing.crews[pin.crew].rank, problem.known_flights[pin.key].aircraft
        model = problem.aircraft[tail or ""].model
        is_alone = Staffing(problem, crewing).places(pin.key, model, rank)[1] <= 1
        yield ("rank", rank) if is_alone else ("crew", pin.crew)


def filed_notice(problem: Problem, fact: Fact) -> Notice[Fact]:
    """A fact of the instance's files as a notice, with the flag that would say the same."""
    flag, *parts = _as_flag(problem, fact)
    is_extraordinary = isinstance(fact, Incident) and fact.is_extraordinary
    return notice_of(
        problem, fact, flag, ",".join(filter(None, [*parts, "extraordinary" * is_extraordinary]))
    )


def _as_flag(problem: Problem, fact: Fact) -> Sequence[str]:
    """The flag, and the parts of its text. Some may be empty."""
    names = problem.names

    def label(key: Key) -> str:
        return quoted(names.directory.label(key), but="@")

    def stamp(time: int | None, airport: str | None = None) -> str:
        return names.stamp(time, airport) if time else ""

    match fact:
        case Delay(key, minutes):
            return "delay", f"{label(key)}={minutes}min"
        case Cancellation(key):
            return "cancel", label(key)
        case Slot(key, earliest, latest):
            origin = names.directory.flights[key].origin
            return "slot", f"{label(key)}={stamp(earliest, origin)}..{stamp(latest, origin)}"
        case Diversion(key, code, arrival, onward):
            return (
                "divert",
                f"{label(key)}={quoted(code)}",
                stamp(arrival, code),
                f"onward={onward}min",
            )
        case Outage(aircraft, start, end, airport):
            return "ground", quoted(aircraft), f"{stamp(start, airport)}..{stamp(end, airport)}"
        case Absence(crew, reason, start, end, minutes, airport):
            lateness = "" if minutes is None else f"={minutes}min"
            return FLAGS[reason], crew + lateness, f"{stamp(start, airport)}..{stamp(end, airport)}"
        case Deferral(aircraft, slot):
            return "defer", deferral_text(names, problem.aircraft[aircraft], slot)
        case CapacityCut(code, start, end, minutes=minutes):
            limits = {word: getattr(fact, word) for word in (*SIDES, "stands")}
            details = [f"{word}={limit_text(n)}" for word, n in limits.items() if n is not None]
            period = f"{stamp(start, code)}..{stamp(end, code)}"
            return "capacity", quoted(code), period, *details, f"per={minutes}min" * (minutes != 60)
        case Observation(key, time, is_arrival, aircraft):
            details = [
                "event=arrival" * is_arrival,
                f"aircraft={quoted(aircraft)}" if aircraft else "",
            ]
            return "actual", f"{label(key)}={stamp(time)}", *details
    raise AssertionError("No air format has a place for a pin.")


def situated(day: Problem, situation: Situation[Fact]) -> tuple[Problem, Situation[Fact]]:
    """The problem that a situation makes of `day`; and the situation, less its spent pins."""
    situation = _with_landed_diversions(day, situation)
    problem = _with_facts(day, situation)
    situation = situation.told(_corrections(problem, situation))
    problem = replace(problem, facts=[notice.fact for notice in situation.notices])
    spent = {pin.id for pin in situation.pins if not pin.is_new and _key(pin) in problem.past}
    situation = situation.without(lambda notice: notice.id in spent)
    return replace(problem, facts=[notice.fact for notice in situation.notices]), situation


def _with_facts(day: Problem, situation: Situation[Fact]) -> Problem:
    now = situation.now.time if situation.now else None
    return _diverted(replace(day, now=now, facts=[notice.fact for notice in situation.notices]))


def _with_landed_diversions(day: Problem, situation: Situation[Fact]) -> Situation[Fact]:
    """The situation, with each lifted diversion kept if its flight has landed there."""
    in_force = {own.fact.key for own in situation.notices if isinstance(own.fact, Diversion)}
    for notice in situation.ended:
        if isinstance(fact := notice.fact, Diversion) and fact.key not in in_force and day.issued:
            fix = "If it never did, start from a plan before the diversion."
            kept = situation.unlifting(notice, f"the flight has landed there. {fix}")
            problem = _with_facts(day, kept)
            if fact.key in day.issued.diverted and problem.past[fact.key].arrival <= problem.start:
                situation = kept
    return situation


def _diverted(problem: Problem) -> Problem:
    """The problem with its diversions' airports and routes, and the present after them.

    An issued flight keeps its airports and its route, even if its diversion has been lifted.
    """
    pairs = [(flight.origin, flight.destination) for flight in problem.extras.values()]
    codes = [*(own.airport for own in problem.diversions.values()), *chain(*pairs)]
    if not codes:
        return problem
    problem = with_diversions(problem, {code: usual_airport(code) for code in codes})
    lost = {pair: Route(None, KINDS[0]) for pair in pairs if pair not in problem.routes}
    # A late aircraft may have left later than the flight's own delay says.
    left = [problem.past[key].departure + 1 for key in problem.diversions.keys() - problem.observed]
    now = max([problem.now or 0, *left]) or None
    return replace(problem, routes={**problem.routes, **lost}, now=now)


def _corrections(problem: Problem, situation: Situation[Fact]) -> Iterator[Notice[Fact]]:
    """A flight that left as its delay allowed, and whose delay was less, has left earlier."""
    revised = {n.fact.key: n.fact for n in situation.ended if isinstance(n.fact, Delay)}
    for key in (key for key in revised if key in problem.delays and key not in problem.observed):
        gone, due = problem.past.get(key), problem.delayed_departure(key)
        was_due = problem.known_flights[key].departure + revised[key].minutes
        if gone and due < gone.departure == was_due:
            yield filed_notice(problem, Observation(key, due))


def _key(pin: Notice[Fact]) -> Key | None:
    return pin.fact.key if isinstance(pin.fact, Pin) else None


def _about(subject: Hashable, *aspects: Hashable) -> frozenset[Hashable]:
    return frozenset((subject, aspect) for aspect in aspects)
