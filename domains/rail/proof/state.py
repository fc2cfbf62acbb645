"""The solver's arrays.

Every variable holds a stamp, so a flag or a cost uses only the whole part. A variable has two
*sides*: `2 * n` is the variable and `2 * n + 1` its bitwise complement. An upper bound is then a
lower bound on the other side, and every *literal* has one form: a side is at least some bound.

Row 0 of each table is a blank, so 0 ends a list, and memory that is never used is never touched.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import TICK_BITS
from recovery.kernels.heap import new_heap
from recovery.kernels.jit import Records, inline, record

ONE = 1 << TICK_BITS
"""The bound from which a flag is set."""

# Why a bound was raised.
DECISION = 0
CLAUSE = 1
EDGE = 2
BLOCKED = 3  # an edge's flag is cleared, since the edge cannot hold
SUM = 4
CYCLE = 5  # only in a failure

ASSUMED = 1
"""The level of the assumptions. Level 0 is the root, and each decision opens another."""

LITERAL = record(bound=np.int64, side=np.int32)
SIDE = record(
    bound=np.int64,
    root=np.int64,  # the bound that holds with no assumption
    event=np.int32,  # the one that set `bound`
    first_watch=np.int32,
    first_edge=np.int32,  # of those that start here
    first_enabled=np.int32,  # of the edges that have this flag
    first_term=np.int32,
    kept=np.int32,  # its event in the nogood that is being learnt
)
FLAG = record(
    activity=np.float64,  # a logarithm, so it never needs rescaling
    queued=np.float64,  # the activity under which it is on the agenda, or 0
    owner=np.int32,  # the train whose choice it is
    disjunction=np.int32,  # for an order: the last in which it was needed
    is_choice=np.bool_,
    phase=np.bool_,  # its last value
)
EVENT = record(
    bound=np.int64,
    needed=np.int64,  # the part of the bound that a failure rests on
    side=np.int32,
    previous=np.int32,  # the side's event before
    cause=np.int32,  # the event at the start of its edge
    reason=np.int32,  # the clause, edge or sum
    level=np.int32,
    kind=np.int8,
    is_marked=np.bool_,
)
# A learnt clause has a `glue`: the number of levels that it ties together.
CLAUSE_ROW = record(first=np.int32, end=np.int32, glue=np.int32, last_used=np.int32)
# Rows 2n and 2n + 1 watch clause n's first two literals, and wake at `guard`. They repeat another
# of its literals, which often shows that the clause holds.
WATCH = record(guard=np.int64, bound=np.int64, side=np.int32, next=np.int32)
# If `flag` is set, `target` is `gap` seconds after `source`; or, if `ticks` is not NONE, that many
# ticks. Row 2n + 1 is row 2n between the other sides.
EDGE_ROW = record(
    gap=np.int64,
    ticks=np.int32,
    source=np.int32,
    target=np.int32,
    flag=np.int32,
    next=np.int32,
    next_enabled=np.int32,
)
# The weighted whole parts of the terms' sides add up to at most `limit`.
SUM_ROW = record(limit=np.int64, first=np.int32, end=np.int32, next_due=np.int32, is_due=np.bool_)
TERM = record(weight=np.int64, side=np.int32, sum=np.int32, next=np.int32)
# A use of a resource, as in the graph, with the sides of its operation.
USE = record(
    release=np.int64,
    headway=np.int64,
    resource=np.int32,
    convoy=np.int32,
    train=np.int32,
    taken=np.int32,
    start=np.int32,
    end=np.int32,
)
# If both uses are taken, one of the edges holds.
DISJUNCTION = record(use=np.int32, other_use=np.int32, edge=np.int32, other_edge=np.int32)
SLOT = record(first=np.int64, second=np.int64, third=np.int64, row=np.int32)
OCCUPANCY = record(start=np.int64, clear=np.int64, use=np.int32)
TOTALS = record(
    # The rows in use.
    variables=np.int64,
    events=np.int64,
    clauses=np.int64,
    literals=np.int64,
    edges=np.int64,
    sums=np.int64,
    terms=np.int64,
    disjunctions=np.int64,
    reasons=np.int64,
    nogood=np.int64,
    # The rows that propagation has seen. Python appends others between two searches.
    propagated=np.int64,
    attached_clauses=np.int64,
    attached_edges=np.int64,
    attached_sums=np.int64,
    first_due=np.int64,  # a list of the sums whose terms have risen
    level=np.int64,
    # The inference that failed.
    failed_side=np.int64,
    failed_kind=np.int64,
    failed_reason=np.int64,
    failures=np.int64,
    next_choice=np.int64,
    next_forgetting=np.int64,
    work=np.int64,  # a clock that is the same on every run
    is_full=np.bool_,
    is_refuted=np.bool_,
)


class State(NamedTuple):
    """A problem's constraints, what has been learnt from them, and a search's trail."""

    sides: Records
    flags: Records
    """For each variable, what branching knows of it."""
    trail: Records
    """Each rise of a bound since the root."""
    clauses: Records
    literals: Records
    watches: Records
    edges: Records
    sums: Records
    terms: Records
    uses: Records
    """The uses of resources, in order of their resources."""
    disjunctions: Records
    known: Records
    """A hash table of the edges and disjunctions that conflicts have asked for."""
    occupancies: Records
    """The uses of one resource, in order of time."""
    agenda: Records
    """A heap of the flags to branch on."""
    marked: Records
    """A heap of the events that a failure rests on, the latest first."""
    reasons: Records
    """The literals of one explanation."""
    nogood: NDArray[np.int32]
    """The events that cannot all hold, the latest first."""
    visited: NDArray[np.int32]
    is_active: NDArray[np.bool_]
    """For each train, whether the search plans it. The others do not run."""
    reference: NDArray[np.int64]
    """Each variable's value in a good plan, from which a new order takes its phase."""
    totals: Records


