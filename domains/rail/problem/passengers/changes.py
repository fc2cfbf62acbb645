"""The passengers' losses among a plan's changes."""

from domains.rail.problem.passengers.travel import Travel
from recovery.plan.changes import Change


def loss_change(
    travel: Travel, kind: str, train: str, passengers: int, seconds: int, cost: float
) -> Change:
    """For those who were due to arrive on a train."""
    calls = travel.named[train].calls
    ends = f"{calls[0].place.name} - {calls[-1].place.name}"
    who = f"{passengers:,} passenger{'s' * (passengers > 1)}"
    return Change(kind, train, ends, who, f"{(seconds + 59) // 60:,}min lost", cost)
