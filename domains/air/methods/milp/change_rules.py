"""The rules that measure changes for the objective `operations`. The thesis has none of them."""

from typing import Any

from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import Rows


def flight_delay(model: Any, sets: Sets) -> Rows:
    """A planned flight waits from its earliest time until it leaves, unless it is cancelled."""
    for j, wait in model.wait.items():
        yield j, wait >= model.departure[j] - sets.free[j].earliest - wait.ub * model.cancelled[j]


def stand_in(model: Any, sets: Sets) -> Rows:
    """A created flight is a stand-in if it is flown on a route where a planned one is cancelled."""

    def is_unflown(j: int) -> Any:
        return model.cancelled[j] if j in sets.free else int(not sets.is_settled[j])

    for j, stands_in in model.stands_in.items():
        for planned in sets.planned_alongside(j):
            yield (j, planned), stands_in >= is_unflown(planned) - is_unflown(j)
