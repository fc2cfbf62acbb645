"""A short run, and the calls that few runs make: between them, every entry of the air kernels."""

from typing import cast

import numpy as np

from domains.air import DOMAIN
from domains.air.engine.drafts import WISH
from domains.air.engine.loading import departures_after
from domains.air.engine.undoing import drop_if_no_dearer
from domains.air.methods.planner import Planner
from domains.air.model.instance import AirInstance
from domains.air.model.lookups import original_plan
from domains.air.model.network import NONE
from recovery import read, solve
from recovery.kernels.rng import new_rng


def rehearse() -> None:
    airline = read(DOMAIN.example_folder / "small-airline")
    solve(airline, iterations=2000, workers=1)
    network = cast(AirInstance, airline).network
    planner = Planner(network, new_rng(0), original_plan(network))
    departures_after(network, planner.schedule, 0, planner.schedule.flights[:0], NONE, 0, 0)
    drop_if_no_dearer(planner.state, planner.rosters, 0, np.zeros(0, WISH))
