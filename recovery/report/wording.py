"""The sentences and rows that describe a result."""

from collections.abc import Iterable

from recovery.plan.changes import Change, affected
from recovery.solving.result import Result

COMPILING = "Compiling the search. This happens once, and does not count against the time limit."
COST_COLUMNS = ("Term", "Affected", "Cost")
CHANGE_COLUMNS = ("Change", "Who", "Where", "Planned", "New", "Cost")
NUMBER_COLUMNS = {"Affected", "Cost", "Best known", "Ratio", "Worst", "Seconds", "Peak MB"}

_ENDINGS = {
    "time_limit": "at the time limit",
    "iterations": "after the iterations asked for",
    "stalled": "when nothing improved any more",
    "interrupt": "on an interrupt",
}


def amount(number: float | None) -> str:
    if number is None:
        return ""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.2f}".removesuffix(".00")


def headline(result: Result) -> str:
    if result.cost is None:
        return result.reason or ""
    quality = "optimal" if result.status == "optimal" else "valid"
    sentences = [f"The plan is {quality} and costs {amount(result.cost)}."]
    if result.first_plan_cost != result.cost:
        sentences.append(f"The first plan cost {amount(result.first_plan_cost)}.")
    if result.lower_bound and result.status != "optimal":
        sentences.append(f"None can cost less than {amount(result.lower_bound)}.")
    ending = f", and stopped {why}" if (why := _ENDINGS.get(result.stopped_by)) else ""
    return f"{' '.join(sentences)}\nMethod {result.method} took {result.seconds:.1f} s{ending}."


def cost_rows(result: Result) -> list[tuple[str, ...]]:
    counts = affected(result.changes)
    terms = {term: cost for term, cost in result.breakdown.items() if cost or term in counts}
    terms |= {kind: 0 for kind in counts if kind not in terms}
    return [(_words(term), amount(counts.get(term)), amount(cost)) for term, cost in terms.items()]


def change_rows(changes: Iterable[Change]) -> list[tuple[str, ...]]:
    return [(_words(kind), *texts, amount(cost)) for kind, *texts, cost in changes]


def _words(term: str) -> str:
    return term.replace("_", " ")
