"""The airports that lack aircraft at the end of the window, and the maintenance that is moved."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.air.model.compile import Compiler
from domains.air.problem.names import Names
from domains.air.problem.plan_view import MovedService, PlanView, Service, position_after
from domains.air.problem.problem import Problem
from recovery.plan.changes import Change, TimeText

Types = Counter[tuple[str, tuple[int, ...]]]
"""Aircraft by model and seats."""


class Shortfall(NamedTuple):
    airport: str
    missing: Types
    spare: Types
    cost: float

    def change(self) -> Change:
        who, types = f"{self.missing.total()} aircraft", (self.missing, self.spare)
        wanted, instead = map(_types_text, types)
        return Change("end_position", who, self.airport, wanted, instead or "none", self.cost)


def shortfalls(plan: PlanView, compiler: Compiler) -> Iterator[Shortfall]:
    fleet, network = compiler.aircraft, compiler.network
    ends = [position_after(aircraft, plan.rotations[aircraft.id]) for aircraft in fleet]
    lacking = network.wanted.copy()
    for classes, end in zip(network.aircraft["classes"], ends, strict=True):
        lacking[compiler.airport_numbers[end], classes] -= 1
    costs = lacking.clip(min=0) @ network.shortfall_costs
    for airport, entries in plan.problem.positions.items():
        there = (aircraft for aircraft, end in zip(fleet, ends, strict=True) if end == airport)
        present = Types(
            (own.model, own.seats) for own in there if own.id not in plan.problem.partners
        )
        wanted = Types((e.model, e.seats) for e in entries for _ in range(e.aircraft))
        if missing := wanted - present:
            cost = float(costs[compiler.airport_numbers[airport]])
            yield Shortfall(airport, missing, present - wanted, round(cost, 6))


def service_change(names: Names, moved: MovedService) -> Change:
    def text(service: Service | None) -> str:
        if service is None:
            return ""
        start = names.moment(service.start, service.airport)
        return TimeText.of(service.start, f"{start} at {service.airport}")

    who, where = f"aircraft {moved.aircraft}", (moved.planned or moved.new).airport
    return Change("moved_maintenance", who, where, text(moved.planned), text(moved.new), 0.0)


def count_aircraft(problem: Problem, found: Sequence[Shortfall]) -> dict[str, int]:
    wanted = sum(entry.aircraft for entries in problem.positions.values() for entry in entries)
    missing = sum(shortfall.missing.total() for shortfall in found)
    return {"in_position": wanted - missing, "out_of_position": missing}


def _types_text(types: Types) -> str:
    return ", ".join(
        f"{count} x {model} {'/'.join(map(str, seats))}" for (model, seats), count in types.items()
    )
