"""From what an entrant left behind to its result. Only the checker gives a cost."""

import math
import signal
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from recovery.jobs.task import CommandOutcome, CommandTask
from recovery.plugins import Instance
from recovery.scoring.results import JobResult
from recovery.text.errors import InputError

LONGEST_QUOTE = 200
ROUNDING = 1e-4


def judge_plan(instance: Instance, plan: Path) -> JobResult:
    try:
        verdict = instance.check(plan)
    except InputError as error:
        return JobResult("invalid", message=str(error), plan=plan.name)
    except Exception as error:  # no plan, however strange, may end the run
        return JobResult("invalid", message=f"The checker failed on it: {error!r}", plan=plan.name)
    if verdict.valid:
        return JobResult("feasible", verdict.cost, plan=plan.name)
    first, *others = verdict.violations
    more = f" And {len(others):,} more." if others else ""
    return JobResult("invalid", message=f"{first.rule}: {first.message}{more}", plan=plan.name)


def judge_outcome(
    instance: Instance, task: CommandTask, outcome: CommandOutcome, plan: Path
) -> JobResult:
    """`plan` is where the outcome's plan lies, if it has one."""
    report, answer = outcome.report, outcome.answer
    result = _failure(task, outcome) or judge_plan(instance, plan)
    if result.cost is not None and result.cost == answer.get("cost"):
        result = replace(result, status=answer["status"])
    claims = answer.get("progress", ()) if task.is_ours else _numbers(report.progress)
    reports_progress = task.is_ours or any("{progress}" in word for word in task.command)
    seconds = report.seconds and round(report.seconds, 2)
    return replace(
        result,
        lower_bound=answer.get("lower_bound"),
        seconds=seconds,
        first_plan_seconds=answer.get("first_plan_seconds"),
        first_plan_cost=answer.get("first_plan_cost"),
        peak_mb=report.peak_mb,
        progress=credible_progress(claims, result.cost, seconds or 0) if reports_progress else None,
        plan=plan.name if outcome.plan.files else None,
        has_log=True,
        machine=outcome.machine,
    )


def judge_again(instance: Instance, earlier: JobResult, plan: Path) -> JobResult:
    """The result of an earlier job, with today's verdict on its plan."""
    now = judge_plan(instance, plan)
    if now.cost == earlier.cost:
        return replace(earlier, message=now.message)
    if (progress := earlier.progress) is not None:
        progress = credible_progress(progress, now.cost, earlier.seconds or 0)
    return replace(
        earlier, status=now.status, cost=now.cost, message=now.message, progress=progress
    )


def credible_progress(
    claims: Iterable[Sequence[float]], cost: float | None, seconds: float
) -> list[tuple[float, float]]:
    """A claim below the checked cost is false, and none counts without a valid plan."""
    steps: list[tuple[float, float]] = []
    if cost is not None:
        for at, claim in (*claims, (seconds, cost)):
            is_possible = claim >= cost - ROUNDING * max(1, abs(cost))
            if is_possible and (not steps or max(claim, cost) < steps[-1][1]):
                steps.append((round(min(at, seconds), 3), max(claim, cost)))
    return steps


def _failure(task: CommandTask, outcome: CommandOutcome) -> JobResult | None:
    report, answer = outcome.report, outcome.answer
    if report.ending == "timeout":
        late = f"It still ran after {task.seconds:g} s, its limit and the grace."
        return JobResult("timeout", message=late)
    if report.ending == "out_of_memory":
        return JobResult("out_of_memory", message=f"It took {report.peak_mb:,} MB.")
    if "error" in answer:
        return JobResult("refused", message=answer["error"])
    if answer.get("reason"):
        return JobResult(answer["status"], message=answer["reason"])
    if report.exit_status != 0:
        words = filter(None, [_ending(report.exit_status), _last_line(outcome.log)])
        return JobResult("crash", message=" ".join(words))
    if not outcome.plan.files:
        return JobResult("no_plan", message="It ended without writing a plan to {output}.")
    return None


def _ending(exit_status: int | None) -> str | None:
    if exit_status is None:
        return None
    if exit_status < 0:
        return f"It was ended by signal {-exit_status} ({signal.strsignal(-exit_status)})."
    return f"It exited with status {exit_status}."


def _last_line(log: bytes) -> str:
    return log.strip().rpartition(b"\n")[2].decode(errors="replace")[:LONGEST_QUOTE]


def _numbers(lines: Iterable[tuple[float, str]]) -> Iterator[tuple[float, float]]:
    for seconds, line in lines:
        with suppress(ValueError):
            if math.isfinite(cost := float(line)):
                yield seconds, cost
