"""How a valid plan differs from the published one: in counts, changes and tables."""

from domains.air.model.compile import Compiler
from domains.air.problem.journeys import PlanView
from domains.air.problem.plan import Plan
from domains.air.review.aircraft import count_aircraft, shortfalls
from domains.air.review.flights import FlightChange, changed_flights, count_flights
from domains.air.review.passengers import PartyChange, changed_parties, count_passengers
from recovery.plan.changes import Change, Counts
from recovery.text.writing import csv_table

TABLE_FILES = ("changed_flights.csv", "changed_passengers.csv")


class Review:
    def __init__(self, compiler: Compiler, plan: Plan) -> None:
        self._problem, self._names = compiler.problem, plan.names
        self.view = PlanView(self._problem, plan)
        self._flights = list(changed_flights(self.view))
        self._parties = list(changed_parties(self.view))
        self._shortfalls = list(shortfalls(self.view, compiler))

    def changes(self) -> list[Change]:
        """Their costs add up to the plan's."""
        names, problem = self._names, self._problem
        return [
            *(change for flight in self._flights for change in flight.changes(names, problem)),
            *(party.change(names, problem) for party in self._parties),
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
        names = self._names
        return [
            csv_table(FlightChange.COLUMNS, (flight.row(names) for flight in self._flights)),
            csv_table(
                (names.party, *PartyChange.COLUMNS), (own.row(names) for own in self._parties)
            ),
        ]
