"""A ROADEF 2009 instance, whose plans are the two official files."""

from checkers import roadef
from domains.air.features import DIVERSIONS
from domains.air.formats.adapter import FileInstance
from domains.air.formats.plan_files import Files, folder_texts
from domains.air.formats.publication import Publication
from domains.air.formats.roadef.solution_files import solution_texts
from domains.air.formats.roadef.translation import plan_of, problem_of
from domains.air.problem.facts import Fact
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem
from recovery.plugins import PlanData
from recovery.situation.notices import Notice
from recovery.situation.situation import Situation
from recovery.verdict import Verdict


class RoadefInstance(FileInstance):
    """An instance in the format of ROADEF 2009."""

    format = "roadef"
    plan_files = roadef.SOLUTION_FILES

    @classmethod
    def read(cls, files: Files) -> "RoadefInstance":
        official = roadef.read_problem(files)
        problem = problem_of(official)
        return cls(Publication(problem, official.notes, is_challenge=True, official=official))

    def read_flag(self, flag: str, text: str, so_far: Situation[Fact]) -> Notice[Fact]:
        if flag == "divert":
            fix = "Convert the folder to tables first, with `recover convert`."
            raise ValueError(f"a ROADEF plan has no place for {DIVERSIONS}. {fix}")
        return super().read_flag(flag, text, so_far)

    def _read_plan(self, problem: Problem, files: Files) -> Plan:
        return plan_of(problem, roadef.read_solution(files))

    def _texts(self, files: Files) -> PlanData:
        return folder_texts(files, self.plan_files)

    def _written(self, plan: Plan) -> dict[str, str]:
        return solution_texts(self.problem, plan)

    def _official_verdict(self, files: Files) -> Verdict:
        return roadef.check(self._publication.official_problem(self.situation), files)
