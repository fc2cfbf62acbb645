"""What a train costs, in dollars. Only time up to the horizon is charged."""

from checkers.ras.rules import Stay
from checkers.ras.territory import SCHEDULED_CLASSES, Territory, Train

HOUR = 3600
TERMS = ("delay", "schedule", "want_time", "unpreferred")
# By the hour.
DELAY_RATES = {"A": 600, "B": 500, "C": 400, "D": 300, "E": 150, "F": 100}
SCHEDULE_RATE, WANT_RATE, UNPREFERRED_RATE = 200, 75, 50
# In seconds.
SCHEDULE_ALLOWANCE, WANT_EARLY, WANT_LATE = 2 * HOUR, 1 * HOUR, 3 * HOUR


def train_cost(territory: Territory, train: Train, stays: list[Stay]) -> dict[str, float]:
    """One train's cost by term, in dollars."""
    horizon = territory.horizon
    start = stays[0].entry if stays else horizon
    standing, unpreferred, is_unpreferred = max(0.0, start - train.entry), 0.0, False
    reached = {train.origin: start} if stays else {}
    for stay in stays:
        end = min(stay.exit, horizon)
        standing += end - min(stay.entry + stay.running, horizon)
        is_unpreferred = train.is_unpreferred(stay.arc, is_unpreferred)
        unpreferred += is_unpreferred * (end - stay.entry)
        if stay.exit <= horizon:
            reached[train.ends_of(stay.arc)[1]] = stay.exit
    late = sum(
        max(0.0, reached[node] - due - SCHEDULE_ALLOWANCE)
        for node, due in train.schedule.items()
        if node in reached and train.priority in SCHEDULED_CLASSES
    )
    arrival = reached.get(train.destination, train.want)
    unwanted = max(0.0, train.want - WANT_EARLY - arrival, arrival - train.want - WANT_LATE)
    return {
        "delay": DELAY_RATES[train.priority] * max(0.0, standing) / HOUR,
        "schedule": SCHEDULE_RATE * late / HOUR,
        "want_time": WANT_RATE * unwanted / HOUR,
        "unpreferred": UNPREFERRED_RATE * unpreferred / HOUR,
    }
