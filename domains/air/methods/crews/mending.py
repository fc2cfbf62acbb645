"""Getting rid of vacancies: each one's price rises until some repair is worth it."""

import numpy as np

from domains.air.engine.annealing import CANCEL, RECREW, RETIME, anneal
from domains.air.methods.annealers import annealer_for
from domains.air.methods.planner import Planner
from domains.air.model.costs import usual_cancellation
from recovery.kernels.accepted_moves import new_accepted_moves

ROUNDS = 60
PLAIN_ROUNDS = 14
"""The rounds that swap no aircraft, and take no dearer plan on the way."""
GENTLE_ROUNDS, GROWTH = 6, 1.3
"""After so many rounds all vacancies get dearer, or one could move between flights for ever."""
PLAIN_SHARES = {CANCEL: 1, RETIME: 2, RECREW: 7}
MOVES_PER_FAULT, FEWEST_MOVES = 25, 300
HEAVIEST = 1 << 24
STEEPNESS = 1.3
"""A vacancy's price goes with the temperature to the power of minus this."""


def fault_price(planner: Planner, cancellation: float, temperature: float) -> float:
    """Low while the search is hot, so that it finds the cheap repairs before it cancels."""
    if not len(planner.rosters.members):
        return 0.0
    return float(max(cancellation, _call_out(planner)) / max(temperature, 0.01) ** STEEPNESS)


def insist(planner: Planner) -> None:
    """Doubles the weight of each vacancy and of each missed pin."""
    rosters, faults = planner.rosters, 0
    for weights, counts in (
        (rosters.staffing["weight"], planner.schedule.flights["vacancies"]),
        (rosters.members["weight"], rosters.members["missed"]),
    ):
        weights[(counts > 0) & (weights < HEAVIEST)] *= 2
        faults += weights @ counts
    rosters.tally[["faults", "old_faults"]] = faults


def mend(planner: Planner, effort: int, *, may_create: bool) -> bool:
    """Finds crews, or else delays or cancels flights. Says whether no fault is left."""
    if not planner.faults:
        return True
    rosters, accepted = planner.rosters, new_accepted_moves(planner.drafts.rng.copy())
    free = annealer_for(planner, accepted, may_create=may_create)
    shares = np.array([PLAIN_SHARES.get(kind, 0) for kind in range(len(free.shares))])
    plain = free._replace(shares=shares.cumsum() / shares.sum())
    free.progress[["crew_share", "goal"]], rosters.tally["minds_only_faults"] = (1, np.inf), True
    rosters.tally["fault_price"] = _call_out(planner)
    for count in range(ROUNDS):
        is_plain = count < PLAIN_ROUNDS
        free.progress["may_create"], free.progress["next_survey"] = may_create and not is_plain, 0
        faults = planner.schedule.flights["vacancies"].sum() + rosters.members["missed"].sum()
        moves = effort * int(FEWEST_MOVES + MOVES_PER_FAULT * faults)
        temperature = 0.0 if is_plain else usual_cancellation(planner.network)
        anneal(planner.state, rosters, plain if is_plain else free, temperature, moves, 10**12)
        if not planner.faults:
            rosters.staffing["weight"] = rosters.members["weight"] = 1
            rosters.tally["minds_only_faults"] = False
            return True
        insist(planner)
        if count >= GENTLE_ROUNDS:
            rosters.tally["fault_price"] *= GROWTH
    return False


def _call_out(planner: Planner) -> float:
    """About what it costs to send a reserve to another airport and back."""
    prices = planner.rosters.tables.prices[0]
    return float(1 + prices["reserve"] + prices["crew_contact"] + 2 * prices["deadhead"])
