"""The integrated algorithm: one search of the master, with lazy cuts at each incumbent."""

from typing import Any

import pyscipopt
from pyscipopt import SCIP_RESULT, quicksum

from domains.rail.methods.recife.context import Context
from domains.rail.methods.recife.separator import Separator
from recovery.solving.clock import OutOfTime

# SCIP must not reason from the rows that it can see.
LAZY_CUT_SETTINGS = {
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "misc/catchctrlc": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}


def decompose(context: Context) -> None:
    """Solves the master once with SCIP, which asks the subproblem about each solution."""
    separator, model = Separator(context), pyscipopt.Model()
    model.hideOutput()
    handler = _Handler(separator, model)
    priorities = {"enfopriority": -(10**7), "chckpriority": -(10**7)}
    model.includeConshdlr(handler, "benders_cuts", "", needscons=False, **priorities)
    seed = context.run.settings.seed % 2**31
    limits = {
        "limits/time": min(max(0, context.seconds_left), 1e20),
        "randomization/randomseedshift": seed,
    }
    model.setParams(LAZY_CUT_SETTINGS | limits)
    model.optimize()
    if not handler.has_given_up:
        separator.prove(model.getDualbound())
    context.run.note(separator.summary())


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    """Keeps SCIP's model equal to the master, and has the subproblem judge each solution."""

    def __init__(self, separator: Separator, model: Any) -> None:
        self._separator, self._model = separator, model
        self._program = program = separator.master.program
        self._variables = [
            model.addVar(vtype="I", lb=lower, ub=upper, obj=program.objective.get(variable, 0))
            for variable, (lower, upper) in enumerate(
                zip(program.lower, program.upper, strict=True)
            )
        ]
        self._rows_taken = 0
        self._take_rows()
        self.has_given_up = False
        """Then SCIP has dropped nodes unseen, and its bound is void."""

    def conscheck(self, _: Any, solution: Any, *_flags: Any) -> dict[str, Any]:
        is_refused = self._is_cut_off(solution) or self.has_given_up
        return {"result": SCIP_RESULT.INFEASIBLE if is_refused else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        if not self.has_given_up:
            self._separator.prove(self._model.getDualbound())
        is_cut_off = self._is_cut_off(None)
        if is_cut_off and self._take_rows():
            return {"result": SCIP_RESULT.CONSADDED}
        if is_cut_off:  # SCIP has the cut, but its tolerances hide that it is broken
            self._give_up()
        return {"result": SCIP_RESULT.CUTOFF if self.has_given_up else SCIP_RESULT.FEASIBLE}

    consenfops = consenfolp

    def conslock(self, _: Any, kind: Any, positive: int, negative: int) -> None:
        for variable in self._variables:
            self._model.addVarLocksType(variable, kind, positive + negative, positive + negative)

    def _is_cut_off(self, solution: Any) -> bool:
        values = [round(self._model.getSolVal(solution, v)) for v in self._variables]
        if not self._separator.master.has_one_route_each(values):
            return True  # a heuristic's guess, which the master's own rows refuse
        try:
            return self._separator.cuts_off(values)
        except OutOfTime:
            self._give_up()
            return False

    def _give_up(self) -> None:
        self.has_given_up = True
        self._model.interruptSolve()

    def _take_rows(self) -> bool:
        """Gives SCIP the master's new rows, with big Ms. Returns whether there were any."""
        rows, variables = self._program.rows[self._rows_taken :], self._variables
        for terms, least, when in rows:
            left = quicksum(coefficient * variables[v] for v, coefficient in terms.items())
            unset = quicksum(1 - variables[flag] for flag in when)
            self._model.addCons(left + self._program.shortfall(terms, least) * unset >= least)
        self._rows_taken += len(rows)
        return bool(rows)
