"""How the search draws its moves.

Under `operations`, a hot search counts a cancellation or an extra flight as dearer than its price,
so that the order of the other flights is settled first.
"""

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.annealing import (
    CARRY,
    HOLD,
    RECREW,
    REDEAL,
    SERVE,
    Annealer,
    new_annealer,
)
from domains.air.methods.planner import Planner
from domains.air.model.network import Network
from recovery.kernels.accepted_moves import AcceptedMoves

CHANGE_HEAT = 1.5
"""A changed flight counts as so many temperatures."""
SHARES = (20, 3, 8, 4, 7, 11, 5, 3, 0, 15, 7, 2, 30, 0, 0, 0)
"""How often each kind of move is drawn, in the order of their numbers in the engine."""
CREW_MOVES, CREW_SHARE = (40, 8, 15), 0.3
"""The shares of the crews' own moves; and the part of the others that begins at a crew."""
REDEALS, SMALL_AIRLINE = 100, 10
"""The share of re-dealing, up to so many open flights. With more, it deals too few good plans."""


def annealer_for(planner: Planner, accepted: AcceptedMoves, *, may_create: bool) -> Annealer:
    shares, change_cost = _shares(planner.network), planner.change_cost
    if len(planner.rosters.members):
        shares[RECREW:] = CREW_MOVES
    annealer = new_annealer(planner.schedule, shares, change_cost, accepted, may_create=may_create)
    annealer.progress["change_heat"], annealer.progress["crew_share"] = CHANGE_HEAT, CREW_SHARE
    return annealer


def _shares(network: Network) -> NDArray[np.float64]:
    shares = np.array(SHARES, np.float64)
    if not network.rules["rebooks_freely"][0]:
        shares[[CARRY, HOLD, SERVE]] = 0, 0, 10
    shares[REDEAL] = REDEALS * min(1, SMALL_AIRLINE / max(1, len(network.route_flights)))
    return shares
