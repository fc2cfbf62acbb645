"""All that the kernels read and change, as one argument."""

from typing import NamedTuple

from domains.air.engine.drafts import Drafts
from domains.air.engine.rebooking_state import RebookingState
from domains.air.engine.schedule import Schedule
from domains.air.model.network import Network


class State(NamedTuple):
    """The network, and one worker's schedule and scratch space."""

    network: Network
    schedule: Schedule
    drafts: Drafts
    rebooking: RebookingState
