"""An airline's own schedule, whose plans are tables in its own names and times."""

from checkers.roadef.judge import judge
from domains.air.formats.adapter import FileInstance
from domains.air.formats.airline.plans.reader import plan_tables, read_plan
from domains.air.formats.airline.plans.writer import plan_texts
from domains.air.formats.plan_files import Files, book_texts
from domains.air.formats.publication import Publication
from domains.air.formats.roadef.translation import official_solution
from domains.air.problem.facts import Fact
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem
from recovery.plugins import PlanData
from recovery.situation.situation import Situation
from recovery.verdict import Verdict


class AirlineInstance(FileInstance):
    """An instance in the airline format."""

    format = "airline"

    def __init__(self, publication: Publication, situation: Situation[Fact] | None = None) -> None:
        self._tables = plan_tables(publication.problem)
        self.plan_files = tuple(f"{name}.csv" for name in self._tables)
        super().__init__(publication, situation)

    def _read_plan(self, problem: Problem, files: Files) -> Plan:
        return read_plan(problem, files)

    def _texts(self, files: Files) -> PlanData:
        return book_texts(files, self._tables)

    def _written(self, plan: Plan) -> dict[str, str]:
        return plan_texts(self.problem, plan)

    def _official_verdict(self, files: Files) -> Verdict:
        """Our own checker goes first, since it has the airline's names."""
        if not (own := self._own_verdict(files)).valid:
            return own
        solution = official_solution(self.problem, read_plan(self.problem, files))
        return judge(self._publication.official_problem(self.situation), solution)
