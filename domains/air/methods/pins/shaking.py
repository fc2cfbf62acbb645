"""Other valid plans, for pins that cannot be taken into the first."""

from collections.abc import Iterator

from domains.air.engine.annealing import anneal
from domains.air.methods.annealers import annealer_for
from domains.air.methods.planner import Planner
from domains.air.model.costs import usual_loss
from domains.air.model.solution import Solution
from recovery.kernels.accepted_moves import new_accepted_moves
from recovery.solving.clock import Clock

SHAKES, MOVES = 12, 3000
HEAT = 30
"""The temperature of a shake, in lost passengers."""
TIME_SHARE = 0.5


def shaken(planner: Planner, clock: Clock, *, may_create: bool) -> Iterator[Solution]:
    """Plans that are each a short, hot search further from the planner's own, which changes."""
    accepted = new_accepted_moves(planner.drafts.rng.copy())
    time_left = TIME_SHARE * clock.remaining
    annealer = annealer_for(planner, accepted, may_create=may_create)
    for _ in range(SHAKES):
        if clock.remaining < time_left:
            return
        anneal(
            planner.state,
            planner.rosters,
            annealer,
            HEAT * usual_loss(planner.network),
            MOVES,
            10**9,
        )
        yield planner.plan()
