"""What one job may use."""

import re
from dataclasses import asdict, dataclass, replace

GRACE_SECONDS, GRACE_SHARE = 2.0, 0.02
"""Beyond its limit, a job may take this long and this share of the limit to finish."""
SECONDS_WITHOUT_LIMIT = 3600.0
"""Ends a job that has only a budget of iterations, should it hang."""

_MB_IN = {"": 1, "m": 1, "g": 1e3, "t": 1e6, "mi": 2**20 / 1e6, "gi": 2**30 / 1e6}


@dataclass(frozen=True)
class Limits:
    time_limit: float | None = None
    memory_limit: float | None = None
    """In MB."""
    iterations: int | None = None
    workers: int | None = None
    grace: float | None = None

    def __or__(self, stronger: "Limits") -> "Limits":
        return replace(self, **{k: v for k, v in asdict(stronger).items() if v is not None})

    def with_workers(self, entrants: int | None, usual: int) -> "Limits":
        """A plan under a budget of iterations depends on the workers, so must not on the cores."""
        usual = usual if self.iterations is None else 1
        return replace(self, workers=entrants or self.workers or usual)

    @property
    def is_timed(self) -> bool:
        """Without any limit, a job has its domain's usual time."""
        return self.time_limit is not None or self.iterations is None

    def deadline(self, seconds: float) -> float:
        usual = GRACE_SECONDS + GRACE_SHARE * seconds
        return seconds + (usual if self.grace is None else self.grace)


def megabytes(size: object) -> float:
    """Raises ValueError."""
    found = re.fullmatch(r"(\d+\.?\d*) *(|m|g|t|mi|gi)b?", str(size).strip().lower())
    if not found or (count := float(found[1]) * _MB_IN[found[2]]) < 1:
        raise ValueError(f'"{size}" is not a size. Write one such as "4 GB" or "500 MB".')
    return count
