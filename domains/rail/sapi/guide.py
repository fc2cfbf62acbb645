"""The trains of an exact neighbourhood of `auto`, as the default model would choose them."""

import numpy as np

from domains.rail.methods.first_plan import Start
from domains.rail.methods.neighbours import FREE_TRAINS
from domains.rail.sapi import ENCOUNTERS
from domains.rail.sapi.meetings import Meetings
from recovery.arrays import Integers
from recovery.sapi.model import model_for
from recovery.solving.draws import weighted_order


def likely_to_swap(start: Start, rng: np.random.Generator) -> Integers:
    """The trains of a drawn encounter of the best plan, and of others that have one of them."""
    model, _ = model_for(start.instance, None, events=ENCOUNTERS.name)
    meetings = Meetings(start.graph, start.cost_to_go, start.run.best)
    ranked = meetings.trains[weighted_order(model.probabilities(meetings.predictors()), rng)]
    free = ranked[:1].ravel()
    while len(free) < FREE_TRAINS and (is_next := np.isin(ranked, free).sum(axis=1) == 1).any():
        free = np.union1d(free, ranked[is_next][0])
    return free
