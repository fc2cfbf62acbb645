"""The rules that measure changes for the objective `operations`. The thesis has none of them."""

from typing import Any

from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import Rows


def flight_delay(model: Any, sets: Sets) -> Rows:
    """A planned flight waits from its earliest time until it leaves, unless it is cancelled."""
    for j, wait in model.wait.items():
        yield j, wait >= model.departure[j] - sets.free[j].earliest - wait.ub * model.cancelled[j]


def booked_family(model: Any, sets: Sets) -> Rows:
    """A party takes a created flight only of a family that it booked, or was diverted with."""
    network, families = sets.network, sets.network.aircraft["family"]
    for (k, j), takes in model.takes.items():
        if j >= len(network.flights) and network.prices["is_operations"][0]:
            group = sets.group(sets.parties[k])
            planned = network.flights["aircraft"][group["flights"][: group["legs"]]]
            booked = {*families[planned], group["diverted_family"]}
            if j in sets.free:
                fleet = (i for i in sets.free[j].aircraft if families[i] in booked)
                yield (k, j), takes <= sum(model.flies[i, j] for i in fleet)
            elif families[sets.timetable["aircraft"][j]] not in booked:
                yield (k, j), takes <= 0


def stand_in(model: Any, sets: Sets) -> Rows:
    """A created flight is a stand-in if it is flown on a route where a planned one is cancelled."""

    def is_unflown(j: int) -> Any:
        return model.cancelled[j] if j in sets.free else int(not sets.is_settled[j])

    for j, stands_in in model.stands_in.items():
        for planned in sets.planned_alongside(j):
            yield (j, planned), stands_in >= is_unflown(planned) - is_unflown(j)
