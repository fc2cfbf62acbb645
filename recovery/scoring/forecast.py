"""How long the rest of a scoring run will take."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from recovery.scoring.contest import Job
from recovery.scoring.entrants import FinishedPlans
from recovery.scoring.results import JobResult
from recovery.scoring.standings import grouped


def seconds_left(jobs: Sequence[Job], results: Mapping[Job, JobResult], slots: int) -> float | None:
    """An estimate of the time until all jobs have ended, or None if there is none to make.

    A job takes as long as its entrant's others in the set; before any has ended, as its limit.
    """
    work, longest = 0.0, 0.0
    for alike in grouped(jobs, lambda job: (job.set.name, job.entrant.name)).values():
        taken = [seconds for job in alike if job in results and (seconds := results[job].seconds)]
        waiting = [job for job in alike if job not in results]
        if not waiting or isinstance(waiting[0].entrant, FinishedPlans):
            continue
        if not taken and not waiting[0].limits.is_timed:
            return None
        each = [fmean(taken)] * len(waiting) if taken else [job.seconds for job in waiting]
        work, longest = work + sum(each), max(longest, *each)
    return max(work / slots, longest) if slots else None


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
