"""A plan from the fleet flow: hops are generated, the flow is made whole, and tails are found."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.flow.hops import HOP, Hops
from domains.air.methods.flow.options import Options
from domains.air.methods.flow.pricing import Pricing
from domains.air.methods.flow.program import Program
from domains.air.methods.flow.tails import with_tails
from domains.air.model.costs import usual_cancellation
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records
from recovery.solving.clock import Clock

PRICING_SHARE = 0.25
"""The share of the time left that pricing may take."""
PATIENCE, LEAST_PROGRESS = 3, 0.05
"""What so many rounds of pricing must gain together, as a share of a cancellation."""
TRIED_BOTH_WAYS = 0.05
"""If flying a hop adds this share of a cancellation to the cost, not flying it is tried too."""
MOST_PLANS = 4
WHOLE = 1e-5


def flow_plans(network: Network, plan: Solution, clock: Clock, seed: int) -> Iterator[Solution]:
    """New rotations for a valid plan. They may break a few rules.

    Where a tail is left with a flight that it may not fly, the next plan does without that.
    """
    options, unit = Options(network, plan), usual_cancellation(network)
    hops, rng, time_left = Hops(options), np.random.default_rng(seed), clock.remaining / 2
    times = network.flights["earliest"], plan.flights["departure"][: len(network.flights)]
    columns = np.unique(np.concatenate([hops.from_times(own) for own in times], dtype=HOP))
    columns = _generated(options, hops, columns, clock, LEAST_PROGRESS * unit)
    program, is_barred = Program(options, hops, columns), np.zeros(len(columns), np.bool_)
    for _ in range(MOST_PLANS):
        program.bound(np.flatnonzero(~is_barred), 0, np.inf)
        program.bound(np.flatnonzero(is_barred), 0, 0)
        if not _make_whole(program, clock, TRIED_BOTH_WAYS * unit):
            return
        rotations, misfits = with_tails(options, hops, columns[program.flows > 0.5], plan, rng)
        yield rotations
        if not len(misfits) or clock.remaining < time_left:
            return
        for model, first, _ in misfits.tolist():
            is_same = columns["first"] // hops.width == first // hops.width
            is_barred |= is_same & (columns["model"] == model)


def _generated(
    options: Options, hops: Hops, columns: Records, clock: Clock, least_progress: float
) -> Records:
    """The columns, and those that pricing adds until it makes no progress."""
    costs, time_left = [np.inf] * PATIENCE, (1 - PRICING_SHARE) * clock.remaining
    pricing = Pricing(options, hops)
    while clock.remaining >= time_left:
        program = Program(options, hops, columns)
        if not program.solve(clock, is_central=True):
            break
        new = pricing.gainful(program.duals())
        columns = np.unique(np.concatenate([columns, new], dtype=HOP))
        if len(columns) == len(program.columns) or program.cost > costs[-PATIENCE] - least_progress:
            break
        costs.append(program.cost)
    return columns


def _make_whole(program: Program, clock: Clock, tolerance: float) -> bool:
    """Settles the greatest fraction, until there is none."""
    if not program.solve(clock):
        return False
    while len(column := _greatest_fraction(program.flows)):
        before = program.cost
        flown = _cost_with(program, column, 1, clock)
        if flown > before + tolerance and _cost_with(program, column, 0, clock) > flown:
            _cost_with(program, column, 1, clock)
        if not program.is_solved:
            return False
    return True


def _cost_with(program: Program, column: NDArray[np.int64], flow: int, clock: Clock) -> float:
    program.bound(column, flow, flow)
    return program.cost if program.solve(clock) else np.inf


def _greatest_fraction(flows: NDArray[np.float64]) -> NDArray[np.int64]:
    """The column with the greatest fractional flow, as an array; empty if all are whole."""
    fractions = np.flatnonzero((flows > WHOLE) & (flows < 1 - WHOLE))
    return fractions[np.argsort(-flows[fractions], kind="stable")[:1]]
