"""A plan as its tables."""

from domains.air.formats.airline.layout import PLAN_CREWS, VISITS
from domains.air.formats.airline.partners import PARTNER
from domains.air.formats.airline.plans.crews import CREW_COLUMNS, crew_rows
from domains.air.formats.airline.plans.reader import plan_tables
from domains.air.problem.entities import Flight, Visit
from domains.air.problem.names import Names
from domains.air.problem.plan import Party, Plan
from domains.air.problem.plan_view import PlanView
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from recovery.text.writing import csv_table

FLIGHT_COLUMNS = (
    *("flight", "date", "origin", "destination"),
    *("departure", "arrival", "aircraft", "status"),
)
BOOKING_COLUMNS = ("booking", "passengers", "flights", "cabin", "status")
VISIT_COLUMNS = ("aircraft", "maintenance", "airport", "start", "end")


def plan_texts(problem: Problem, plan: Plan) -> dict[str, str]:
    """The text of each file. A partner's flight is listed only if somebody takes it."""
    names, view = plan.names, PlanView(problem, plan)
    rosters = problem.told_rosters if plan.rosters is None else plan.rosters
    taken = {*+view.on_board, *(key for roster in rosters.values() for key, _ in roster)}
    flights = (f for f in plan.flights if f.key in taken or not problem.is_partners(f.key))
    timed = {**problem.known_flights, **view.flights}
    tables = {
        "plan_flights": (FLIGHT_COLUMNS, [_flight_row(view, own) for own in flights]),
        "plan_bookings": (BOOKING_COLUMNS, [_party_row(problem, names, p) for p in plan.parties]),
        VISITS: (VISIT_COLUMNS, [_visit_row(problem, visit) for visit in plan.visits]),
        PLAN_CREWS: (CREW_COLUMNS, list(crew_rows(rosters, names, timed))),
    }
    return {f"{name}.csv": csv_table(*tables[name]).decode() for name in plan_tables(problem)}


def _flight_row(view: PlanView, flight: Flight) -> list[object]:
    key, origin, destination, departure, arrival, _, aircraft = flight
    names, states = view.names, view.states(flight)
    if aircraft and view.problem.is_partners(key):
        aircraft, states = PARTNER, [PARTNER, *states]
    elif not aircraft and key in view.ferries:
        states = ["ferry", *states]
    elif key in view.problem.diversions and view.is_created(key):
        states = [*states, "diverted"]
    name, day, _ = names.directory.flights[key]
    return [
        *(name, day, origin, destination),
        *(names.stamp(departure, origin), names.stamp(arrival, destination)),
        *(aircraft, " and ".join(states) or "on time"),
    ]


def _visit_row(problem: Problem, visit: Visit) -> list[object]:
    aircraft, slot, airport, start = visit
    end = start + problem.aircraft[aircraft].maintenance[slot].duration
    return [aircraft, slot + 1, airport, *(problem.names.stamp(t, airport) for t in (start, end))]


def _party_row(problem: Problem, names: Names, party: Party) -> list[object]:
    if party.is_lost:
        status = "stranded" if party.legs else "cancelled"
    else:
        status = (
            "as booked" if party.legs == problem.itineraries[party.booking].legs else "rebooked"
        )
    flights = " + ".join([names.directory.label(leg.key) for leg in party.legs])
    cabins = [CABIN_NAMES[leg.cabin] for leg in party.legs]
    cabin = " + ".join(cabins if len(set(cabins)) > 1 else cabins[:1])
    return [names.booking(party.booking), party.passengers, flights, cabin, status]
