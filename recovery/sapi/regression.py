"""The logistic regression and its tests (section 5.1.4)."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.stats import chi2
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from recovery.arrays import Floats, Mask
from recovery.sapi.model import Fit, RegressionTerm

DEPENDENT = 1e-7
"""The least of a standardised predictor that the earlier ones must leave, for it to be kept."""
EVENTS_PER_PREDICTOR = 10
DIVERGENT_ERROR = 100.0
"""A standardised coefficient's error so large that the likelihood can have no maximum."""


class Regression(NamedTuple):
    intercept: float
    intercept_error: float
    terms: list[RegressionTerm]
    fit: Fit
    notes: list[str]


class _Estimate(NamedTuple):
    coefficients: Floats
    covariance: Floats
    deviance: float
    is_finite: bool


def regress(predictors: Mapping[str, Floats], affected: Mask) -> Regression:
    """Fits the regression by maximum likelihood, or with a weak prior if that has no maximum."""
    is_one_class = affected.all() or not affected.any()
    names = [] if is_one_class else _independent(predictors)
    notes = [_one_class(affected)] if is_one_class else _left_out(predictors, names)
    design, to_own_units = _standardised([predictors[name] for name in names], len(affected))
    is_penalised = bool(is_one_class)
    whole = _estimate(design, affected, is_penalised)
    if not whole.is_finite:
        is_penalised, whole = True, _estimate(design, affected, True)
        notes.append(
            "The predictors separate some events perfectly, so a weak prior keeps the "
            "coefficients finite. The errors and tests are then rough. Add instances."
        )
    if (rarer := min(affected.sum(), (~affected).sum())) < EVENTS_PER_PREDICTOR * len(names):
        problem = f"The rarer outcome has only {rarer} events for {len(names)} predictors."
        notes.append(f"{problem} The model may not hold elsewhere. Add instances or samples.")
    coefficients = to_own_units @ whole.coefficients
    errors = np.sqrt(np.diag(to_own_units @ whole.covariance @ to_own_units.T))
    terms = []
    for column, name in enumerate(names, 1):
        without = _estimate(np.delete(design, column, axis=1), affected, is_penalised)
        ratio = max(0.0, without.deviance - whole.deviance)
        terms.append(
            RegressionTerm(
                predictor=name,
                coefficient=_rounded(coefficients[column]),
                standard_error=_rounded(errors[column]),
                likelihood_ratio=_rounded(ratio),
                p_value=_rounded(chi2.sf(ratio, 1)),
            )
        )
    null = _estimate(design[:, :1], affected, is_penalised).deviance
    fit = Fit(
        events=len(affected),
        affected=int(affected.sum()),
        null_deviance=_rounded(null),
        deviance=_rounded(whole.deviance),
        deviance_explained=_rounded(1 - whole.deviance / null),
        p_value=_rounded(chi2.sf(null - whole.deviance, len(names))) if names else None,
        is_penalised=is_penalised,
    )
    return Regression(_rounded(coefficients[0]), _rounded(errors[0]), terms, fit, notes)


def _estimate(design: Floats, affected: Mask, is_penalised: bool) -> _Estimate:
    """One fit. Its prior is Greenland and Mansournia's log-F(1,1): half a success a coefficient."""
    priors = np.eye(design.shape[1])[: design.shape[1] * is_penalised]
    outcomes = np.r_[affected, np.full(len(priors), 0.5)]
    with warnings.catch_warnings(action="ignore"):  # of separation, which is looked for below
        result = GLM(outcomes, np.r_[design, priors], Binomial()).fit(maxiter=50)
        odds = design @ result.params
        deviance = 2 * np.logaddexp(0, np.where(affected, -odds, odds)).sum()
        is_finite = result.converged and bool((result.bse < DIVERGENT_ERROR).all())
        return _Estimate(result.params, result.cov_params(), deviance, is_finite or is_penalised)


def _standardised(columns: list[Floats], count: int) -> tuple[Floats, Floats]:
    """The standardised design after a column of ones, and the matrix that undoes the scaling."""
    back = np.diag([1, *(1 / column.std() for column in columns)]).astype(np.float64)
    back[0, 1:] = [-column.mean() / column.std() for column in columns]
    return np.column_stack([np.ones(count), *columns]) @ back, back


def _independent(predictors: Mapping[str, Floats]) -> list[str]:
    names = list[str]()
    for name in (name for name, values in predictors.items() if np.ptp(values) > 0):
        correlations = np.atleast_2d(np.corrcoef([predictors[n] for n in [*names, name]]))
        names += [name] * bool(np.linalg.eigvalsh(correlations)[0] > DEPENDENT)
    return names


def _left_out(predictors: Mapping[str, Floats], kept: list[str]) -> list[str]:
    problem = "is left out: it is constant, or follows from the others."
    return [f'"{name}" {problem}' for name in predictors if name not in kept]


def _one_class(affected: Mask) -> str:
    which, fix = ("Every", "milder") if affected.any() else ("No", "worse")
    problem = f"{which} event is affected, so the model gives all the same probability."
    return f"{problem} Add instances with {fix} incidents."


def _rounded(number: float) -> float:
    """A number to six digits. Further ones would differ between machines."""
    return float(f"{number:.6g}")
