"""A ROADEF 2009 instance, whose plans are the two official files."""

from functools import cached_property

from checkers.roadef import SOLUTION_FILES, Problem, Solution, read_solution
from checkers.roadef.airline import Names, Schedule
from checkers.roadef.wording import Wording
from domains.air.formats.base import Files, ProblemInstance
from domains.air.formats.encode import ITINERARIES, ROTATIONS, table_text
from domains.air.formats.plan_files import folder_texts
from domains.air.formats.texts import legs_text
from domains.air.model.plan import Plan
from recovery.plugins import PlanData


class RoadefInstance(ProblemInstance):
    format = "roadef"
    plan_files = SOLUTION_FILES

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, Wording())

    @cached_property
    def names(self) -> Names:
        return Names.of_roadef(self.problem)

    def _with_schedule(self, schedule: Schedule) -> "RoadefInstance":
        return RoadefInstance(schedule.problem)

    def _texts(self, files: Files) -> PlanData:
        return folder_texts(files, SOLUTION_FILES)

    def encode(self, plan: Plan) -> PlanData:
        return self._encoder.files(plan)

    def _read_plan(self, files: Files) -> Solution:
        return read_solution(files)

    def _read_changes(self, plan: PlanData) -> Solution:
        """Most passengers travel as booked and on time. Their lines are not worth parsing."""
        if self.problem.issued:
            return self._read_plan(plan)
        nothing = table_text([])
        flights = read_solution({ROTATIONS: plan[ROTATIONS], ITINERARIES: nothing}).flights
        arrivals = {flight.key: flight.arrival for flight in flights}
        calm = {
            f"{number} {kind} {price} {passengers} {legs_text(legs)}"
            for number, kind, price, passengers, legs in self.problem.itineraries.values()
            if arrivals[legs[-1].key] == self.problem.flights[legs[-1].key].arrival
        }
        lines = plan[ITINERARIES].splitlines()
        others = "\n".join([line for line in lines if line not in calm])
        return Solution(flights, read_solution({ROTATIONS: nothing, ITINERARIES: others}).lines)
