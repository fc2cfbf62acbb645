"""A plan as its two tables."""

from domains.air.formats.tables.plan import PLAN_FILES
from domains.air.problem.entities import Flight
from domains.air.problem.journeys import states_of
from domains.air.problem.names import Names
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import CABIN_NAMES
from recovery.text.writing import csv_table

FLIGHT_COLUMNS = (
    *("flight", "date", "origin", "destination"),
    *("departure", "arrival", "aircraft", "status"),
)
BOOKING_COLUMNS = ("booking", "passengers", "flights", "cabin", "status")


def plan_texts(problem: Problem, plan: Plan) -> dict[str, str]:
    """The text of each of PLAN_FILES."""
    tables = (
        csv_table(FLIGHT_COLUMNS, (_flight_row(problem, plan.names, f) for f in plan.flights)),
        csv_table(BOOKING_COLUMNS, (_party_row(problem, plan.names, p) for p in plan.parties)),
    )
    return dict(zip(PLAN_FILES, map(bytes.decode, tables), strict=True))


def _flight_row(problem: Problem, names: Names, flight: Flight) -> list[object]:
    key, origin, destination, departure, arrival, _, aircraft = flight
    name, day, _ = names.directory.flights[key]
    return [
        *(name, day, origin, destination),
        *(names.stamp(departure, origin), names.stamp(arrival, destination)),
        *(aircraft, " and ".join(states_of(problem.flights.get(key), flight)) or "on time"),
    ]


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
