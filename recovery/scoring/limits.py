"""What one job may use."""

import re
from dataclasses import asdict, dataclass, replace

GRACE_SECONDS, GRACE_SHARE = 2.0, 0.02
"""Beyond its limit, a job may take this long and this share of the limit to finish."""
SECONDS_WITHOUT_LIMIT = 3600.0
"""The time after which a job with only a budget of iterations is taken to hang."""

_MB_IN = {"": 1, "m": 1, "g": 1e3, "t": 1e6, "mi": 2**20 / 1e6, "gi": 2**30 / 1e6}


@dataclass(frozen=True)
class JobLimits:
    """A job's time, memory, iterations and threads. `a | b` takes each from `b` if it is set."""

    time_limit: float | None = None
    memory_limit: float | None = None
    """The memory limit in MB."""
    iterations: int | None = None
    workers: int | None = None
    grace: float | None = None

    def __or__(self, stronger: "JobLimits") -> "JobLimits":
        return replace(self, **{k: v for k, v in asdict(stronger).items() if v is not None})

    def with_workers(self, entrants: int | None, usual: int) -> "JobLimits":
        """These limits with a number of threads: the entrant's, their own, or the usual one.

        Under a budget of iterations the usual one is 1, so that the plan does not depend on the
        cores.
        """
        usual = usual if self.iterations is None else 1
        return replace(self, workers=entrants or self.workers or usual)

    @property
    def is_timed(self) -> bool:
        """Whether the clock ends the job. Without any limit, it has its domain's usual time."""
        return self.time_limit is not None or self.iterations is None

    def deadline(self, seconds: float) -> float:
        """The seconds after which a job with this time limit is killed."""
        usual = GRACE_SECONDS + GRACE_SHARE * seconds
        return seconds + (usual if self.grace is None else self.grace)


def megabytes(size: object) -> float:
    """A size such as "4 GB", in MB. Raises ValueError."""
    found = re.fullmatch(r"(\d+\.?\d*) *(|m|g|t|mi|gi)b?", str(size).strip().lower())
    if not found or (count := float(found[1]) * _MB_IN[found[2]]) < 1:
        raise ValueError(f'"{size}" is not a size. Write one such as "4 GB" or "500 MB".')
    return count
