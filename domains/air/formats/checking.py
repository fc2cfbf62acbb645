"""Handing a problem and a plan to the airline checker, as the JSON data that it reads."""

from typing import Any

from checkers import airline as checker
from domains.air.formats.tables.writer import document_of
from domains.air.problem.entities import Flight, Key
from domains.air.problem.facts import (
    Cancellation,
    CapacityCut,
    Delay,
    Fact,
    Observation,
    Outage,
    Pin,
)
from domains.air.problem.names import Names
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from recovery.verdict import Verdict, Violation


class Judge:
    """The airline checker, for one published schedule."""

    def __init__(self, published: Problem) -> None:
        self._schedule = checker.read_schedule(document_of(published, is_challenge=False))

    def verdict(self, problem: Problem, plan: Plan) -> Verdict:
        names = problem.names
        situation = {
            "now": None if problem.now is None else names.stamp(problem.now),
            "facts": [_fact(names, fact) for fact in problem.facts],
            "issued": problem.issued and self._plan(problem.issued),
            "first_issued": {
                _id(names, k): names.stamp(f.departure) for k, f in problem.extras.items()
            },
        }
        return checker.check(self._schedule, situation, self._plan(plan), problem.objective)

    def misfit(self, plan: Plan) -> Violation | None:
        """What shows that a plan was made for another schedule, if anything does."""
        return next(iter(checker.misfits(self._schedule, self._plan(plan))), None)

    def _plan(self, plan: Plan) -> dict[str, Any]:
        names = plan.names
        ids = {key: _id(names, key) for key in names.directory.flights}
        return {
            "files": names.plan_files,
            "flights": [_flight(names, ids[flight.key], flight) for flight in plan.flights],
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
        }


def _id(names: Names, key: Key) -> str:
    """A flight's name, date and origin. A plan's leg may name one that nobody flies."""
    known = names.directory.flights.get(key)
    return "@".join(map(str, known or (names.number(key), names.date(key), "")))


def _flight(names: Names, flight_id: str, flight: Flight) -> dict[str, Any]:
    return {
        "flight": flight_id,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": names.stamp(flight.departure),
        "arrival": names.stamp(flight.arrival),
        "aircraft": flight.aircraft,
    }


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
        case CapacityCut(airport, start, end, departures, arrivals):
            period = {"start": stamp(start), "end": stamp(end)}
            return {
                "kind": "capacity",
                "airport": airport,
                **period,
                "departures": departures,
                "arrivals": arrivals,
            }
        case Observation(key, time, is_arrival, aircraft):
            kind = "arrival" if is_arrival else "departure"
            return {
                "kind": kind,
                "flight": _id(names, key),
                "time": stamp(time),
                "aircraft": aircraft,
            }
        case Pin(text, key, is_flown, departure, aircraft, feeder):
            return {
                "kind": "pin",
                "text": text,
                "flight": _id(names, key),
                "is_flown": is_flown,
                "departure": departure and stamp(departure),
                "aircraft": aircraft,
                "feeder": feeder and _id(names, feeder),
            }
