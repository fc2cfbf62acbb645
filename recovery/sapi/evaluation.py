"""How well a model predicts, and what its threshold would fix."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from recovery.arrays import Floats, Mask

BANDS = (0, 0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 1)


class CalibrationBand(NamedTuple):
    """The events whose probability is over `low` and at most `high`, and how many were affected."""

    low: float
    high: float
    events: int
    predicted: float
    observed: float


class Evaluation(NamedTuple):
    """How well a model's probabilities fit what happened. A share of no events is None."""

    events: int
    affected: int
    auc: float | None
    brier: float | None
    fixed: float | None
    wrongly_fixed: float | None
    """The share of the affected events that the threshold would fix."""
    calibration: list[CalibrationBand]


def evaluate(probabilities: Floats, affected: Mask, fix_below: float) -> Evaluation:
    """Judges probabilities against the events that were affected."""
    is_fixed = probabilities <= fix_below
    return Evaluation(
        len(affected),
        int(affected.sum()),
        _auc(probabilities, affected),
        _mean((probabilities - affected) ** 2),
        _mean(is_fixed),
        _mean(is_fixed[affected]),
        _calibration(probabilities, affected),
    )


def _auc(probabilities: Floats, affected: Mask) -> float | None:
    """The probability that an affected event outranks an unaffected one. A tie counts half."""
    hits, others = int(affected.sum()), int((~affected).sum())
    if not hits or not others:
        return None
    return float((rankdata(probabilities)[affected].mean() - (hits + 1) / 2) / others)


def _calibration(probabilities: Floats, affected: Mask) -> list[CalibrationBand]:
    numbers, bands = np.searchsorted(BANDS[1:-1], probabilities), []
    for number, (low, high) in enumerate(pairwise(BANDS)):
        if (inside := numbers == number).any():
            shares = float(probabilities[inside].mean()), float(affected[inside].mean())
            bands.append(CalibrationBand(low, high, int(inside.sum()), *shares))
    return bands


def _mean(values: Floats | Mask) -> float | None:
    return float(values.mean()) if len(values) else None
