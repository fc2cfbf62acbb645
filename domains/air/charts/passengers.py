"""What became of each party of passengers."""

from collections.abc import Iterable
from datetime import date

from domains.air.problem.entities import CABINS, Key, Leg
from domains.air.problem.plan_view import Journey, PlanView
from domains.air.problem.spelling import CABIN_NAMES
from recovery.report.charts import Listing, Subject

COLUMNS = ("Passengers", "Trip", "Fate", "Booked on", "Travel on", "Minutes late")
"""After the one that names the itinerary."""


def fates(plan: PlanView) -> Listing:
    """The worst come first: those who never arrive, and then the latest."""
    names, is_partners = plan.names, plan.problem.is_partners
    journeys = sorted(plan.journeys, key=_hardship, reverse=True)
    dated = {
        key: f"{names.number(key)} on {_day(own.day)}"
        for key, own in names.directory.flights.items()
    }

    def flights(legs: Iterable[Leg]) -> str:
        return "\n".join(
            f"{dated[key]}, {CABIN_NAMES[cabin]}" + " (partner)" * is_partners(key)
            for key, cabin in legs
        )

    rows = [
        (
            *(names.booking(journey.party.booking), journey.party.passengers),
            f"{journey.planned[0].origin}-{journey.planned[-1].destination}",
            *(_fate(journey), flights(journey.itinerary.legs), flights(journey.party.legs)),
            journey.delay if journey.is_delivered else None,
        )
        for journey in journeys
    ]
    caption = f"Search by {names.party}, flight, date, airport or fate."
    if lost := len(plan.parties) - len(rows):
        caption += (
            f" Left out: {lost:,} whose {names.party} is unknown or whose flight is not flown."
        )
    return Listing(
        title="Passengers",
        caption=caption,
        columns=(names.party.capitalize(), *COLUMNS),
        rows=rows,
        subjects=[Subject(names.label(telling_flight(plan, own))) for own in journeys],
    )


def telling_flight(plan: PlanView, journey: Journey) -> Key:
    """The flight that says most of a party's fate: the first booked one that differs, if any."""
    changed = (own for own in journey.planned if plan.flights.get(own.key) != own)
    return next(changed, (journey.taken or journey.planned)[0]).key


def _day(day: date) -> str:
    return f"{day.day} {day:%b}"


def _fate(journey: Journey) -> str:
    if not journey.is_delivered:
        return f"stranded at {journey.taken[-1].destination}" if journey.taken else "trip cancelled"
    states = ["re-booked"] * (journey.party.legs != journey.itinerary.legs)
    if cabin := _downgrade(journey):
        states.append(f"downgraded to {CABIN_NAMES[cabin]}")
    return ", ".join([*states, "late" if journey.delay else "on time"])


def _downgrade(journey: Journey) -> str | None:
    """The worst cabin of a party's new legs, if that is worse than the best one that it booked."""
    booked = journey.itinerary.legs
    best = min(CABINS.index(leg.cabin) for leg in booked)
    new = (CABINS.index(leg.cabin) for leg in journey.party.legs if leg not in booked)
    return CABINS[worst] if (worst := max(new, default=best)) > best else None


def _hardship(journey: Journey) -> tuple[bool, int, bool, int]:
    arrives, is_rebooked = journey.is_delivered, journey.party.legs != journey.itinerary.legs
    return not arrives, journey.delay if arrives else 0, is_rebooked, journey.party.passengers
