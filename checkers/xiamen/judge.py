"""The verdict on a plan: its violations, or else its cost."""

from checkers.xiamen.contest import Contest
from checkers.xiamen.cost import breakdown
from checkers.xiamen.plan import Plan
from checkers.xiamen.rules import violations
from recovery.verdict import Verdict


def check(contest: Contest, plan: Plan) -> Verdict:
    found = list(violations(contest, plan))
    return Verdict(found) if found else Verdict(breakdown=breakdown(contest, plan))
