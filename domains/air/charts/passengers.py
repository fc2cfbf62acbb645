"""What became of each party of passengers."""

from collections.abc import Iterable

from domains.air.problem.entities import Leg
from domains.air.problem.plan_view import Journey, PlanView
from recovery.report.charts import Listing

COLUMNS = ("Passengers", "Trip", "Fate", "Booked on", "Travel on", "Minutes late")
"""After the one that names the itinerary."""


def fates(plan: PlanView) -> Listing:
    """The worst come first: those who never arrive, and then the latest."""
    names, is_partners = plan.names, plan.problem.is_partners

    def flights(legs: Iterable[Leg]) -> str:
        return " + ".join(
            f"{names.number(key)} {names.cabin(cabin)}" + " (partner)" * is_partners(key)
            for key, cabin in legs
        )

    rows = [
        (
            *(names.booking(journey.party.booking), journey.party.passengers),
            f"{journey.planned[0].origin}-{journey.planned[-1].destination}",
            *(_fate(journey), flights(journey.itinerary.legs), flights(journey.party.legs)),
            journey.delay if journey.is_delivered else None,
        )
        for journey in sorted(plan.journeys, key=_hardship, reverse=True)
    ]
    caption = f"Search by {names.party}, flight, airport or fate."
    if lost := len(plan.parties) - len(rows):
        caption += (
            f" Left out: {lost:,} whose {names.party} is unknown or whose flight is not flown."
        )
    columns = names.party.capitalize(), *COLUMNS
    return Listing(title="Passengers", caption=caption, columns=columns, rows=rows)


def _fate(journey: Journey) -> str:
    if not journey.is_delivered:
        return f"stranded at {journey.taken[-1].destination}" if journey.taken else "cancelled"
    rebooked = "re-booked, " * (journey.party.legs != journey.itinerary.legs)
    return rebooked + ("late" if journey.delay else "on time")


def _hardship(journey: Journey) -> tuple[bool, int, int]:
    arrives = journey.is_delivered
    return not arrives, journey.delay if arrives else 0, journey.party.passengers
