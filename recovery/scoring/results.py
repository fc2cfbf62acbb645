"""How one job ended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class JobResult:
    """One job's status and checked cost, and the time and memory that it took."""

    status: str
    cost: float | None = None
    """The checker's cost, or a published one. None unless the plan counts."""
    message: str | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    first_plan_seconds: float | None = None
    first_plan_cost: float | None = None
    peak_mb: int | None = None
    progress: Sequence[Sequence[float]] | None = None
    """Seconds and falling costs, down to `cost`. None for an entrant that reports none."""
    plan: str | None = None
    """The name of the plan's file or folder, valid or not."""
    has_log: bool = False
    machine: Mapping[str, Any] | None = None

    @property
    def is_entered(self) -> bool:
        return self.status != "not_entered"

    @property
    def is_checked(self) -> bool:
        """Whether the job has a plan that the checker passed."""
        return self.cost is not None and self.status != "published"

    @property
    def is_failure(self) -> bool:
        return self.cost is None and self.status not in ("not_entered", "published")
