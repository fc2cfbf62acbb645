"""The verdict on a ROADEF solution: its violations, or else its cost."""

from checkers.roadef.cost import breakdown
from checkers.roadef.folder import Source
from checkers.roadef.plan import Plan
from checkers.roadef.problem import Problem
from checkers.roadef.rules import violations
from checkers.roadef.solution import Solution, read_solution
from recovery.text.bulk import rare_collections
from recovery.verdict import Verdict


@rare_collections()
def check(problem: Problem, source: Source) -> Verdict:
    """Judges the two solution files. One that breaks the format raises an InputError instead."""
    return judge(problem, read_solution(source))


def judge(problem: Problem, solution: Solution) -> Verdict:
    plan = Plan(problem, solution)
    if found := violations(plan):
        return Verdict(violations=found, notes=solution.notes)
    return Verdict(breakdown=breakdown(plan), notes=solution.notes)
