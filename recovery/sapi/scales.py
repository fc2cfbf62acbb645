"""Scales on which a regression can take times and prices of any size."""

import numpy as np
from numpy.typing import ArrayLike

from recovery.arrays import Floats


def signed_log(values: ArrayLike) -> Floats:
    """Values on a scale that is linear near 0, and ever flatter on both sides."""
    return np.arcsinh(np.asarray(values, np.float64))


def minutes(seconds: ArrayLike) -> Floats:
    """Seconds as minutes on the signed log scale, on which the first minutes count most."""
    return signed_log(np.divide(seconds, 60))
