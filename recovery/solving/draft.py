"""A plan with conflicts, for a user who would rather have that than none."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from recovery.plugins import PlanData
from recovery.verdict import Violation

MARKS = ("valid", "conflicts")


class Draft(NamedTuple):
    plan: PlanData
    """It says that it is not valid, and lists the conflicts."""
    conflicts: Sequence[Violation]
    penalty: float
    """The price of the conflicts alone. A plan that is not valid has no cost."""

    @classmethod
    def of(cls, plan: PlanData, conflicts: Sequence[Violation], price: float) -> Self:
        listed = [
            {"rule": conflict.rule, "message": conflict.message, "penalty": price}
            for conflict in conflicts
        ]
        marks = {"valid": False, "conflicts": listed}
        return cls({**marks, **plan}, conflicts, price * len(conflicts))


def unmarked(plan: PlanData) -> PlanData:
    """A draft as a plain plan. A strict format's checker would refuse the marks."""
    return {key: value for key, value in plan.items() if key not in MARKS}
