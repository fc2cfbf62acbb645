"""A comparison of two plans, as a sentence and tables."""

from collections.abc import Mapping

from recovery.plan.comparison import COURSE, Comparison, Difference
from recovery.report.tables import Table
from recovery.report.wording import amount, in_currency, money, word_for
from recovery.verdict import Verdict

Names = tuple[str, str]
LETTERS = ("A", "B")


def comparison_headline(comparison: Comparison, names: Names = LETTERS) -> str:
    """The sentence that says what each of two plans costs, and which is cheaper."""
    sides, currency = zip(names, (comparison.a, comparison.b), strict=True), comparison.currency
    verdicts = " ".join(f"{name} {_cost_or_violations(own, currency)}." for name, own in sides)
    extra = comparison.total.difference
    if extra is None:
        return verdicts
    if extra:
        return f"{verdicts} {names[extra < 0]} is cheaper by {money(abs(extra), currency)}."
    return f"{verdicts} They {'differ at no cost' if comparison.differences else 'do the same'}."


def comparison_tables(
    comparison: Comparison, words: Mapping[str, str], names: Names = LETTERS
) -> list[Table]:
    """A comparison's costs, and its violations and differences if it has any.

    `words` are the instance's names for cost terms and kinds of change.
    """
    tables = [
        *map(_violations, names, (comparison.a, comparison.b)),
        _differences(comparison, words, names),
    ]
    return [cost_table(comparison, words, names), *(table for table in tables if table.rows)]


def cost_table(comparison: Comparison, words: Mapping[str, str], names: Names = LETTERS) -> Table:
    """What each of two plans pays, term by term."""
    rows = [
        (word_for(name, words), amount(a), amount(b), _signed(difference))
        for name, a, b, difference in (*comparison.terms, comparison.total)
    ]
    totals = [(len(rows) - 1, column) for column in range(4)]
    title = in_currency("Cost by term", comparison.currency)
    return Table(title, ("Term", *names, "Difference"), rows, (1, 2, 3), totals)


def difference_columns(currency: str, names: Names = LETTERS) -> tuple[str, ...]:
    """The headings of `difference_row`, and that of a difference's cost."""
    extra = in_currency(f"Extra for {names[1]}", currency)
    return "Who", "Change", "Where", "Planned", *names, extra


def difference_row(difference: Difference, words: Mapping[str, str]) -> tuple[str, ...]:
    """A difference in words, without its cost."""
    kind = "route or times" if difference.kind == COURSE else word_for(difference.kind, words)
    sides = difference.a or "-", difference.b or "-"
    return difference.who, kind, difference.where, difference.planned, *sides


def _cost_or_violations(verdict: Verdict, currency: str) -> str:
    if verdict.valid:
        return f"costs {money(verdict.cost, currency)}"
    count = len(verdict.violations)
    return f"is not valid: it has {count:,} violation{'s' * (count > 1)}"


def _violations(name: str, verdict: Verdict) -> Table:
    rows = [(violation.message,) for violation in verdict.violations]
    return Table(f"Violations of {name}", ("Violation",), rows, ())


def _differences(comparison: Comparison, words: Mapping[str, str], names: Names) -> Table:
    rows = [(*difference_row(own, words), _signed(own.cost)) for own in comparison.differences]
    table = Table("What differs", difference_columns(comparison.currency, names), rows, (6,))
    return table.without_blank_columns()


def _signed(difference: float | None) -> str:
    return "+" * (difference is not None and difference > 0) + amount(difference)
