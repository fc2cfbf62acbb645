"""A fit and an evaluation as people read them."""

from recovery.sapi.evaluation import Evaluation
from recovery.sapi.model import Fit, SapiModel

TERM_COLUMNS = ("Predictor", "Coefficient", "Standard error", "Likelihood ratio", "p")
EVALUATION_COLUMNS = ("Instance", "Events", "Affected", "AUC", "Brier", "Fixed", "Wrongly fixed")
CALIBRATION_COLUMNS = ("Probability", "Events", "Predicted", "Observed")


def term_rows(model: SapiModel) -> list[list[str]]:
    rows = [["intercept", _number(model.intercept), _number(model.intercept_error), "", ""]]
    for term in model.terms:
        figures = map(_number, (term.coefficient, term.standard_error, term.likelihood_ratio))
        rows.append([term.predictor, *figures, _p(term.p_value)])
    return rows


def fit_line(fit: Fit) -> str:
    test = "" if fit.p_value is None else f" (p: {_p(fit.p_value)})"
    return (
        f"{fit.affected:,} of {fit.events:,} events are affected. The deviance falls from "
        f"{fit.null_deviance:,.1f} to {fit.deviance:,.1f}: "
        f"{fit.deviance_explained:.1%} is explained{test}."
    )


def evaluation_row(name: str, found: Evaluation) -> list[str]:
    counts, shares = (found.events, found.affected), (found.fixed, found.wrongly_fixed)
    scores = map(_number, (found.auc, found.brier))
    return [name, *(f"{count:,}" for count in counts), *scores, *map(_share, shares)]


def calibration_rows(found: Evaluation) -> list[list[str]]:
    return [
        [f"{low:g} to {high:g}", f"{events:,}", _share(predicted), _share(observed)]
        for low, high, events, predicted, observed in found.calibration
    ]


def _number(number: float | None) -> str:
    return "" if number is None else f"{number:z,.3f}"


def _share(share: float | None) -> str:
    return "" if share is None else f"{share:.2%}"


def _p(p: float | None) -> str:
    return "" if p is None else "under 0.0001" if p < 1e-4 else f"{p:.4f}"
