"""The process in which the solver runs. Requests come on stdin; outcomes leave on stdout."""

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

from recovery.arrays import Floats
from recovery.milp.arrays import HIGHS, Milp, Outcome, SolveRequest, Status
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
"""The share of the time that HiGHS is given, since a process that overruns is lost."""
WATCH_SECONDS = 0.2


def main(parent: int, solver: str) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must stay out of the answers
    requests = SimpleQueue[SolveRequest]()
    threading.Thread(target=_read_requests, args=(requests,), daemon=True).start()
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()

    def send(outcome: Outcome, is_final: bool = False) -> None:
        pickle.dump((outcome, is_final), answers)
        answers.flush()

    if solver != HIGHS:
        from recovery.milp import other_solvers
    while True:
        request = requests.get()
        if not len(request.milp.costs):
            send(_without_columns(request.milp), is_final=True)
        else:
            send(
                _solve(request, send) if solver == HIGHS else other_solvers.solve(request),
                is_final=True,
            )


def _read_requests(requests: SimpleQueue[SolveRequest]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        _exit()


def _end_with(parent: int) -> None:
    """Exits when the parent has. The end of stdin is no sure sign: a fork can hold it open."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(WATCH_SECONDS)
    _exit()


def _exit() -> None:
    """Ends this process, and any solver's program that it has started."""
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _solve(request: SolveRequest, send: Callable[[Outcome], None]) -> Outcome:
    milp = request.milp
    highs = load(milp)
    _set_options(highs, request)
    if request.start is not None:
        highs.setSolution(
            len(request.start), np.arange(len(request.start), dtype=np.int32), request.start
        )

    def send_improvement(event: Any) -> None:
        found = event.data_out
        values = _rounded(milp, found.mip_solution)
        send(Outcome("stopped", values, found.objective_function_value, found.mip_dual_bound))

    highs.cbMipImprovingSolution.subscribe(send_improvement)
    highs.run()
    return _outcome(highs, milp)


def _set_options(highs: highspy.Highs, request: SolveRequest) -> None:
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", TIME_SHARE * max(0.0, request.deadline - time.monotonic()))
    highs.setOptionValue("mip_rel_gap", float(request.gap))
    highs.setOptionValue("random_seed", request.seed % highspy.kHighsIInf)
    if request.nodes is not None:
        highs.setOptionValue("mip_max_nodes", request.nodes)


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
    """The outcome of a program with no columns, which HiGHS would only call empty."""
    if (milp.row_lower > 0).any() or (milp.row_upper < 0).any():
        return Outcome("infeasible")
    return Outcome("optimal", np.zeros(0), milp.offset, milp.offset)


def _rounded(milp: Milp, values: Any) -> Floats:
    return np.asarray(np.where(milp.is_integer, np.round(values), values), np.float64)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
