"""What a crew's part of a plan costs, weighted. The checker works this out on its own."""

from collections.abc import Sequence

from domains.air.problem.charges import Charges
from domains.air.problem.crews.duties import Duty
from domains.air.problem.crews.entities import Assignment
from domains.air.problem.crews.standing import Standing
from domains.air.problem.problem import Problem


def crew_charges(problem: Problem, standing: Standing, duties: Sequence[Duty]) -> dict[str, float]:
    """By term, for the crew's whole day."""
    charges = dict[str, float]()
    lodged = duties[:-1] if standing.is_off_for_good else duties
    parts = [*duty_charges(problem, standing, duties), *hotel_charges(problem, standing, lodged)]
    for term, amount in [*parts, *_closing_charges(problem, standing, duties)]:
        charges[term] = charges.get(term, 0) + problem.prices.operations_weight * amount
    return charges


def duty_charges(problem: Problem, standing: Standing, duties: Sequence[Duty]) -> Charges:
    """For extensions, and for legs that are not on its roster. They are not weighted."""
    prices, roster = problem.prices, set(standing.logbook.roster)
    for duty in duties:
        if minutes := standing.logbook.extension(duty):
            yield "duty_extension", prices.duty_extension + prices.extension_minute * minutes
    for key, is_deadhead in (leg for leg in assignments(duties) if leg not in roster):
        if is_deadhead:
            tickets = standing.crew.persons * (problem.terms(key).ticket or 0)
            yield "deadhead", prices.deadhead + tickets
        else:
            yield "crew_swap", prices.crew_swap


def hotel_charges(problem: Problem, standing: Standing, duties: Sequence[Duty]) -> Charges:
    """The unweighted charges for the rest after each duty."""
    for duty in duties:
        if duty.destination not in standing.lodgings:
            yield "crew_hotel", problem.prices.crew_hotel


def is_out_of_position(standing: Standing, duties: Sequence[Duty]) -> bool:
    """Whether the crew ends the window away from its next duty, or too late to rest for it."""
    if not duties:
        return standing.logbook.first_airport != standing.last_airport
    due, last = standing.rested_by, duties[-1]
    is_late = due is not None and standing.logbook.rested_at(last) > due
    return is_late or last.destination != standing.last_airport


def assignments(duties: Sequence[Duty]) -> list[Assignment]:
    return [Assignment(flight.key, rides) for duty in duties for flight, rides in duty.legs]


def _closing_charges(problem: Problem, standing: Standing, duties: Sequence[Duty]) -> Charges:
    prices, legs, roster = problem.prices, set(assignments(duties)), set(standing.logbook.roster)
    if standing.crew.standby and (legs - roster or (duties and not roster)):
        yield "reserve", prices.reserve
    if standing.is_off_for_good:
        return
    if legs != roster:
        yield "crew_contact", prices.crew_contact
        if problem.issued and legs != set(standing.told):
            yield "instability", prices.reissued_crew
    if is_out_of_position(standing, duties):
        yield "crew_position", prices.crew_position
