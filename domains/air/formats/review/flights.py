"""The flights that are delayed, cancelled, swapped or created."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from checkers.roadef.flight_costs import flight_charges
from checkers.roadef.plan import Plan
from checkers.roadef.problem import DAY, SURFACE_FAMILY, Flight, Problem
from checkers.roadef.wording import Wording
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
        if self.planned is None or self.new.aircraft is None:
            return ["created" if self.new.aircraft else "cancelled"]
        is_delayed = self.new.departure > self.planned.departure
        return ["delayed"] * is_delayed + ["swapped"] * (self.new.aircraft != self.planned.aircraft)

    def changes(self, say: Wording, problem: Problem) -> Iterator[Change]:
        old, new = self.planned or self.new, self.new
        name = say.label(new.key) if new.key in problem.flights else extra_name(say, problem, new)
        who, where = f"flight {name}", f"{new.origin}-{new.destination}"
        was, now = (say.clock(f.departure, new.key.day, new.origin) for f in (old, new))
        imposed = " (imposed)" * self.is_imposed
        for_delay = self.charges.get("flight_delay", 0.0)
        wording = {
            "delayed": (was, now + imposed, for_delay),
            "cancelled": (was, "cancelled" + imposed, self.cost),
            "swapped": (f"{old.aircraft}", f"{new.aircraft}", round(self.cost - for_delay, 6)),
            "created": ("", f"{now} by {new.aircraft}", self.cost),
        }
        return (Change(f"{state}_flight", who, where, *wording[state]) for state in self.states())

    def row(self, say: Wording) -> list[object]:
        key, origin, destination = self.new[:3]
        both = old, new = self.planned, self.new if self.new.aircraft else None
        return [
            *(say.number(key), say.date(key), origin, destination),
            *(" and ".join(self.states()), "yes" if self.is_imposed else "no"),
            *(flight and say.moment(flight.departure, origin) for flight in both),
            *(flight and say.moment(flight.arrival, destination) for flight in both),
            new.departure - old.departure if old and new else None,
            *(flight and flight.aircraft for flight in both),
            self.cost,
        ]


def extra_name(say: Wording, problem: Problem, flight: Flight) -> str:
    """Each plan numbers its own created flights. This name is the same in every plan."""
    return f"{flight.aircraft}@{say.clock(flight.departure, problem.start // DAY, flight.origin)}"


def changed_flights(plan: Plan) -> Iterator[FlightChange]:
    problem = plan.problem
    for new in sorted(plan.flights.values(), key=lambda flight: flight.departure):
        planned = None if new.key in problem.withdrawn else problem.flights.get(new.key)
        if planned != new and (planned or new.aircraft):
            charges = {t: problem.prices.alpha * cost for t, cost in flight_charges(plan, new)}
            yield FlightChange(planned, new, _is_imposed(problem, new), charges)


def count_flights(problem: Problem, changed: Sequence[FlightChange]) -> Counts:
    """Shuttle trips are not counted, unless a disruption has changed them."""
    every = Counter(state for flight in changed for state in flight.states())
    imposed = Counter(state for flight in changed if flight.is_imposed for state in flight.states())
    off_time = {f.new.key for f in changed if f.states() != ["swapped"]} | problem.withdrawn
    on_time = sum(
        key not in off_time and problem.aircraft[flight.aircraft or ""].family != SURFACE_FAMILY
        for key, flight in problem.flights.items()
    )
    return {
        "flights": {"on_time": on_time, **{state: every[state] for state in STATES}},
        "imposed_by_disruption": {state: imposed[state] for state in ("delayed", "cancelled")},
    }


def _is_imposed(problem: Problem, new: Flight) -> bool:
    """To cancel a delayed flight, or to delay it further, is the plan's own choice."""
    if new.key in problem.delays and new.aircraft:
        return new.departure == problem.flights[new.key].departure + problem.delays[new.key]
    return new.key in problem.cancellations
