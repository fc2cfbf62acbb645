"""A result as one HTML page that needs no other file."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from recovery.plan.changes import Change
from recovery.plugins import Instance
from recovery.report.wording import (
    CHANGE_COLUMNS,
    COST_COLUMNS,
    NUMBER_COLUMNS,
    Wording,
    amount,
    headline,
)
from recovery.solving.result import Result

LONGEST_OPEN_LIST = 20

_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
p { white-space: pre-line }
h3 { margin: 1rem 0 .25rem; font-size: 1rem }
ul { display: flex; flex-wrap: wrap; gap: .5rem; margin: 0; padding: 0; list-style: none }
li { min-width: 6.5rem; padding: .4rem .8rem; border-radius: .4rem; background: #8882 }
li b { display: block; font-size: 1.4rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 1.5rem .25rem 0; border-bottom: 1px solid #8884; text-align: left }
.number { text-align: right }
.cost tr:last-child { font-weight: bold }
details { margin: .5rem 0; overflow-x: auto }
details table { width: 100%; margin-bottom: 1rem }
summary { cursor: pointer }
"""


def page(instance: Instance, result: Result) -> str:
    wording = Wording(instance, result)
    name = escape(wording.title)
    parts = [f"<h1>{name}</h1>"]
    parts += [f"<p>{escape(text)}</p>" for text in (headline(result), *result.notes)]
    if result.changes:
        parts += [_tiles(subject, counts) for subject, counts in wording.counts().items()]
        costs = _table(COST_COLUMNS, wording.cost_rows())
        parts += ["<h2>Cost</h2>", f'<div class="cost">{costs}</div>']
        parts += ["<h2>Changes</h2>", *_lists(wording, result.changes)]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{name}</title><style>{_STYLE}</style>"
    )
    return "\n".join(['<!doctype html>\n<html lang="en">', head, *parts, "</html>\n"])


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
        table = _table(CHANGE_COLUMNS[1:], [row[1:] for row in wording.change_rows(listed)])
        yield f"<details{' open' * (len(listed) <= LONGEST_OPEN_LIST)}>{summary}{table}</details>"


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    classes = [' class="number"' * (column in NUMBER_COLUMNS) for column in columns]

    def row(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(classes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in pairs)

    return "\n".join(["<table>", row("th", columns), *(row("td", r) for r in rows), "</table>"])
