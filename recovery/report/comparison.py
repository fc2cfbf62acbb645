"""A comparison of two plans, as a sentence and tables."""

from collections.abc import Mapping

from recovery.plan.comparison import Comparison, Difference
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
    comparison: Comparison,
    words: Mapping[str, str],
    names: Names = LETTERS,
    most_rows: int | None = None,
) -> list[Table]:
    """A comparison's costs, and its violations and differences if it has any.

    `words` are the instance's names for cost terms and kinds of change.
    """
    tables = [
        _costs(comparison, words, names),
        *map(_violations, names, (comparison.a, comparison.b)),
        _differences(comparison, words, names),
    ]
    return [tables[0], *(_truncated(table, most_rows) for table in tables[1:] if table.rows)]


def _cost_or_violations(verdict: Verdict, currency: str) -> str:
    if verdict.valid:
        return f"costs {money(verdict.cost, currency)}"
    count = len(verdict.violations)
    return f"is not valid: it has {count:,} violation{'s' * (count > 1)}"


def _costs(comparison: Comparison, words: Mapping[str, str], names: Names) -> Table:
    rows = [
        (word_for(name, words), amount(a), amount(b), _signed(difference))
        for name, a, b, difference in (*comparison.terms, comparison.total)
    ]
    totals = [(len(rows) - 1, column) for column in range(4)]
    title = in_currency("Cost by term", comparison.currency)
    return Table(title, ("Term", *names, "Difference"), rows, (1, 2, 3), totals)


def _violations(name: str, verdict: Verdict) -> Table:
    rows = [(violation.rule, violation.message) for violation in verdict.violations]
    return Table(f"Violations of {name}", ("Rule", "Violation"), rows, ())


def _differences(comparison: Comparison, words: Mapping[str, str], names: Names) -> Table:
    def row(difference: Difference) -> tuple[str, ...]:
        who, kind, where, planned, a, b, cost = difference
        return who, word_for(kind, words), where, planned, a or "-", b or "-", _signed(cost)

    columns = ("Who", "Change", "Where", "Planned", *names, "Difference")
    table = Table("What differs", columns, list(map(row, comparison.differences)), (6,))
    return table.without_blank_columns()


def _truncated(table: Table, most_rows: int | None) -> Table:
    if most_rows is None or len(table.rows) <= most_rows:
        return table
    caption = f"The first {most_rows:,} of {len(table.rows):,}."
    return table._replace(rows=table.rows[:most_rows], caption=caption)


def _signed(difference: float | None) -> str:
    return "+" * (difference is not None and difference > 0) + amount(difference)
