"""Random numbers (SplitMix64) whose state is an array, so a worker may run on any thread."""

import math

import numpy as np
from numpy.typing import NDArray

from recovery.kernels.jit import inline

Dice = NDArray[np.uint64]


def new_dice(*seeds: int) -> Dice:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def draw(dice: Dice) -> np.uint64:
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(bits ^ (bits >> np.uint64(31)))


@inline
def branch_off(dice: Dice) -> np.uint64:
    """For a step that draws more or less by the plan. Then set the dice to what this returns."""
    resume, dice[0] = draw(dice), draw(dice)
    return resume


@inline
def uniform(dice: Dice) -> float:
    """From 0 up to but not including 1."""
    return float(draw(dice) >> np.uint64(11)) / 2.0**53


@inline
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@inline
def happens(dice: Dice, probability: float) -> bool:
    return uniform(dice) < probability


@inline
def log_uniform(dice: Dice, least: float, most: float) -> float:
    """Every order of magnitude is as likely as any other."""
    return least * math.exp(uniform(dice) * math.log(most / least))
