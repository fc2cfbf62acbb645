"""The passengers who are late, re-booked, stranded or cancelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from checkers.roadef.plan import Journey, Plan
from checkers.roadef.problem import CABINS, DAY, ChallengeRule, Leg, Problem
from checkers.roadef.wording import Wording
from domains.air.formats.passengers import Passengers
from domains.air.formats.review.flights import extra_name
from recovery.plan.changes import Change

STATES = ("late", "stranded", "cancelled", "rebooked", "downgraded")
"""Those who are in none of the first three are on time."""


@dataclass(slots=True)
class Party:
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

    def change(self, say: Wording, problem: Problem) -> Change:
        line, _, planned, taken, _ = self.journey
        due, goal, state = planned[-1].arrival, planned[-1].destination, self.states[0]
        if self.journey.is_delivered:
            outcome = say.clock(taken[-1].arrival, min(due, taken[-1].arrival) // DAY, goal)
            if "rebooked" in self.states:
                names = (
                    say.number(f.key) if f.key in problem.flights else extra_name(say, problem, f)
                    for f in taken
                )
                outcome += f" by flight {', '.join(names)}"
        else:
            outcome = f"left at {taken[-1].destination}" if taken else "cancelled"
        who = f"{line.passengers} of {say.party} {say.booking(line.id)}"
        where = f"{planned[0].origin}-{goal}"
        return Change(f"{state}_passengers", who, where, say.moment(due, goal), outcome, self.cost)

    def row(self, say: Wording) -> list[object]:
        line, itinerary, planned, taken, _ = journey = self.journey
        arrives, goal = journey.is_delivered, planned[-1].destination
        return [
            *(say.booking(line.id), line.passengers, planned[0].origin, goal),
            " and ".join(self.states),
            *(say.legs(itinerary.legs), say.legs(line.legs)),
            say.moment(planned[-1].arrival, goal),
            *((say.moment(taken[-1].arrival, goal), journey.delay) if arrives else (None, None)),
            taken[-1].destination if taken and not arrives else None,
            self.cost,
        ]


def troubled_parties(plan: Plan, passengers: Passengers, rebooking: float) -> Iterator[Party]:
    """`rebooking` is the price of a passenger's leg on a flight that was not booked."""
    for journey in plan.journeys:
        is_as_booked = journey.line.legs == journey.itinerary.legs
        if is_as_booked and not journey.delay:
            continue
        terms = passengers.terms(journey.itinerary, started=bool(journey.fixed))
        if journey.is_delivered:
            downgrades = [] if is_as_booked else _downgrades(plan.problem, journey, terms.cabin)
            states = ["rebooked"] * (not is_as_booked) + ["late"] * (journey.delay > 0)
            states += ["downgraded"] * bool(downgrades)
            cost = terms.delay(journey.delay) + sum(downgrades) + rebooking * journey.new_legs
        else:
            states, cost = ["stranded" if journey.taken else "cancelled"], terms.loss
        yield Party(journey, states, round(cost * journey.line.passengers, 6))


def count_passengers(problem: Problem, parties: Sequence[Party]) -> dict[str, int]:
    """Those whom an issued plan has stranded are left out, like those whom it has cancelled."""
    counts, given_up = Counter[str](), problem.issued.stranded if problem.issued else frozenset()
    for party in (party for party in parties if party.journey.line.id not in given_up):
        for state in party.states:
            counts[state] += party.journey.line.passengers
    everyone = sum(own.passengers for own in problem.itineraries.values() if own.id not in given_up)
    on_time = everyone - sum(counts[state] for state in STATES[:3])
    return {"on_time": on_time, **{state: counts[state] for state in STATES}}


def _downgrades(problem: Problem, journey: Journey, cabin: str) -> list[float]:
    """The price of each new leg in a cabin worse than the one booked."""
    booked, prices = _priced(problem, journey.itinerary.legs), problem.prices
    kinds = {f.key: problem.routes[f.origin, f.destination].kind for f in journey.taken}
    return [
        prices.beta * prices.downgrade[cabin, leg.cabin, kinds[leg.key]]
        for leg in _priced(problem, journey.line.legs)
        if leg not in booked and CABINS.index(leg.cabin) > CABINS.index(cabin)
    ]


def _priced(problem: Problem, legs: Sequence[Leg]) -> list[Leg]:
    if ChallengeRule.REPEATED_NUMBER in problem.challenge_rules:
        return list({leg.key.number: leg for leg in reversed(legs)}.values())
    return list(legs)
