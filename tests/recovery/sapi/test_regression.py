"""The fit and its evaluation, against figures worked out by hand."""

from math import log, sqrt

import numpy as np
import pytest

from recovery.sapi.evaluation import evaluate
from recovery.sapi.regression import regress


def table(*cells):
    """Each cell is a predictor's value, the affected events and the others."""
    values = np.repeat([value for value, _, _ in cells], [yes + no for _, yes, no in cells])
    affected = np.concatenate([[True] * yes + [False] * no for _, yes, no in cells])
    return values.astype(float), affected


def deviance(*counts):
    return -2 * sum(count * log(count / sum(counts)) for count in counts)


def test_one_flag_gives_the_log_odds_ratio_with_woolfs_error():
    values, affected = table((0, 10, 40), (1, 30, 20))

    found = regress({"flag": values}, affected)

    (term,), whole, null = found.terms, deviance(10, 40) + deviance(30, 20), deviance(40, 60)
    assert found.intercept == pytest.approx(log(10 / 40), 1e-5)
    assert found.intercept_error == pytest.approx(sqrt(1 / 10 + 1 / 40), 1e-4)
    assert term.coefficient == pytest.approx(log(6), 1e-5)
    assert term.standard_error == pytest.approx(sqrt(1 / 10 + 1 / 40 + 1 / 30 + 1 / 20), 1e-4)
    assert term.likelihood_ratio == pytest.approx(null - whole, 1e-5)
    assert term.p_value == found.fit.p_value == pytest.approx(3.26e-5, 0.01)
    assert found.fit.deviance_explained == pytest.approx(1 - whole / null, 1e-5)
    assert not found.fit.is_penalised


@pytest.mark.parametrize("cells", [[(0, 0, 30), (1, 30, 0)], [(0, 0, 30), (1, 15, 15)]])
def test_separation_leaves_the_coefficients_finite(cells):
    values, affected = table(*cells)

    found = regress({"flag": values}, affected)

    assert found.fit.is_penalised
    assert 3 < found.terms[0].coefficient < 12
    assert found.terms[0].standard_error < 5
    assert "separate" in found.notes[0]


@pytest.mark.parametrize(("yes", "no", "chance"), [(0, 9, 0.05), (9, 0, 0.95)])
def test_one_class_gives_one_probability_short_of_certainty(yes, no, chance):
    found = regress({"x": np.arange(9.0)}, table((0, yes, no))[1])

    assert not found.terms
    assert found.intercept == pytest.approx(log(chance / (1 - chance)), 1e-4)
    assert "the same probability" in found.notes[0]


def test_predictors_that_add_nothing_are_left_out_by_name():
    values, affected = table((0, 10, 40), (1, 30, 20))

    found = regress({"flag": values, "flat": values * 0, "twin": 1 - 2 * values}, affected)

    assert [term.predictor for term in found.terms] == ["flag"]
    assert [note.split()[0] for note in found.notes] == ['"flat"', '"twin"']


def test_few_affected_events_get_a_warning():
    few, enough = (table((0, 2, 40), (1, yes, 20)) for yes in (7, 8))

    assert "only 9 events" in regress({"flag": few[0]}, few[1]).notes[0]
    assert not regress({"flag": enough[0]}, enough[1]).notes


def test_evaluation():
    """Of the 2 * 3 pairs, 0.9 wins three; 0.01 wins one and ties one."""
    probabilities = np.array([0.9, 0.01, 0.01, 0.005, 0.3])

    found = evaluate(probabilities, np.array([True, True, False, False, False]), fix_below=0.01)

    assert (found.auc, found.fixed, found.wrongly_fixed) == (4.5 / 6, 3 / 5, 1 / 2)
    assert found.brier == pytest.approx((0.1**2 + 0.99**2 + 0.01**2 + 0.005**2 + 0.3**2) / 5)
    assert [(band.high, band.events, band.observed) for band in found.calibration] == [
        (0.01, 3, 1 / 3),
        (0.5, 1, 0),
        (1, 1, 1),
    ]


def test_one_class_has_no_auc():
    found = evaluate(np.array([0.2, 0.4]), np.array([False, False]), fix_below=0.3)

    assert (found.auc, found.fixed, found.wrongly_fixed) == (None, 0.5, None)
