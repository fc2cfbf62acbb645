"""Drawing every consequence of the bounds on the trail."""

from domains.rail.proof.clauses import attach_clause, propagate_clauses
from domains.rail.proof.edges import attach_edge, propagate_edges
from domains.rail.proof.state import State
from domains.rail.proof.sums import attach_sum, propagate_due_sum, wake_sums
from recovery.kernels.jit import inline, kernel

WORK_OF_AN_EVENT = 4


@kernel
def propagate(state: State) -> bool:
    """Propagates all new bounds, and returns False on a failure.

    Sums come last, since each of their steps moves a whole train.
    """
    totals = state.totals[0]
    if not _attach_new_rows(state):
        return False
    while True:
        while totals.propagated < totals.events:
            side = state.trail[totals.propagated].side
            totals.propagated += 1
            totals.work += WORK_OF_AN_EVENT
            if state.sides[side].event < totals.propagated:  # else a later event supersedes it
                if not (propagate_edges(state, side) and propagate_clauses(state, side)):
                    return False
                wake_sums(state, side)
        if not totals.first_due:
            return True
        if not propagate_due_sum(state):
            return False


@inline
def _attach_new_rows(state: State) -> bool:
    totals = state.totals[0]
    while totals.attached_sums < totals.sums:
        attach_sum(state, totals.attached_sums)
        totals.attached_sums += 1
    while totals.attached_edges < totals.edges:
        totals.attached_edges += 2
        if not attach_edge(state, totals.attached_edges - 2):
            return False
    while totals.attached_clauses < totals.clauses:
        totals.attached_clauses += 1
        if not attach_clause(state, totals.attached_clauses - 1):
            return False
    return True