class Sizes(NamedTuple):
    """The rows that a state has room for."""

    trains: int
    variables: int
    events: int
    clauses: int
    literals: int
    edges: int
    terms: int
    disjunctions: int


def new_state(uses: Records, sizes: Sizes) -> State:
    """A state with no variables and no constraints."""
    totals = np.zeros(1, TOTALS)
    for table in "events", "propagated", "clauses", "sums", "terms", "disjunctions":
        totals[table] = 1
    totals["attached_clauses"] = totals["attached_sums"] = 1
    totals["edges"] = totals["attached_edges"] = 2
    return State(
        sides=np.zeros(2 * sizes.variables, SIDE),
        flags=np.zeros(sizes.variables, FLAG),
        trail=np.zeros(sizes.events, EVENT),
        clauses=np.zeros(sizes.clauses, CLAUSE_ROW),
        literals=np.zeros(sizes.literals, LITERAL),
        watches=np.zeros(2 * sizes.clauses, WATCH),
        edges=np.zeros(2 * sizes.edges, EDGE_ROW),
        sums=np.zeros(sizes.terms, SUM_ROW),
        terms=np.zeros(sizes.terms, TERM),
        uses=uses,
        disjunctions=np.zeros(sizes.disjunctions, DISJUNCTION),
        known=np.zeros(1 << (3 * sizes.disjunctions).bit_length(), SLOT),
        occupancies=np.zeros(len(uses), OCCUPANCY),
        agenda=new_heap(4 * sizes.variables, np.float64),
        marked=new_heap(sizes.events, np.int64),
        reasons=np.zeros(4 * sizes.variables + sizes.terms, LITERAL),
        nogood=np.zeros(2 * sizes.variables, np.int32),
        visited=np.zeros(sizes.events, np.int32),
        is_active=np.zeros(sizes.trains, np.bool_),
        reference=np.zeros(sizes.variables, np.int64),
        totals=totals,
    )


@inline
def has_room(state: State) -> bool:
    """Whether a disjunction or a learnt clause still fits. If not, the state is full for good.

    Python may add a total and a clause for each train besides.
    """
    totals, spare = state.totals[0], 2 * len(state.is_active) + 4
    totals.is_full |= not (
        totals.variables + spare <= len(state.flags)
        and totals.edges + 4 <= len(state.edges)
        and totals.disjunctions < len(state.disjunctions)
        and totals.clauses + spare <= len(state.clauses)
        and totals.literals + spare + totals.nogood <= len(state.literals)
    )
    return not totals.is_full
