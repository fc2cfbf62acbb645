"""The integrated algorithm: one search of the master, with a lazy cut at each incumbent."""

from functools import lru_cache
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT, quicksum

from domains.rail.methods.recife.cuts import Cut, Separator
from domains.rail.methods.recife.frame import TOLERANCE, Frame
from recovery.solving.clock import OutOfTime

# SCIP must not reason from the rows that it can see.
BLIND = {
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "misc/catchctrlc": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}


def decompose(frame: Frame) -> None:
    separator, model = Separator(frame), pyscipopt.Model()
    model.hideOutput()
    handler = _Handler(frame, separator, _add_master(model, separator), model.addVar(obj=1))
    priorities = {"enfopriority": -(10**7), "chckpriority": -(10**7)}
    model.includeConshdlr(handler, "benders_cuts", "", needscons=False, **priorities)
    seed = frame.run.settings.seed % 2**31
    limits = {
        "limits/time": min(max(0, frame.seconds_left), 1e20),
        "randomization/randomseedshift": seed,
    }
    model.setParams(BLIND | limits)
    model.optimize()
    if not handler.has_given_up:
        frame.prove(model.getDualbound())
    frame.run.note(separator.summary())


def _add_master(model: Any, separator: Separator) -> list[Any]:
    milp = separator.master.builder.build()
    binaries = [model.addVar(vtype="B") for _ in milp.costs]
    for row, value in enumerate(milp.row_lower):
        terms = zip(
            milp.coefficients[milp.rows == row], milp.columns[milp.rows == row], strict=True
        )
        model.addCons(quicksum(factor * binaries[column] for factor, column in terms) == value)
    return binaries


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    def __init__(self, frame: Frame, separator: Separator, binaries: list[Any], z: Any) -> None:
        self._frame, self._binaries, self._z = frame, binaries, z
        self._cut_at = lru_cache(64)(lambda point: separator.cut(np.frombuffer(point)))
        self.has_given_up = False
        """Then SCIP has dropped nodes unseen, and its bound is void."""

    def conscheck(self, _: Any, solution: Any, *flags: Any) -> dict[str, Any]:
        is_met = self._broken_cut(solution) is None and not self.has_given_up
        return {"result": SCIP_RESULT.FEASIBLE if is_met else SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        if not self.has_given_up:
            self._frame.prove(self.model.getDualbound())
        cut = self._broken_cut(None)
        if cut is None:
            return {"result": SCIP_RESULT.CUTOFF if self.has_given_up else SCIP_RESULT.FEASIBLE}
        terms = zip(cut.coefficients, cut.columns, strict=True)
        left = quicksum(factor * self._binaries[column] for factor, column in terms)
        self.model.addCons(left + (cut.delay is not None) * self._z >= cut.least)
        return {"result": SCIP_RESULT.CONSADDED}

    consenfops = consenfolp

    def conslock(self, _: Any, kind: Any, positive: int, negative: int) -> None:
        for variable in *self._binaries, self._z:
            self.model.addVarLocksType(variable, kind, positive + negative, positive + negative)

    def _broken_cut(self, solution: Any) -> Cut | None:
        *binaries, z = (self.model.getSolVal(solution, v) for v in (*self._binaries, self._z))
        try:
            cut: Cut = self._cut_at(np.abs(np.round(binaries)).tobytes())
        except OutOfTime:
            self.has_given_up = True
            self.model.interruptSolve()
            return None
        is_met = cut.delay is not None and cut.delay <= z + TOLERANCE * max(1, cut.delay)
        return None if is_met else cut
