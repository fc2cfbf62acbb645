"""How a valid plan differs from the published one: in counts, changes and tables."""

from domains.air.model.compile import Compiler
from domains.air.problem.plan import Plan
from domains.air.problem.plan_view import PlanView
from domains.air.problem.problem import Problem
from domains.air.review.aircraft import count_aircraft, service_change, shortfalls
from domains.air.review.crew_view import CrewView
from domains.air.review.crews import DUTY_COLUMNS, count_crews, crew_changes, duty_rows
from domains.air.review.flights import FlightChange, changed_flights, count_flights
from domains.air.review.margins import closest, duty_margins
from domains.air.review.passengers import PartyChange, changed_parties, count_passengers
from recovery.plan.changes import Change, Counts
from recovery.plan.margins import Margin
from recovery.text.writing import csv_table

TABLE_FILES = ("changed_flights.csv", "changed_passengers.csv")
DUTIES_FILE = "crew_duties.csv"


def table_files(problem: Problem) -> tuple[str, ...]:
    """The tables that are written beside a plan, and never read."""
    return (*TABLE_FILES, DUTIES_FILE) if problem.crewing else TABLE_FILES


class Review:
    def __init__(self, compiler: Compiler, plan: Plan) -> None:
        self._problem, self._names = compiler.problem, plan.names
        self.view = PlanView(self._problem, plan)
        self._flights = list(changed_flights(self.view))
        self._parties = list(changed_parties(self.view))
        self._shortfalls = list(shortfalls(self.view, compiler))
        day = compiler.crew_day
        self._crews = CrewView(day, self.view, plan.rosters) if day else None
        self._crew_plans = list(self._crews.crews.values()) if self._crews else []

    def changes(self) -> list[Change]:
        """Their costs add up to the plan's."""
        return [
            *(change for flight in self._flights for change in flight.changes(self.view)),
            *(party.change(self.view) for party in self._parties),
            *(service_change(self._names, moved) for moved in self.view.moved_services),
            *(shortfall.change() for shortfall in self._shortfalls),
            *(crew_changes(self._crews) if self._crews else ()),
        ]

    def counts(self) -> Counts:
        moved = len(self.view.moved_services)
        passengers = count_passengers(self.view, self._parties)
        if self._crews and self._crews.unseated:
            passengers["unseated_by_deadheads"] = self._crews.unseated.total()
        return {
            **count_flights(self._problem, self._flights),
            "passengers": passengers,
            "aircraft": count_aircraft(self._problem, self._shortfalls),
            **({"maintenance": {"moved": moved}} if moved else {}),
            **({"crews": count_crews(self._crews)} if self._crews else {}),
        }

    def margins(self) -> list[Margin]:
        """The crews that are closest to a limit."""
        return closest(self.view, self._crew_plans)

    def tables(self) -> list[bytes]:
        """What goes into each of the `table_files`."""
        names = self._names
        duties = (
            row for own in self._crew_plans for row in duty_rows(self.view, duty_margins(own))
        )
        return [
            csv_table(FlightChange.COLUMNS, (flight.row(self.view) for flight in self._flights)),
            csv_table(
                (names.party, *PartyChange.COLUMNS), (own.row(self.view) for own in self._parties)
            ),
            *([csv_table(DUTY_COLUMNS, duties)] if self._crews else []),
        ]
