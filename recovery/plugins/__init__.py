"""What a domain supplies, by way of the entry-point group `recovery.domains`."""

from recovery.parameters import Parameter
from recovery.plan.changes import Change
from recovery.plan.data import PlanData, Source
from recovery.plan.reversals import Reversal
from recovery.plugins.description import USE_AUTO, omissions
from recovery.plugins.domain import Domain, Generator, Method, option_name
from recovery.plugins.hooks import Late
from recovery.plugins.importing import Imported, Importer
from recovery.plugins.instance import Instance
from recovery.plugins.plan_format import Annotated
from recovery.plugins.study import Study
from recovery.situation.reading import NOW, Incidents

__all__ = [
    "NOW",
    "USE_AUTO",
    "Annotated",
    "Change",
    "Domain",
    "Generator",
    "Imported",
    "Importer",
    "Incidents",
    "Instance",
    "Late",
    "Method",
    "Parameter",
    "PlanData",
    "Reversal",
    "Source",
    "Study",
    "omissions",
    "option_name",
]
