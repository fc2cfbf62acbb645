"""A table of texts, for the terminal, a page or Markdown. Whatever a cell holds, it stays text."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from recovery.report.wording import NUMBER_COLUMNS, printable

_MARKDOWN = re.compile(r"[\\`*\[\]<>|~&$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
"""What Markdown would take for markup or a link. An underscore within a word is neither."""


class Table(NamedTuple):
    """A titled table whose cells are plain text."""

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
        """An untitled table, aligned by the names of its columns."""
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


def as_markdown(text: str) -> str:
    """A text, escaped so that Markdown shows it as it is."""
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))
