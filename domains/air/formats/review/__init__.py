"""How a valid solution differs from the original plan: in counts, changes and tables."""

from checkers.roadef import Solution
from checkers.roadef.plan import Plan
from domains.air.formats.compile import Compiler
from domains.air.formats.review.aircraft import count_aircraft, shortfalls
from domains.air.formats.review.flights import FlightChange, changed_flights, count_flights
from domains.air.formats.review.passengers import Party, count_passengers, troubled_parties
from recovery.plan.changes import Change, Counts
from recovery.text.writing import csv_table

TABLE_FILES = ("changed_flights.csv", "changed_passengers.csv")


class Review:
    def __init__(self, compiler: Compiler, solution: Solution) -> None:
        self._problem, self._say = compiler.problem, solution.wording
        plan = Plan(self._problem, solution)
        self.flights, self._changed = solution.flights, list(changed_flights(plan))
        rebooking = float(compiler.network.prices["rebooking"][0])
        self._parties = list(troubled_parties(plan, compiler.passengers, rebooking))
        self._shortfalls = list(shortfalls(plan, compiler))

    def changes(self) -> list[Change]:
        """Their costs add up to the plan's."""
        say, problem = self._say, self._problem
        return [
            *(change for flight in self._changed for change in flight.changes(say, problem)),
            *(party.change(say, problem) for party in self._parties),
            *(shortfall.change() for shortfall in self._shortfalls),
        ]

    def counts(self) -> Counts:
        return {
            **count_flights(self._problem, self._changed),
            "passengers": count_passengers(self._problem, self._parties),
            "aircraft": count_aircraft(self._problem, self._shortfalls),
        }

    def tables(self) -> list[bytes]:
        """What goes into each of TABLE_FILES."""
        return [
            csv_table(FlightChange.COLUMNS, (flight.row(self._say) for flight in self._changed)),
            csv_table(
                (self._say.party, *Party.COLUMNS), (party.row(self._say) for party in self._parties)
            ),
        ]
