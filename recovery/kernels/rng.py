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
    """The next 64 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(bits ^ (bits >> np.uint64(31)))


@inline
def branch_off(rng: Rng) -> np.uint64:
    """Moves the rng to a side stream, and returns the state at which to resume afterwards.

    It is for a step whose number of draws depends on the plan, so that later draws do not.
    """
    resume, rng[0] = draw(rng), draw(rng)
    return resume


@inline
def uniform(rng: Rng) -> float:
    """A random number from 0 up to but not including 1."""
    return float(draw(rng) >> np.uint64(11)) / 2.0**53


@inline
def below(rng: Rng, count: int) -> int:
    """A random integer from 0 up to but not including `count`."""
    return int(uniform(rng) * count)


@inline
def happens(rng: Rng, probability: float) -> bool:
    """True with the given probability."""
    return uniform(rng) < probability


@inline
def log_uniform(rng: Rng, least: float, most: float) -> float:
    """A random number in a range, in which every order of magnitude is as likely as any other."""
    return least * math.exp(uniform(rng) * math.log(most / least))
