"""The passengers who are late, re-booked, stranded or cancelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domains.air.problem.charges import downgrade_charges, rebooking_charge, terms_of
from domains.air.problem.entities import DAY, Key
from domains.air.problem.journeys import Journey, PlanView
from domains.air.problem.names import Names
from domains.air.problem.problem import Problem
from domains.air.review.flights import extra_name
from recovery.plan.changes import Change

STATES = ("late", "stranded", "cancelled", "rebooked", "downgraded")
"""Those who are in none of the first three are on time."""


@dataclass(slots=True)
class PartyChange:
    """Passengers of one itinerary who travel together."""

    COLUMNS = (
        *("passengers", "origin", "destination", "status"),
        *("planned_legs", "legs", "planned_arrival", "arrival", "delay_minutes"),
        *("stranded_at", "cost"),
    )
    """After the one that names the itinerary."""

    journey: Journey
    states: list[str]
    cost: float

    def change(self, names: Names, problem: Problem) -> Change:
        party, _, planned, taken = self.journey
        due, goal, state = planned[-1].arrival, planned[-1].destination, self.states[0]
        if self.journey.is_delivered:
            outcome = names.clock(taken[-1].arrival, min(due, taken[-1].arrival) // DAY, goal)
            if "rebooked" in self.states:
                flights = (
                    names.number(f.key)
                    if f.key in problem.flights
                    else extra_name(names, problem, f)
                    for f in taken
                )
                outcome += f" by flight {', '.join(flights)}"
        else:
            outcome = f"left at {taken[-1].destination}" if taken else "cancelled"
        who = f"{party.passengers} of {names.party} {names.booking(party.booking)}"
        where = f"{planned[0].origin}-{goal}"
        return Change(
            f"{state}_passengers", who, where, names.moment(due, goal), outcome, self.cost
        )

    def row(self, names: Names) -> list[object]:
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
        ]


def changed_parties(plan: PlanView) -> Iterator[PartyChange]:
    problem, seats_issued = plan.problem, _seats_issued(plan.problem)
    for journey in plan.journeys:
        party, itinerary, _, taken = journey
        is_as_booked = party.legs == itinerary.legs
        if is_as_booked and not journey.delay:
            continue
        terms = terms_of(problem, itinerary, started=bool(taken) and taken[0].key in problem.past)
        if journey.is_delivered:
            downgrades = (
                [] if is_as_booked else downgrade_charges(problem, itinerary, party.legs, taken)
            )
            states = ["rebooked"] * (not is_as_booked) + ["late"] * (journey.delay > 0)
            states += ["downgraded"] * bool(downgrades)
            cost = terms.delay(journey.delay) + sum(downgrades)
            cost += rebooking_charge(problem, itinerary, party.legs)
        else:
            states, cost = ["stranded" if taken else "cancelled"], terms.loss
        reissued = _reissued(problem, journey, seats_issued) if problem.issued else 0
        yield PartyChange(journey, states, round(cost * party.passengers + reissued, 6))


def count_passengers(problem: Problem, changed: Sequence[PartyChange]) -> dict[str, int]:
    counts = Counter[str]()
    for own in changed:
        for state in own.states:
            counts[state] += own.journey.party.passengers
    everyone = sum(itinerary.passengers for itinerary in problem.itineraries.values())
    on_time = everyone - sum(counts[state] for state in STATES[:3])
    return {"on_time": on_time, **{state: counts[state] for state in STATES}}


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
