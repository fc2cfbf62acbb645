"""The passengers' losses among a plan's changes."""

from domains.rail.problem.passengers.travel import Travel
from domains.rail.problem.trains import way_of
from recovery.plan.changes import Change


def loss_change(
    travel: Travel, kind: str, train: str, passengers: int, seconds: int, cost: float
) -> Change:
    """The change for the time lost by the passengers who were due to arrive on a train."""
    ends = way_of(travel.named[train].calls)
    who = f"{passengers:,} passenger{'s' * (passengers > 1)}"
    return Change(kind, train, ends, who, f"{(seconds + 59) // 60:,}min lost", cost)
