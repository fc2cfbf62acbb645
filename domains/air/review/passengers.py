"""The passengers who are late, re-booked, stranded or cancelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domains.air.problem.entities import DAY, Key
from domains.air.problem.passenger_charges import (
    compensation_due,
    downgrade_charges,
    is_rerouted,
    rebooking_charge,
    terms_of,
)
from domains.air.problem.plan_view import Journey, PlanView
from domains.air.problem.prices import OPERATIONS
from domains.air.problem.problem import Problem
from recovery.plan.changes import Change, TimeText

STATES = ("late", "stranded", "cancelled", "rebooked", "downgraded")
"""Those who are in none of the first three are on time."""


@dataclass(slots=True)
class PartyChange:
    """Passengers of one itinerary who travel together."""

    COLUMNS = (
        *("passengers", "origin", "destination", "status"),
        *("planned_legs", "legs", "planned_arrival", "arrival", "delay_minutes"),
        *("stranded_at", "cost", "tickets", "compensation"),
    )
    """After the one that names the itinerary."""

    journey: Journey
    states: list[str]
    cost: float
    compensation: float
    """The part of the cost that they are paid by right, with no weight."""

    def change(self, plan: PlanView) -> Change:
        names, problem = plan.names, plan.problem
        party, _, planned, taken = self.journey
        due, goal, state = planned[-1].arrival, planned[-1].destination, self.states[0]
        if self.journey.is_delivered:
            outcome = names.clock(taken[-1].arrival, min(due, taken[-1].arrival) // DAY, goal)
            if "rebooked" in self.states:
                flights = (
                    names.label(f.key) + " (partner)" * problem.is_partners(f.key) for f in taken
                )
                outcome += f" by flight {', '.join(flights)}"
            outcome = TimeText.of(taken[-1].arrival, outcome)
        else:
            outcome = f"left at {taken[-1].destination}" if taken else "cancelled"
        who = f"{party.passengers} of {names.party} {names.booking(party.booking)}"
        where = f"{planned[0].origin}-{goal}"
        booked = TimeText.of(due, names.moment(due, goal))
        return Change(f"{state}_passengers", who, where, booked, outcome, self.cost)

    def row(self, plan: PlanView) -> list[object]:
        names = plan.names
        party, itinerary, planned, taken = journey = self.journey
        arrives, goal = journey.is_delivered, planned[-1].destination
        return [
            *(names.booking(party.booking), party.passengers, planned[0].origin, goal),
            " and ".join(self.states),
            *(names.legs(itinerary.legs), names.legs(party.legs)),
            names.moment(planned[-1].arrival, goal),
            *((names.moment(taken[-1].arrival, goal), journey.delay) if arrives else (None, None)),
            taken[-1].destination if taken and not arrives else None,
            self.cost,
            round(party.passengers * sum(_tickets(plan.problem, journey)), 6) or None,
            self.compensation or None,
        ]


def changed_parties(plan: PlanView) -> Iterator[PartyChange]:
    problem, seats_issued = plan.problem, _seats_issued(plan.problem)
    for journey in plan.journeys:
        party, itinerary, _, taken = journey
        is_as_booked = party.legs == itinerary.legs
        if is_as_booked and journey.is_delivered and not journey.delay:
            continue
        terms = terms_of(problem, itinerary, started=bool(taken) and taken[0].key in problem.past)
        delay, rerouted = None, is_rerouted(itinerary, party.legs)
        if journey.is_delivered:
            delay = journey.delay
            downgrades = (
                [] if is_as_booked else downgrade_charges(problem, itinerary, party.legs, taken)
            )
            states = ["rebooked"] * (not is_as_booked) + ["late"] * (delay > 0)
            states += ["downgraded"] * bool(downgrades)
            cost = terms.delay_cost(delay, is_rerouted=rerouted) + sum(downgrades)
            if rerouted:
                cost += rebooking_charge(problem, itinerary, party.legs)
                cost += terms.loss * _changes_family(plan, journey)
        else:
            states, cost = ["stranded" if taken else "cancelled"], terms.loss
        reissued = _reissued(problem, journey, seats_issued) if problem.issued else 0
        paid = party.passengers * compensation_due(problem, itinerary, delay, is_rerouted=rerouted)
        yield PartyChange(
            journey, states, round(cost * party.passengers + reissued, 6), round(paid, 6)
        )


def count_passengers(plan: PlanView, changed: Sequence[PartyChange]) -> dict[str, int]:
    """Beyond STATES, it has only the counts that are not 0."""
    problem, counts = plan.problem, Counter(spilled=plan.spilled.total())
    for own in changed:
        states = own.states + ["on_partners"] * bool(_tickets(problem, own.journey))
        for state in states + ["compensated"] * bool(own.compensation):
            counts[state] += own.journey.party.passengers
    everyone = sum(itinerary.passengers for itinerary in problem.itineraries.values())
    on_time = everyone - sum(counts[state] for state in STATES[:3])
    return {"on_time": on_time, **dict.fromkeys(STATES, 0), **+counts}


def _tickets(problem: Problem, journey: Journey) -> list[float]:
    """For one passenger, the price of each partner's flight."""
    prices = (problem.terms(flight.key).ticket for flight in journey.taken)
    return [price for price in prices if price is not None]


def _changes_family(plan: PlanView, journey: Journey) -> bool:
    """Whether a party is to take an extra flight of a family that it did not book.

    That is priced like a lost trip, on top of its delay.
    """
    problem = plan.problem
    gone = {flight.key for flight in journey.taken if flight.key in problem.past}
    extras = [f for f in journey.taken if plan.is_created(f.key) and f.key not in gone]
    if not extras or problem.objective != OPERATIONS:
        return False
    own = [flight for flight in journey.planned if flight.key not in gone]
    own += [flight for flight in journey.taken if flight.key in problem.diversions]
    booked, taken = (
        {problem.aircraft[f.aircraft or ""].family for f in fs} for fs in (own, extras)
    )
    return not taken <= booked


def _seats_issued(problem: Problem) -> Counter[tuple[int, Key]]:
    """How many passengers of each booking were told to take each flight."""
    seats = Counter[tuple[int, Key]]()
    for party in problem.issued.parties if problem.issued else ():
        seats.update({(party.booking, key): party.passengers for key, _ in party.legs})
    return seats


def _reissued(problem: Problem, journey: Journey, seats: Counter[tuple[int, Key]]) -> float:
    """The instability of a party's seats. It uses up those of `seats` that were issued."""
    party, new = journey.party, 0
    for key in {key for key, _ in party.legs} - {key for key, _ in journey.itinerary.legs}:
        new += party.passengers - (kept := min(party.passengers, seats[party.booking, key]))
        seats[party.booking, key] -= kept
    return problem.prices.operations_weight * problem.prices.reissued_seat * new
