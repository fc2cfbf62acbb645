"""Handing a problem and a plan to the airline checker, as the JSON data that it reads."""

from dataclasses import replace
from typing import Any

from checkers import airline as checker
from domains.air.formats.airline.partners import PARTNER
from domains.air.formats.airline.writing.document import document_of
from domains.air.formats.values import limit_text
from domains.air.problem.entities import SIDES, Flight, Key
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
    Share,
    Slot,
)
from domains.air.problem.names import Names
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from recovery.verdict import Verdict, Violation


class Judge:
    """The airline checker, for one published schedule."""

    def __init__(self, published: Problem) -> None:
        self._published = published
        self._schedule = checker.read_schedule(document_of(published, is_challenge=False))

    def verdict(self, problem: Problem, plan: Plan) -> Verdict:
        names = problem.names
        situation = {
            "now": None if problem.now is None else names.stamp(problem.now),
            "facts": [_fact(names, fact) | _extraordinary(fact) for fact in problem.facts],
            "issued": problem.issued and self._plan(problem.issued),
            "first_issued": {
                _id(names, k): names.stamp(f.departure) for k, f in problem.extras.items()
            },
        }
        return checker.check(self._schedule, situation, self._plan(plan), problem.objective)

    def misfit(self, plan: Plan) -> Violation | None:
        """What shows that a plan was made for another schedule, if anything does.

        Through a diversion, a created flight can have a route that the schedule lacks. One that
        was called off is listed even after that diversion has been lifted.
        """
        flights = [f for f in plan.flights if f.aircraft or f.key in self._published.known_flights]
        misfits = checker.misfits(self._schedule, self._plan(replace(plan, flights=flights)))
        return next(
            (own for own in misfits if not plan.diverted or own.rule != "unknown_route"), None
        )

    def _plan(self, plan: Plan) -> dict[str, Any]:
        names = plan.names
        ids = {key: _id(names, key) for key in names.directory.flights}
        return {
            "files": names.plan_files,
            "flights": [self._flight(plan, ids[flight.key], flight) for flight in plan.flights],
            "visits": [
                visit._asdict() | {"start": names.stamp(visit.start)} for visit in plan.visits
            ],
            "bookings": [
                {
                    "booking": names.booking(booking),
                    "passengers": passengers,
                    "flights": [ids.get(key) or _id(names, key) for key, _ in legs],
                    "cabin": [CABIN_NAMES[cabin] for _, cabin in legs],
                    "is_lost": is_lost,
                    "line": line,
                }
                for booking, passengers, legs, is_lost, line in plan.parties
            ],
            "rosters": plan.rosters
            and {
                crew: [
                    {"flight": ids.get(key) or _id(names, key), "is_deadhead": is_deadhead}
                    for key, is_deadhead in roster
                ]
                for crew, roster in plan.rosters.items()
            },
            "reportings": {
                crew: [
                    {"report": names.stamp(report), "held_until": held and names.stamp(held)}
                    for report, held in own
                ]
                for crew, own in plan.reportings.items()
            },
        }

    def _flight(self, plan: Plan, flight_id: str, flight: Flight) -> dict[str, Any]:
        key, published = flight.key, self._published
        is_partners = (
            published.is_partners(key) and flight.aircraft == published.flights[key].aircraft
        )
        return {
            "flight": flight_id,
            "origin": flight.origin,
            "destination": flight.destination,
            "departure": plan.names.stamp(flight.departure),
            "arrival": plan.names.stamp(flight.arrival),
            "aircraft": PARTNER if is_partners else flight.aircraft,
            "is_ferry": key in plan.ferries,
        }


def _id(names: Names, key: Key) -> str:
    """A flight's name, date and origin. A plan's leg may name one that nobody flies."""
    known = names.directory.flights.get(key)
    return "@".join(map(str, known or (names.number(key), names.date(key), "")))


def _extraordinary(fact: Fact) -> dict[str, bool]:
    return {"is_extraordinary": fact.is_extraordinary} if isinstance(fact, Incident) else {}


def _fact(names: Names, fact: Fact) -> dict[str, Any]:
    stamp = names.stamp
    match fact:
        case Delay(key, minutes, _, allows_copy):
            return {
                "kind": "delay",
                "flight": _id(names, key),
                "minutes": minutes,
                "allows_copy": allows_copy,
            }
        case Cancellation(key, allows_copy):
            return {"kind": "cancel", "flight": _id(names, key), "allows_copy": allows_copy}
        case Outage(aircraft, start, end):
            return {
                "kind": "ground",
                "aircraft": aircraft,
                "start": stamp(start),
                "end": stamp(end),
            }
        case Absence(crew, reason, start, end):
            return {
                "kind": "absence",
                "crew": crew,
                "reason": reason,
                "start": stamp(start),
                "end": stamp(end),
            }
        case Deferral(aircraft, slot):
            return {"kind": "defer", "aircraft": aircraft, "slot": slot}
        case Slot(key, earliest, latest):
            return {
                "kind": "slot",
                "flight": _id(names, key),
                "earliest": earliest and stamp(earliest),
                "latest": latest and stamp(latest),
            }
        case Diversion(key, airport, arrival, onward_minutes):
            return {
                "kind": "divert",
                "flight": _id(names, key),
                "airport": airport,
                "arrival": arrival and stamp(arrival),
                "onward_minutes": onward_minutes,
            }
        case CapacityCut(airport, start, end, minutes=minutes, stands=stands):
            limits = {side: getattr(fact, side) for side in SIDES}
            return {
                "kind": "capacity",
                "airport": airport,
                "start": stamp(start),
                "end": stamp(end),
                **{s: limit_text(n) if isinstance(n, Share) else n for s, n in limits.items()},
                "stands": stands,
                "minutes": minutes,
            }
        case Observation(key, time, is_arrival, aircraft):
            kind = "arrival" if is_arrival else "departure"
            return {
                "kind": kind,
                "flight": _id(names, key),
                "time": stamp(time),
                "aircraft": aircraft,
            }
        case Pin(text, key, is_flown, departure, aircraft, feeder, crew):
            return {
                "kind": "pin",
                "text": text,
                "flight": _id(names, key),
                "is_flown": is_flown,
                "departure": departure and stamp(departure),
                "aircraft": aircraft,
                "feeder": feeder and _id(names, feeder),
                "crew": crew,
            }
