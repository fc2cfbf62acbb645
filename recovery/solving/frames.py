"""A plan as data frames."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from recovery.plan.changes import TimeText
from recovery.plan.explanation import Explanation
from recovery.plan.tables import Table, frame_of
from recovery.plugins import Instance, PlanData, Source
from recovery.plugins.hooks import loaded
from recovery.text.errors import suggest
from recovery.verdict import Verdict

if TYPE_CHECKING:
    from polars import DataFrame

_COMMON = "changes", "orders", "causes", "costs", "margins", "violations"


class Frames:
    """A plan's polars frames, each made when it is first asked for.

    Its domain adds the plan itself, under names that `all` shows. A plan that is not valid has
    only its `violations`, and raises InputError for the others.
    """

    def __init__(self, instance: Instance, plan: Source) -> None:
        self._instance, self._source = instance, plan

    @cached_property
    def changes(self) -> "DataFrame":
        """How the plan differs from the published one, with the cost of each change."""
        columns: dict[str, type] = {
            **dict.fromkeys(("kind", "who", "where", "planned", "new"), str),
            **{"planned_time": datetime, "time": datetime, "delay": timedelta, "cost": float},
        }
        changes = self._instance.annotate(self._plan, self._verdict).changes
        rows = (
            (kind, who, where, old, new, old, new, self._seconds_between(old, new), cost)
            for kind, who, where, old, new, cost in changes
        )
        return self._frame(columns, rows)

    @cached_property
    def orders(self) -> "DataFrame":
        """What to do, in time order."""
        texts = "who", "actor", "state", "instruction", "reason", "amends"
        columns: dict[str, type] = {"time": datetime, **dict.fromkeys(texts, str)}
        return self._frame(columns, map(attrgetter(*columns), self._explanation.actions))

    @cached_property
    def causes(self) -> "DataFrame":
        """Why each is changed: step 0 says how, and the others lead back to the incident."""
        chains = self._explanation.causes.items()
        rows = ((who, *step) for who, chain in chains for step in enumerate(chain))
        return self._frame({"who": str, "step": int, "text": str}, rows)

    @cached_property
    def costs(self) -> "DataFrame":
        """The checked cost, term by term."""
        self._verdict.require_valid()
        return self._frame({"term": str, "cost": float}, self._verdict.breakdown.items())

    @cached_property
    def margins(self) -> "DataFrame":
        """Those who are closest to a limit."""
        columns = {"who": str, "limit": str, "margin": timedelta, "time": datetime, "text": str}
        margins = self._instance.margins(self._plan)
        return self._frame(
            columns, ((m.who, m.limit, 60 * m.minutes, m.time, m.text) for m in margins)
        )

    @cached_property
    def violations(self) -> "DataFrame":
        """The rules that the plan breaks. A valid plan has no rows."""
        columns = {"rule": str, "who": list, "where": str, "time": datetime, "message": str}
        found = self._verdict.violations
        return self._frame(columns, ((v.rule, [*v.who], v.where, v.when, v.message) for v in found))

    def all(self) -> "dict[str, DataFrame]":
        """Every frame by its name, the domain's first."""
        return {**self._own, **{name: getattr(self, name) for name in _COMMON}}

    def __getattr__(self, name: str) -> "DataFrame":
        """One of the domain's frames."""
        if name.startswith("_") or name in _COMMON:
            raise AttributeError(name)
        if name not in self._own:
            fix = suggest(name, [*self._own, *_COMMON])
            raise AttributeError(f'This plan has no frame "{name}". {fix}')
        return self._own[name]

    def __dir__(self) -> list[str]:
        return [*(self._own if self._verdict.valid else ()), *_COMMON, "all"]

    @cached_property
    def _verdict(self) -> Verdict:
        return self._instance.check(self._source)

    @cached_property
    def _plan(self) -> PlanData:
        self._verdict.require_valid()
        return self._instance.plan_data(self._source)

    @cached_property
    def _explanation(self) -> Explanation:
        return self._instance.briefing(self._plan)

    @cached_property
    def _own(self) -> "dict[str, DataFrame]":
        plan, hook = self._plan, self._instance.domain.tabulator
        tables = loaded(hook)(self._instance, plan) if hook else {}
        return {name: self._frame(*table) for name, table in tables.items()}

    def _seconds_between(self, old: str, new: str) -> int | None:
        axis = self._instance.time_axis
        if axis and isinstance(old, TimeText) and isinstance(new, TimeText):
            return (new.time - old.time) * axis.unit
        return None

    def _frame(self, columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> "DataFrame":
        return frame_of(Table(columns, rows), self._instance.time_axis)
