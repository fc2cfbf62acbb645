"""Random choices that methods make outside the kernels."""

import numpy as np
from numpy.typing import NDArray


def weighted_order(weights: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.intp]:
    """All places, in a random order that favours the heavy. Those of no weight come last."""
    return np.argsort(-weights / rng.exponential(size=len(weights)))
