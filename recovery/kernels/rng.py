"""Random numbers (SplitMix64) whose state is an array, so a worker may run on any thread."""

import math

import numpy as np
from numpy.typing import NDArray

from recovery.kernels.jit import inline

Rng = NDArray[np.uint64]


def new_rng(*seeds: int) -> Rng:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def draw(rng: Rng) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(bits ^ (bits >> np.uint64(31)))


@inline
def branch_off(rng: Rng) -> np.uint64:
    """For a step that draws more or less by the plan. Then set the rng to what this returns."""
    resume, rng[0] = draw(rng), draw(rng)
    return resume


@inline
def uniform(rng: Rng) -> float:
    """From 0 up to but not including 1."""
    return float(draw(rng) >> np.uint64(11)) / 2.0**53


@inline
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)


@inline
def happens(rng: Rng, probability: float) -> bool:
    return uniform(rng) < probability


@inline
def log_uniform(rng: Rng, least: float, most: float) -> float:
    """Every order of magnitude is as likely as any other."""
    return least * math.exp(uniform(rng) * math.log(most / least))
