"""The verdict on a plan: its violations, or else its cost.

An invalid plan has no cost here. The contest adds 50,000,000 to it, and 10 for each violation.
"""

from checkers.xiamen.contest import Contest
from checkers.xiamen.cost import breakdown
from checkers.xiamen.plan import Plan
from checkers.xiamen.rules import violations
from recovery.verdict import Verdict


def check(contest: Contest, plan: Plan) -> Verdict:
    found = list(violations(contest, plan))
    return Verdict(found) if found else Verdict(breakdown=breakdown(contest, plan))
