"""What a checker says of a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from recovery.text.errors import InputError


@dataclass(frozen=True)
class Violation:
    """One broken rule."""

    rule: str
    message: str
    """A whole sentence that stands without the fields below."""
    who: tuple[str, ...] = ()
    where: str | None = None
    when: int | None = None
    """On the instance's own time axis."""
    event: int | None = None
    """Position in the plan, where a plan is a list of events."""


@dataclass(frozen=True)
class Verdict:
    """Every violation of a plan or, if there is none, its cost term by term."""

    violations: Sequence[Violation] = ()
    breakdown: Mapping[str, float] = field(default_factory=dict)
    notes: Sequence[str] = ()
    """Remarks that do not make the plan invalid."""

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float | None:
        """None for an invalid plan, which must never look cheap."""
        return round(sum(self.breakdown.values()), 6) if self.valid else None

    def require_valid(self) -> None:
        """Raises InputError with the first violation, if there is one."""
        for first in self.violations[:1]:
            problem = f"it is not valid. {first.message} `recovery.check` lists all violations."
            raise InputError("plan", problem, first.rule)
