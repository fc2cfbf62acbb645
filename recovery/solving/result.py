"""What a run gives back."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from recovery.plan.changes import Change, Counts
from recovery.plan.explanation import Action
from recovery.plan.margins import Margin
from recovery.plugins import Instance, PlanData
from recovery.situation.listing import InForce, in_force
from recovery.situation.situation import Situation
from recovery.solving.draft import Draft, unmarked
from recovery.solving.frames import Frames
from recovery.solving.run import REFUSAL
from recovery.text.whole import write_together
from recovery.text.writing import require_writable

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_refusals = logging.getLogger("recovery.refusals")
_refusals.addHandler(logging.NullHandler())


class Alternative(NamedTuple):
    """Another checked plan."""

    text: str
    """The decision in which it differs."""
    cost: float
    plan: PlanData


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked plan, or why there is none. Only `solve` makes one."""

    status: Status
    cost: float | None
    """As the checker computed it."""
    lower_bound: float | None
    breakdown: Mapping[str, float]
    plan: PlanData | None = field(repr=False)
    """What the plan's file or folder would hold."""
    changes: Sequence[Change] = field(repr=False)
    counts: Counts
    method: str
    seconds: float
    first_plan_seconds: float | None
    first_plan_cost: float | None
    first_plan_breakdown: Mapping[str, float]
    progress: Sequence[tuple[float, float]] = field(repr=False)
    """When each better plan came, and what the method reckoned it to cost. It is not checked."""
    bounds: Sequence[tuple[float, float]] = field(repr=False)
    """When each lower bound came, and its value."""
    iterations: int
    stopped_by: str
    """One of finished, optimal, time_limit, iterations, stalled and interrupt."""
    reason: str | None
    """Why there is no plan."""
    clash: Sequence[str]
    """Who stands in the way of a plan."""
    notes: Sequence[str]
    draft: Draft | None = field(default=None, repr=False)
    """With `allow_conflicts` and no plan: one that is not valid, and its conflicts."""
    cost_without_pins: float | None = None
    """Of the best checked plan that is known when the pins are left out."""
    pin_cost_is_estimate: bool = False
    """Whether there is a `pin_cost`, and either of its two plans is not proven optimal."""
    alternatives: Sequence[Alternative] = field(default=(), repr=False)
    run: int | None = None
    """Its number in the database, if it was kept."""
    _instance: Instance = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        """Logs each plan that the checker refused, since no user sees the notes of a side run."""
        for remark in self.reason or "", *self.notes:
            if remark.startswith(REFUSAL):
                _refusals.error("%s (method %s, on %s)", remark, self.method, self._instance.name)

    @property
    def gap(self) -> float | None:
        """The most that any plan could save, as a share of the cost. None without a bound."""
        if self.cost is None or self.lower_bound is None:
            return None
        saving = self.cost - self.lower_bound
        return saving and saving / max(abs(self.cost), abs(self.lower_bound))

    @property
    def currency(self) -> str:
        """That of the costs. Empty if they are points and no money."""
        return self._instance.currency if self._instance else ""

    @property
    def pin_cost(self) -> float | None:
        if self.cost is None or self.cost_without_pins is None:
            return None
        return round(self.cost - self.cost_without_pins, 6)

    @property
    def situation(self) -> Situation[Any]:
        """The situation that was planned for. It is empty if the instance was not read in time."""
        return self._instance.situation if self._instance else Situation()

    @property
    def incidents(self) -> list[InForce]:
        """The incidents and pins in force, each with the id that lifts it."""
        return in_force(self.situation)

    @cached_property
    def orders(self) -> Sequence[Action]:
        """What to do, in time order. Each order is new, standing or withdrawn."""
        return [] if self.plan is None else self._instance.orders_for(self.plan)

    @cached_property
    def causes(self) -> Mapping[str, Sequence[str]]:
        """For each that is changed, the sentences that lead back to the incident."""
        return {} if self.plan is None else self._instance.briefing(self.plan).causes

    @cached_property
    def frames(self) -> Frames:
        """The plan as data frames; of a draft, its violations. Raises ValueError with neither."""
        if self.draft is None and self.plan is None:
            raise ValueError(f"There is no plan. {self.reason}")
        return Frames(self._instance, unmarked(self.draft.plan) if self.draft else self.plan or {})

    @cached_property
    def margins(self) -> Sequence[Margin]:
        """Those who are closest to a limit, such as a crew to the end of its duty."""
        return () if self.plan is None else self._instance.margins(self.plan)

    def write(self, path: str | os.PathLike[str]) -> list[Path]:
        """Writes the plan and its alternatives, or else the draft. Returns all the paths."""
        plan = self.draft.plan if self.draft else self.plan
        if plan is None:
            raise ValueError(f"There is no plan to write. {self.reason}")
        instance, plans = self._instance, [plan, *(other.plan for other in self.alternatives)]
        paths = [p for n in range(len(plans)) for p in instance.outputs(numbered(Path(path), n))]
        require_writable(paths, instance.inputs)
        contents = (content for each in plans for content in instance.contents(each))
        write_together(dict(zip(paths, contents, strict=True)))
        return paths


def numbered(output: Path, alternative: int) -> Path:
    """Where an alternative goes. Number 0 is the plan itself."""
    if not alternative:
        return output
    stem, *suffix = re.split(r"(?=\.json|\.xml)", output.absolute().name, maxsplit=1)
    folder = output.parent if output.name else output
    return folder / f"{stem}.alternative-{alternative}{''.join(suffix)}"
