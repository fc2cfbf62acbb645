"""The verdict on a DISPLIB solution: its violations, or else its cost."""

from checkers.displib.problem import Problem
from checkers.displib.rules import violations
from checkers.displib.solution import Event, read_solution
from recovery.text.document import Document
from recovery.text.words import shown
from recovery.verdict import Verdict


def check(problem: Problem, solution: Document) -> Verdict:
    """Judges a solution file. One that breaks the format raises an InputError instead."""
    plan = read_solution(problem, solution)
    if found := violations(problem, plan):
        return Verdict(violations=found)
    breakdown = _breakdown(problem, plan.events)
    return Verdict(breakdown=breakdown, notes=_warnings(plan.claimed_cost, sum(breakdown.values())))


def _breakdown(problem: Problem, events: list[Event]) -> dict[str, int]:
    """The plan's cost by term. A term is due from its threshold on, if its operation is taken."""
    delay = increment = 0
    for event in events:
        term = problem.terms.get((event.train, event.index))
        if term and event.time >= term.threshold:
            delay += term.coeff * (event.time - term.threshold)
            increment += term.increment
    return {"delay": delay, "increment": increment}


def _warnings(claimed: float | None, cost: int) -> list[str]:
    if claimed is None:
        return [f'The solution has no "objective_value". Its cost is {cost}.']
    if claimed != cost:
        return [f'The solution claims an "objective_value" of {shown(claimed)}, but costs {cost}.']
    return []
