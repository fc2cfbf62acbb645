"""From a Pyomo model to arrays, and a solution back."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn.standard_repn import generate_standard_repn

from recovery.arrays import Floats
from recovery.milp.arrays import Milp


def add_rules(
    model: Any, rules: Iterable[Callable[..., Any]], data: object, check_time: Callable[[], None]
) -> None:
    """Adds each rule's constraints to a Pyomo model, under the rule's name.

    A rule takes the model and `data`, and yields indices and relations.
    """
    for rule in rules:
        constraints = pyo.Constraint(pyo.Any)
        model.add_component(rule.__name__, constraints)
        for index, relation in rule(model, data):
            check_time()
            if relation is not True:  # as it is when it has no variables
                constraints[index] = relation


class Translation:
    """A linear Pyomo model as a `Milp`. Columns and rows keep the order of their declaration."""

    def __init__(self, model: Any, check_time: Callable[[], None] = lambda: None) -> None:
        """Translates a model. `check_time` is called for each row, and may raise to give up."""
        self.variables = list(model.component_data_objects(pyo.Var))
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        self._columns = {id(variable): n for n, variable in enumerate(self.variables)}
        (objective,) = model.component_data_objects(pyo.Objective, active=True)
        if not objective.is_minimizing():
            raise ValueError(f"{objective.name} is not to be minimised.")
        columns, prices, offset = self._terms(objective.expr, objective)
        costs = np.zeros(len(self.variables))
        costs[columns] = prices
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        self.milp = Milp(
            costs,
            np.array([_or(lower, -math.inf) for lower, _ in bounds]),
            np.array([_or(upper, math.inf) for _, upper in bounds]),
            np.array([variable.is_integer() for variable in self.variables], np.bool_),
            *self._rows(check_time),
            offset,
        )

    def values(self) -> Floats:
        """What the variables hold, as a start. One that holds nothing counts as 0."""
        return np.array([variable.value or 0 for variable in self.variables], np.float64)

    def mask(self, *families: Any) -> NDArray[np.bool_]:
        """Which columns belong to these indexed variables."""
        mask = np.zeros(len(self.variables), np.bool_)
        members = (member for family in families for member in family.values())
        mask[[self._columns[id(member)] for member in members]] = True
        return mask

    def load(self, values: Floats) -> None:
        """Puts a solution's values into the Pyomo variables."""
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _rows(self, check_time: Callable[[], None]) -> tuple[Any, Any, Floats, Floats, Floats]:
        rows, columns, coefficients, row_lower, row_upper = [], [], [], [], []
        for row, constraint in enumerate(self.constraints):
            check_time()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            places, factors, constant = self._terms(body, constraint)
            rows += [row] * len(places)
            columns += places
            coefficients += factors
            row_lower.append(_or(lower, -math.inf) - constant)
            row_upper.append(_or(upper, math.inf) - constant)
        return (
            np.array(rows, np.int32),
            np.array(columns, np.int32),
            np.array(coefficients, np.float64),
            np.array(row_lower, np.float64),
            np.array(row_upper, np.float64),
        )

    def _terms(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise ValueError(f"{owner.name} is not linear.")
        columns = [self._columns[id(variable)] for variable in terms.linear_vars]
        return columns, list(terms.linear_coefs), float(terms.constant)


def _or(bound: float | None, infinity: float) -> float:
    return infinity if bound is None else float(bound)
