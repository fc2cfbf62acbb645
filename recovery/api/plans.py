"""Checking, explaining, comparing and showing anyone's plans."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from recovery.api.sources import (
    InstanceLike,
    PlanLike,
    instance_of,
    plan_source,
    situated,
    valid_plan,
)
from recovery.plan import comparison
from recovery.plan.explanation import Action
from recovery.plan.tables import Table, TimeAxis, frame_of
from recovery.plugins import Instance, PlanData, Source
from recovery.solving.draft import unmarked
from recovery.solving.frames import Frames
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.verdict import Verdict

if TYPE_CHECKING:
    from polars import DataFrame


class Briefing(NamedTuple):
    """What a valid plan asks the controller to do, and why."""

    orders: Sequence[Action]
    """In time order."""
    causes: Mapping[str, Sequence[str]]
    """For each that is late, the sentences that lead back to the incident."""
    notes: Sequence[str]


class ComparisonFrames(NamedTuple):
    costs: "DataFrame"
    """Each term of the cost, in both plans."""
    differences: "DataFrame"
    """What the plans do differently."""


@dataclass(frozen=True)
class Comparison(comparison.Comparison):
    """Two plans side by side: their verdicts `a` and `b`, their costs, and what differs."""

    _axis: TimeAxis | None = field(default=None, repr=False)

    @cached_property
    def frames(self) -> ComparisonFrames:
        costs: dict[str, type] = {"term": str, "a": float, "b": float, "difference": float}
        columns: dict[str, type] = {
            **dict.fromkeys(("who", "kind", "where", "planned", "a", "b"), str),
            **dict.fromkeys(("planned_time", "a_time", "b_time"), datetime),
            "cost": float,
        }
        rows = (
            (own.who, own.kind, own.where, *[own.planned, own.a, own.b] * 2, own.cost)
            for own in self.differences
        )
        tables = Table(costs, self.terms), Table(columns, rows)
        return ComparisonFrames(*(frame_of(table, self._axis) for table in tables))


def check(instance: InstanceLike, plan: PlanLike, *, encoding: str | None = None) -> Verdict:
    """The independent checker's verdict on a plan.

    It is judged in the situation that it records, with the instance's own incidents. An instance
    that was read with an issued plan has the whole situation, and the record is not used.
    """
    with decoding(encoding):
        problem = instance_of(instance).as_recorded(source := plan_source(plan))
        verdict = problem.verdict_on(source)
    return replace(verdict, notes=list(dict.fromkeys([*problem.reading_notes, *verdict.notes])))


def frames(instance: InstanceLike, plan: PlanLike, *, encoding: str | None = None) -> Frames:
    """Anyone's plan as data frames, like those of a result. It is judged as `check` does."""
    with decoding(encoding):
        problem = instance_of(instance).as_recorded(source := _unmarked(plan_source(plan)))
        return Frames(problem, problem.plan_data(source))


def explain(
    instance: InstanceLike, plan: PlanLike, *names: str, encoding: str | None = None
) -> Briefing:
    """A valid plan's orders and the causes of its delays, or only those of some `names`."""
    with decoding(encoding):
        return briefing_on(*valid_plan(instance, plan), names)


def compare(
    instance: InstanceLike, plan_a: PlanLike, plan_b: PlanLike, *, encoding: str | None = None
) -> Comparison:
    """Two plans side by side. Each is judged as `check` does."""
    with decoding(encoding):
        a, b = plans = plan_source(plan_a), plan_source(plan_b)
        problem, problem_b = situated(instance_of(instance), plans)
        compared = comparison.compare(problem, a, b, problem_b)
    return Comparison(**vars(compared), _axis=problem.time_axis)


def briefing_on(instance: Instance, plan: PlanData, names: Sequence[str]) -> Briefing:
    """`explain`, for a valid plan and the instance in its situation."""
    explanation = instance.briefing(plan)
    notes = [*instance.notes, *instance.notes_on(plan)]
    if not names:
        return Briefing(explanation.actions, explanation.causes, notes)
    known = [*explanation.causes, *explanation.on_time]
    causes = {who: explanation.causes.get(who, []) for own in names for who in _meant(own, known)}
    return Briefing([order for order in explanation.actions if order.who in causes], causes, notes)


def _unmarked(plan: Source) -> Source:
    """Any plan but a draft is left to its checker to read, which can name the line of a fault."""
    with suppress(InputError):
        data = Document.of(plan, "plan").data
        if isinstance(data, dict) and data.get("valid") is False:
            return unmarked(data)
    return plan


def _meant(name: str, known: Sequence[str]) -> list[str]:
    """Case and blanks do not count, "3" finds "train 3", and "AF1" finds it on every date."""
    if name in known:
        return [name]
    wanted = _folded(name)
    if found := [who for who in known if wanted in (_folded(who), _folded(who.split("@")[0]))]:
        return found
    raise InputError("NAME", f'the plan has no "{name}". {suggest(name, known)}')


def _folded(name: str) -> str:
    return "".join(re.sub(r"^(train|flight|crew) ", "", name.casefold()).split())
