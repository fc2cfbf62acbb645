"""The DISPLIB checker. Its verdicts are those of the official verifier, version 0.3."""

from checkers.displib.judge import check
from checkers.displib.problem import Problem, read_problem

__all__ = ["Problem", "check", "read_problem"]
