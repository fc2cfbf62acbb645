"""A plan from the fleet flow: hops are generated, the flow is made whole, and tails are found."""

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.flow.hops import HOP, Hops
from domains.air.methods.flow.options import Options
from domains.air.methods.flow.program import Program
from domains.air.methods.flow.tails import with_tails
from domains.air.model.costs import usual_cancellation
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records
from recovery.solving.clock import Clock

PRICING_SHARE = 0.25
"""Of the time that is left."""
LEAST_PROGRESS = 0.2
"""Of a round of pricing, as a share of a cancellation."""
TRIED_BOTH_WAYS = 0.05
"""If flying a hop adds this share of a cancellation to the cost, not flying it is tried too."""
WHOLE = 1e-5


def flow_plan(network: Network, plan: Solution, clock: Clock, seed: int) -> Solution | None:
    """New rotations for a valid plan. They may break a few rules. None if time ran out."""
    options, unit = Options(network, plan), usual_cancellation(network)
    hops = Hops(options)
    program = Program(options, hops, _generated(options, hops, clock, LEAST_PROGRESS * unit))
    if not _make_whole(program, clock, TRIED_BOTH_WAYS * unit):
        return None
    return with_tails(options, hops, program.columns[program.flows > 0.5], plan, seed)


def _generated(options: Options, hops: Hops, clock: Clock, least_progress: float) -> Records:
    columns, cost = hops.as_published(), np.inf
    time_left = (1 - PRICING_SHARE) * clock.remaining
    while clock.remaining > time_left:
        program = Program(options, hops, columns)
        if not program.solve(clock, is_central=True):
            break
        columns = np.unique(np.concatenate([columns, hops.gainful(program.duals())], dtype=HOP))
        if program.cost > cost - least_progress:
            break
        cost = program.cost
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
    """One column, or none."""
    fractions = np.flatnonzero((flows > WHOLE) & (flows < 1 - WHOLE))
    return fractions[np.argsort(-flows[fractions], kind="stable")[:1]]
