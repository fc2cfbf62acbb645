"""The aircraft of a MILP neighbourhood of `auto`, as the default model would choose them."""

import numpy as np

from domains.air.formats.base import ProblemInstance
from domains.air.methods.planner import Planner
from domains.air.model.network import OPEN
from domains.air.sapi.predictors import predictors_of
from recovery.milp.arrays import Floats
from recovery.sapi.model import model_for
from recovery.solving.clock import Clock


def expected_changes(instance: ProblemInstance, first: Planner, clock: Clock) -> Floats:
    """For each aircraft, how many of its planned flights are likely to be affected."""
    flights, (model, _) = instance.network.flights, model_for(instance, None)
    chances = model.probabilities(predictors_of(instance, first, clock))
    owners = flights["aircraft"][flights["status"] == OPEN]
    return np.bincount(owners, chances, len(instance.network.aircraft)).astype(np.float64)
