"""What a domain supplies, by way of the entry-point group `recovery.domains`."""

from recovery.parameters import Parameter
from recovery.plan.changes import Change
from recovery.plugins.domain import Domain, Generator, Method, option_name
from recovery.plugins.instance import (
    NOW,
    PASSING_FLAGS,
    USE_AUTO,
    Annotated,
    Incidents,
    Instance,
    PlanData,
    Reversal,
    Source,
    omissions,
)
from recovery.sapi.study import Study

__all__ = [
    "NOW",
    "PASSING_FLAGS",
    "USE_AUTO",
    "Annotated",
    "Change",
    "Domain",
    "Generator",
    "Incidents",
    "Instance",
    "Method",
    "Parameter",
    "PlanData",
    "Reversal",
    "Source",
    "Study",
    "omissions",
    "option_name",
]
