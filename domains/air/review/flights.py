"""The flights that are not flown as published, and those that a plan adds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from domains.air.problem.airport_use import is_closure
from domains.air.problem.charges import flight_charges, is_long_delayed
from domains.air.problem.entities import ARRIVALS, DEPARTURES, Flight
from domains.air.problem.plan_view import PlanView
from domains.air.problem.prices import OPERATIONS
from domains.air.problem.problem import Problem
from recovery.plan.changes import Change, Counts, TimeText

STATES = ("delayed", "cancelled", "swapped", "created")
"""Those that are counted even if no flight is in them."""
RARER_STATES = ("early", "diverted", "skipped", "direct", "ferry", "other_type", "empty")
OWN_TERMS = {
    "delayed": ("flight_delay", "empty_flight"),
    "early": ("early_departure",),
}
"""Of a flight with several changes, the last one gets all the other terms."""


@dataclass(slots=True)
class FlightChange:
    COLUMNS = (
        *("flight", "date", "origin", "destination", "status", "imposed"),
        *("planned_departure", "departure", "planned_arrival", "arrival", "delay_minutes"),
        *("planned_aircraft", "aircraft", "cost"),
        *("planned_destination", "planned_model", "model", "passengers", "spilled"),
    )

    planned: Flight | None
    new: Flight
    states: list[str]
    is_imposed: bool
    is_empty: bool
    """Whether it is flown hours late with nobody on board."""
    charges: Mapping[str, float]
    """Weighted, by the term of the cost."""

    @property
    def cost(self) -> float:
        return round(sum(self.charges.values(), 0.0), 6)

    def changes(self, plan: PlanView) -> Iterator[Change]:
        old, unpaid = self.planned or self.new, self.cost
        who, where = plan.names.label(self.new.key), f"{old.origin}-{old.destination}"
        for state in self.states:
            own = sum((self.charges.get(term, 0.0) for term in OWN_TERMS.get(state, ())), 0.0)
            cost = round(unpaid if state == self.states[-1] else own, 6)
            unpaid -= cost
            yield Change(f"{state}_flight", who, where, *self._wording(plan, state), cost)

    def _wording(self, plan: PlanView, state: str) -> tuple[str, str]:
        """What was planned, and what is new."""
        old, new, names = self.planned or self.new, self.new, plan.names
        was, now = (names.clock(f.departure, new.key.day, new.origin) for f in (old, new))
        was, imposed = TimeText.of(old.departure, was), " (imposed)" * self.is_imposed
        match state:
            case "delayed" | "early":
                return was, TimeText.of(new.departure, now + imposed + " (empty)" * self.is_empty)
            case "cancelled":
                return was, "cancelled" + imposed
            case "skipped":
                return was, f"replaced by {names.label(plan.skipped[new.key])}"
            case "diverted":
                return old.destination, new.destination
            case "swapped":
                is_other = self.is_other_type(plan.problem)
                before, after = (
                    f"{f.aircraft}" + f" ({_model(plan.problem, f)})" * is_other for f in (old, new)
                )
                spilled = plan.spilled[new.key]
                return before, after + f", {spilled} spilled" * bool(spilled)
        return "", TimeText.of(new.departure, f"{now} by {new.aircraft}")

    def is_other_type(self, problem: Problem) -> bool:
        if not self.planned or "swapped" not in self.states:
            return False
        return _model(problem, self.planned) != _model(problem, self.new)

    def row(self, plan: PlanView) -> list[object]:
        names, (key, origin, destination) = plan.names, self.new[:3]
        both = old, new = self.planned, self.new if self.new.aircraft else None
        return [
            *(names.number(key), names.date(key), origin, destination),
            *(" and ".join(self.states), "yes" if self.is_imposed else "no"),
            *(flight and names.moment(flight.departure, origin) for flight in both),
            *(flight and names.moment(flight.arrival, flight.destination) for flight in both),
            new.departure - old.departure if old and new else None,
            *(flight and flight.aircraft for flight in both),
            *(self.cost, old and old.destination),
            *(flight and _model(plan.problem, flight) for flight in both),
            *(new and plan.on_board[key], plan.spilled[key] or None),
        ]


def changed_flights(plan: PlanView) -> Iterator[FlightChange]:
    """What befalls a partner's flight is an incident, and no change of the plan's."""
    problem, thinned = plan.problem, _thinned_routes(plan)
    differing = (new for key, new in plan.flights.items() if new != problem.flights.get(key))
    for new in sorted(differing, key=lambda flight: flight.departure):
        key, planned, states = new.key, plan.planned(new.key), plan.states(new)
        if not states or not (new.aircraft or key in problem.flights) or problem.is_partners(key):
            continue
        is_empty = is_long_delayed(problem, new) and not plan.on_board[key]
        charges = flight_charges(
            problem,
            new,
            is_ferry=key in plan.ferries,
            is_skipped=key in plan.skipped,
            is_empty=is_empty,
        )
        is_stand_in = not planned and key not in problem.past and new[1:3] in thinned
        if is_stand_in and problem.objective == OPERATIONS:
            charges["stand_in"] = problem.prices.operations_weight * problem.prices.stand_in
        is_notable = is_empty and bool(problem.itineraries)
        yield FlightChange(planned, new, states, _is_imposed(problem, new), is_notable, charges)


def count_flights(problem: Problem, changed: Sequence[FlightChange]) -> Counts:
    """Assumed flights are not counted, nor shuttle trips unless a disruption has changed them."""
    real = [flight for flight in changed if not problem.terms(flight.new.key).is_assumed]
    every = Counter(state for flight in real for state in flight.states)
    every["other_type"] = sum(flight.is_other_type(problem) for flight in real)
    every["empty"] = sum(flight.is_empty for flight in real)
    imposed = Counter(state for flight in real if flight.is_imposed for state in flight.states)
    off_time = {flight.new.key for flight in real if flight.states != ["swapped"]}
    on_time = sum(
        not (key in off_time or problem.is_surface(flight) or problem.terms(key).is_assumed)
        for key, flight in problem.flights.items()
    )
    states = [*STATES, *(state for state in RARER_STATES if every[state])]
    return {
        "flights": {"on_time": on_time, **{state: every[state] for state in states}},
        "imposed_by_disruption": {state: imposed[state] for state in ("delayed", "cancelled")},
    }


def _thinned_routes(plan: PlanView) -> set[tuple[str, str]]:
    """Those on which the plan chooses not to fly a published flight."""
    problem = plan.problem
    settled = {leg for leg, direct in plan.skipped.items() if direct in problem.past}
    unflown = problem.flights.keys() - plan.flown.keys() - problem.cancellations - settled
    return {problem.flights[key][1:3] for key in unflown}


def _is_imposed(problem: Problem, new: Flight) -> bool:
    """To cancel a delayed flight, or to hold it longer than closures do, is the plan's choice."""
    key = new.key
    if (key in problem.delays or key in problem.slots) and new.aircraft:
        soonest = problem.delayed_departure(key)
        return new.departure == _clear_of_closures(problem, new.leaving_at(soonest))
    is_diverted_only = key in problem.diversions and new.departure == problem.delayed_departure(key)
    return key in problem.cancellations or is_diverted_only


def _clear_of_closures(problem: Problem, flight: Flight) -> int:
    """The first departure, from the flight's own on, that no curfew or closure forbids."""
    ends = (
        (flight.origin, DEPARTURES, flight.departure),
        (flight.destination, ARRIVALS, flight.arrival),
    )
    for airport, side, time in () if problem.is_surface(flight) else ends:
        for quota in problem.quotas.get(airport, ()):
            if is_closure(quota) and quota.counts(side, time):
                later = flight.leaving_at(flight.departure + quota.end - time)
                return _clear_of_closures(problem, later)
    return flight.departure


def _model(problem: Problem, flight: Flight) -> str:
    return problem.aircraft[flight.aircraft or ""].model
