"""The flights that are delayed, cancelled, swapped or created."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from domains.air.problem.charges import flight_charges
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.journeys import PlanView, states_of
from domains.air.problem.names import Names
from domains.air.problem.prices import OPERATIONS
from domains.air.problem.problem import Problem
from recovery.plan.changes import Change, Counts

STATES = ("delayed", "cancelled", "swapped", "created")


@dataclass(slots=True)
class FlightChange:
    COLUMNS = (
        *("flight", "date", "origin", "destination", "status", "imposed"),
        *("planned_departure", "departure", "planned_arrival", "arrival", "delay_minutes"),
        *("planned_aircraft", "aircraft", "cost"),
    )

    planned: Flight | None
    new: Flight
    is_imposed: bool
    charges: Mapping[str, float]
    """Weighted, by the term of the cost."""

    @property
    def cost(self) -> float:
        return round(sum(self.charges.values(), 0.0), 6)

    def states(self) -> list[str]:
        return states_of(self.planned, self.new)

    def changes(self, names: Names, problem: Problem) -> Iterator[Change]:
        old, new = self.planned or self.new, self.new
        name = (
            names.label(new.key) if new.key in problem.flights else extra_name(names, problem, new)
        )
        who, where = f"flight {name}", f"{new.origin}-{new.destination}"
        was, now = (names.clock(f.departure, new.key.day, new.origin) for f in (old, new))
        imposed = " (imposed)" * self.is_imposed
        for_delay = (
            self.charges.get("flight_delay", 0.0) if "swapped" in self.states() else self.cost
        )
        wording = {
            "delayed": (was, now + imposed, for_delay),
            "cancelled": (was, "cancelled" + imposed, self.cost),
            "swapped": (f"{old.aircraft}", f"{new.aircraft}", round(self.cost - for_delay, 6)),
            "created": ("", f"{now} by {new.aircraft}", self.cost),
        }
        return (Change(f"{state}_flight", who, where, *wording[state]) for state in self.states())

    def row(self, names: Names) -> list[object]:
        key, origin, destination = self.new[:3]
        both = old, new = self.planned, self.new if self.new.aircraft else None
        return [
            *(names.number(key), names.date(key), origin, destination),
            *(" and ".join(self.states()), "yes" if self.is_imposed else "no"),
            *(flight and names.moment(flight.departure, origin) for flight in both),
            *(flight and names.moment(flight.arrival, destination) for flight in both),
            new.departure - old.departure if old and new else None,
            *(flight and flight.aircraft for flight in both),
            self.cost,
        ]


def extra_name(names: Names, problem: Problem, flight: Flight) -> str:
    """A flight's name in every plan. Until one is issued, each numbers its own created flights."""
    if flight.key in problem.extras:
        return names.label(flight.key)
    return f"{flight.aircraft}@{names.clock(flight.departure, problem.start // DAY, flight.origin)}"


def changed_flights(plan: PlanView) -> Iterator[FlightChange]:
    problem, unflown = plan.problem, plan.problem.flights.keys() - plan.flown.keys()
    thinned = {problem.flights[key][1:3] for key in unflown - problem.cancellations}
    for new in sorted(plan.flights.values(), key=lambda flight: flight.departure):
        planned = problem.flights.get(new.key)
        if planned != new and (planned or new.aircraft) and states_of(planned, new):
            charges = flight_charges(problem, new)
            is_stand_in = not planned and new.key not in problem.past and new[1:3] in thinned
            if is_stand_in and problem.objective == OPERATIONS:
                charges["stand_in"] = problem.prices.operations_weight * problem.prices.stand_in
            yield FlightChange(planned, new, _is_imposed(problem, new), charges)


def count_flights(problem: Problem, changed: Sequence[FlightChange]) -> Counts:
    """Shuttle trips are not counted, unless a disruption has changed them."""
    every = Counter(state for flight in changed for state in flight.states())
    imposed = Counter(state for flight in changed if flight.is_imposed for state in flight.states())
    off_time = {f.new.key for f in changed if f.states() != ["swapped"]}
    on_time = sum(
        key not in off_time and not problem.is_surface(flight)
        for key, flight in problem.flights.items()
    )
    return {
        "flights": {"on_time": on_time, **{state: every[state] for state in STATES}},
        "imposed_by_disruption": {state: imposed[state] for state in ("delayed", "cancelled")},
    }


def _is_imposed(problem: Problem, new: Flight) -> bool:
    """To cancel a delayed flight, or to delay it further, is the plan's own choice."""
    if new.key in problem.delays and new.aircraft:
        return new.departure == problem.delayed_departure(new.key)
    return new.key in problem.cancellations
