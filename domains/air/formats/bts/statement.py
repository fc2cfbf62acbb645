"""What an import has assumed and repaired, for the terminal and for a file."""

import textwrap
from collections import defaultdict

from recovery.text.sheets import Row


class Statement:
    """Assumptions as sentences, and repairs with the lines that needed them."""

    def __init__(self) -> None:
        self._assumptions: list[str] = []
        self._repairs = defaultdict[str, list[int]](list)

    def say(self, assumption: str) -> None:
        self._assumptions.append(assumption)

    def count(self, repair: str, *rows: Row) -> None:
        for row in rows:
            self._repairs[repair].append(row.line)

    @property
    def notes(self) -> list[str]:
        counts = (f"{repair}: {len(lines):,}." for repair, lines in self._repairs.items())
        return [*self._assumptions, *counts]

    def markdown(self, title: str) -> str:
        """The notes, with the lines of the source that each repair concerns."""
        items = self._assumptions + [
            f"{repair}: {len(lines):,}, on line{'s' * (len(lines) > 1)} "
            f"{', '.join(map(str, sorted(lines)))}."
            for repair, lines in self._repairs.items()
        ]
        listed = (textwrap.fill(f"- {item}", 100, subsequent_indent="  ") for item in items)
        return "\n".join([f"# {title}", "", *listed, ""])
