"""The checker for the files of the ROADEF/EURO 2009 challenge."""

from checkers.roadef.instance import INSTANCE_FILES, read_problem
from checkers.roadef.judge import check
from checkers.roadef.problem import Problem
from checkers.roadef.solution import SOLUTION_FILES, Line, Solution, read_solution

__all__ = [
    "INSTANCE_FILES",
    "SOLUTION_FILES",
    "Line",
    "Problem",
    "Solution",
    "check",
    "read_problem",
    "read_solution",
]
