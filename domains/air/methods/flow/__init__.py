"""The fleet flow: all aircraft planned at once, as flows through airports and time.

Where swaps cost next to nothing, aircraft of one model are alike, and a linear program can weigh
changes that would take the search dozens of moves at once.

It creates no flight, and its cost is an estimate and no bound.
"""

import numpy as np

from domains.air.model.costs import usual_cancellation
from domains.air.model.lookups import is_optional
from domains.air.model.network import NONE, Network
from domains.air.model.solution import Solution

CHEAP_SWAP = 0.02
"""The dearest swap that suits the flow, in cancellations. It sees no swaps within a model."""
FEWEST_CHANGES = 30
"""The search alone settles a smaller disruption."""
MOST_MINUTES = 10**7
"""The most minutes for all models and airports together. Pricing holds a value for each."""


def suits(network: Network, plan: Solution) -> bool:
    """Whether swaps are cheap, the disruption is large, and the flow can model the rules."""
    flights, is_open = network.flights, is_optional(network)
    flown = plan.flights[: len(flights)]
    is_changed = (flown["departure"] != flights["due"]) | (flown["aircraft"] == NONE)
    has_long_through = ((flights["leg_before"] != NONE) & (flights["leg_after"] != NONE)).any()
    return bool(
        network.prices["is_operations"][0]
        and (is_changed & is_open).sum() >= FEWEST_CHANGES
        and np.median(flights["swap"][is_open]) < CHEAP_SWAP * usual_cancellation(network)
        and network.stands["is_for_whole_stays"].all()
        and not has_long_through
        and len(network.type_swaps) * len(network.airports) * network.rules["end"][0] < MOST_MINUTES
    )
