"""The process in which the solver runs. Jobs come on stdin, and outcomes leave on stdout."""

import math
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

import highspy
import numpy as np

from recovery.milp.arrays import HIGHS, Floats, Job, Milp, Outcome, Status
from recovery.milp.loading import load

STATUSES: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "stopped",
    highspy.HighsModelStatus.kSolutionLimit: "stopped",
}
TIME_SHARE = 0.9
"""HiGHS is told to stop early, since a process that overruns is lost."""
WATCH_SECONDS = 0.2


def main(parent: int, solver: str) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must stay out of the answers
    jobs = SimpleQueue[Job]()
    threading.Thread(target=_read_jobs, args=(jobs,), daemon=True).start()
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()

    def send(outcome: Outcome, is_final: bool = False) -> None:
        pickle.dump((outcome, is_final), answers)
        answers.flush()

    if solver != HIGHS:
        from recovery.milp import other_solvers
    while True:
        job = jobs.get()
        if not len(job.milp.costs):
            send(_without_columns(job.milp), is_final=True)
        else:
            send(_solve(job, send) if solver == HIGHS else other_solvers.solve(job), is_final=True)


def _read_jobs(jobs: SimpleQueue[Job]) -> None:
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        _exit()


def _end_with(parent: int) -> None:
    """The end of stdin is no sure sign: a fork of the parent can hold it open."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(WATCH_SECONDS)
    _exit()


def _exit() -> None:
    """Takes along any solver's program that this process has started."""
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _solve(job: Job, send: Callable[[Outcome], None]) -> Outcome:
    milp = job.milp
    highs = load(milp)
    _set_options(highs, job)
    if job.start is not None:
        highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)

    def send_improvement(event: Any) -> None:
        found = event.data_out
        values = _rounded(milp, found.mip_solution)
        send(Outcome("stopped", values, found.objective_function_value, found.mip_dual_bound))

    highs.cbMipImprovingSolution.subscribe(send_improvement)
    highs.run()
    return _outcome(highs, milp)


def _set_options(highs: highspy.Highs, job: Job) -> None:
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", TIME_SHARE * max(0.0, job.deadline - time.monotonic()))
    highs.setOptionValue("mip_rel_gap", float(job.gap))
    highs.setOptionValue("random_seed", job.seed % highspy.kHighsIInf)
    if job.nodes is not None:
        highs.setOptionValue("mip_max_nodes", job.nodes)


def _outcome(highs: highspy.Highs, milp: Milp) -> Outcome:
    status, info = STATUSES.get(highs.getModelStatus(), "failed"), highs.getInfo()
    bound = -math.inf
    if milp.is_integer.any() and status in ("optimal", "stopped"):
        bound = info.mip_dual_bound
    elif status == "optimal":
        bound = info.objective_function_value
    if info.primal_solution_status != int(highspy.kSolutionStatusFeasible):
        return Outcome(status, bound=bound)
    values = _rounded(milp, highs.getSolution().col_value)
    return Outcome(status, values, info.objective_function_value, bound)


def _without_columns(milp: Milp) -> Outcome:
    """HiGHS calls such a program empty, and looks no further."""
    if (milp.row_lower > 0).any() or (milp.row_upper < 0).any():
        return Outcome("infeasible")
    return Outcome("optimal", np.zeros(0), milp.offset, milp.offset)


def _rounded(milp: Milp, values: Any) -> Floats:
    return np.asarray(np.where(milp.is_integer, np.round(values), values), np.float64)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
