"""A table of texts, as Markdown and as HTML. Whatever a cell holds, it stays text."""

import re
from collections.abc import Collection, Sequence
from html import escape
from typing import NamedTuple

from recovery.report.wording import NUMBER_COLUMNS, printable

_MARKDOWN = re.compile(r"[\\`*\[\]<>|~&$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
"""An underscore within a word means nothing. The last two would make a link."""


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Collection[int]
    """The columns that are aligned right."""
    strong: Collection[tuple[int, int]] = ()
    """The row and column of each bold cell."""
    caption: str = ""

    @classmethod
    def of(cls, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> "Table":
        """Untitled, and aligned by the names of its columns."""
        return cls("", columns, rows, [at for at, c in enumerate(columns) if c in NUMBER_COLUMNS])

    def without_blank_columns(self) -> "Table":
        kept = [at for at in range(len(self.columns)) if any(row[at] for row in self.rows)]
        return self._replace(
            columns=[self.columns[at] for at in kept],
            rows=[[row[at] for at in kept] for row in self.rows],
            numbers=[new for new, at in enumerate(kept) if at in self.numbers],
        )

    def markdown(self) -> str:
        rule = ["---:" if at in self.numbers else "---" for at in range(len(self.columns))]
        lines = [list(map(as_markdown, self.columns)), rule]
        for number, row in enumerate(self.rows):
            marks = ["**" * ((number, at) in self.strong) for at in range(len(row))]
            lines.append([f"{m}{as_markdown(cell)}{m}" for m, cell in zip(marks, row, strict=True)])
        table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return "\n\n".join(filter(None, [f"## {as_markdown(self.title)}", table, self.caption]))

    def html(self) -> str:
        def line(number: int, tag: str, cells: Sequence[str]) -> str:
            parts = []
            for at, cell in enumerate(cells):
                kind, text = ' class="number"' * (at in self.numbers), as_html(cell)
                text = f"<b>{text}</b>" if (number, at) in self.strong else text
                parts.append(f"<{tag}{kind}>{text}</{tag}>")
            return f"<tr>{''.join(parts)}"

        body = (line(number, "td", row) for number, row in enumerate(self.rows))
        return "\n".join(["<table>", line(-1, "th", self.columns), *body, "</table>"])


def as_markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def as_html(text: str) -> str:
    return escape(printable(text))
