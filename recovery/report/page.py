"""A result as one HTML page that needs no other file."""

from collections.abc import Sequence
from html import escape

from recovery.report.wording import (
    CHANGE_COLUMNS,
    COST_COLUMNS,
    NUMBER_COLUMNS,
    change_rows,
    cost_rows,
    headline,
)
from recovery.solving.result import Result

_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
p { white-space: pre-line }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem 1.5rem .25rem 0; border-bottom: 1px solid #8884; text-align: left }
.number { text-align: right }
"""


def page(name: str, result: Result) -> str:
    parts = [f"<h1>{escape(name)}</h1>"]
    parts += [f"<p>{escape(text)}</p>" for text in (headline(result), *result.notes)]
    if result.changes:
        parts += ["<h2>Cost</h2>", _table(COST_COLUMNS, cost_rows(result))]
        parts += ["<h2>Changes</h2>", _table(CHANGE_COLUMNS, change_rows(result.changes))]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{escape(name)}</title><style>{_STYLE}</style>"
    )
    return "\n".join(['<!doctype html>\n<html lang="en">', head, *parts, "</html>\n"])


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    classes = [' class="number"' * (column in NUMBER_COLUMNS) for column in columns]

    def row(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(classes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in pairs)

    return "\n".join(["<table>", row("th", columns), *(row("td", r) for r in rows), "</table>"])
