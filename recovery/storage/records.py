"""What the database holds of a network and of a run, and a result to and from JSON data."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from recovery.plan.changes import Change
from recovery.plan.explanation import Action
from recovery.plugins import Incidents, Instance, PlanData
from recovery.situation.listing import situation_json
from recovery.solving.draft import Draft
from recovery.solving.result import Alternative, Result
from recovery.solving.settings import Settings
from recovery.verdict import Violation

UNFINISHED, FAILED = "unfinished", "failed"
"""The statuses of a run that has no result."""

_SETTINGS = ("time_limit", "method", "params", "workers", "seed", "iterations", "alternatives")
_PLAIN_FIELDS = (
    *("status", "cost", "lower_bound", "breakdown", "counts", "cost_without_pins"),
    *("first_plan_seconds", "first_plan_cost", "first_plan_breakdown", "progress", "bounds"),
    *("method", "seconds", "iterations", "stopped_by", "reason", "clash", "notes"),
)


@dataclass(frozen=True)
class Network:
    id: str
    added: str
    domain: str
    format: str
    name: str


@dataclass(frozen=True)
class RunEntry:
    """A line in the list of runs."""

    id: int
    submitted: str
    instance: str
    """The id of its network."""
    name: str
    domain: str
    incidents: Incidents
    """A flag's file is given by its name."""
    settings: Mapping[str, Any]
    status: str
    cost: float | None
    currency: str
    """Empty if the cost is points and no money."""
    error: str | None


class RunOrigin(NamedTuple):
    """The shift that a run plans, as it stood then."""

    shift: int
    revision: int
    round: int
    now: str | None
    is_by_feed: bool
    """Whether the feed's news began the run, and not the controller."""


class StoredResult(NamedTuple):
    """A result as JSON data."""

    summary: Mapping[str, Any]
    changes: Sequence[Sequence[Any]]
    plans: Sequence[PlanData]
    """The plan or draft, if there is one, and then the alternatives."""

    @classmethod
    def of(cls, result: Result, orders: Sequence[Action] | None = None) -> "StoredResult":
        """`orders` are the result's. A run that goes on has none yet."""
        draft, others = result.draft, result.alternatives
        summary = {name: getattr(result, name) for name in _PLAIN_FIELDS} | {
            "valid": result.plan is not None,
            "currency": result.currency,
            "gap": result.gap,
            "pin_cost": result.pin_cost,
            "pin_cost_is_estimate": result.pin_cost_is_estimate,
            **situation_json(result.situation),
            "orders": None if orders is None else [order.as_json() for order in orders],
            "margins": [margin._asdict() for margin in result.margins],
            "alternatives": [{"text": other.text, "cost": other.cost} for other in others],
            "conflicts": [asdict(conflict) for conflict in draft.conflicts] if draft else [],
            "conflict_penalty": draft and draft.penalty,
        }
        plans = [draft.plan if draft else result.plan, *(other.plan for other in others)]
        return cls(summary, result.changes, [plan for plan in plans if plan is not None])

    @property
    def costs(self) -> list[float | None]:
        """The cost of each of the plans."""
        costs = [self.summary["cost"], *(other["cost"] for other in self.summary["alternatives"])]
        return costs[: len(self.plans)]

    def result(self, instance: Instance) -> Result:
        summary, plans = self.summary, self.plans
        conflicts = [Violation(**c | {"who": tuple(c["who"])}) for c in summary["conflicts"]]
        others = zip(summary["alternatives"], plans[1:], strict=True)
        return Result(
            **{name: summary[name] for name in _PLAIN_FIELDS},
            plan=plans[0] if summary["valid"] else None,
            changes=[Change(*change) for change in self.changes],
            draft=Draft(plans[0], conflicts, summary["conflict_penalty"]) if conflicts else None,
            alternatives=[
                Alternative(other["text"], other["cost"], plan) for other, plan in others
            ],
            pin_cost_is_estimate=summary["pin_cost_is_estimate"],
            _instance=instance,
        )


def read_summary(text: str) -> dict[str, Any]:
    """A kept result. Release 0.1.0 listed no situation, and never proved what pins cost."""
    summary: dict[str, Any] = json.loads(text)
    unlisted: dict[str, Any] = {
        **dict.fromkeys(("now", "incidents", "news", "orders")),
        "currency": "",
        "margins": [],
    }
    return {**unlisted, "pin_cost_is_estimate": summary["pin_cost"] is not None} | summary


def settings_data(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in _SETTINGS}
