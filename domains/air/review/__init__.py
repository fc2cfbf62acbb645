"""How a valid plan differs from the published one: in counts, changes and tables."""

from domains.air.model.compile import Compiler
from domains.air.problem.journeys import PlanView
from domains.air.problem.plan import Plan
from domains.air.review.aircraft import count_aircraft, service_change, shortfalls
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
        return [
            *(change for flight in self._flights for change in flight.changes(self.view)),
            *(party.change(self.view) for party in self._parties),
            *(service_change(self._names, moved) for moved in self.view.moved_services),
            *(shortfall.change() for shortfall in self._shortfalls),
        ]

    def counts(self) -> Counts:
        moved = len(self.view.moved_services)
        return {
            **count_flights(self._problem, self._flights),
            "passengers": count_passengers(self.view, self._parties),
            "aircraft": count_aircraft(self._problem, self._shortfalls),
            **({"maintenance": {"moved": moved}} if moved else {}),
        }

    def tables(self) -> list[bytes]:
        """What goes into each of TABLE_FILES."""
        names = self._names
        return [
            csv_table(FlightChange.COLUMNS, (flight.row(self.view) for flight in self._flights)),
            csv_table(
                (names.party, *PartyChange.COLUMNS), (own.row(self.view) for own in self._parties)
            ),
        ]
