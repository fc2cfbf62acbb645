"""Method `search`: annealing, on the best service that it finds."""

from functools import partial

from domains.rail.methods.annealing import BRIEF_COOLING, anneal
from domains.rail.methods.live_rounds import keeping_to_news
from domains.rail.methods.passengers.rounds import weighing_passengers
from domains.rail.methods.scoping import Method, is_hurried
from domains.rail.model.instance import RailInstance
from recovery.solving.run import Run


def search(instance: RailInstance, run: Run) -> None:
    search_with(anneal, instance, run)


def search_with(method: Method, instance: RailInstance, run: Run) -> None:
    """Plans the day with a method for times and tracks, or in a hurry with a brief annealing.

    A long day takes longer to check than to search, so a hurried run checks only its last plan.
    If the published trains are in conflict, that is refused, and the first plans must show where.
    """
    if is_hurried(instance, run):
        method = partial(anneal, cooling=BRIEF_COOLING)
        with run.checking_last():
            keeping_to_news(partial(weighing_passengers, method), instance, run)
        if run.checked:
            return
    keeping_to_news(partial(weighing_passengers, method), instance, run)
