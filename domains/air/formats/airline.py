"""An airline's own schedule, whose plans are tables in its own names and times."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from checkers.roadef import Line, Problem, Solution
from checkers.roadef.airline import PLAN_FILES, Names, Schedule, read_plan
from checkers.roadef.airline.names import Directory, FlightName
from checkers.roadef.airline.times import moment_of
from checkers.roadef.problem import Flight
from domains.air.formats.base import Files, ProblemInstance
from domains.air.formats.plan_files import book_texts
from domains.air.formats.review.flights import FlightChange
from domains.air.formats.schedule_tables import leg_cells
from domains.air.model.plan import Plan
from recovery.plugins import PlanData
from recovery.text.writing import csv_table

FLIGHT_COLUMNS = (
    *("flight", "date", "origin", "destination"),
    *("departure", "arrival", "aircraft", "status"),
)
BOOKING_COLUMNS = ("booking", "passengers", "flights", "cabin", "status")


class AirlineInstance(ProblemInstance):
    format = "airline"
    plan_files = PLAN_FILES

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(*schedule)
        self._names = schedule.names

    @property
    def names(self) -> Names:
        return self._names

    def _with_schedule(self, schedule: Schedule) -> "AirlineInstance":
        return AirlineInstance(schedule)

    def _texts(self, files: Files) -> PlanData:
        return book_texts(files)

    def encode(self, plan: Plan) -> PlanData:
        published = self.schedule._replace(problem=self.original.problem)
        return plan_texts(published, self._encoder.solution(plan))

    def _read_plan(self, files: Files) -> Solution:
        return read_plan(self.schedule, files)


def plan_texts(schedule: Schedule, solution: Solution) -> dict[str, str]:
    """The text of each of PLAN_FILES."""
    problem, names = schedule.problem, _with_created(schedule, solution)
    tables = (
        csv_table(FLIGHT_COLUMNS, (_flight_row(problem, names, f) for f in solution.flights)),
        csv_table(BOOKING_COLUMNS, (_line_row(problem, names, line) for line in solution.lines)),
    )
    return dict(zip(PLAN_FILES, map(bytes.decode, tables), strict=True))


def _with_created(schedule: Schedule, solution: Solution) -> Names:
    names = schedule.names
    flights, unused = dict(names.directory.flights), _unused_names(names.directory)
    for key, origin, _, departure, *_ in solution.flights:
        if key not in flights:
            day = moment_of(departure, names.zones.shown_in(origin)).date()
            flights[key] = FlightName(next(unused), day, origin)
    return replace(names, directory=Directory(flights))


def _unused_names(directory: Directory) -> Iterator[str]:
    return (name for number in count(1) if not directory.matches(name := f"NEW{number}"))


def _flight_row(problem: Problem, names: Names, flight: Flight) -> list[object]:
    key, origin, destination, departure, arrival, _, aircraft = flight
    states = FlightChange(problem.flights.get(key), flight, False, {}).states()
    return [
        *(names.number(key), names.date(key), origin, destination),
        *(names.moment(departure, origin), names.moment(arrival, destination)),
        *(aircraft, " and ".join(states) or "on time"),
    ]


def _line_row(problem: Problem, names: Names, line: Line) -> list[object]:
    if line.marked_cancelled:
        status = "stranded" if line.legs else "cancelled"
    else:
        status = "as booked" if line.legs == problem.itineraries[line.id].legs else "rebooked"
    return [names.booking(line.id), line.passengers, *leg_cells(names, line.legs), status]
