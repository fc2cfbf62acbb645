"""The pricing step of column generation: each group's best path, when seats have prices."""

import math

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.path_costs import EPSILON, path_cost
from domains.air.engine.router import Router, find_path
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from recovery.kernels.jit import Records, entry


@entry
def price_paths(
    network: Network,
    schedule: Schedule,
    router: Router,
    bounds: NDArray[np.float64],
    paths: Records,
    costs: NDArray[np.float64],
) -> int:
    """Writes the paths that, with tolls, cost less than their group's bound. Says how many.

    The `costs` are without tolls.
    """
    count = 0
    for group, bound in enumerate(bounds):
        if bound > EPSILON and find_path(network, schedule, router, group, bound, 1.0) < math.inf:
            found = router.path[0]
            for leg in range(found.legs, len(found.flights)):
                found.flights[leg] = found.cabins[leg] = NONE
            paths[count], costs[count] = found, path_cost(network, schedule, found)
            count += 1
    return count
