"""The crews' part of the model."""

from collections.abc import Callable
from typing import Any

import pyomo.core as pyo

from domains.air.methods.milp.crews import costs, duty_rules, roster_rules, variables
from domains.air.methods.milp.crews.expressions import Expressions
from domains.air.methods.milp.crews.sets import CrewSets
from recovery.milp.translation import add_rules

VARIABLES = (
    variables.add_roster_variables,
    variables.add_duty_variables,
    variables.add_limit_variables,
    variables.add_charge_variables,
)
RULES = (
    roster_rules.crew_complement,
    roster_rules.crew_type,
    roster_rules.crew_flight,
    roster_rules.crew_continuity,
    roster_rules.crew_stays_aboard,
    roster_rules.crew_connection,
    roster_rules.crew_rest,
    roster_rules.crew_duty_ends,
    roster_rules.crew_callout,
    roster_rules.crew_off,
    roster_rules.crew_absent,
    duty_rules.duty_report,
    duty_rules.band_period,
    duty_rules.duty_band,
    duty_rules.duty_sectors,
    duty_rules.duty_work,
    duty_rules.earlier_work,
    duty_rules.fading_history,
    duty_rules.crew_duty_period,
    duty_rules.crew_flying,
    duty_rules.crew_sectors,
    duty_rules.crew_duty,
    duty_rules.crew_total,
    costs.duty_extension,
    costs.crew_contact,
    costs.reserve_called_out,
    costs.crew_position,
)


def add_crews(model: Any, crews: CrewSets, keep_time: Callable[[], None]) -> list[Any]:
    """Adds their variables and rules, and returns their terms of the objective."""
    # A rest that matches its duty ties three times together, so a vertex may be fractional.
    model.departure.domain = pyo.Integers
    for add_variables in VARIABLES:
        keep_time()
        add_variables(model, crews)
    expressions = Expressions(model, crews)
    add_rules(model, RULES, expressions, keep_time)
    return list(costs.crew_costs(model, expressions))


def timing_variables(model: Any) -> list[Any]:
    """The variables that follow from the flights' times, and cost nothing themselves."""
    return [
        *(model.report, model.band, model.in_band, model.in_band_period, model.is_long),
        *(model.worked, model.worked_before, model.counted, model.counts_fully),
        *(model.called, model.after_absence, model.overrun, model.extension),
    ]


def timed_charges(model: Any) -> list[Any]:
    """The variables of the charges that other times could lower."""
    return [model.final_extension, model.is_extended, model.out_of_position]
