"""The solver as Python sees it: add constraints, assume some bounds, and search."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import TICK_BITS
from domains.rail.proof.constraints import Constraints, Literal, Sum
from domains.rail.proof.search import CORE, CROWDED, ROOT_CORE, SOLVED, search
from domains.rail.proof.state import LITERAL, Sizes, new_state
from recovery.arrays import Integers
from recovery.kernels.jit import Records, copy_records

EVENTS_PER_VARIABLE, FEWEST_EVENTS = 40, 1_000_000
ORDERS_PER_USE, FEWEST_ORDERS = 2, 40_000
"""The room for the orders that conflicts will ask for."""
FIRST_LEARNT, LEARNT_GROWTH, MOST_LEARNT = 4_000, 200, 40_000
LEARNT_LITERALS = 2_000_000
FIRM_GLUE = 2
"""A learnt clause that ties so few levels together is kept before any other."""
WORK_OF_A_SEARCH = 20_000
"""The work that stands for what Python does around each search."""


class Outcome(NamedTuple):
    """How a search has ended."""

    is_solved: bool = False
    core: Mapping[int, int] | None = None
    """If there is no solution: the assumed limits that rule it out, each as high as is known."""

    @property
    def is_stopped(self) -> bool:
        return not self.is_solved and self.core is None


class Solver:
    """A clause-learning solver, which keeps what it has learnt from one search to the next."""

    def __init__(self, model: Constraints, uses: Records, trains: int) -> None:
        self._state = state = new_state(uses, _sizes(model, len(uses), trains))
        self._totals = state.totals[0]
        self._most_learnt = self._totals["next_forgetting"] = FIRST_LEARNT
        self._use_trains = uses["train"].astype(np.int64)
        self._choices, self._owners = model.choices, model.owners
        state.flags["is_choice"][model.choices] = True
        state.flags["owner"][model.choices] = model.owners
        self._facts: list[Literal] = []
        self._add(model)

    @property
    def work(self) -> int:
        """The work done so far: a clock that is the same on every run."""
        return int(self._totals["work"])

    @property
    def is_full(self) -> bool:
        """Whether the solver has run out of room, and can search no more."""
        return bool(self._totals["is_full"])

    @property
    def is_refuted(self) -> bool:
        """Whether there is no solution, whatever is assumed."""
        return bool(self._totals["is_refuted"]) and not self.is_full

    def require(self, literals: Iterable[Literal]) -> None:
        """Makes these literals hold in every later search."""
        self._facts += literals

    def add_clause(self, literals: Sequence[Literal]) -> None:
        self._add(Constraints.of(clauses=[literals]))

    def add_total(self, parts: Sequence[int], least: int, most: int) -> int:
        """Adds a variable that is at least the sum of some others, and returns it."""
        total = int(self._totals["variables"])
        self._add(
            Constraints.of([least], [most], sums=[Sum({total: 1} | dict.fromkeys(parts, -1), 0)])
        )
        return total

    def follow(self, stamps: Integers) -> None:
        """Has the next search try the choices and orders of these values first."""
        state = self._state
        state.reference[: len(stamps)] = stamps
        state.flags["phase"][self._choices] = stamps[self._choices] > 0
        edges = state.edges[: self._totals["edges"] : 2]
        orders = np.flatnonzero(edges["flag"] >= 2 * len(stamps))
        earlier, later = stamps[edges["source"][orders] >> 1], stamps[edges["target"][orders] >> 1]
        state.flags["phase"][edges["flag"][orders] >> 1] = earlier < later

    def solve(self, assumptions: Records, trains: Sequence[int], work: int) -> Outcome:
        """Searches for a plan of these trains, as if no others ran."""
        state, totals = self._state, self._totals
        state.is_active[:] = False
        state.is_active[trains] = True
        uses = np.flatnonzero(state.is_active[self._use_trains])
        choices = self._choices[state.is_active[self._owners]]
        facts, self._facts = np.array(self._facts, LITERAL), []
        totals["work"] += WORK_OF_A_SEARCH
        last_work = self.work + work
        while (status := search(state, facts, assumptions, uses, choices, last_work)) == CROWDED:
            self._forget()
        if self.is_full:
            return Outcome()
        if self.is_refuted:
            return Outcome(core={})
        if status == CORE:
            events = state.nogood[: totals["nogood"]]
            return _core(state.trail["side"][events], state.trail["needed"][events])
        if status == ROOT_CORE:
            sides = state.totals["failed_side"]
            return _core(sides, -state.sides["bound"][sides ^ 1])
        return Outcome(is_solved=status == SOLVED)

    def stamps(self) -> Integers:
        """Each variable's value in the solution just found."""
        return self._state.sides["bound"][: 2 * self._totals["variables"] : 2]

    def value(self, variable: int) -> int:
        """A variable's whole value in the solution just found."""
        return int(self.stamps()[variable]) >> TICK_BITS

    def _add(self, new: Constraints) -> None:
        state = self._state
        variables = self._claim("variables", len(new.bounds) // 2)
        sides = state.sides[2 * variables.start : 2 * variables.stop]
        sides["bound"] = sides["root"] = new.bounds
        self._totals["is_refuted"] |= not new.clause_sizes.all()
        self._add_clauses(new.literals, new.clause_sizes)
        copy_records(new.edges, state.edges[self._claim("edges", len(new.edges))])
        terms = self._claim("terms", len(new.terms))
        copy_records(new.terms, state.terms[terms])
        sums = state.sums[self._claim("sums", len(new.limits))]
        sums["limit"], sums["end"] = new.limits, terms.start + new.sum_sizes.cumsum()
        sums["first"] = sums["end"] - new.sum_sizes

    def _add_clauses(self, literals: Records, sizes: Integers) -> Records:
        places = self._claim("literals", len(literals))
        copy_records(literals, self._state.literals[places])
        rows = self._state.clauses[self._claim("clauses", len(sizes))]
        rows["end"], rows["glue"] = places.start + sizes.cumsum(), 0
        rows["first"] = rows["end"] - sizes
        return rows

    def _claim(self, table: str, count: int) -> slice:
        """The next rows of a table."""
        first = int(self._totals[table])
        self._totals[table] += count
        return slice(first, first + count)

    def _forget(self) -> None:
        """Drops the learnt clauses that have gone unused the longest."""
        state, totals = self._state, self._totals
        clauses = state.clauses[1 : totals["clauses"]].copy()
        sizes = (clauses["end"] - clauses["first"]).astype(np.int64)
        worth = clauses["last_used"] + (clauses["glue"] <= FIRM_GLUE) * totals["failures"]
        learnt = np.flatnonzero(clauses["glue"])
        best = learnt[np.argsort(-worth[learnt], kind="stable")[: self._most_learnt // 2]]
        is_kept = clauses["glue"] == 0
        is_kept[best[sizes[best].cumsum() < LEARNT_LITERALS // 2]] = True
        whole = state.literals[: totals["literals"]].view(f"V{LITERAL.itemsize}")
        literals = whole[np.repeat(is_kept, sizes)].view(LITERAL)
        totals["clauses"] = totals["attached_clauses"] = 1
        totals["literals"] = state.sides["first_watch"][: 2 * totals["variables"]] = 0
        rows = self._add_clauses(literals, sizes[is_kept])
        rows["glue"], rows["last_used"] = clauses["glue"][is_kept], clauses["last_used"][is_kept]
        self._most_learnt = min(self._most_learnt + LEARNT_GROWTH, MOST_LEARNT)
        totals["next_forgetting"] = totals["failures"] + self._most_learnt // 2


def _sizes(model: Constraints, uses: int, trains: int) -> Sizes:
    """Room for a model and for what a search adds. Memory is only taken as it is used."""
    variables, orders = len(model.bounds) // 2, max(FEWEST_ORDERS, ORDERS_PER_USE * uses)
    spare = 2 * trains + orders
    return Sizes(
        trains=trains,
        variables=variables + spare,
        events=EVENTS_PER_VARIABLE * variables + FEWEST_EVENTS,
        clauses=len(model.clause_sizes) + spare + 2 * MOST_LEARNT,
        literals=2 * (len(model.literals) + 4 * spare + LEARNT_LITERALS),
        edges=len(model.edges) // 2 + orders,
        terms=len(model.terms) + 4 * trains + 2,
        disjunctions=orders,
    )


def _core(sides: NDArray[np.integer], bounds: Integers) -> Outcome:
    """The outcome whose core is the upper limits among these literals."""
    is_limit = sides & 1 == 1
    variables, limits = sides[is_limit] >> 1, ~bounds[is_limit] >> TICK_BITS
    return Outcome(core=dict(zip(variables.tolist(), limits.tolist(), strict=True)))
