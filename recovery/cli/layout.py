"""Fitting text to the terminal, or to 80 columns where there is none."""

import shutil
import textwrap
from collections.abc import Sequence

from recovery.report.wording import printable

LEAST_ROOM = 30
"""Columns for the text itself, however narrow the terminal."""


def wrapped(text: str, head: str = "", hanging: int = 0) -> list[str]:
    """The lines of a text after a `head`. The further ones align with it, or hang by so much."""
    indent = " " * (len(head) + hanging)
    lines = textwrap.wrap(
        printable(text),
        max(shutil.get_terminal_size().columns, len(indent) + LEAST_ROOM),
        initial_indent=head,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines or [head.rstrip()]


def section(title: str, items: Sequence[str]) -> list[str]:
    """A blank line, a title and its items; or nothing, if there are no items."""
    lines = [line for item in items for line in wrapped(item, "  ", hanging=2)]
    return ["", *wrapped(f"{title}:"), *lines] if items else []
