"""What both Benders algorithms do with a solution of the master."""

from collections import Counter
from collections.abc import Hashable

from domains.rail.methods.exact.program import ConditionalRow
from domains.rail.methods.exact.solvers import Values
from domains.rail.methods.recife.context import Context
from domains.rail.methods.recife.cuts import first_cuts
from domains.rail.methods.recife.full import FullSubproblem
from domains.rail.methods.recife.master import Master
from domains.rail.methods.recife.reduced import ReducedSubproblem
from recovery.solving.clock import OutOfTime


class Separator:
    """Holds the master, and adds the subproblem's cuts to it."""

    def __init__(self, context: Context) -> None:
        self._context, self.master = context, Master(context)
        for cut in first_cuts(self.master):
            context.keep_time()
            self.master.program.require(*cut)
        is_full = context.run.parameters["subproblem"] == "full"
        self._subproblem = (FullSubproblem if is_full else ReducedSubproblem)(context, self.master)
        self._known, self._counts = set[Hashable](), Counter[str]()

    def summary(self) -> str:
        cuts = "{optimality:,} optimality and {feasibility:,} feasibility cuts"
        return f"Benders made {cuts.format_map(self._counts)}."

    def prove(self, units: float) -> None:
        """Takes a bound on the master's z."""
        self._context.prove(units / self.master.scale)

    def cuts_off(self, values: Values) -> bool:
        """Solves the subproblem and adds its cuts. Returns whether the solution breaks one."""
        run, master = self._context.run, self.master
        if run.iterations == run.settings.iterations:
            run.stopped_by = "iterations"
            raise OutOfTime
        self._context.keep_time()
        run.iterations += 1
        cuts = self._subproblem.cuts(values)
        for kind, rows in cuts._asdict().items():
            self._counts[kind] += sum(map(self._add, rows))
        self._add(cut_off := master.cut_off())
        return any(_breaks(values, cut) for cut in (*cuts.optimality, *cuts.feasibility, cut_off))

    def _add(self, cut: ConditionalRow) -> bool:
        """Adds a cut to the master, and returns whether it is new."""
        key = frozenset(cut.terms.items()), cut.least, tuple(cut.when)
        is_new = key not in self._known
        if is_new:
            self._known.add(key)
            self.master.program.require(*cut)
        return is_new


def _breaks(values: Values, cut: ConditionalRow) -> bool:
    is_in_force = all(values[flag] for flag in cut.when)
    return is_in_force and sum(c * values[v] for v, c in cut.terms.items()) < cut.least
