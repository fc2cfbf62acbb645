"""The verdict on a plan: its violations, or else its cost."""

from checkers.elizabeth.cost import breakdown
from checkers.elizabeth.incident import Incident
from checkers.elizabeth.plan import Plan
from checkers.elizabeth.rules import violations
from recovery.verdict import Verdict


def check(incident: Incident, plan: Plan) -> Verdict:
    found = violations(incident, plan)
    return Verdict(found) if found else Verdict(breakdown=breakdown(incident, plan))
