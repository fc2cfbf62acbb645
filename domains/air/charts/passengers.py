"""What became of each party of passengers."""

from collections.abc import Iterable

from checkers.roadef.plan import Journey, Plan
from checkers.roadef.problem import Leg
from recovery.report.charts import Listing

COLUMNS = ("Passengers", "Trip", "Fate", "Booked on", "Travel on", "Minutes late")
"""After the one that names the itinerary."""


def fates(plan: Plan) -> Listing:
    """The worst come first: those who never arrive, and then the latest."""
    say = plan.say

    def flights(legs: Iterable[Leg]) -> str:
        return " + ".join(f"{say.number(key)} {say.cabin(cabin)}" for key, cabin in legs)

    rows = [
        (
            *(say.booking(journey.line.id), journey.line.passengers),
            f"{journey.planned[0].origin}-{journey.planned[-1].destination}",
            *(_fate(journey), flights(journey.itinerary.legs), flights(journey.line.legs)),
            journey.delay if journey.is_delivered else None,
        )
        for journey in sorted(plan.journeys, key=_hardship, reverse=True)
    ]
    caption = f"Search by {say.party}, flight, airport or fate."
    if lost := len(plan.solution.lines) - len(rows):
        caption += f" Left out: {lost:,} whose {say.party} is unknown or whose flight is not flown."
    columns = say.party.capitalize(), *COLUMNS
    return Listing(title="Passengers", caption=caption, columns=columns, rows=rows)


def _fate(journey: Journey) -> str:
    if not journey.is_delivered:
        return f"stranded at {journey.taken[-1].destination}" if journey.taken else "cancelled"
    rebooked = "re-booked, " * (journey.line.legs != journey.itinerary.legs)
    return rebooked + ("late" if journey.delay else "on time")


def _hardship(journey: Journey) -> tuple[bool, int, int]:
    arrives = journey.is_delivered
    return not arrives, journey.delay if arrives else 0, journey.line.passengers
