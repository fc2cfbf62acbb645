"""The expressions from which the crews' rules are built."""

from typing import Any

from pyomo.repn.standard_repn import generate_standard_repn

from domains.air.methods.milp.crews.graph import SO_FAR
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.variables import Rows, grouped
from domains.air.problem.crews.duties import REST


class Expressions:
    """Linear expressions over the crews' variables. Each is a number where there is no choice."""

    def __init__(self, model: Any, crews: CrewSets) -> None:
        self._model, self.crews, self.rules = model, crews, crews.rules
        connects, rests = list(model.connects.items()), list(model.rests.items())
        self._connections_to = grouped(((c, then), link) for (c, _, then), link in connects)
        self._connections_from = grouped(((c, j), link) for (c, j, _), link in connects)
        self._rests_before = grouped(((c, then), link) for (c, _, then), link in rests)
        self._rests_after = grouped(((c, j), link) for (c, j, _), link in rests)

    def departure(self, j: int) -> Any:
        flight = self.crews.flight(j)
        return self._model.departure[j] if flight.is_free else flight.earliest

    def arrival(self, j: int) -> Any:
        return self.departure(j) + self.crews.flight(j).duration

    def report_for(self, j: int) -> Any:
        """The report time of a duty that begins with this flight."""
        return self.departure(j) - self.rules.report

    def flies(self, i: int, j: int) -> Any:
        if i not in (flight := self.crews.flight(j)).aircraft:
            return 0
        return self._model.flies[i, j] if flight.is_free else 1

    def operates(self, c: int, j: int) -> Any:
        return entry(self._model.operates, (c, j))

    def takes(self, c: int, j: int, *, is_deadhead: bool) -> Any:
        return entry(self._model.deadheads if is_deadhead else self._model.operates, (c, j))

    def is_on(self, c: int, j: int) -> Any:
        """1 if the crew is on the flight, in either role. Every crew's day has SO_FAR."""
        return 1 if j == SO_FAR else self.operates(c, j) + self.takes(c, j, is_deadhead=True)

    def connects_to(self, c: int, j: int) -> Any:
        return sum(self._connections_to[c, j])

    def connects_from(self, c: int, j: int) -> Any:
        return sum(self._connections_from[c, j])

    def begins_duty(self, c: int, j: int) -> Any:
        return sum(self._rests_before[c, j])

    def rests_after(self, c: int, j: int) -> Any:
        """1 if the crew rests after this leg, and then has another duty."""
        return sum(self._rests_after[c, j])

    def ends_duty(self, c: int, j: int) -> Any:
        return self.is_on(c, j) - self.connects_from(c, j)

    def ends_day(self, c: int, j: int) -> Any:
        return self.ends_duty(c, j) - self.rests_after(c, j)

    def duty_length(self, c: int, j: int) -> Any:
        """The minutes from the report until the crew could be released after this leg."""
        return self.arrival(j) + self.rules.debrief - self._model.report[c, j]

    def rest_ends(self, c: int, j: int) -> list[Any]:
        """If the duty ends with this leg, the crew has rested at the latest of these times."""
        graph = self.crews.graphs[c]
        if j == SO_FAR:
            return [graph.logbook.rested_at(graph.duty) - graph.zero] if graph.duty else []
        rests = [graph.least_rest(j)]
        if self.rules.rest_matches_duty:
            rests.append(self.duty_length(c, j) - graph.allowance(j, REST))
        return [self.arrival(j) + self.rules.debrief + rest for rest in rests]


def entry(variable: Any, index: Any) -> Any:
    """0 if the variable has no such index."""
    return variable[index] if index in variable else 0  # noqa: SIM401


def when(condition: Any, slack: Any) -> Any:
    """The row that keeps `slack` from being negative if `condition` is 1, and not if it is less.

    Its big M comes from the variables' bounds. It is True if they leave nothing to demand.
    """
    if isinstance(condition, int) and condition < 1:
        return True
    terms = generate_standard_repn(slack, quadratic=False)
    factors = zip(terms.linear_coefs, terms.linear_vars, strict=True)
    least = terms.constant + sum(a * (x.lb if a > 0 else x.ub) for a, x in factors)
    return True if least >= 0 else slack >= least * (1 - condition)


def equal_when(index: tuple[Any, ...], condition: Any, one: Any, other: Any) -> Rows:
    yield (*index, "least"), when(condition, one - other)
    yield (*index, "most"), when(condition, other - one)
