"""A result as one HTML page."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from recovery.plan.changes import Change
from recovery.plugins import Instance
from recovery.report.html import document
from recovery.report.tables import Table
from recovery.report.wording import (
    CHANGE_COLUMNS,
    COST_COLUMNS,
    Wording,
    amount,
    conflict_lines,
    headline,
)
from recovery.solving.result import Result

LONGEST_OPEN_LIST = 20


def page(instance: Instance, result: Result) -> str:
    wording = Wording(instance, result)
    texts = headline(result), *conflict_lines(result), *result.notes
    parts = [f"<p>{escape(text)}</p>" for text in texts]
    if result.changes:
        parts += [_tiles(subject, counts) for subject, counts in wording.counts().items()]
        costs = Table.of(COST_COLUMNS, wording.cost_rows()).html()
        parts += ["<h2>Cost</h2>", f'<div class="cost">{costs}</div>']
        parts += ["<h2>Changes</h2>", *_lists(wording, result.changes)]
    return document(wording.title, parts)


def _tiles(subject: str, counts: Mapping[str, str]) -> str:
    tiles = "".join(f"<li><b>{count}</b> {escape(state)}</li>" for state, count in counts.items())
    return f"<h3>{escape(subject)}</h3><ul>{tiles}</ul>"


def _lists(wording: Wording, changes: Sequence[Change]) -> Iterator[str]:
    """One for each kind of change. A long one starts folded."""
    by_kind: dict[str, list[Change]] = {}
    for change in changes:
        by_kind.setdefault(change.kind, []).append(change)
    for kind, listed in by_kind.items():
        name, cost = escape(wording.word(kind).capitalize()), sum(c.cost for c in listed)
        summary = f"<summary><b>{name}</b>: {len(listed):,} listed, cost {amount(cost)}</summary>"
        rows = [row[1:] for row in wording.change_rows(listed)]
        table = Table.of(CHANGE_COLUMNS[1:], rows).html()
        yield f"<details{' open' * (len(listed) <= LONGEST_OPEN_LIST)}>{summary}{table}</details>"
