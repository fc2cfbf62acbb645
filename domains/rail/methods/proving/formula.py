"""A program as the learning solver takes it: clauses, edges and sums."""

from collections.abc import Callable, Iterable, Sequence

from domains.rail.methods.exact.program import ALWAYS, ROWS_BETWEEN_TIME_CHECKS, Program, Terms
from domains.rail.model.graph import NONE
from domains.rail.proof.constraints import Constraints, Edge, Literal, Sum, at_least, at_most
from recovery.solving.clock import OutOfTime


class Formula(Program):
    """A program that keeps each row in the form that propagates it best."""

    def __init__(self, seconds_left: Callable[[], float]) -> None:
        super().__init__(seconds_left)
        self.clauses: list[Sequence[Literal]] = []
        self.edges: list[Edge] = []
        self.sums: list[Sum] = []
        self._firm_gaps: dict[tuple[int, int], int] = {}
        """The gap of each step of a path that holds on every route."""

    def constraints(self, owners: Sequence[int]) -> Constraints:
        """The rows so far. `owners` has the train that chooses each flag."""
        flags = {n: owner for n, owner in enumerate(owners) if self.is_flag[n] and n != ALWAYS}
        return Constraints.of(self.lower, self.upper, flags, self.clauses, self.edges, self.sums)

    def require(self, terms: Terms, least: int, when: Iterable[int] = ()) -> None:
        if len(self.clauses) % ROWS_BETWEEN_TIME_CHECKS == 0 and self._seconds_left() <= 0:
            raise OutOfTime
        shortfall = self.shortfall(terms, least)
        if shortfall <= 0:
            return
        is_clause = self.is_clause(terms, least)
        least -= terms.get(ALWAYS, 0)
        terms = {variable: c for variable, c in terms.items() if c and variable != ALWAYS}
        flags = {flag for flag in when if flag != ALWAYS}
        if is_clause:
            literals = [at_least(v, 1) if c > 0 else at_most(v, 0) for v, c in terms.items()]
        elif len(terms) == 1:
            ((v, c),) = terms.items()
            literals = [at_least(v, -(-least // c)) if c > 0 else at_most(v, least // c)]
        else:
            terms |= {flag: terms.get(flag, 0) - shortfall for flag in flags}
            self.sums.append(Sum(terms, least - shortfall * len(flags)))
            return
        self.clauses.append(list({*literals, *(at_most(flag, 0) for flag in flags)}))

    def require_after(self, later: int, earlier: int, gap: int, when: Iterable[int] = ()) -> None:
        if self.upper[earlier] + gap > self.lower[later]:
            self.edges.append(Edge(earlier, later, gap, NONE, self._all_of(when)))

    def require_next(self, later: int, earlier: int, gap: int, when: Iterable[int] = ()) -> None:
        if self._firm_gaps.get((earlier, later), NONE) < gap:
            self.edges.append(Edge(earlier, later, gap, NONE if gap else 1, self._all_of(when)))
            if self.edges[-1].flag == ALWAYS:
                self._firm_gaps[earlier, later] = gap

    def require_same(self, moment: int, other: int, when: Iterable[int]) -> None:
        flag = self._all_of(when)
        self.edges += Edge(moment, other, 0, 0, flag), Edge(other, moment, 0, 0, flag)

    def _all_of(self, when: Iterable[int]) -> int:
        """A flag that is set if all of these are."""
        flags = [flag for flag in when if flag != ALWAYS]
        if len(flags) <= 1:
            return flags[0] if flags else ALWAYS
        self.require({(flag := self.flag()): 1}, 1, flags)
        return flag
