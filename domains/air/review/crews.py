"""The crews that do not work as rostered, and the table of all duties."""

from collections import Counter
from collections.abc import Iterable, Iterator

from domains.air.problem.crews.charges import crew_charges, duty_charges
from domains.air.problem.crews.duties import CrewLeg
from domains.air.problem.plan_view import PlanView
from domains.air.review.crew_view import CrewPlan, CrewView
from domains.air.review.margins import DutyMargin, limit_name
from recovery.plan.changes import Change, TimeText

STATES = (
    *("contacted", "called_from_reserve", "deadheading"),
    *("in_a_hotel", "extended", "out_of_position"),
)
"""Those that are counted even if no crew is in them."""
DUTY_COLUMNS = (
    *("crew", "duty", "origin", "destination", "report", "release", "flights", "status"),
    *("sectors", "flying_minutes", "duty_period_minutes", "limit_minutes"),
    *("margin_minutes", "closest_limit", "extension_minutes", "hotel", "cost"),
)


def crew_changes(view: CrewView) -> Iterator[Change]:
    """Each crew has at most one of a kind. Its roster's gets the terms that the others leave."""
    for crew in view.affected:
        charges = crew_charges(view.plan.problem, crew.standing, crew.duties)
        who = crew.name
        parts = [
            Change(kind, who, where, planned, new, round(charges.pop(term, 0.0), 6))
            for kind, term, where, planned, new in _priced_parts(view.plan, crew)
        ]
        if crew.is_reassigned:
            yield _roster_change(view.plan, crew, round(sum(charges.values(), 0.0), 6))
        yield from parts


def count_crews(view: CrewView) -> dict[str, int]:
    """Each crew is as rostered, contacted, or absent until the window's end."""
    counts = Counter[str]()
    for crew in view.affected:
        is_off, new_legs = crew.standing.is_off_for_good, crew.new_legs
        counts["absent"] += is_off
        counts["contacted"] += crew.is_reassigned and not is_off
        counts["called_from_reserve"] += crew.call_out is not None
        counts["deadheading"] += any(leg.is_deadhead for leg in new_legs)
        counts["in_a_hotel"] += bool(crew.hotels)
        counts["extended"] += bool(crew.extensions)
        counts["out_of_position"] += crew.is_out_of_position
    as_rostered = len(view.crews) - counts["absent"] - counts["contacted"]
    return {"as_rostered": as_rostered, **dict.fromkeys(STATES, 0), **+counts}


def duty_rows(plan: PlanView, margins: Iterable[DutyMargin]) -> Iterator[list[object]]:
    """One crew's. A duty's cost is that of its extension, its new legs and the hotel after it."""
    problem, names = plan.problem, plan.names
    for number, margin in enumerate(margins, 1):
        crew, duty, use, _ = margin
        logbook, sectors, cost = crew.logbook, len(duty.operated), 0.0
        work, extension, has_hotel, status = logbook.work(duty), 0, False, "as rostered"
        if crew.is_affected:
            extension, has_hotel = logbook.extension(duty), duty in crew.hotels
            cost = sum(amount for _, amount in duty_charges(problem, crew.standing, [duty]))
            cost += problem.prices.crew_hotel * has_hotel
            status = _status(margin)
        yield [
            *(crew.crew.id, number, duty.airport, duty.destination),
            *(names.moment(work.start, duty.airport), names.moment(work.end, duty.destination)),
            " + ".join(names.label(f.key) + " (deadhead)" * rides for f, rides in duty.legs),
            *(status, sectors, work.flying, work.duty_period),
            logbook.band(duty).duty_period(sectors),
            *((margin.minutes, limit_name(use)) if use else (None, None)),
            *(extension or None, duty.destination * has_hotel),
            round(problem.prices.operations_weight * cost, 6),
        ]


def _status(margin: DutyMargin) -> str:
    def course(legs: Iterable[CrewLeg]) -> list[object]:
        return [(flight.key, rides) for flight, rides in legs]

    duty = margin.duty
    for published in margin.crew.logbook.published:
        if course(published.legs) == course(duty.legs):
            times = ([leg.flight.departure for leg in own.legs] for own in (published, duty))
            return "as rostered" if next(times) == next(times) else "retimed"
    return "changed" if duty.legs else "stood down"


def _priced_parts(plan: PlanView, crew: CrewPlan) -> Iterator[tuple[str, str, str, str, str]]:
    """The kind of a change, its term of the cost, and its `where`, `planned` and `new`."""
    names, new_legs, standing = plan.names, crew.new_legs, crew.standing
    if first := crew.call_out:
        report = TimeText.of(first.report, names.moment(first.report, first.airport))
        yield "called_reserve", "reserve", first.airport, "standby", report
    if rides := [leg.flight for leg in new_legs if leg.is_deadhead]:
        ways = ", ".join(f"{flight.origin}-{flight.destination}" for flight in rides)
        flights = " + ".join(names.label(flight.key) for flight in rides)
        yield "deadheading_crew", "deadhead", ways, "", flights
    if hotels := crew.hotels:
        starts = (names.moment(crew.logbook.release(duty), duty.destination) for duty in hotels)
        places = ", ".join(duty.destination for duty in hotels)
        yield "crew_in_a_hotel", "crew_hotel", places, "", f"from {', '.join(starts)}"
    if extensions := crew.extensions:
        places = ", ".join(duty.operated[-1].destination for duty, _ in extensions)
        sizes = ", ".join(f"{minutes} min" for _, minutes in extensions)
        yield "extended_duty", "duty_extension", places, "", f"by {sizes}"
    if crew.is_out_of_position:
        wanted, found = standing.last_airport, crew.last_airport
        if wanted == found and standing.rested_by:
            times = standing.rested_by, crew.logbook.rested_at(crew.duties[-1])
            wanted, found = (f"rested at {names.moment(time, crew.last_airport)}" for time in times)
        yield "crew_out_of_position", "crew_position", standing.last_airport, wanted, found


def _roster_change(plan: PlanView, crew: CrewPlan, cost: float) -> Change:
    """It names only the legs that the crew loses, and those that it gains."""
    published = (leg for duty in crew.logbook.published for leg in duty.legs)
    lost = [leg for leg in published if (leg.flight.key, leg.is_deadhead) not in crew.assigned]
    planned, new = (
        " + ".join(plan.names.label(flight.key) + " (deadhead)" * rides for flight, rides in legs)
        for legs in (lost, crew.new_legs)
    )
    where = (lost or crew.new_legs)[0].flight.origin
    off = crew.standing.absences[-1].reason if crew.standing.is_off_for_good else "stood down"
    return Change("changed_roster", crew.name, where, planned, new or off, cost)
