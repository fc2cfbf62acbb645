"""How a valid solution differs from the original plan: in counts, changes and tables."""

from checkers.roadef import Problem, Solution, read_solution
from checkers.roadef.plan import Plan
from domains.air.formats.compile import Compiler
from domains.air.formats.encode import ITINERARIES, ROTATIONS, table_text
from domains.air.formats.review.aircraft import count_aircraft, shortfalls
from domains.air.formats.review.flights import FlightChange, changed_flights, count_flights
from domains.air.formats.review.passengers import Party, count_passengers, troubled_parties
from domains.air.formats.texts import legs_text
from recovery.plan.changes import Change, Counts
from recovery.plugins import PlanData
from recovery.text.writing import csv_table

TABLE_FILES = ("changed_flights.csv", "changed_passengers.csv")


class Review:
    def __init__(self, compiler: Compiler, files: PlanData) -> None:
        self.files = dict(files)
        self._problem = compiler.problem
        plan = Plan(self._problem, _read_what_changes(self._problem, files))
        self._flights = list(changed_flights(plan))
        self._parties = list(troubled_parties(plan, compiler.passengers))
        self._shortfalls = list(shortfalls(plan, compiler))

    def changes(self) -> list[Change]:
        """Their costs add up to the plan's."""
        return [
            *(change for flight in self._flights for change in flight.changes()),
            *(party.change() for party in self._parties),
            *(shortfall.change() for shortfall in self._shortfalls),
        ]

    def counts(self) -> Counts:
        return {
            **count_flights(self._problem, self._flights),
            "passengers": count_passengers(self._problem, self._parties),
            "aircraft": count_aircraft(self._problem, self._shortfalls),
        }

    def tables(self) -> list[bytes]:
        """What goes into each of TABLE_FILES."""
        return [
            csv_table(FlightChange.COLUMNS, (flight.row() for flight in self._flights)),
            csv_table(Party.COLUMNS, (party.row() for party in self._parties)),
        ]


def _read_what_changes(problem: Problem, files: PlanData) -> Solution:
    """Most passengers travel as booked and arrive on time. Their lines are not worth parsing."""
    nothing = table_text([])
    flights = read_solution({ROTATIONS: files[ROTATIONS], ITINERARIES: nothing}).flights
    arrivals = {flight.key: flight.arrival for flight in flights}
    calm = {
        f"{number} {kind} {price} {passengers} {legs_text(legs)}"
        for number, kind, price, passengers, legs in problem.itineraries.values()
        if arrivals[legs[-1].key] == problem.flights[legs[-1].key].arrival
    }
    others = "\n".join([line for line in files[ITINERARIES].splitlines() if line not in calm])
    return Solution(flights, read_solution({ROTATIONS: nothing, ITINERARIES: others}).lines)
