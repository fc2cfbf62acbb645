"""A valid plan as tables of typed values: its flights, bookings, maintenance and crews."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from domains.air.model.instance import AirInstance
from domains.air.problem.crews.entities import Rosters
from domains.air.problem.entities import Key
from domains.air.problem.plan_view import PlanView
from domains.air.review.flights import changed_flights
from domains.air.review.passengers import changed_parties
from recovery.plan.tables import Table
from recovery.plugins import PlanData

_ROUTE: dict[str, type] = {"origin": str, "destination": str}
FLIGHTS: dict[str, type] = {
    **{"flight": str, "date": date, **_ROUTE, "status": str},
    **dict.fromkeys(("planned_departure", "departure", "planned_arrival", "arrival"), datetime),
    **dict.fromkeys(("departure_delay", "arrival_delay"), timedelta),
    **{"planned_aircraft": str, "aircraft": str, "passengers": int, "cost": float},
}
BOOKINGS: dict[str, type] = {
    **{"booking": str, "passengers": int, **_ROUTE, "status": str},
    **dict.fromkeys(("planned_flights", "flights", "cabins"), list),
    **{"planned_arrival": datetime, "arrival": datetime, "delay": timedelta, "cost": float},
}
MAINTENANCE: dict[str, type] = {"aircraft": str, "airport": str, "start": datetime, "end": datetime}
CREWS: dict[str, type] = {
    **{"crew": str, "flight": str, "date": date, "role": str, **_ROUTE},
    **{"departure": datetime, "arrival": datetime},
}


def tabulate(instance: AirInstance, data: PlanData) -> dict[str, Table]:
    problem, plan = instance.problem, instance.plan_in(data)
    view = PlanView(problem, plan)
    rosters = problem.told_rosters if plan.rosters is None else plan.rosters
    services = ((name, *own) for name, each in view.services.items() for own in each.values())
    return {
        "flights": Table(FLIGHTS, _flights(view)),
        "bookings": Table(BOOKINGS, _bookings(view)),
        "maintenance": Table(MAINTENANCE, services),
        "crews": Table(CREWS, _crews(view, rosters)),
    }


def _name(view: PlanView, key: Key) -> tuple[str, date]:
    """The name by which orders and incidents know a flight, and its date."""
    return view.names.label(key), view.names.directory.flights[key].day


def _flights(view: PlanView) -> Iterator[list[object]]:
    """By departure. A partner's flight is listed only if somebody takes it."""
    costs = {change.new.key: change.cost for change in changed_flights(view)}
    for flight in sorted(view.flights.values(), key=lambda own: own.departure):
        key, is_partners = flight.key, view.problem.is_partners(flight.key)
        if is_partners and not view.on_board[key]:
            continue
        both = old, new = view.planned(key), flight if flight.aircraft else None
        status = " and ".join(["partner"] * is_partners + view.states(flight)) or "on time"
        yield [
            *_name(view, key),
            *(flight.origin, flight.destination, status),
            *(own and own.departure for own in both),
            *(own and own.arrival for own in both),
            old and new and 60 * (new.departure - old.departure),
            old and new and 60 * (new.arrival - old.arrival),
            *(own.aircraft if own and not is_partners else None for own in both),
            *(view.on_board[key], costs.get(key, 0)),
        ]


def _bookings(view: PlanView) -> Iterator[list[object]]:
    """A row for each party. A booking that is split has several."""
    names = view.names
    changes = {id(change.journey): change for change in changed_parties(view)}
    for journey in view.journeys:
        (party, itinerary, planned, taken), change = journey, changes.get(id(journey))
        yield [
            *(names.booking(party.booking), party.passengers),
            *(planned[0].origin, planned[-1].destination),
            " and ".join(change.states) if change else "on time",
            *([names.label(leg.key) for leg in own.legs] for own in (itinerary, party)),
            [names.cabin(leg.cabin) for leg in party.legs],
            planned[-1].arrival,
            *((taken[-1].arrival, 60 * journey.delay) if journey.is_delivered else (None, None)),
            change.cost if change else 0,
        ]


def _crews(view: PlanView, rosters: Rosters) -> Iterator[list[object]]:
    flights = {**view.problem.known_flights, **view.flights}
    for crew, roster in rosters.items():
        for key, is_deadhead in roster:
            flight = flights[key]
            yield [
                *(crew, *_name(view, key)),
                "deadhead" if is_deadhead else "operate",
                *(flight.origin, flight.destination, flight.departure, flight.arrival),
            ]
